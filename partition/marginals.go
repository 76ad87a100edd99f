package partition

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// Probabilities are the chances that pairs are matched.
type Probabilities struct {
	Source
	// Pairs lists the joined vertices, in the order of their first edge. Parallel
	// edges make one pair; self-loops and edges of weight 0 make none.
	Pairs []Pair
	// P holds the probability of each pair. For the BP method it is the belief β.
	P []float64
	// Potentials holds the chemical potential μ of each vertex, for the BP method:
	// β(1−β)^−γ = w·exp((μ_u + μ_v)/T), where T is 1 if there is no temperature. It
	// is NaN at the ends of a forced edge.
	Potentials []float64
	// Bethe is set wherever a Bethe minimum was used.
	Bethe *Convergence
}

// Marginals returns the probability of each edge of g, when a perfect matching is
// drawn in proportion to its weight. Auto is exact wherever [Count] is, and
// otherwise gives the beliefs of BP. If there is no perfect matching, the error
// matches [dimer.ErrInfeasible].
func Marginals(ctx context.Context, g *dimer.Graph, opts Options) (*Probabilities, error) {
	m, err := newFeasibleModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	r := &Probabilities{Source: Source{Algorithm: reduction}, Pairs: make([]Pair, len(m.g.U)), P: make([]float64, len(m.g.U))}
	for e := range r.Pairs {
		r.Pairs[e] = m.pair(int32(e))
	}
	for _, e := range m.forced {
		r.P[e] = 1
	}
	if opts.Method == BP || opts.Method == Bootstrap {
		r.Bethe = newConvergence(opts.gamma())
	}
	if opts.Method == BP {
		r.Potentials = slices.Repeat([]float64{math.NaN()}, m.g.N)
	}
	return orNil(r, m.eachPart(ctx, func(p *part) error {
		marginal, source, err := p.marginals(ctx, r)
		if err != nil {
			return err
		}
		r.include(source)
		for i, e := range p.Edge {
			r.P[e] = marginal[i]
		}
		return nil
	}))
}

// marginals returns the probabilities of the part's edges, and notes in r what a
// Bethe minimum adds.
func (p *part) marginals(ctx context.Context, r *Probabilities) (marginal []float64, source Source, err error) {
	weighted := p
	switch p.m.opts.Method {
	case BP:
		return p.beliefs(ctx, r)
	case Estimate:
		return p.estimateMarginals(ctx)
	case Bootstrap:
		if weighted, _, err = p.bootstrapPart(ctx, r.Bethe); err != nil {
			return nil, source, err
		}
	}
	list, err := p.engines(ctx)
	if err != nil {
		return nil, source, err
	}
	source, err = p.exactly(list, exact.Job{Task: exact.Marginals}, func(plan exact.Plan) (err error) {
		marginal, err = plan.Marginals(ctx, weighted.engineWeights(), p.limits)
		return err
	})
	if !p.mayFallBack(err) {
		return marginal, source, err
	}
	if r.Bethe == nil {
		r.Bethe = newConvergence(-1)
	}
	return p.beliefs(ctx, r)
}

func (p *part) beliefs(ctx context.Context, r *Probabilities) ([]float64, Source, error) {
	s, err := p.minimise(ctx, r.Bethe.Gamma, forBeliefs)
	if err != nil {
		return nil, Source{}, err
	}
	r.Bethe.include(s)
	if r.Potentials != nil {
		temperature := p.m.opts.Temperature
		if temperature == 0 {
			temperature = 1
		}
		for i, v := range p.Vertex {
			r.Potentials[v] = (s.Potential[i] - p.logScale[i]) * temperature
		}
	}
	return s.Belief, Source{Kind: KindApproximation, Algorithm: "bp"}, nil
}
