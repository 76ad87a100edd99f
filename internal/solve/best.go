package solve

import (
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/kbest"
)

// RunnersUp returns the largest matchings that follow first, the optimum of in, up to
// the k-th best. With an error it returns those found so far. Progress counts matchings.
func RunnersUp(ctx context.Context, in *instance.Instance, first *Result, k int, opts Options) (results []*Result, err error) {
	problem := dual.Problem{Maximize: opts.Maximize}
	if len(first.Unmatched) > 0 {
		problem.Match, problem.Pairs = dual.Exactly, len(first.Pairs)
	}
	o, origin, err := newOracle(ctx, in, Options{Problem: problem, Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	edges := &graph.Graph{N: in.N, U: o.in.U, V: o.ends}
	lists, err := kbest.List(ctx, edges, o, matchedEdges(edges, first.Pairs), o.signed(first.Cost), k, func(found int) {
		if opts.Progress != nil {
			opts.Progress(int64(found), int64(k))
		}
	})
	for _, list := range lists[1:] {
		r := &Result{Status: Feasible, Cost: o.in.Costs.Sum(list), Bound: first.Bound, Tolerance: first.Tolerance}
		for _, e := range list {
			r.Pairs = append(r.Pairs, NewPair(in, edges.U[e], edges.V[e], origin[e]))
		}
		r.Unmatched = leftOut(in.N, r.Pairs)
		results = append(results, r)
	}
	return results, err
}

func leftOut(n int, pairs []Pair) (vertices []int) {
	matched := make([]bool, n)
	for _, p := range pairs {
		matched[p.U], matched[p.V] = true, true
	}
	for v := range n {
		if !matched[v] {
			vertices = append(vertices, v)
		}
	}
	return vertices
}

// matchedEdges returns the edges that join the pairs, in a graph without parallels.
func matchedEdges(g *graph.Graph, pairs []Pair) (edges []int32) {
	mate := slices.Repeat([]int32{-1}, g.N)
	for _, p := range pairs {
		mate[p.U], mate[p.V] = p.V, p.U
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
	Solver
	ends []int32 // the second end of each edge, blocked or not
	cost decimal.Decimal
}

// newOracle returns an oracle for the best edge of each pair of vertices, and the
// numbers of those edges in the instance. Each of its edges starts at the lower end.
func newOracle(ctx context.Context, in *instance.Instance, opts Options) (o *oracle, origin []int32, err error) {
	o = &oracle{Solver: Solver{Options: opts, in: instance.Instance{N: in.N}}}
	simple := &o.in
	filter := in.Filter()
	add := func(u, v, edge int32, cost decimal.Decimal) {
		simple.U, simple.V, origin = append(simple.U, u), append(simple.V, v), append(origin, edge)
		simple.Costs.Append(cost)
	}
	adj := (&graph.Graph{N: in.N, U: in.U, V: in.V}).Adjacency()
	seen := make([]int, in.N) // per neighbour: 1 + the edge kept
	for u := range int32(in.N) {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		first := len(origin)
		for i := adj.Start[u]; i < adj.Start[u+1]; i++ {
			v, edge := adj.To[i], adj.Edge[i]
			switch kept, cost := seen[v]-1, in.Costs.At(int(edge)); {
			case v < u || !filter.Allows(u, v, cost):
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
				if cost := decimal.New(in.Points.Cost(int(u), v), in.Exp()); filter.Allows(u, int32(v), cost) {
					add(u, int32(v), -1, cost)
				}
			}
		}
	}
	o.ends = slices.Clone(simple.V)
	o.prover.list.Whole = true // pricing would scan every edge at every probe
	return o, origin, ctx.Err()
}

func (o *oracle) signed(cost decimal.Decimal) decimal.Decimal {
	if o.Options.Maximize {
		return cost.Neg()
	}
	return cost
}

func (o *oracle) Block(edge int32, blocked bool) {
	in, v := &o.in, o.ends[edge]
	if blocked {
		v = in.U[edge]
	}
	o.change(int(edge), v, in.Costs.At(int(edge)))
}

// Cheapest reads the cost off the duals where it can, which takes no pass over
// the graph.
func (o *oracle) Cheapest(ctx context.Context) (decimal.Decimal, bool, error) {
	if narrow, err := o.run(ctx); narrow {
		if err != nil || !o.prover.list.Feasible() {
			return decimal.Decimal{}, false, err
		}
		if change, known := o.prover.list.Change(); known && o.Options.Match == dual.Perfect {
			o.cost = o.cost.Add(decimal.New(change, o.in.Exp()))
			return o.cost, true, ctx.Err()
		}
	}
	r, err := o.Solve(ctx)
	if err != nil {
		if errors.Is(err, fault.ErrInfeasible) {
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
		return nil, fault.Rejected("a ranked matching costs %v, not what its duals foretold", r.Cost)
	}
	edges := make([]int32, len(r.Pairs))
	for i, p := range r.Pairs {
		edges[i] = p.Edge
	}
	return edges, nil
}
