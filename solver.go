package dimer

import (
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// amendFrom is the number of vertices from which checking a part saves time.
const amendFrom = 64

// A Solver solves a graph again and again as its edges change, or one graph after
// another. A perfect matching goes on from the last duals, and small solves
// allocate nothing once its memory has grown. Point sets, the other methods and
// costs of more than 16 digits are solved afresh, as by [Solve].
//
// One goroutine at a time may use a Solver.
type Solver struct {
	opts  Options
	graph Graph

	engine price.List
	edges  graph.Graph // the engine's view: costs in units, negated to maximise
	loaded bool        // the engine holds edges

	proof     dual.Proof
	certifier certifier
	// If amendable, the certifier's ledger holds the last result, and changed lists
	// the edges edited since.
	amendable bool
	changed   []int32
}

// NewSolver returns a solver for a copy of g.
func NewSolver(g *Graph, opts Options) *Solver {
	s := &Solver{opts: opts}
	s.engine.Threads, s.engine.Progress = opts.Threads, opts.Progress
	s.Reset(g)
	return s
}

// Reset replaces the solver's graph by a copy of g.
func (s *Solver) Reset(g *Graph) {
	s.loaded = false
	if err := g.Err(); err != nil {
		*s.graph.data() = instance.Instance{Err: err}
		return
	}
	copyInstance(s.graph.data(), g.data())
}

// copyInstance copies the edges into the memory of to, and shares what never changes.
func copyInstance(to, from *instance.Instance) {
	u, v, units := to.U, to.V, to.Costs.Units
	u, v, units = append(u[:0], from.U...), append(v[:0], from.V...), append(units[:0], from.Costs.Units...)
	*to = *from
	to.U, to.V, to.Costs.Units, to.Costs.Wide = u, v, units, slices.Clone(from.Costs.Wide)
}

// Graph returns a copy of the graph as it now is, as [Verify] needs it.
func (s *Solver) Graph() *Graph {
	g := new(Graph)
	copyInstance(g.data(), s.graph.data())
	return g
}

// AddEdge joins u and v, and returns the number of the new edge.
func (s *Solver) AddEdge(u, v int, cost Number) (int, error) {
	in := s.graph.data()
	if err := checkEdge(in, u, v); err != nil {
		return -1, err
	}
	// It starts as a self-loop, which the engine need not know of.
	edge := len(in.U)
	in.U, in.V = append(in.U, int32(u)), append(in.V, int32(u))
	in.Costs.AppendInt(0)
	if s.loaded {
		s.edges.U, s.edges.V = in.U, in.V
		s.edges.Cost = append(s.edges.Cost, 0)
	}
	s.change(edge, int32(v), decimal.Decimal(cost))
	return edge, nil
}

// SetCost changes the cost of an edge.
func (s *Solver) SetCost(edge int, cost Number) error {
	in := s.graph.data()
	if edge < 0 || edge >= len(in.U) {
		return invalid("there is no edge %d", edge)
	}
	s.change(edge, in.V[edge], decimal.Decimal(cost))
	return nil
}

// RemoveEdge takes an edge out of every later matching. It becomes a self-loop,
// so that the other edges keep their numbers.
func (s *Solver) RemoveEdge(edge int) error {
	in := s.graph.data()
	if edge < 0 || edge >= len(in.U) {
		return invalid("there is no edge %d", edge)
	}
	s.change(edge, in.U[edge], in.Costs.At(edge))
	return nil
}

// change gives an edge a new second end and cost, and tells the engine.
func (s *Solver) change(edge int, v int32, cost decimal.Decimal) {
	in := s.graph.data()
	u, oldV, exp := in.U[edge], in.V[edge], in.Costs.Exp
	in.V[edge] = v
	in.Costs.Set(edge, cost)
	units, fits := cost.Units(exp)
	if s.loaded = s.loaded && fits && !in.Costs.IsWide() && wide.Fits(units, blossom.CostBits); !s.loaded {
		return
	}
	if s.opts.Maximize {
		units = -units
	}
	if old := s.edges.Cost[edge]; old != units || oldV != v {
		s.edges.Cost[edge] = units
		if s.amendable = s.amendable && len(s.changed) < in.N; s.amendable {
			s.changed = append(s.changed, int32(edge))
		}
		s.engine.Insert(u, v, units)
		s.engine.Remove(u, oldV, old)
	}
}

// Solve is like the function [Solve], for the solver's graph and options. The
// result and its certificate are valid only until the solver's next Solve. Where
// matchings tie, the one returned may depend on the earlier solves.
func (s *Solver) Solve(ctx context.Context) (*Result, error) {
	if s.graph.Err() != nil || s.opts.check() != nil || s.opts.Method != Exact {
		return Solve(ctx, &s.graph, s.opts)
	}
	narrow, err := s.run(ctx)
	if !narrow {
		return Solve(ctx, &s.graph, s.opts)
	}
	var r *Result
	if err == nil {
		r, err = s.certify(ctx)
	}
	return conclude(ctx, r, s.engine.Stats(), err)
}

// certify checks what the engine has found: only the part that has changed, where
// that is small.
func (s *Solver) certify(ctx context.Context) (*Result, error) {
	in, changed, amendable := s.graph.data(), s.changed, s.amendable
	s.changed, s.amendable = s.changed[:0], false
	if amendable {
		if part, ok := s.engine.Amendment(&s.proof); ok {
			// A part cannot show everything, so one that fails leaves it to the whole.
			if r, err := s.certifier.amend(ctx, in, part, &s.proof, changed); err == nil {
				s.amendable = true
				return r, nil
			}
		}
	}
	s.engine.Proof(&s.proof)
	r, err := s.certifier.certify(ctx, in, s.proof, s.opts.Threads)
	if err == nil && s.opts.Match == Perfect && in.N >= amendFrom {
		s.amendable = s.certifier.openLedger(in)
	}
	return r, err
}

// run brings the engine up to date, if the graph's costs suit it as they are.
func (s *Solver) run(ctx context.Context) (narrow bool, err error) {
	in := s.graph.data()
	if s.loaded {
		err = s.engine.Resume(ctx, s.opts.problem())
	} else {
		edges, ok := wide.Narrow(in, false, blossom.CostBits)
		if !ok || in.Points != nil {
			return false, nil
		}
		s.edges.N, s.edges.U, s.edges.V, s.amendable = in.N, in.U, in.V, false
		if s.edges.Cost = append(s.edges.Cost[:0], edges.Cost...); s.opts.Maximize {
			wide.Negate(s.edges.Cost)
		}
		err = s.engine.Solve(ctx, &s.edges, s.opts.problem())
	}
	s.loaded = err == nil
	return !errors.Is(err, blossom.ErrOverflow), err
}
