// Package solve proves instances. It picks the engine that suits an instance, and
// has the checker accept the engine's proof before it returns a result.
package solve

import (
	"context"
	"errors"
	"fmt"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// Options say what to solve, and with what means.
type Options struct {
	dual.Problem
	Goal     *dual.Goal // nil for a plain matching. Only the function Solve heeds it.
	Threads  int        // 0 means all
	Progress func(done, total int64)
}

// Solve returns the checked optimum of an instance, or what [Certify] returns for a
// proof that there is none. If ctx ends the work, its error comes with an Unknown result.
func Solve(ctx context.Context, in *instance.Instance, opts Options) (*Result, error) {
	var p prover
	var proof dual.Proof
	var r *Result
	p.configure(opts)
	var err error
	if opts.Goal != nil {
		proof, err = p.proveGoal(ctx, in, opts.Problem, opts.Goal)
	} else {
		err = p.prove(ctx, in, opts.Problem, &proof)
	}
	work := p.work
	if err == nil {
		c := new(certifier)
		r, err = c.certifyLean(ctx, in, proof, opts.Threads)
		c.retire()
	}
	return conclude(ctx, r, work, err)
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
