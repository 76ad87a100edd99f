package count

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// maxSampledPairs limits the size of a result, which is held in memory.
const maxSampledPairs = 100_000_000

// Sample draws k perfect matchings, each a list of edges in rising order.
func (m *Model) Sample(ctx context.Context, k int) ([][]int32, Source, error) {
	total := Source{Algorithm: reduction}
	if k > maxSampledPairs/max(m.g.N/2, 2) {
		return nil, total, fault.Limit("%d samples of %d pairs: draw at most %d at a time", k, m.g.N/2, maxSampledPairs/max(m.g.N/2, 2))
	}
	if k == 0 {
		return nil, total, nil
	}
	edges := make([][]int32, k)
	err := m.eachPart(ctx, func(p *part) error {
		samples, source, err := p.sample(ctx, k)
		if err != nil {
			return err
		}
		total.include(source)
		for i, sample := range samples {
			for _, e := range sample {
				edges[i] = append(edges[i], p.Edge[e])
			}
		}
		return nil
	})
	for i := 0; i < k && err == nil; i++ {
		edges[i] = append(edges[i], m.forced...)
		slices.Sort(edges[i])
		err = ctx.Err()
	}
	return edges, total, err
}

func (p *part) sample(ctx context.Context, k int) (samples [][]int32, source Source, err error) {
	if p.m.opts.Method != Estimate {
		list, err := p.engines(ctx)
		if err != nil {
			return nil, source, err
		}
		source, err = p.exactly(list, exact.Job{Task: exact.Sample, Samples: k}, func(plan exact.Plan) (err error) {
			samples, err = plan.Sample(ctx, p.engineWeights(), k, p.seed, p.limits)
			return err
		})
		if !p.mayFallBack(err) {
			return samples, source, err
		}
	}
	source = Source{Kind: KindApproximation, Algorithm: "particles"}
	if p.m.opts.Particles > 0 || p.affordsParticles() {
		samples, err = p.drawByParticles(ctx, k)
		if err != nil || samples != nil {
			return samples, source, err
		}
		source.Degenerate = true
	}
	source.Algorithm = "perturbation"
	samples, err = p.drawByPerturbation(ctx, k)
	return samples, source, err
}

// drawByPerturbation adds Gumbel noise to every log-weight and takes the heaviest
// matching. Noise on whole matchings would be exact; on edges it is a heuristic,
// but one that gives a perfect matching of any graph.
func (p *part) drawByPerturbation(ctx context.Context, k int) ([][]int32, error) {
	samples, tick := make([][]int32, k), p.limits.Ticker(k)
	err := par.Try(ctx, p.limits.Workers(), k, func(_, i int) (err error) {
		rng, noisy := exact.Stream(p.seed, i), slices.Clone(p.logWeight)
		for e := range noisy {
			noisy[e] -= math.Log(rng.ExpFloat64() + 1e-300)
		}
		samples[i], _, err = p.heaviest(ctx, noisy)
		tick()
		return err
	})
	return samples, err
}
