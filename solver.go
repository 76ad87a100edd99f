package dimer

import (
	"context"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve"
)

// A Solver solves a graph again and again as its edges change, or one graph after
// another. It goes on from the last duals, and small lists of edges allocate nothing
// once its memory has grown. Point sets, matrices, the other methods and costs of more
// than 16 digits are solved afresh, as by [Solve]. So are capacities, an unmatched cost
// and a bottleneck. An edit turns a matrix into a list.
//
// One goroutine at a time may use a Solver.
type Solver struct {
	opts   Options
	solver solve.Solver
	memory resultMemory
}

// NewSolver returns a solver for a copy of g.
func NewSolver(g *Graph, opts Options) *Solver {
	s := &Solver{opts: opts, solver: solve.Solver{Options: opts.forSolve()}}
	s.Reset(g)
	return s
}

// Reset replaces the solver's graph by a copy of g, in linear time.
func (s *Solver) Reset(g *Graph) {
	if err := g.Err(); err != nil {
		s.solver.Reset(&instance.Instance{Err: err})
		return
	}
	s.solver.Reset(g.data())
}

// Graph returns a copy of the graph as it now is, as [Verify] needs it.
func (s *Solver) Graph() *Graph {
	g := new(Graph)
	s.solver.Instance().CopyTo(g.data())
	return g
}

// AddEdge joins u and v, and returns the number of the new edge.
func (s *Solver) AddEdge(u, v int, cost Number) (int, error) {
	return s.solver.AddEdge(u, v, decimal.Decimal(cost))
}

// SetCost changes the cost of an edge. If there is no such edge, or it has been
// removed, the error matches [ErrInvalid].
func (s *Solver) SetCost(edge int, cost Number) error {
	return s.solver.SetCost(edge, decimal.Decimal(cost))
}

// RemoveEdge takes an edge out of every later matching. It becomes a self-loop,
// so that the other edges keep their numbers.
func (s *Solver) RemoveEdge(edge int) error { return s.solver.RemoveEdge(edge) }

// Solve is like the function [Solve], for the solver's graph and options. The
// result and its certificate are valid only until the solver's next Solve. Where
// matchings tie, the one returned may depend on the earlier solves.
//
// After edits it repairs and checks only the part of a perfect matching that they
// disturb, and then lists the pairs in O(n) time.
func (s *Solver) Solve(ctx context.Context) (*Result, error) {
	if in := s.solver.Instance(); in.Err != nil || s.opts.check() != nil || s.opts.Method != Exact || s.opts.hasGoal() {
		return Solve(ctx, (*Graph)(instance.Wrap(*in)), s.opts)
	}
	r, err := s.solver.Solve(ctx)
	return s.memory.publish(r), err
}
