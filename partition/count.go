package partition

import (
	"context"
	"math"
	"math/big"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// Count returns the partition function of g. Parallel edges add their weights, and
// a point set is its complete graph, of at most 5,000,000 edges. A graph without a
// perfect matching is no error: Z is exactly 0.
func Count(ctx context.Context, g *dimer.Graph, opts Options) (*Result, error) {
	m, err := newModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	total := m.beforeParts()
	var factors []*big.Int
	whole, size := m.isWhole() && opts.Method <= Exact, math.Abs(total.LogZ)
	err = m.eachPart(ctx, func(p *part) error {
		r, err := p.count(ctx, total.Bethe, whole)
		if err != nil {
			return err
		}
		total.add(r, p.shift)
		whole, factors = whole && r.Count != nil, append(factors, r.Count)
		size += math.Abs(r.LogLower) + math.Abs(r.LogUpper) + math.Abs(p.shift)
		return nil
	})
	if err != nil || !m.feasible {
		return orNil(total, err)
	}
	if whole {
		total.Count = product(append(factors, m.wholeWeights(m.forced)...))
		total.LogZ = logInt(total.Count)
		total.LogLower, total.LogUpper, size = total.LogZ, total.LogZ, total.LogZ/100
	}
	const rounding = 1e-13
	total.LogLower, total.LogUpper = total.LogLower-rounding*size, total.LogUpper+rounding*size
	if total.Kind != KindEstimate {
		total.StdError = 0
	}
	return total, nil
}

func orNil[T any](result *T, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	return result, nil
}

// beforeParts returns the result for the forced edges alone.
func (m *model) beforeParts() *Result {
	r := &Result{Source: Source{Algorithm: reduction}, LogZ: m.logForced()}
	if m.opts.Method == BP || m.opts.Method == Bootstrap {
		r.Bethe = newConvergence(m.opts.gamma())
	}
	switch {
	case !m.feasible:
		r.LogZ, r.Count = math.Inf(-1), new(big.Int)
	case m.opts.Method == Bootstrap:
		r.Terms = &Terms{LogZGamma: r.LogZ}
	}
	r.LogLower, r.LogUpper = r.LogZ, r.LogZ
	return r
}

// add multiplies r by the Z of a part, whose own is that of its rescaled weights.
func (r *Result) add(other Result, shift float64) {
	r.include(other.Source)
	r.LogZ += other.LogZ + shift
	r.LogLower += other.LogLower + shift
	r.LogUpper += other.LogUpper + shift
	r.StdError = math.Hypot(r.StdError, other.StdError)
	if t := other.Terms; t != nil {
		r.Terms.LogZGamma += t.LogZGamma + shift
		r.Terms.LogFactor += t.LogFactor
		r.Terms.LogZBootstrapped += t.LogZBootstrapped
	}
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
	}
	return p.bestEffort(ctx, whole)
}

// bestEffort counts exactly if it can, and otherwise as well as the method allows.
func (p *part) bestEffort(ctx context.Context, whole bool) (Result, error) {
	r, err := p.countExactly(ctx, whole)
	switch {
	case !p.mayFallBack(err):
		return r, err
	case p.affordsParticles():
		return p.estimate(ctx)
	}
	r, err = p.approximate(ctx, newConvergence(-1))
	r.LogZ = min(max(r.LogZ, r.LogLower), r.LogUpper)
	return r, err
}

func (p *part) countExactly(ctx context.Context, whole bool) (r Result, err error) {
	list, err := p.engines(ctx)
	if err != nil {
		return r, err
	}
	inFloats := exact.Job{Task: exact.LogZ}
	if whole {
		// All the digits are worth a modest cost, or a small multiple of that of log Z.
		job, worth := exact.Job{Task: exact.Count, Weight: p.m.wholeWeights(p.Edge)}, modestOps
		if ops := p.cheapest(list, inFloats); ops <= p.budget() {
			worth = max(worth, 8*ops)
		}
		if p.cheapest(list, job) <= worth {
			r.Source, err = p.exactly(list, job, func(plan exact.Plan) (err error) {
				r.Count, err = plan.Count(ctx, job.Weight, p.limits)
				return err
			})
			if err == nil {
				r.setExact(logInt(r.Count)-p.shift, 0)
				return r, nil
			}
		}
	}
	r.Count = nil
	r.Source, err = p.exactly(list, inFloats, func(plan exact.Plan) error {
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
	c.include(s)
	r := Result{Source: Source{Kind: KindApproximation, Algorithm: "bp"}, LogZ: min(s.LogZ, s.Upper)}
	r.LogLower, r.LogUpper, err = p.bounds(ctx)
	return r, err
}

// bootstrap computes the three terms of Eq. (tilde_beta_gamma), each on its own.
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
	c.include(s)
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
