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

const noErrorBar = "these probabilities come from particles, and have no error bar; the method mcmc gives one"

// A swarm runs batches of particles on one part.
type swarm struct {
	*part
	model *particle.Model
	// logGauge is log Z of the part less log Z of the model.
	logGauge float64
	rough    Result // bounds on the former
}

// wantsParticles reports whether Auto was given a number of particles, and can use them.
// Beyond some thousands of vertices, affordable batches always degenerate.
func (p *part) wantsParticles() bool {
	return p.m.opts.Particles > 0 && !p.m.opts.Monomers &&
		p.Graph.N <= 5000 && particle.Cost(p.Graph)*particle.Batches*minParticles <= modestOps
}

func (p *part) newSwarm(ctx context.Context) (*swarm, error) {
	s := &swarm{part: p}
	var err error
	s.rough, err = p.fallBack(ctx)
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
	shared := make([]float64, 2*count) // log Z of each, and 1 if it is whole
	err := par.Try(ctx, workers, count, func(_, i int) (err error) {
		if cluster.Owns(comm, i) {
			batches[i], err = s.model.Sweep(ctx, size, s.seed, uint64(first+i), draw)
			shared[i] = batches[i].LogZ
			if batches[i].Whole {
				shared[count+i] = 1
			}
		}
		tick()
		return err
	})
	if err == nil {
		err = cluster.Complete(ctx, comm, shared[:count])
	}
	if err == nil {
		err = cluster.Complete(ctx, comm, shared[count:])
	}
	for i := range batches {
		batches[i].LogZ, batches[i].Whole = shared[i], shared[count+i] == 1
	}
	return batches, err
}

// combine averages batches.
func (s *swarm) combine(batches []particle.Batch) particle.Estimate {
	e := particle.Combine(batches)
	e.LogZ += s.logGauge
	e.Degenerate = e.Degenerate || s.rough.refutes(e.LogZ, e.StdError)
	return e
}

// estimate returns the log Z of the rescaled weights, by particles. At low temperature all
// batches can miss the same few excitations and agree on a wrong value, which their spread
// cannot show. So the Markov chains give a second opinion, and no error bar is narrower
// than that can confirm.
func (p *part) estimate(ctx context.Context) (Result, error) {
	if p.m.opts.Monomers {
		return p.anneal(ctx, logZTarget)
	}
	s, err := p.newSwarm(ctx)
	if err != nil {
		return Result{}, err
	}
	batches, err := s.run(ctx, 0, particle.Batches, s.size(maxParticles), false)
	if err != nil {
		return Result{}, err
	}
	e, r, asked := s.combine(batches), s.rough, p.m.opts.Particles > 0
	r.Source, r.LogZ = Source{Kind: KindEstimate, Algorithm: "particles"}, e.LogZ
	r.StdError = max(e.StdError, roundingError(p.Graph.N, math.Abs(e.LogZ)+math.Abs(s.logGauge)))
	switch {
	case e.Degenerate && asked:
		if math.IsInf(r.LogZ, -1) {
			r = s.rough
		}
		r.LogZ = min(max(r.LogZ, r.LogLower), r.LogUpper)
		r.decline("the particles degenerated, so " + onlyBounds + "; more particles may help")
		return r, nil
	case batches[0].Whole && !e.Degenerate:
		return r, nil
	}
	target := logZTarget
	if asked {
		target = max(target, r.StdError)
	}
	second, err := p.anneal(ctx, target)
	if err != nil || second.Kind != KindEstimate || e.Degenerate {
		return second, err
	}
	r.Mixing = second.Mixing
	// Particles miss weight often, and find too much almost never.
	gap, margin := r.LogZ-second.LogZ, 5*math.Hypot(r.StdError, second.StdError)
	switch {
	case gap > margin:
		r.decline("the particles and the Markov chains disagree, so " + onlyBounds)
	case gap < -margin, !asked && second.StdError < r.StdError:
		return second, nil
	default:
		r.StdError = max(r.StdError, second.StdError, math.Abs(gap))
	}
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
	e := s.combine(batches)
	if e.Degenerate {
		return p.chainMarginals(ctx)
	}
	marginal := make([]float64, len(p.Edge))
	for _, b := range batches {
		share := math.Exp(b.LogZ+s.logGauge-e.LogZ) / draws
		for _, edge := range b.Edges {
			marginal[edge] = min(1, marginal[edge]+share)
		}
	}
	return marginal, Source{Kind: KindEstimate, Algorithm: "particles", Warning: noErrorBar}, nil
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
		if first == 0 && s.combine(batches).Degenerate {
			return nil, nil
		}
		for _, b := range slices.DeleteFunc(batches, func(b particle.Batch) bool { return b.Edges == nil }) {
			samples = append(samples, b.Edges)
		}
	}
	return samples[:k], nil
}
