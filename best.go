package dimer

import (
	"context"
	"fmt"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/kbest"
)

// maxRankedPoints bounds the point sets whose pairs SolveBest stores.
const maxRankedPoints = 5000

// SolveBest returns the k cheapest perfect matchings of g in order, or the k
// dearest with opts.Maximize; fewer if g has fewer. They differ in their pairs: of
// parallel edges, only the best is used. A point set may have up to 5,000 points.
//
// The first result is that of [Solve], also when there is an error. The others
// are Feasible and have no certificate. If ctx ends the work, those found so far
// come with its error.
func SolveBest(ctx context.Context, g *Graph, k int, opts Options) ([]*Result, error) {
	switch {
	case k < 1:
		return nil, invalid("the best %d matchings: ask for at least 1", k)
	case opts.Method != Exact || opts.Match != Perfect:
		return nil, invalid("only perfect matchings can be ranked, and only by the exact method")
	case k > 1 && g.Err() == nil && g.data().Points != nil && g.Vertices() > maxRankedPoints:
		return nil, fmt.Errorf("%w: matchings of at most %d points can be ranked", ErrLimit, maxRankedPoints)
	}
	progress := opts.Progress
	opts.Progress = nil
	first, err := Solve(ctx, g, opts)
	if first == nil {
		return nil, err
	}
	results := []*Result{first}
	if err != nil || k == 1 {
		return results, err
	}

	o, origin := newOracle(g.data(), opts)
	simple := o.graph.data()
	edges := &graph.Graph{N: simple.N, U: simple.U, V: o.ends}
	lists, err := kbest.List(ctx, edges, o, matchedEdges(edges, first.Pairs), o.signed(first.Cost), k, func(found int) {
		if progress != nil {
			progress(int64(found), int64(k))
		}
	})
	for _, list := range lists[1:] {
		r := &Result{Status: Feasible, Cost: Number(simple.Costs.Sum(list)), Bound: first.Bound, Tolerance: first.Tolerance}
		for _, e := range list {
			u, v := int(simple.U[e]), int(o.ends[e])
			r.Pairs = append(r.Pairs, Pair{U: min(u, v), V: max(u, v), Edge: int(origin[e]), Cost: Number(simple.Costs.At(int(e)))})
		}
		results = append(results, r)
	}
	return results, err
}

// matchedEdges returns the edges that join the pairs, in a graph without parallels.
func matchedEdges(g *graph.Graph, pairs []Pair) (edges []int32) {
	mate := make([]int32, g.N)
	for _, p := range pairs {
		mate[p.U], mate[p.V] = int32(p.V), int32(p.U)
	}
	for e, u := range g.U {
		if mate[u] == g.V[e] {
			edges = append(edges, int32(e))
		}
	}
	return edges
}

// An oracle lets the ranking probe a Solver. Its costs are negated to maximise.
type oracle struct {
	*Solver
	ends []int32 // the second end of each edge, blocked or not
	cost decimal.Decimal
}

// newOracle returns an oracle for the best edge of each pair of vertices, and the
// numbers of those edges in the instance.
func newOracle(in *instance.Instance, opts Options) (o *oracle, origin []int32) {
	simple := instance.Instance{N: in.N}
	add := func(u, v, edge int32, cost decimal.Decimal) {
		simple.U, simple.V, origin = append(simple.U, u), append(simple.V, v), append(origin, edge)
		simple.Costs.Append(cost)
	}
	adj := (&graph.Graph{N: in.N, U: in.U, V: in.V}).Adjacency()
	seen := make([]int, in.N) // per neighbour: 1 + the edge kept
	for u := range int32(in.N) {
		first := len(origin)
		for i := adj.Start[u]; i < adj.Start[u+1]; i++ {
			v, edge := adj.To[i], adj.Edge[i]
			switch kept, cost := seen[v]-1, in.Costs.At(int(edge)); {
			case v < u:
			case kept < first:
				add(u, v, edge, cost)
				seen[v] = len(origin)
			default:
				if c := cost.Cmp(simple.Costs.At(kept)); c != 0 && (c > 0) == opts.Maximize {
					simple.Costs.Set(kept, cost)
					origin[kept] = edge
				}
			}
		}
		if in.Points != nil && (in.Left == 0 || int(u) < in.Left) {
			for v := max(int(u)+1, in.Left); v < in.N; v++ {
				add(u, int32(v), -1, decimal.New(in.Points.Cost(int(u), v), in.Exp()))
			}
		}
	}
	s := NewSolver((*Graph)(instance.Wrap(simple)), opts)
	s.engine.Whole = true // pricing would scan every edge at every probe
	return &oracle{Solver: s, ends: simple.V}, origin
}

func (o *oracle) signed(cost Number) decimal.Decimal {
	if o.opts.Maximize {
		return decimal.Decimal(cost).Neg()
	}
	return decimal.Decimal(cost)
}

func (o *oracle) Block(edge int32, blocked bool) {
	in, v := o.graph.data(), o.ends[edge]
	if blocked {
		v = in.U[edge]
	}
	o.change(int(edge), v, in.Costs.At(int(edge)))
}

// Cheapest reads the cost off the duals where it can, which takes no pass over
// the graph.
func (o *oracle) Cheapest(ctx context.Context) (decimal.Decimal, bool, error) {
	if narrow, err := o.run(ctx); narrow {
		if err != nil || !o.engine.Feasible() {
			return decimal.Decimal{}, false, err
		}
		if change, known := o.engine.Change(); known {
			o.cost = o.cost.Add(decimal.New(change, o.graph.data().Exp()))
			return o.cost, true, ctx.Err()
		}
	}
	r, err := o.Solve(ctx)
	if err != nil {
		if r != nil && r.Status == Infeasible {
			err = nil
		}
		return decimal.Decimal{}, false, err
	}
	o.cost = o.signed(r.Cost)
	return o.cost, true, nil
}

func (o *oracle) Matching(ctx context.Context, cost decimal.Decimal) ([]int32, error) {
	r, err := o.Solve(ctx)
	if err != nil {
		return nil, err
	}
	if o.signed(r.Cost).Cmp(cost) != 0 {
		return nil, rejected("a ranked matching costs %v, not what its duals foretold", r.Cost)
	}
	edges := make([]int32, len(r.Pairs))
	for i, p := range r.Pairs {
		edges[i] = int32(p.Edge)
	}
	return edges, nil
}
