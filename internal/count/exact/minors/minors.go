// Package minors makes the dense hafnian and permanent an exact counting engine.
// The weight of the matchings that hold an edge is its weight times the hafnian
// of the graph without its ends; marginals and samples follow from such minors.
package minors

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/hafnian"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// MaxVertices is the size beyond which no plan is worth making.
const MaxVertices = 100

// stepsPerOp converts the steps of the vector kernels to [exact.Cost.Ops].
const stepsPerOp = 10

// A Plan implements [exact.Plan]. Log-weights must be scaled so that none is much
// above 0.
type Plan struct {
	g         *graph.Graph
	bipartite bool
	kind      hafnian.Kind // of the weight matrix
}

// NewPlan returns the plan for a connected graph.
func NewPlan(g *graph.Graph, bipartite bool) *Plan { return &Plan{g, bipartite, hafnian.Hafnian} }

// NewLoopPlan is [NewPlan] where a self-loop covers its vertex, as a monomer.
func NewLoopPlan(g *graph.Graph) *Plan { return &Plan{g, false, hafnian.LoopHafnian} }

func (p *Plan) ops(vertices int) float64 {
	const overhead = 20 // per entry, for planning and scaling
	if p.bipartite {
		return hafnian.Steps(hafnian.Permanent, vertices/2)/stepsPerOp + overhead*float64(vertices*vertices)
	}
	return hafnian.Steps(p.kind, vertices)/stepsPerOp + overhead*float64(vertices*vertices)
}

// Cost implements [exact.Plan].
func (p *Plan) Cost(job exact.Job) exact.Cost {
	n, edges := p.g.N, float64(len(p.g.U))
	cost := exact.Cost{Ops: p.ops(n), Bytes: 1 << 20}
	switch job.Task {
	case exact.Count:
		if plan, err := hafnian.New(context.Background(), p.kind, p.whole(job.Weight)); err == nil {
			cost.Ops = max(cost.Ops, plan.Steps/stepsPerOp)
		}
	case exact.Marginals:
		cost.Ops += edges * p.ops(n-2)
	case exact.Sample:
		cost.Ops += float64(job.Samples) * 2 * edges / float64(n) * p.ops(n-2)
	}
	return cost
}

func (p *Plan) whole(weight []*big.Int) hafnian.Matrix {
	n := p.g.N
	m := hafnian.Matrix{N: n, Int: make([]*big.Int, n*n)}
	for e, u := range p.g.U {
		w := big.NewInt(1)
		if weight != nil {
			w = weight[e]
		}
		m.Int[int(u)*n+int(p.g.V[e])], m.Int[int(p.g.V[e])*n+int(u)] = w, w
	}
	return m
}

// Count implements [exact.Plan].
func (p *Plan) Count(ctx context.Context, weight []*big.Int, opt exact.Options) (*big.Int, error) {
	value, err := evaluate(ctx, p.kind, p.whole(weight), opt)
	return value.Int, err
}

func evaluate(ctx context.Context, kind hafnian.Kind, m hafnian.Matrix, opt exact.Options) (hafnian.Value, error) {
	plan, err := hafnian.New(ctx, kind, m)
	if err != nil {
		return hafnian.Value{}, err
	}
	// A sum that cancels is done again exactly, unless that is far more work.
	value, err := plan.Run(ctx, hafnian.Options{
		Threads: opt.Threads, MaxSteps: max(10*plan.Steps, 1e12),
		Progress: func(done, total int64) { opt.Report(float64(done) / float64(max(total, 1))) },
	})
	if _, ok := errors.AsType[*hafnian.LimitError](err); ok {
		err = fmt.Errorf("%w: %w", exact.ErrAccuracy, err)
	}
	return value, err
}

// A table evaluates the principal minors of one weight matrix.
type table struct {
	kind   hafnian.Kind
	n      int
	weight []float64
	edge   []int32
	all    []int32
	logZ   float64
	// Minors are remembered by content, which also spares a symmetric graph most
	// of them.
	known map[[sha256.Size]byte]float64
	opt   exact.Options
}

func (p *Plan) newTable(ctx context.Context, logWeight []float64, opt exact.Options) (*table, error) {
	n := p.g.N
	t := &table{kind: p.kind, n: n, weight: make([]float64, n*n), edge: make([]int32, n*n), known: map[[sha256.Size]byte]float64{}, opt: opt}
	for e, u := range p.g.U {
		w, i, j := 1.0, int(u)*n+int(p.g.V[e]), int(p.g.V[e])*n+int(u)
		if logWeight != nil {
			w = math.Exp(logWeight[e])
		}
		if w > 1e-300 && (i != j || p.kind == hafnian.LoopHafnian) {
			t.weight[i], t.weight[j], t.edge[i], t.edge[j] = w, w, int32(e), int32(e)
		}
	}
	for v := range int32(n) {
		t.all = append(t.all, v)
	}
	var err error
	t.logZ, err = t.minor(ctx, t.all)
	if err == nil && t.logZ < -400 {
		// Above this, the weights left out cannot matter.
		err = fmt.Errorf("%w: the weights span more than the range of floats", exact.ErrAccuracy)
	}
	t.opt.Progress = nil
	return t, err
}

// minor returns log Z of the subgraph on the given vertices.
func (t *table) minor(ctx context.Context, vertices []int32) (float64, error) {
	m := hafnian.Matrix{N: len(vertices), Re: make([]float64, 0, len(vertices)*len(vertices))}
	content := make([]byte, 0, 8*cap(m.Re))
	for _, u := range vertices {
		for _, v := range vertices {
			w := t.weight[int(u)*t.n+int(v)]
			m.Re, content = append(m.Re, w), binary.LittleEndian.AppendUint64(content, math.Float64bits(w))
		}
	}
	key := sha256.Sum256(content)
	if logZ, ok := t.known[key]; ok {
		return logZ, ctx.Err()
	}
	value, err := evaluate(ctx, t.kind, m, t.opt)
	if err != nil {
		return 0, err
	}
	if len(t.known) < 1<<20 {
		t.known[key] = value.Log()
	}
	return value.Log(), nil
}

// pair returns the vertices other than u and v, and their log Z.
func (t *table) pair(ctx context.Context, vertices []int32, u, v int32) ([]int32, float64, error) {
	rest := slices.DeleteFunc(slices.Clone(vertices), func(x int32) bool { return x == u || x == v })
	logZ, err := t.minor(ctx, rest)
	return rest, logZ, err
}

// LogZ implements [exact.Plan].
func (p *Plan) LogZ(ctx context.Context, logWeight []float64, opt exact.Options) (float64, error) {
	t, err := p.newTable(ctx, logWeight, opt)
	return t.logZ, err
}

// Marginals implements [exact.Plan].
func (p *Plan) Marginals(ctx context.Context, logWeight []float64, opt exact.Options) ([]float64, error) {
	t, err := p.newTable(ctx, logWeight, opt.Stage(0, 0))
	if err != nil {
		return nil, err
	}
	marginal := make([]float64, len(p.g.U))
	for e, u := range p.g.U {
		_, logZ, err := t.pair(ctx, t.all, u, p.g.V[e])
		if err != nil {
			return nil, err
		}
		marginal[e] = min(1, math.Exp(math.Log(t.weight[int(u)*t.n+int(p.g.V[e])])+logZ-t.logZ))
		opt.Report(float64(e+1) / float64(len(marginal)))
	}
	return marginal, nil
}

// Sample implements [exact.Plan].
func (p *Plan) Sample(ctx context.Context, logWeight []float64, k int, seed uint64, opt exact.Options) ([][]int32, error) {
	t, err := p.newTable(ctx, logWeight, opt.Stage(0, 0))
	samples := make([][]int32, k)
	for i := 0; i < k && err == nil; i++ {
		samples[i], err = t.draw(ctx, exact.Stream(seed, i))
		opt.Report(float64(i+1) / float64(k))
	}
	return samples, err
}

// draw gives the first free vertex a mate or its loop, with the probability that the minors
// say, until none is free.
func (t *table) draw(ctx context.Context, rng *rand.Rand) ([]int32, error) {
	var edges []int32
	for free, logZ := t.all, t.logZ; len(free) > 0; {
		vertices, total, left := free, logZ, rng.Float64()
		row, mate := int(vertices[0])*t.n, -1
		for _, v := range vertices {
			w := t.weight[row+int(v)]
			if w == 0 || left < 0 {
				continue
			}
			rest, logRest, err := t.pair(ctx, vertices, vertices[0], v)
			if err != nil {
				return nil, err
			}
			// If rounding leaves something over, the last possible mate gets it.
			if !math.IsInf(logRest, -1) {
				free, logZ, mate = rest, logRest, int(v)
				left -= math.Exp(math.Log(w) + logRest - total)
			}
		}
		if mate < 0 {
			return nil, exact.ErrAccuracy
		}
		edges = append(edges, t.edge[row+mate])
	}
	slices.Sort(edges)
	return edges, nil
}
