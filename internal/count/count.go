package count

import (
	"context"
	"math"
	"math/big"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/shard"
)

// Count returns the partition function, which is exactly 0 without a perfect matching.
func (m *Model) Count(ctx context.Context) (*Result, error) {
	feasible := m.Refusal == nil
	total := newResult(m.opts, feasible, m.logForced())
	if !feasible {
		return total, nil
	}
	var factors []*big.Int
	whole, size := m.isWhole() && m.opts.Method <= Exact, math.Abs(total.LogZ)
	err := m.eachPart(ctx, func(p *part) error {
		r, err := p.count(ctx, total.Bethe, whole)
		if err != nil {
			return err
		}
		total.add(r, p.shift)
		whole, factors = whole && r.Count != nil, append(factors, r.Count)
		size += math.Abs(r.LogLower) + math.Abs(r.LogUpper) + math.Abs(p.shift)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if whole {
		total.Count = product(append(factors, m.wholeWeights(m.forced)...))
		total.LogZ = exact.LogInt(total.Count)
		total.LogLower, total.LogUpper, size = total.LogZ, total.LogZ, total.LogZ/100
	}
	const rounding = 1e-13
	total.LogLower, total.LogUpper = total.LogLower-rounding*size, total.LogUpper+rounding*size
	if total.Kind != KindEstimate {
		total.StdError = 0
	}
	return total, nil
}

// Split is [Model.Count] by the BP method, for a graph that ranks hold in pieces. It
// is one part, with no lower bound. All ranks get the same result.
func Split(ctx context.Context, g *shard.Graph, gamma float64, progress func(done, total int64)) (*Result, error) {
	total := newResult(Options{Method: BP, Gamma: gamma}, !g.Hopeless, 0)
	if g.Hopeless {
		return total, nil
	}
	s, sweeps, err := g.Minimise(ctx, gamma, progress)
	r := Result{Source: total.Source, LogZ: s.LogZ, LogLower: math.Inf(-1), LogUpper: s.Upper}
	if g.Edges > 0 {
		r.Source = byBP
	}
	total.add(r, 0)
	total.Bethe.include(s.Residual, sweeps, 0)
	return total, err
}

// count returns the Z of the rescaled weights; a Count is that of the true ones.
func (p *part) count(ctx context.Context, c *Convergence, whole bool) (Result, error) {
	switch p.m.opts.Method {
	case BP:
		return p.approximate(ctx, c)
	case Bootstrap:
		return p.bootstrap(ctx, c)
	case Estimate:
		return p.estimate(ctx)
	case MCMC:
		return p.anneal(ctx, logZTarget)
	}
	return p.bestEffort(ctx, whole)
}

// bestEffort counts exactly if it can, and otherwise as well as the method allows.
func (p *part) bestEffort(ctx context.Context, whole bool) (Result, error) {
	r, err := p.countExactly(ctx, whole)
	switch {
	case !p.mayFallBack(err):
		return r, err
	case p.wantsParticles():
		return p.estimate(ctx)
	case p.affordsChain():
		return p.anneal(ctx, logZTarget)
	}
	r, err = p.approximate(ctx, newConvergence(-1))
	r.LogZ, r.Warning = min(max(r.LogZ, r.LogLower), r.LogUpper), tooLargeWarning
	return r, err
}

// fallBack returns what is left if an estimate fails: the bounds, and BP's value within them.
func (p *part) fallBack(ctx context.Context) (r Result, err error) {
	r.Source = byBP
	r.LogLower, r.LogUpper, err = p.bounds(ctx)
	if err != nil {
		return r, err
	}
	s, err := p.minimise(ctx, -1, forBounds)
	if err != nil {
		return r, err
	}
	r.LogZ = min(max(s.LogZ, r.LogLower), r.LogUpper)
	return r, nil
}

func (p *part) countExactly(ctx context.Context, whole bool) (r Result, err error) {
	inFloats := exact.Job{Task: exact.LogZ}
	job := inFloats
	if whole {
		job = exact.Job{Task: exact.Count, Weight: p.m.wholeWeights(p.Edge)}
	}
	list, err := p.engines(ctx, job)
	if err != nil {
		return r, err
	}
	if whole {
		// All the digits are worth a modest cost, or a small multiple of that of log Z.
		worth := modestOps
		if ops := p.cheapest(list, inFloats); ops <= p.budget() {
			worth = max(worth, 8*ops)
		}
		if p.cheapest(list, job) <= worth {
			r.Source, err = p.exactly(ctx, list, job, func(plan exact.Plan) (err error) {
				r.Count, err = plan.Count(ctx, job.Weight, p.limits)
				return err
			})
			if err == nil {
				r.setExact(exact.LogInt(r.Count)-p.shift, 0)
				return r, nil
			}
		}
	}
	r.Count = nil
	r.Source, err = p.exactly(ctx, list, inFloats, func(plan exact.Plan) error {
		logZ, err := plan.LogZ(ctx, p.engineWeights(), p.limits)
		r.setExact(logZ, 1e-9*float64(p.Graph.N))
		return err
	})
	return r, err
}

func (r *Result) setExact(logZ, rounding float64) {
	r.LogZ, r.LogLower, r.LogUpper = logZ, logZ-rounding, logZ+rounding
}

// approximate returns Z_γ for the γ of c.
func (p *part) approximate(ctx context.Context, c *Convergence) (Result, error) {
	s, err := p.minimise(ctx, c.Gamma, forValue)
	if err != nil {
		return Result{}, err
	}
	c.include(s.Residual, s.Sweeps, s.NewtonSteps)
	r := Result{Source: byBP, LogZ: min(s.LogZ, s.Upper)}
	r.LogLower, r.LogUpper, err = p.bounds(ctx)
	return r, err
}

// bootstrap computes the three terms of Eq. (21), each on its own.
func (p *part) bootstrap(ctx context.Context, c *Convergence) (Result, error) {
	rest, terms, err := p.bootstrapPart(ctx, c)
	if err != nil {
		return Result{}, err
	}
	r, err := rest.bestEffort(ctx, false)
	terms.LogZBootstrapped, r.Terms = r.LogZ, &terms
	r.include(Source{Algorithm: "bootstrap"})
	// The bounds owe nothing to convergence: the weights differ by a known rescaling.
	gauge := rest.shift - p.shift
	r.LogZ += terms.LogZGamma + terms.LogFactor
	slack := math.Abs(terms.LogZGamma + terms.LogFactor - gauge)
	r.LogLower, r.LogUpper = r.LogLower+gauge-slack, r.LogUpper+gauge+slack
	return r, err
}

// bootstrapPart returns the part with its weights bootstrapped, and the first two
// terms of the identity.
func (p *part) bootstrapPart(ctx context.Context, c *Convergence) (*part, Terms, error) {
	s, err := p.interior(ctx, c.Gamma, "the identity is singular; it holds at gamma 0")
	if err != nil {
		return nil, Terms{}, err
	}
	c.include(s.Residual, s.Sweeps, s.NewtonSteps)
	terms := Terms{LogZGamma: s.LogZ}
	for _, vacancy := range s.Vacancy {
		terms.LogFactor += c.Gamma * vacancy
	}
	rest := *p
	rest.logWeight, rest.solved = p.bootstrapped(s), nil
	for _, mu := range s.Potential {
		rest.shift -= mu
	}
	return &rest, terms, nil
}

// product multiplies in pairs, which keeps the operands of like size.
func product(factors []*big.Int) *big.Int {
	factors = append(factors, big.NewInt(1))
	for len(factors) > 1 {
		factors = append(factors[2:], new(big.Int).Mul(factors[0], factors[1]))
	}
	return factors[0]
}
