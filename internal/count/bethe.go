package count

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/count/bethe"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// A purpose says how well a Bethe minimum must be known.
type purpose int

const (
	forBounds  purpose = iota // which hold at any point
	forValue                  // log Z_γ
	forBeliefs                // down to the small ones
)

// minimise returns the fractional Bethe minimum. It is solved once for each γ, so
// the most demanding purpose must come first.
func (p *part) minimise(ctx context.Context, gamma float64, why purpose) (*bethe.Solution, error) {
	if s := p.solved[gamma]; s != nil {
		return s, nil
	}
	opt := bethe.Options{Gamma: gamma, Tolerance: 1e-12, Effort: 5e9, Polish: why == forBeliefs, Threads: p.limits.Threads}
	if large := len(p.Edge) > 20_000; large && why == forBounds && (gamma != -1 || p.Side == nil) {
		opt.Tolerance, opt.Effort = 1e-4, 1e7
	} else if large {
		opt.Tolerance = bethe.Converged / 2
	}
	if why != forBounds {
		opt.Progress = func(done, total int64) { p.limits.Report(float64(done) / float64(total)) }
	} else {
		opt.Effort = min(opt.Effort, 5e8)
	}
	s, err := p.propagate(ctx, p.logWeight, opt)
	if p.solved == nil {
		p.solved = make(map[float64]*bethe.Solution)
	}
	p.solved[gamma] = s
	return s, err
}

func (p *part) propagate(ctx context.Context, logWeight []float64, opt bethe.Options) (*bethe.Solution, error) {
	if p.m.opts.Monomers {
		return p.withLoops().Propagate(ctx, opt)
	}
	weights := slices.Clone(logWeight)
	for e, w := range weights {
		weights[e] = max(w, p.logFloor())
	}
	return bethe.Solve(ctx, p.Graph, weights, opt)
}

// logFloor is the least log-weight that the minimisation sees, which keeps its
// potentials small enough for floats. Raising a weight can only raise an upper
// bound. It changes nothing else: the belief of an edge this light stays below
// exp(−40), even if an alternating path through all vertices shares its cost.
func (p *part) logFloor() float64 { return -1000 - 40*float64(p.Graph.N) }

// bounds returns proven bounds on the log Z of the rescaled weights.
func (p *part) bounds(ctx context.Context) (lower, upper float64, err error) {
	if p.m.opts.Monomers {
		return p.monomerBounds(ctx)
	}
	bp, err := p.minimise(ctx, -1, forBounds)
	if err != nil {
		return 0, 0, err
	}
	half, err := p.minimise(ctx, -0.5, forBounds)
	if err != nil {
		return 0, 0, err
	}
	n := float64(p.Graph.N)
	upper = min(bp.Upper+n/4*math.Ln2, half.Upper) // Anari and Rezaei, with haf² ≤ per
	if !p.uniform() {
		best, err := p.heaviest(ctx, p.logWeight)
		if err != nil {
			return 0, 0, err
		}
		lower = best.logWeight
	}
	if p.Side != nil && bp.Residual <= bethe.Converged {
		lower = max(lower, bp.LogZ-10*(n*bp.Residual+bp.Upper-bp.LogZ)) // Gurvits
	}
	return lower, upper, nil
}

// bootstrapped returns the log-weights β(1−β)^−γ. They are taken from the other
// side of Eq. (23), which stays exact for beliefs that underflow.
func (p *part) bootstrapped(s *bethe.Solution) []float64 {
	weights := make([]float64, len(p.logWeight))
	for e, w := range p.logWeight {
		weights[e] = w + (s.Potential[p.Graph.U[e]] + s.Potential[p.Graph.V[e]])
	}
	return weights
}

// interior returns a converged minimum at which every log(1−β) is known, as the
// loop series and the bootstrap identity need. The cure goes into ErrFrozen.
func (p *part) interior(ctx context.Context, gamma float64, cure string) (*bethe.Solution, error) {
	s, err := p.minimise(ctx, gamma, forBeliefs)
	switch {
	case err != nil:
		return nil, err
	case s.Residual > bethe.Converged:
		return nil, fault.Limit("BP did not converge: the residual is %.1e after %d sweeps", s.Residual, s.Sweeps)
	case gamma == 0 || !s.Frozen, gamma > -1 && s.Drift < 1e-8 && slices.Min(p.logWeight) >= p.logFloor():
		return s, nil
	}
	e := p.Edge[slices.Index(s.Vacancy, slices.Min(s.Vacancy))]
	return nil, fmt.Errorf("%w at gamma %v: the belief of edge %s-%s is 1 or nearly so, on the boundary of the polytope, where %s",
		ErrFrozen, gamma, p.m.in.Name(int(p.m.g.U[e])), p.m.in.Name(int(p.m.g.V[e])), cure)
}
