package count

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/bethe"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/worm"
)

const (
	// chainSteps is the default budget for a part: some seconds of one core.
	chainSteps = 4e8
	// vertexSteps, for each vertex, widens that to 500 sweeps of 8 chains, which can show mixing.
	vertexSteps = 8000
	// The chains stop early at these standard errors, of log Z and of a probability.
	logZTarget, marginalTarget = 0.005, 0.002
	// chainVertices is the size beyond which that takes minutes.
	chainVertices = 100_000
	// startEdges limits the solver's work on the starts, in edges over all of them.
	startEdges = 4_000_000
	// startNoise scales the Gumbel noise of the starts. At 2, some start nearly always
	// holds any short cycle whose probability is e^-5.
	startNoise = 2
)

const (
	unmixedWarning  = "the Markov chains did not mix, so "
	onlyBounds      = "there is no estimate of log Z: trust only the bounds"
	moreSteps       = "; more steps may help"
	tooLargeWarning = "a component is too large to be counted exactly or by the Markov chain, so this is BP's approximation, whose error may be large"
)

// affordsChain reports whether Auto should try the chains.
func (p *part) affordsChain() bool { return p.Graph.N <= chainVertices || p.m.opts.Steps > 0 }

// mix starts the chains, and runs them until they agree or the budget is spent.
func (p *part) mix(ctx context.Context) (*worm.Ensemble, *worm.Survey, error) {
	best, err := p.heaviest(ctx, p.logWeight)
	if err != nil {
		return nil, nil, err
	}
	model := &worm.Model{Graph: p.Graph, LogWeight: p.logWeight, Nest: worm.NewNest(best.in, best.parent, best.blossoms)}
	model.Potential, err = p.guide(ctx, model, best)
	if err != nil {
		return nil, nil, err
	}
	if p.m.opts.Monomers {
		model.MostPairs, err = p.mostPairs(ctx)
		if err != nil {
			return nil, nil, err
		}
	}
	starts, err := p.starts(ctx, best.edges)
	if err != nil {
		return nil, nil, err
	}
	budget := max(chainSteps, vertexSteps*float64(p.Graph.N))
	if p.m.opts.Steps > 0 {
		budget = float64(p.m.opts.Steps)
	}
	chains := worm.New(model, starts, ^p.seed, budget, p.limits)
	survey, err := chains.Mix(ctx)
	return chains, survey, err
}

// guide returns potentials under which the weights add up to about 1 at each vertex: those of
// the fractional Bethe minimum at γ = 0, or with monomers of BP. Where those would settle
// on odd cycles, or with monomers not settle at all, the duals of the optimum serve.
func (p *part) guide(ctx context.Context, model *worm.Model, best *optimum) ([]float64, error) {
	const wide = 3 // a span of log-weights at which BP with monomers begins to freeze
	if !model.Nest.Empty() {
		return best.potential, nil
	}
	if pairs := p.logWeight[:max(0, len(p.Edge)-p.Graph.N)]; p.m.opts.Monomers && slices.Max(pairs)-slices.Min(pairs) > wide {
		return best.potential, nil
	}
	s, err := p.propagate(ctx, p.logWeight, bethe.Options{Tolerance: 1e-6, Effort: 5e8, Threads: p.limits.Threads})
	if err != nil {
		return nil, err
	}
	return s.Potential, nil
}

// starts returns a matching for each chain: the heaviest, and the heaviest under noisy
// weights. Chains that cannot leave their starts then disagree, and so give themselves away.
func (p *part) starts(ctx context.Context, best []int32) ([][]int32, error) {
	starts := make([][]int32, worm.Chains(p.Graph.N))
	starts[0] = best
	distinct := min(len(starts), max(2, startEdges/len(p.Edge)))
	err := par.Try(ctx, p.limits.Workers(), distinct-1, func(_, i int) error {
		rng, noisy := exact.Stream(p.seed, i), slices.Clone(p.logWeight)
		for e := range noisy {
			noisy[e] -= startNoise * math.Log(rng.ExpFloat64()+1e-300)
		}
		found, err := p.heaviest(ctx, noisy)
		if err == nil {
			starts[i+1] = found.edges
		}
		return err
	})
	for i := range starts {
		starts[i] = starts[i%distinct]
	}
	return starts, err
}

// byChain describes a result of the chains. The doubt completes the warning if they did not mix.
func byChain(s *worm.Survey, doubt string) Source {
	source := Source{Kind: KindEstimate, Algorithm: "mcmc", Mixing: &Mixing{s.Mixed, s.Effective, s.StdError}}
	if !s.Mixed {
		source.Kind, source.Degenerate, source.Warning = KindApproximation, true, unmixedWarning+doubt+moreSteps
	}
	return source
}

// anneal returns the log Z of the rescaled weights, to about the given standard error.
func (p *part) anneal(ctx context.Context, target float64) (Result, error) {
	r, err := p.fallBack(ctx)
	if err != nil {
		return r, err
	}
	chains, survey, err := p.mix(ctx)
	if err != nil {
		return r, err
	}
	found, err := chains.LogZ(ctx, survey, target)
	source := byChain(survey, onlyBounds)
	r.Mixing = source.Mixing
	switch {
	case !survey.Mixed:
		r.decline(source.Warning)
	case found == nil:
		r.decline("the annealing of the Markov chains did not settle, so " + onlyBounds + moreSteps)
	case r.refutes(found.LogZ, found.StdError):
		r.decline("the Markov chains broke a proven bound, so " + onlyBounds)
	default:
		r.Source, r.StdError = source, max(found.StdError, roundingError(p.Graph.N, found.LogZ))
		r.LogZ = min(max(found.LogZ, r.LogLower), r.LogUpper)
	}
	return r, err
}

func (p *part) chainMarginals(ctx context.Context) ([]float64, Source, error) {
	chains, survey, err := p.mix(ctx)
	if err == nil {
		survey, err = chains.Refine(ctx, survey, marginalTarget)
	}
	if err != nil {
		return nil, Source{}, err
	}
	return survey.Marginal, byChain(survey, "these probabilities may be far off"), nil
}

func (p *part) chainSamples(ctx context.Context, k int) ([][]int32, Source, error) {
	chains, survey, err := p.mix(ctx)
	if err != nil {
		return nil, Source{}, err
	}
	source := byChain(survey, "these matchings follow an unknown law")
	effective := float64(k)
	if !survey.Mixed {
		effective = min(effective, survey.Effective)
	}
	source.Mixing.EffectiveSamples, source.Mixing.StdError = effective, 0.5/math.Sqrt(effective)
	samples, err := chains.Sample(ctx, survey, k)
	return samples, source, err
}
