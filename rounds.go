package dimer

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// solveInRounds is Solve for the methods Bootstrap and BP.
func solveInRounds(ctx context.Context, g *Graph, opts Options) (*Result, error) {
	s, err := newRounds(g, opts, opts.Method == BP || opts.LP == Messages)
	if err != nil {
		return nil, err
	}
	r, err := s.refute(ctx)
	switch {
	case r != nil || err != nil:
	case opts.Method == BP:
		r, err = s.contractAndExpand(ctx)
	default:
		r, err = s.contract(ctx)
	}
	switch {
	case r != nil:
	case errors.Is(err, halflp.ErrInfeasible):
		r, err = s.unknown(), fmt.Errorf("%w: its contractions left a graph with no perfect matching", ErrDeadEnd)
	case ctx.Err() != nil:
		r = s.unknown()
	default:
		return nil, asLimit(err)
	}
	r.Stats = s.stats
	return r, err
}

// refute returns a checked witness if there is no perfect matching. Asking first
// spares the messages a hopeless search, and tells a dead end from infeasibility.
func (s *rounds) refute(ctx context.Context) (*Result, error) {
	proof := dual.Proof{Problem: s.opts.problem(), Infeasible: true}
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
	return certify(ctx, s.graph, proof, s.opts.Threads)
}

// contractAndExpand is the method BP.
func (s *rounds) contractAndExpand(ctx context.Context) (*Result, error) {
	s.engine.Expand = true
	var proof dual.Proof
	var err error
	if s.in.Points != nil {
		err = s.price(ctx, func(g *graph.Graph) (dual.Layer, error) {
			var err error
			if proof, _, err = s.exactly(ctx, g); err != nil {
				return dual.Layer{}, err
			}
			return proof.Layers[0], nil
		})
	} else {
		proof, err = s.inPasses(ctx)
	}
	if err != nil {
		return nil, err
	}
	proof.Problem = s.opts.problem()
	return certify(ctx, s.graph, proof, s.opts.Threads)
}

// inPasses solves a list of edges with costs of any width. Only the first pass, on
// their leading bits, has values that are bounds in the costs' own unit.
func (s *rounds) inPasses(ctx context.Context) (dual.Proof, error) {
	// Messages need bits after the point, and duals room to add up along a path.
	width := min(44, 55-bits.Len(uint(s.in.N)))
	if _, ok := wide.Narrow(s.in, false, width); !ok {
		drop := 0
		for _, c := range s.wideCosts() {
			drop = max(drop, c.BitLen()-width)
		}
		s.fit.Step.Lsh(s.fit.Step, uint(drop))
	}
	return wide.Solve(ctx, s.in, s.opts.problem(), width, func(g *graph.Graph) (dual.Proof, error) {
		proof, bound, err := s.exactly(ctx, g)
		if !s.refining {
			s.raise(bound)
		}
		s.refining = true
		return proof, err
	})
}

// exactly runs the rounds with expansion. Should ties make them circle, the exact
// engine takes over, which counts as a fallback.
func (s *rounds) exactly(ctx context.Context, g *graph.Graph) (proof dual.Proof, bound *big.Int, err error) {
	out, err := bootstrap.Run(ctx, g, s.engine)
	s.count(out.Stats)
	if errors.Is(err, bootstrap.ErrCycling) {
		s.stats.Fallbacks++
		out.Proof, _, err = blossom.Solve(ctx, g, dual.Problem{})
	}
	return out.Proof, out.Bound, err
}

// contract is the method Bootstrap.
func (s *rounds) contract(ctx context.Context) (*Result, error) {
	var out bootstrap.Outcome
	solve := func(g *graph.Graph) (used []int32, err error) {
		out, err = bootstrap.Run(ctx, g, s.engine)
		s.count(out.Stats)
		s.raise(out.Bound)
		return out.Edge, err
	}
	var err error
	if s.in.Points == nil {
		err = s.fitted(solve)
	} else if s.in.N > maxStoredPoints {
		err = fmt.Errorf("%w: the bootstrap method takes at most %d points, not %d; the exact method takes more", ErrLimit, maxStoredPoints, s.in.N)
	} else if g, stop := s.points().Complete(ctx); stop != nil {
		err = stop
	} else {
		_, err = solve(g)
	}
	if err != nil {
		return nil, err
	}
	if out.Proven {
		proof := dual.Proof{Problem: s.opts.problem(), Mate: out.Proof.Mate, Layers: s.fit.WidenLayer(out.Proof.Layers[0])}
		// The duals of rounded costs prove the matching only by luck.
		if r, err := certify(ctx, s.graph, proof, s.opts.Threads); !s.fit.Rounded || !errors.Is(err, ErrRejected) {
			return r, err
		}
	}
	return s.feasible(out), nil
}

// feasible returns a matching that has no proof.
func (s *rounds) feasible(out bootstrap.Outcome) *Result {
	r := s.unknown()
	r.Status, r.Tolerance = Feasible, s.tolerance()
	var sum decimal.Decimal
	for u, v := range out.Proof.Mate {
		if u < int(v) {
			pair := s.pair(u, int(v), out.Edge[u])
			r.Pairs, sum = append(r.Pairs, pair), sum.Add(decimal.Decimal(pair.Cost))
		}
	}
	r.Cost = Number(sum)
	return r
}

func (s *rounds) unknown() *Result {
	r := &Result{Status: Unknown}
	if s.bound != nil {
		// A matching costs a whole number of units.
		halves := new(big.Int).Add(s.bound, big.NewInt(int64(s.bound.Bit(0))))
		bound := s.number(halves)
		r.Bound = &bound
	}
	return r
}
