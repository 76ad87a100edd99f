// Package paper runs the algorithms of the paper on an instance: the relaxation, the
// bootstrap heuristic, and its exact completion by messages. It brings costs of any
// width, and point sets, to the narrow lists of edges that package bootstrap takes.
package paper

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/solve"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// Bootstrap contracts without ever expanding. Its result is optimal only if the
// duals happen to prove it.
func Bootstrap(ctx context.Context, in *instance.Instance, opts Options) (*solve.Result, error) {
	return match(ctx, in, opts, (*rounds).contract)
}

// BP contracts and expands, and solves every relaxation by messages.
func BP(ctx context.Context, in *instance.Instance, opts Options) (*solve.Result, error) {
	opts.Messages = true
	return match(ctx, in, opts, (*rounds).contractAndExpand)
}

// match runs a method on an instance, if it has a perfect matching.
func match(ctx context.Context, in *instance.Instance, opts Options, method func(*rounds, context.Context) (*solve.Result, error)) (*solve.Result, error) {
	s, err := newRounds(in, opts)
	if err != nil {
		return nil, err
	}
	r, err := s.refute(ctx)
	if r == nil && err == nil {
		r, err = method(s, ctx)
	}
	switch {
	case r != nil:
	case errors.Is(err, halflp.ErrInfeasible):
		r, err = s.unknown(), fmt.Errorf("%w: its contractions left a graph with no perfect matching", fault.ErrDeadEnd)
	case ctx.Err() != nil:
		r = s.unknown()
	default:
		return nil, asLimit(err)
	}
	r.Stats = s.stats
	return r, err
}

// refute returns a checked witness if there is no perfect matching. Asking first
// tells a dead end from infeasibility.
func (s *rounds) refute(ctx context.Context) (*solve.Result, error) {
	if s.in.IsPartial() {
		return solve.Refute(ctx, s.in, s.opts.Problem, s.opts.Threads)
	}
	proof := dual.Proof{Problem: s.opts.Problem, Infeasible: true}
	if in := s.in; in.Points != nil {
		_, barrier, feasible := price.BySize(in.N, in.Left, proof.Problem)
		if feasible {
			return nil, nil
		}
		proof.Barrier = barrier
	} else {
		mate, barrier, err := blossom.Cardinality(ctx, &graph.Graph{N: in.N, U: in.U, V: in.V})
		if err != nil || !slices.Contains(mate, -1) {
			return nil, err
		}
		proof.Barrier = barrier
	}
	return solve.Certify(ctx, s.in, proof, s.opts.Threads)
}

// contractAndExpand is the method BP.
func (s *rounds) contractAndExpand(ctx context.Context) (*solve.Result, error) {
	s.engine.Expand = true
	var proof dual.Proof
	var err error
	if s.in.Points != nil {
		err = s.fitted(ctx, func(g *graph.Graph) (_ []int32, err error) {
			proof, err = s.exactly(ctx, g)
			return nil, err
		})
	} else {
		proof, err = s.inPasses(ctx)
	}
	if err != nil {
		return nil, err
	}
	proof.Problem = s.opts.Problem
	return solve.Certify(ctx, s.in, proof, s.opts.Threads)
}

// inPasses solves a list of edges with costs of any width. Only the first pass, on
// their leading bits, has values that are bounds in the costs' own unit.
func (s *rounds) inPasses(ctx context.Context) (dual.Proof, error) {
	// Duals need room to add up along a path.
	width := min(halflp.MaxBits, 55-bits.Len(uint(s.in.N)))
	drop := 0
	if _, ok := wide.Narrow(s.in, false, width); !ok {
		drop = max(0, wide.Width(wide.Costs(s.in, s.opts.Maximize))-width)
	}
	drop, err := s.in.Share.Max(ctx, drop)
	if err != nil {
		return dual.Proof{}, err
	}
	s.fit.Step.Lsh(s.fit.Step, uint(drop))
	pass := s.exactly
	if s.in.Share != nil {
		pass = s.onShares
	}
	return wide.Solve(ctx, s.in, s.opts.Problem, width, func(g graph.Graph) (dual.Proof, error) {
		proof, err := pass(ctx, &g)
		s.refining = true
		return proof, err
	})
}

// exactly runs the rounds with expansion. Should ties make them circle, the exact
// engine takes over, which counts as a fallback.
func (s *rounds) exactly(ctx context.Context, g *graph.Graph) (proof dual.Proof, err error) {
	out, err := bootstrap.Run(ctx, g, s.engine)
	s.record(out)
	if !errors.Is(err, bootstrap.ErrCycling) {
		return out.Proof, err
	}
	s.stats.Fallbacks++
	if s.in.Points != nil { // g holds only the candidates
		e := blossom.Engine{Threads: s.opts.Threads}
		err = price.Points(ctx, &e, s.in.Points, s.in.Left, s.opts.Problem, nil)
		if err == nil {
			e.Proof(&proof)
		}
		return proof, err
	}
	proof, _, err = blossom.Solve(ctx, g, dual.Problem{})
	return proof, err
}

// contract is the method Bootstrap.
func (s *rounds) contract(ctx context.Context) (*solve.Result, error) {
	var out bootstrap.Outcome
	err := s.fitted(ctx, func(g *graph.Graph) (used []int32, err error) {
		out, err = bootstrap.Run(ctx, g, s.engine)
		s.record(out)
		return out.Edge, err
	})
	if err != nil {
		return nil, err
	}
	if out.Proven {
		proof := dual.Proof{Problem: s.opts.Problem, Mate: out.Proof.Mate, Layers: s.fit.WidenLayer(out.Proof.Layers[0])}
		// The duals of rounded costs prove the matching only by luck.
		if r, err := solve.Certify(ctx, s.in, proof, s.opts.Threads); !s.fit.Rounded || !errors.Is(err, fault.ErrRejected) {
			return r, err
		}
	}
	return s.feasible(out), nil
}

// feasible returns a matching that has no proof.
func (s *rounds) feasible(out bootstrap.Outcome) *solve.Result {
	r := s.unknown()
	r.Status, r.Tolerance = solve.Feasible, s.tolerance()
	for u, v := range out.Proof.Mate {
		if u < int(v) {
			pair := solve.NewPair(s.in, int32(u), v, out.Edge[u])
			r.Pairs, r.Cost = append(r.Pairs, pair), r.Cost.Add(pair.Cost)
		}
	}
	return r
}

func (s *rounds) unknown() *solve.Result {
	r := &solve.Result{Status: solve.Unknown}
	if s.bound != nil {
		// A matching costs a whole number of units.
		halves := new(big.Int).Add(s.bound, big.NewInt(int64(s.bound.Bit(0))))
		bound := s.number(halves)
		r.Bound = &bound
	}
	return r
}
