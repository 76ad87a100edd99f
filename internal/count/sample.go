package count

import (
	"context"
	"slices"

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
		edges[i] = slices.DeleteFunc(edges[i], func(e int32) bool { return int(e) >= m.pairs })
		slices.Sort(edges[i])
		err = ctx.Err()
	}
	return edges, total, err
}

func (p *part) sample(ctx context.Context, k int) (samples [][]int32, source Source, err error) {
	method := p.m.opts.Method
	if method <= Exact {
		job := exact.Job{Task: exact.Sample, Samples: k}
		list, err := p.engines(ctx, job)
		if err != nil {
			return nil, source, err
		}
		source, err = p.exactly(ctx, list, job, func(plan exact.Plan) (err error) {
			samples, err = plan.Sample(ctx, p.engineWeights(), k, p.seed, p.limits)
			return err
		})
		if !p.mayFallBack(err) {
			return samples, source, err
		}
	}
	if method == Estimate && !p.m.opts.Monomers || method == Auto && p.wantsParticles() {
		samples, err = p.drawByParticles(ctx, k)
		source = Source{Kind: KindApproximation, Algorithm: "particles"}
		if method == Auto {
			source.Warning = "these matchings come from particles, and follow the true law only roughly"
		}
		if err != nil || samples != nil {
			return samples, source, err
		}
	}
	return p.chainSamples(ctx, k)
}
