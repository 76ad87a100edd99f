package count

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
)

// Probabilities are the chances that the edges of a model are matched.
type Probabilities struct {
	Source
	P, Potentials []float64
	Bethe         *Convergence
}

// Marginals returns the probability of each edge.
func (m *Model) Marginals(ctx context.Context) (*Probabilities, error) {
	r := &Probabilities{Source: Source{Algorithm: reduction}, P: make([]float64, len(m.g.U)), Bethe: m.opts.convergence()}
	for _, e := range m.forced {
		r.P[e] = 1
	}
	if m.opts.Method == BP {
		r.Potentials = slices.Repeat([]float64{math.NaN()}, m.g.N)
	}
	err := m.eachPart(ctx, func(p *part) error {
		marginal, source, err := p.marginals(ctx, r)
		if err != nil {
			return err
		}
		r.include(source)
		for i, e := range p.Edge {
			r.P[e] = marginal[i]
		}
		return nil
	})
	r.P = r.P[:m.pairs]
	return r, err
}

// marginals returns the probabilities of the part's edges, and notes in r what a
// Bethe minimum adds.
func (p *part) marginals(ctx context.Context, r *Probabilities) (marginal []float64, source Source, err error) {
	weighted := p
	switch method := p.m.opts.Method; {
	case method == BP:
		return p.beliefs(ctx, r)
	case method == Estimate && !p.m.opts.Monomers:
		return p.estimateMarginals(ctx)
	case method == Estimate, method == MCMC:
		return p.chainMarginals(ctx)
	case method == Bootstrap:
		weighted, _, err = p.bootstrapPart(ctx, r.Bethe)
		if err != nil {
			return nil, source, err
		}
	}
	job := exact.Job{Task: exact.Marginals}
	list, err := p.engines(ctx, job)
	if err != nil {
		return nil, source, err
	}
	source, err = p.exactly(ctx, list, job, func(plan exact.Plan) (err error) {
		marginal, err = plan.Marginals(ctx, weighted.engineWeights(), p.limits)
		return err
	})
	if !p.mayFallBack(err) {
		return marginal, source, err
	}
	if p.affordsChain() {
		return p.chainMarginals(ctx)
	}
	if r.Bethe == nil {
		r.Bethe = newConvergence(-1)
	}
	marginal, source, err = p.beliefs(ctx, r)
	source.Warning = tooLargeWarning
	return marginal, source, err
}

func (p *part) beliefs(ctx context.Context, r *Probabilities) ([]float64, Source, error) {
	s, err := p.minimise(ctx, r.Bethe.Gamma, forBeliefs)
	if err != nil {
		return nil, Source{}, err
	}
	r.Bethe.include(s.Residual, s.Sweeps, s.NewtonSteps)
	if r.Potentials != nil {
		for i, v := range p.Vertex {
			r.Potentials[v] = (s.Potential[i] - p.logScale[i]) * cmp.Or(p.m.opts.Temperature, 1)
		}
	}
	return s.Belief, byBP, nil
}
