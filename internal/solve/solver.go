package solve

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// amendFrom is the number of vertices from which checking a part saves time.
const amendFrom = 64

// A Solver keeps the engine's duals and the checker's ledger from one solve to the
// next, while the edges of its instance change. The zero value is ready.
type Solver struct {
	Options Options // they must not change after the first solve
	in      instance.Instance
	removed []bool // by edge, up to the last one removed

	prover prover
	edges  graph.Graph // the engine's view: costs in units, negated to maximise
	loaded bool        // the engine holds edges

	proof     dual.Proof
	certifier certifier
	// If amendable, the certifier's ledger holds the last result, and changed lists
	// the edges edited since.
	amendable bool
	changed   []int32
}

// Reset replaces the solver's instance by a copy of in.
func (s *Solver) Reset(in *instance.Instance) {
	in.CopyTo(&s.in)
	s.removed, s.loaded = s.removed[:0], false
}

// Instance returns the instance as it now is, for reading only.
func (s *Solver) Instance() *instance.Instance { return &s.in }

// AddEdge joins u and v, and returns the number of the new edge.
func (s *Solver) AddEdge(u, v int, cost decimal.Decimal) (int, error) {
	in := &s.in
	in.MakeList()
	if err := in.CheckEdge(u, v); err != nil {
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
	s.change(edge, int32(v), cost)
	return edge, nil
}

// SetCost changes the cost of an edge that has not been removed.
func (s *Solver) SetCost(edge int, cost decimal.Decimal) error {
	in := &s.in
	in.MakeList()
	if edge < 0 || edge >= len(in.U) {
		return fault.Invalid("there is no edge %d", edge)
	}
	if edge < len(s.removed) && s.removed[edge] {
		return fault.Invalid("edge %d was removed: add it again to give it a cost", edge)
	}
	s.change(edge, in.V[edge], cost)
	return nil
}

// RemoveEdge makes an edge a self-loop for good.
func (s *Solver) RemoveEdge(edge int) error {
	in := &s.in
	in.MakeList()
	if edge < 0 || edge >= len(in.U) {
		return fault.Invalid("there is no edge %d", edge)
	}
	s.removed = append(s.removed, make([]bool, max(0, edge+1-len(s.removed)))...)
	s.removed[edge] = true
	s.change(edge, in.U[edge], in.Costs.At(edge))
	return nil
}

// change gives an edge a new second end and cost, and tells the engine.
func (s *Solver) change(edge int, v int32, cost decimal.Decimal) {
	in := &s.in
	u, oldV, exp := in.U[edge], in.V[edge], in.Costs.Exp
	in.V[edge] = v
	in.Costs.Set(edge, cost)
	units, fits := cost.Units(exp)
	s.loaded = s.loaded && fits && !in.Costs.IsWide() && wide.Fits(units, blossom.CostBits)
	if !s.loaded {
		return
	}
	if s.Options.Maximize {
		units = -units
	}
	if old := s.edges.Cost[edge]; old != units || oldV != v {
		s.edges.Cost[edge] = units
		s.amendable = s.amendable && len(s.changed) < in.N
		if s.amendable {
			s.changed = append(s.changed, int32(edge))
		}
		s.prover.list.Insert(u, v, units)
		s.prover.list.Remove(u, oldV, old)
	}
}

// Solve is like the function [Solve]. Its result is for reading only, and lasts until
// the next call.
func (s *Solver) Solve(ctx context.Context) (*Result, error) {
	narrow, err := s.run(ctx)
	var r *Result
	if !narrow {
		s.amendable = false
		err = s.prover.prove(ctx, &s.in, s.Options.Problem, &s.proof)
		if err == nil {
			r, err = s.certifier.certifyLean(ctx, &s.in, s.proof, s.Options.Threads)
		}
		return conclude(ctx, r, s.prover.work, err)
	}
	if err == nil {
		r, err = s.certify(ctx)
	}
	return conclude(ctx, r, s.prover.list.Stats(), err)
}

// certify checks what the engine has found: only the part that has changed, where
// that is small.
func (s *Solver) certify(ctx context.Context) (*Result, error) {
	in, changed, amendable := &s.in, s.changed, s.amendable
	s.changed, s.amendable = s.changed[:0], false
	if amendable {
		if part, ok := s.prover.list.Amendment(&s.proof); ok {
			// A part cannot show everything, so one that fails leaves it to the whole.
			if r, err := s.certifier.amend(ctx, in, part, &s.proof, changed); err == nil {
				s.amendable = true
				return r, nil
			}
		}
	}
	s.prover.list.Proof(&s.proof)
	r, err := s.certifier.certifyLean(ctx, in, s.proof, s.Options.Threads)
	if err == nil && s.Options.Match == dual.Perfect && in.N >= amendFrom {
		s.amendable = s.certifier.ledger.Open(in, &s.certifier.checker)
	}
	return r, err
}

// run brings the engine up to date, if the graph's costs suit it as they are.
func (s *Solver) run(ctx context.Context) (narrow bool, err error) {
	in := &s.in
	s.prover.configure(s.Options)
	s.prover.list.Left = in.Left
	if s.loaded {
		err = s.prover.list.Resume(ctx, s.Options.Problem)
	} else {
		edges, ok := wide.Narrow(in, false, blossom.CostBits)
		if !ok || in.Points != nil || in.Matrix != nil || in.Rules != nil {
			return false, nil
		}
		s.edges.N, s.edges.U, s.edges.V, s.amendable = in.N, in.U, in.V, false
		s.edges.Cost = append(s.edges.Cost[:0], edges.Cost...)
		if s.Options.Maximize {
			wide.Negate(s.edges.Cost)
		}
		err = s.prover.list.Solve(ctx, &s.edges, s.Options.Problem)
	}
	s.loaded = err == nil
	return !errors.Is(err, blossom.ErrOverflow), err
}
