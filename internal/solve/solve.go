// Package solve proves instances. It picks the engine that suits an instance, and
// has the checker accept the engine's proof before it returns a result.
package solve

import (
	"context"
	"errors"
	"fmt"
	"math/bits"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// Options say what to solve, and with what means.
type Options struct {
	dual.Problem
	Threads  int // 0 means all
	Progress func(done, total int64)
}

// Solve returns the checked optimum of an instance, or what [Certify] returns for a
// proof that there is none. If ctx ends the work, its error comes with an Unknown result.
func Solve(ctx context.Context, in *instance.Instance, opts Options) (*Result, error) {
	e := new(price.List)
	e.Threads, e.Progress = opts.Threads, opts.Progress
	proof, err := prove(ctx, e, in, opts.Problem)
	var r *Result
	if err == nil {
		r, err = Certify(ctx, in, proof, opts.Threads)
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
		err = e.Solve(ctx, g, problem)
		if err == nil {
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
		return nil, fmt.Errorf("%w: %w", fault.ErrLimit, err)
	case ctx.Err() != nil:
		r = &Result{Status: Unknown}
	default:
		return nil, err
	}
	r.Stats = Stats{Contractions: work.Contractions, Expansions: work.Expansions}
	return r, err
}
