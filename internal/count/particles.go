package count

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact/frontier"
	"github.com/dimer-go/dimer/internal/count/particle"
	"github.com/dimer-go/dimer/internal/model/fault"
)

const (
	// particleOps is the default work of an estimate, within these batch sizes.
	particleOps                = 6e8
	minParticles, maxParticles = 16, 2000
	// drawParticles is the default size of a batch that yields one matching.
	drawParticles = 100
)

// A swarm runs batches of particles on one part.
type swarm struct {
	*part
	model *particle.Model
	// logGauge is log Z of the part less log Z of the model.
	logGauge     float64
	lower, upper float64 // on the former
}

// affordsParticles reports whether the least useful estimate has a modest cost.
// Beyond some thousands of vertices, affordable batches always degenerate.
func (p *part) affordsParticles() bool {
	return p.Graph.N <= 5000 && particle.Cost(p.Graph)*particle.Batches*minParticles <= modestOps
}

func (p *part) newSwarm(ctx context.Context) (*swarm, error) {
	s := &swarm{part: p}
	var err error
	s.lower, s.upper, err = p.bounds(ctx)
	if err != nil {
		return nil, err
	}
	if p.order == nil {
		p.order, err = frontier.Order(ctx, p.Graph)
		if err != nil {
			return nil, err
		}
	}
	// The bounds have solved both. Frozen beliefs would show just one matching.
	guide := p.solved[-1]
	if guide.Frozen {
		guide = p.solved[-0.5]
	}
	for _, mu := range guide.Potential {
		s.logGauge -= mu
	}
	s.model = particle.New(p.Graph, p.order, p.bootstrapped(guide), guide.Belief)
	return s, nil
}

// size returns the particles in a batch: those asked for, or else at most most.
func (s *swarm) size(most int) int {
	if s.m.opts.Particles > 0 {
		return s.m.opts.Particles
	}
	return min(max(int(particleOps/particle.Batches/particle.Cost(s.Graph)), minParticles), most)
}

// run returns the batches numbered from first. Each depends on its number alone.
func (s *swarm) run(ctx context.Context, first, count, size int, draw bool) ([]particle.Batch, error) {
	bytes := s.model.Bytes() * float64(size)
	if bytes > s.limits.Cap() {
		return nil, fault.Limit("%d particles need %.1e bytes, and the cap is %.1e", size, bytes, s.limits.Cap())
	}
	workers := int(min(float64(s.limits.Workers()), s.limits.Cap()/bytes))
	comm := cluster.From(ctx)
	if draw {
		comm = cluster.From(context.Background()) // only estimates cross between ranks
	}
	batches, tick := make([]particle.Batch, count), s.limits.Ticker(count)
	logZ := make([]float64, count)
	err := par.Try(ctx, workers, count, func(_, i int) (err error) {
		if cluster.Owns(comm, i) {
			batches[i], err = s.model.Sweep(ctx, size, s.seed, uint64(first+i), draw)
			logZ[i] = batches[i].LogZ
		}
		tick()
		return err
	})
	if err == nil {
		err = cluster.Complete(ctx, comm, logZ)
	}
	for i := range batches {
		batches[i].LogZ = logZ[i]
	}
	return batches, err
}

// combine averages batches. An estimate that a proven bound refutes has missed the
// matchings that matter, however well its batches agree.
func (s *swarm) combine(batches []particle.Batch) (particle.Estimate, Source) {
	e := particle.Combine(batches)
	e.LogZ += s.logGauge
	margin := 4*e.StdError + 1e-6 + 1e-12*math.Abs(s.lower)
	if e.Degenerate || e.LogZ < s.lower-margin || e.LogZ > s.upper+margin {
		return e, Source{Kind: KindApproximation, Algorithm: "particles", Degenerate: true}
	}
	return e, Source{Kind: KindEstimate, Algorithm: "particles"}
}

// estimate returns the log Z of the rescaled weights.
func (p *part) estimate(ctx context.Context) (Result, error) {
	s, err := p.newSwarm(ctx)
	if err != nil {
		return Result{}, err
	}
	batches, err := s.run(ctx, 0, particle.Batches, s.size(maxParticles), false)
	if err != nil {
		return Result{}, err
	}
	e, source := s.combine(batches)
	r := Result{Source: source, LogZ: e.LogZ, LogLower: s.lower, LogUpper: s.upper}
	if !r.Degenerate {
		// Batches that were never thinned, or are all alike, differ only by rounding.
		r.StdError = max(e.StdError, 1e-13*(float64(p.Graph.N)+math.Abs(e.LogZ)+math.Abs(s.logGauge)))
		return r, nil
	}
	if math.IsInf(r.LogZ, -1) {
		r.Algorithm, r.LogZ = "bp", p.solved[-1].LogZ
	}
	r.LogZ = min(max(r.LogZ, s.lower), s.upper)
	return r, nil
}

// estimateMarginals averages drawn matchings, each weighted by its batch's Z.
func (p *part) estimateMarginals(ctx context.Context) ([]float64, Source, error) {
	const draws = 2000
	s, err := p.newSwarm(ctx)
	if err != nil {
		return nil, Source{}, err
	}
	batches, err := s.run(ctx, 0, draws, s.size(drawParticles), true)
	if err != nil {
		return nil, Source{}, err
	}
	e, source := s.combine(batches)
	if source.Degenerate {
		source.Algorithm = "bp"
		return p.solved[-1].Belief, source, nil
	}
	marginal := make([]float64, len(p.Edge))
	for _, b := range batches {
		share := math.Exp(b.LogZ+s.logGauge-e.LogZ) / draws
		for _, edge := range b.Edges {
			marginal[edge] = min(1, marginal[edge]+share)
		}
	}
	return marginal, source, nil
}

// drawByParticles returns k matchings, or none if the particles degenerate.
func (p *part) drawByParticles(ctx context.Context, k int) ([][]int32, error) {
	s, err := p.newSwarm(ctx)
	if err != nil {
		return nil, err
	}
	var samples [][]int32
	// The first few batches are a trial.
	for first, count := 0, particle.Batches; len(samples) < k; first, count = first+count, k-len(samples) {
		batches, err := s.run(ctx, first, count, s.size(drawParticles), true)
		if err != nil {
			return nil, err
		}
		if _, source := s.combine(batches); first == 0 && source.Degenerate {
			return nil, nil
		}
		for _, b := range slices.DeleteFunc(batches, func(b particle.Batch) bool { return b.Edges == nil }) {
			samples = append(samples, b.Edges)
		}
	}
	return samples[:k], nil
}
