package frontier

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/base/scaled"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// boltzmann is floating-point arithmetic. It only adds and multiplies positive
// numbers, so relative errors grow no faster than the number of steps.
type boltzmann struct {
	logWeight []float64
	factors   []scaled.Float // by move
}

type floats = layer[scaled.Float]

func (b *boltzmann) prepare(_ floats, moves []move) int {
	b.factors = b.factors[:0]
	for _, mv := range moves {
		factor := scaled.One()
		if mv.edge >= 0 && b.logWeight != nil {
			factor = scaled.Exp(b.logWeight[mv.edge])
		}
		b.factors = append(b.factors, factor)
	}
	return 1
}

func (b *boltzmann) add(to, from floats, arcs []arc) {
	for _, a := range arcs {
		to.values[a.to] = to.values[a.to].Add(from.values[a.from].Mul(b.factors[a.move]))
	}
}

// weigh sweeps forward and returns Z, and all layers if keep is set.
func (p *Plan) weigh(ctx context.Context, logWeight []float64, keep bool, opt exact.Options) (z scaled.Float, layers []floats, err error) {
	if err := exact.CheckLogs(logWeight, len(p.g.U)); err != nil {
		return z, nil, err
	}
	layers, err = sweep[scaled.Float](ctx, p, scaled.One(), &boltzmann{logWeight: logWeight}, keep, opt)
	if err != nil {
		return z, nil, err
	}
	if last := layers[len(layers)-1]; last.len() > 0 {
		z = last.values[0]
	}
	if z.M == 0 {
		if keep {
			err = exact.ErrNoMatching
		}
		return z, nil, err
	}
	// No partial product that matters has a logarithm beyond gain + |log Z|. Past
	// scaled.Exact, ratios are lost, and log Z itself if its terms may cancel.
	gain, size := 0.0, math.Abs(z.Log())
	for _, w := range logWeight {
		gain += max(0, w)
	}
	if !(gain+size < scaled.Exact) && (keep || !(gain < 1e4*size) || math.IsInf(size, 0)) {
		err = fmt.Errorf("%w: log-weights add up to more than %.2g", exact.ErrAccuracy, float64(scaled.Exact))
	}
	return z, layers, err
}

// LogZ implements [exact.Plan].
func (p *Plan) LogZ(ctx context.Context, logWeight []float64, opt exact.Options) (float64, error) {
	z, _, err := p.weigh(ctx, logWeight, false, opt)
	return z.Log(), err
}

// locate returns the index of the first state of l that is not below key.
func locate(l floats, key []uint64) int {
	return sort.Search(l.len(), func(i int) bool { return slices.Compare(row(l.keys, i, len(key)), key) >= 0 })
}

// Marginals implements [exact.Plan]. It sweeps back, replacing the weight of
// reaching each state by the weight of finishing from it.
func (p *Plan) Marginals(ctx context.Context, logWeight []float64, opt exact.Options) ([]float64, error) {
	z, layers, err := p.weigh(ctx, logWeight, true, opt.Stage(0, 0.5))
	if err != nil {
		return nil, err
	}
	marginal := make([]float64, len(p.g.U))
	b := boltzmann{logWeight: logWeight}
	var set moveSet
	layers[len(p.steps)].values[0] = scaled.One().Div(z)
	for i := len(p.steps) - 1; i >= 0; i-- {
		moves, from := set.of(p.steps[i], p.words), layers[i]
		b.prepare(from, moves)
		pieces := (from.len() + pieceStates - 1) / pieceStates
		shares := make([]scaled.Float, pieces*len(moves))
		err := par.Ranges(ctx, opt.Workers(), from.len(), pieceStates, func(_, lo, hi int) {
			part := floats{from.keys[lo*p.words : hi*p.words], from.values[lo:hi], 1}
			b.pullBack(part, layers[i+1], moves, row(shares, lo/pieceStates, len(moves)))
		})
		if err != nil {
			return nil, err
		}
		for j, share := range shares {
			if e := moves[j%len(moves)].edge; e >= 0 {
				marginal[e] = min(1, marginal[e]+share.Float64())
			}
		}
		opt.Report(1 - float64(i)/float64(2*len(p.steps)))
	}
	return marginal, nil
}

// pullBack turns the values of from backward, given that those of to are, and
// gives each move its share of the probability.
func (b *boltzmann) pullBack(from, to floats, moves []move, shares []scaled.Float) {
	words := len(from.keys) / from.len()
	back, key := make([]scaled.Float, from.len()), make([]uint64, words)
	for j := range moves {
		at := -1
		for i, forward := range from.values {
			if !moves[j].apply(key, row(from.keys, i, words)) {
				continue
			}
			if at < 0 {
				at = locate(to, key)
			}
			for to.keys[at*words] != key[0] || !slices.Equal(row(to.keys, at, words), key) {
				at++
			}
			rest := to.values[at].Mul(b.factors[j])
			back[i], shares[j] = back[i].Add(rest), shares[j].Add(rest.Mul(forward))
		}
	}
	copy(from.values, back)
}

// A walker is one sample on its way from the last layer to the first.
type walker struct {
	rng   *rand.Rand
	state int
}

// Sample implements [exact.Plan]. Each sample walks back through the layers,
// choosing an arc by its share of the value of the state it stands on.
func (p *Plan) Sample(ctx context.Context, logWeight []float64, k int, seed uint64, opt exact.Options) ([][]int32, error) {
	if err := opt.Afford(p.sampleBytes(k) + 1); err != nil {
		return nil, err
	}
	opt.Memory = int64(min(opt.Cap()-p.sampleBytes(k), 1<<62))
	_, layers, err := p.weigh(ctx, logWeight, true, opt.Stage(0, 0.5))
	if err != nil {
		return nil, err
	}
	const group = 64 // samples that share the set-up of each step
	samples := make([][]int32, max(k, 0))
	groups := (len(samples) + group - 1) / group
	tick := opt.Stage(0.5, 1).Ticker(groups)
	err = par.Try(ctx, opt.Workers(), groups, func(_, i int) error {
		defer tick()
		part := samples[i*group : min((i+1)*group, k)]
		walkers := make([]walker, len(part))
		for j := range part {
			walkers[j].rng, part[j] = exact.Stream(seed, i*group+j), make([]int32, 0, p.g.N/2)
		}
		return p.walk(ctx, layers, &boltzmann{logWeight: logWeight}, walkers, part)
	})
	return samples, err
}

func (p *Plan) walk(ctx context.Context, layers []floats, b *boltzmann, walkers []walker, samples [][]int32) error {
	var set moveSet
	key := make([]uint64, p.words)
	for i := len(p.steps) - 1; i >= 0; i-- {
		if err := ctx.Err(); err != nil {
			return err
		}
		moves := set.of(p.steps[i], p.words)
		b.prepare(layers[i], moves)
		for j := range walkers {
			if e := b.stepBack(&walkers[j], layers[i], layers[i+1], moves, key); e >= 0 {
				samples[j] = append(samples[j], e)
			}
		}
	}
	for _, sample := range samples {
		slices.Sort(sample)
	}
	return nil
}

// stepBack moves w from a state of to onto one of from, and returns the edge taken or -1.
func (b *boltzmann) stepBack(w *walker, from, to floats, moves []move, key []uint64) (edge int32) {
	target, value := row(to.keys, w.state, len(key)), to.values[w.state]
	for j, left := 0, w.rng.Float64(); j < len(moves) && left >= 0; j++ {
		if !moves[j].undo(key, target) {
			continue
		}
		i := locate(from, key)
		if i == from.len() || !slices.Equal(row(from.keys, i, len(key)), key) {
			continue
		}
		if share := from.values[i].Mul(b.factors[j]).Div(value).Float64(); share > 0 {
			w.state, edge, left = i, moves[j].edge, left-share
		}
	}
	return edge
}
