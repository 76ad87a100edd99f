package dimer

import (
	"context"
	"errors"
	"fmt"
	"math/bits"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// Solve returns the cheapest perfect matching of g, or the best matching of
// another kind that opts asks for. It calls a result Optimal only after checking
// its certificate on every edge.
//
// Some errors come with a Result. If no such matching exists, the error matches
// [ErrInfeasible] and the result holds the witness. If ctx ends the work, or the
// error matches [ErrDeadEnd], the result is Unknown and holds the best bound
// known, if any.
func Solve(ctx context.Context, g *Graph, opts Options) (*Result, error) {
	if err := errors.Join(g.Err(), opts.check()); err != nil {
		return nil, err
	}
	if opts.Method != Exact {
		return solveInRounds(ctx, g, opts)
	}
	e := new(price.List)
	e.Threads, e.Progress = opts.Threads, opts.Progress
	proof, err := prove(ctx, e, g.data(), opts.problem())
	var r *Result
	if err == nil {
		r, err = certify(ctx, g, proof, opts.Threads)
	}
	return conclude(ctx, r, e.Stats(), err)
}

// prove runs the exact engine on an instance of any kind.
func prove(ctx context.Context, e *price.List, in *instance.Instance, problem dual.Problem) (proof dual.Proof, err error) {
	if in.Points != nil {
		err = price.Points(ctx, &e.Engine, in.Points, in.Left, problem, &proof)
		return proof, err
	}
	engine := func(g *graph.Graph) (proof dual.Proof, err error) {
		if err = e.Solve(ctx, g, problem); err == nil {
			e.Proof(&proof)
		}
		return proof, err
	}
	// Duals seldom exceed a few costs.
	proof, err = wide.Solve(ctx, in, problem, blossom.CostBits-4, engine)
	if errors.Is(err, blossom.ErrOverflow) {
		// Leave room for a dual that adds up the costs along a path through all vertices.
		proof, err = wide.Solve(ctx, in, problem, blossom.CostBits-max(4, bits.Len(uint(in.N))), engine)
	}
	return proof, err
}

// conclude completes what the exact engine and the checker returned.
func conclude(ctx context.Context, r *Result, work blossom.Stats, err error) (*Result, error) {
	switch {
	case r != nil:
	case errors.Is(err, blossom.ErrOverflow), errors.Is(err, wide.ErrNoProgress):
		return nil, fmt.Errorf("%w: %w", ErrLimit, err)
	case ctx.Err() != nil:
		r = &Result{Status: Unknown}
	default:
		return nil, err
	}
	r.Stats = Stats{Contractions: work.Contractions, Expansions: work.Expansions}
	return r, err
}
