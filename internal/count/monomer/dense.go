package monomer

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/hafnian"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// MaxDense is the size beyond which no loop hafnian is worth planning. A set of
// vertices then fits in a word.
const MaxDense = 64

// Dense implements [exact.Plan] by loop hafnians of the graph and of its minors.
// Log-weights must be scaled so that none is much above 0.
type Dense struct{ *graph.Graph }

// loopOps predicts a loop hafnian: the vector kernels take ten steps for an operation,
// and planning takes some twenty operations an entry.
func loopOps(n int) float64 {
	return hafnian.Steps(hafnian.LoopHafnian, max(n, 0))/10 + 20*float64(n*n)
}

// Cost implements [exact.Plan].
func (d Dense) Cost(job exact.Job) exact.Cost {
	ops, edges := loopOps(d.N), float64(len(d.U))
	switch job.Task {
	case exact.Count:
		if plan, err := hafnian.New(context.Background(), hafnian.LoopHafnian, d.whole(job.Weight)); err == nil {
			ops = plan.Steps/10 + 20*float64(d.N*d.N)
		}
	case exact.Marginals:
		ops += edges * loopOps(d.N-2)
	case exact.Sample:
		ops += float64(job.Samples) * 4 * edges / float64(d.N) * loopOps(d.N-2)
	case exact.LogZ:
	}
	return exact.Cost{Ops: ops, Bytes: 1 << 20}
}

func (d Dense) whole(weight []*big.Int) hafnian.Matrix {
	if weight == nil {
		weight = slices.Repeat([]*big.Int{big.NewInt(1)}, len(d.U))
	}
	return hafnian.Matrix{N: d.N, Int: minor(d.Graph, weight, 0)}
}

// minor returns the weight matrix of the vertices that are not gone.
func minor[T any](g *graph.Graph, weight []T, gone uint64) []T {
	row, n := make([]int, g.N), 0
	for v := range row {
		row[v] = n
		n += int(^gone >> v & 1)
	}
	entries := make([]T, n*n)
	for e, u := range g.U {
		if i, j := row[u], row[g.V[e]]; gone&ends(g, e) == 0 {
			entries[i*n+j], entries[j*n+i] = weight[e], weight[e]
		}
	}
	return entries
}

func ends(g *graph.Graph, e int) uint64 { return 1<<g.U[e] | 1<<g.V[e] }

func loopHafnian(ctx context.Context, m hafnian.Matrix, opt exact.Options) (value hafnian.Value, err error) {
	plan, err := hafnian.New(ctx, hafnian.LoopHafnian, m)
	if err == nil {
		// A sum that cancels is done again exactly, unless that is far more work.
		value, err = plan.Run(ctx, hafnian.Options{Threads: opt.Threads, MaxSteps: max(10*plan.Steps, 1e12)})
	}
	if _, refused := errors.AsType[*hafnian.LimitError](err); refused {
		err = fmt.Errorf("%w: %w", exact.ErrAccuracy, err)
	}
	return value, err
}

// Count implements [exact.Plan].
func (d Dense) Count(ctx context.Context, weight []*big.Int, opt exact.Options) (*big.Int, error) {
	value, err := loopHafnian(ctx, d.whole(weight), opt)
	return value.Int, err
}

// minors finds log Z of the graph without sets of vertices, and remembers them.
type minors struct {
	Dense
	weight []float64
	known  map[uint64]float64
	opt    exact.Options
}

func (d Dense) newMinors(ctx context.Context, logWeight []float64, opt exact.Options) (*minors, float64, error) {
	m := &minors{d, slices.Repeat([]float64{1}, len(d.U)), map[uint64]float64{1<<d.N - 1: 0}, opt}
	for e, w := range logWeight {
		m.weight[e] = math.Exp(w)
	}
	logZ, err := m.without(ctx, 0)
	const floor = -400 // above it, weights that underflow cannot matter
	if err == nil && logZ < floor {
		err = fmt.Errorf("%w: some weights that matter are too small for floats", exact.ErrAccuracy)
	}
	return m, logZ, err
}

func (m *minors) without(ctx context.Context, gone uint64) (float64, error) {
	if logZ, ok := m.known[gone]; ok {
		return logZ, ctx.Err()
	}
	entries := minor(m.Graph, m.weight, gone)
	value, err := loopHafnian(ctx, hafnian.Matrix{N: int(math.Sqrt(float64(len(entries)))), Re: entries}, m.opt)
	if err != nil {
		return 0, err
	}
	if len(m.known) < 1<<20 {
		m.known[gone] = value.Log()
	}
	return value.Log(), nil
}

// chance returns the probability of an edge once some vertices are gone.
func (m *minors) chance(ctx context.Context, e int, gone uint64) (float64, error) {
	before, err := m.without(ctx, gone)
	if err != nil {
		return 0, err
	}
	after, err := m.without(ctx, gone|ends(m.Graph, e))
	return min(1, math.Exp(math.Log(m.weight[e])+after-before)), err
}

// LogZ implements [exact.Plan].
func (d Dense) LogZ(ctx context.Context, logWeight []float64, opt exact.Options) (float64, error) {
	_, logZ, err := d.newMinors(ctx, logWeight, opt)
	return logZ, err
}

// Marginals implements [exact.Plan].
func (d Dense) Marginals(ctx context.Context, logWeight []float64, opt exact.Options) ([]float64, error) {
	m, _, err := d.newMinors(ctx, logWeight, opt)
	marginal, tick := make([]float64, len(d.U)), opt.Ticker(len(d.U))
	for e := 0; e < len(marginal) && err == nil; e++ {
		marginal[e], err = m.chance(ctx, e, 0)
		tick()
	}
	return marginal, err
}

// Sample implements [exact.Plan]. Each vertex in turn that is still free picks an edge.
func (d Dense) Sample(ctx context.Context, logWeight []float64, k int, seed uint64, opt exact.Options) ([][]int32, error) {
	m, _, err := d.newMinors(ctx, logWeight, opt)
	samples, tick := make([][]int32, k), opt.Ticker(k)
	for i := range samples {
		rng, gone := exact.Stream(seed, i), uint64(0)
		for v := 0; v < d.N && err == nil; v++ {
			if gone>>v&1 == 0 {
				var e int
				e, err = m.pick(ctx, v, gone, rng.Float64())
				samples[i], gone = append(samples[i], int32(e)), gone|ends(d.Graph, e)
			}
		}
		slices.Sort(samples[i])
		tick()
	}
	return samples, err
}

// pick returns the edge of v into whose share of [0, 1) x falls. What rounding leaves
// over goes to the last that is possible.
func (m *minors) pick(ctx context.Context, v int, gone uint64, x float64) (picked int, err error) {
	picked = len(m.U) - m.N + v
	for e := 0; e < len(m.U) && x >= 0 && err == nil; e++ {
		if both := ends(m.Graph, e); both>>v&1 == 1 && both&gone == 0 {
			var p float64
			p, err = m.chance(ctx, e, gone)
			if p > 0 {
				picked, x = e, x-p
			}
		}
	}
	return picked, err
}
