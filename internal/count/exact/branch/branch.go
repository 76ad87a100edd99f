// Package branch counts the perfect matchings of a graph that is planar but for a few
// edges. Each choice of those edges leaves a planar graph, so k of them cost at most
// 2^k Pfaffians. All terms are positive, and nothing cancels between them.
package branch

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/pfaffian"
	"github.com/dimer-go/dimer/internal/count/exact/planar"
	"github.com/dimer-go/dimer/internal/model/graph"
)

const (
	// maxExtra keeps the list of choices within some tens of megabytes.
	maxExtra = 20
	// planOps is the cost per vertex of embedding and ordering the graph of a choice.
	planOps = 3000
	// minVertices is the size below which other engines are always faster.
	minVertices = 30
)

// A Plan implements [exact.Plan].
type Plan struct {
	g       *graph.Graph
	extra   []int32
	choices []uint32       // the matchings of the extra edges, as bit sets
	typical *pfaffian.Plan // of a choice that has a perfect matching, for its cost
	kept    []int32        // the edges of that choice
}

var _ exact.Plan = (*Plan)(nil)

// NewPlan looks for extra edges that are few enough for about the given number of
// operations. It fails with [planar.ErrNotPlanar].
func NewPlan(ctx context.Context, g *graph.Graph, ops float64) (*Plan, error) {
	if g.N < minVertices {
		return nil, planar.ErrNotPlanar
	}
	return newPlan(ctx, g, int(min(maxExtra, math.Log2(ops/(3*planOps*float64(g.N))))))
}

func newPlan(ctx context.Context, g *graph.Graph, limit int) (*Plan, error) {
	extra, err := planar.ExtraEdges(ctx, g, limit)
	if err != nil {
		return nil, err
	}
	p := &Plan{g: g, extra: extra, choices: []uint32{0}}
	for i, e := range extra {
		clashes := uint32(0)
		for j, f := range extra[:i] {
			if g.U[e] == g.U[f] || g.U[e] == g.V[f] || g.V[e] == g.U[f] || g.V[e] == g.V[f] {
				clashes |= 1 << j
			}
		}
		for _, choice := range p.choices {
			if choice&clashes == 0 {
				p.choices = append(p.choices, choice|1<<i)
			}
		}
	}
	// A choice without a matching has no order, and so tells nothing of the cost.
	const tries = 16
	for _, choice := range p.choices[:min(tries, len(p.choices))] {
		c, err := p.open(ctx, choice)
		if err != nil {
			return nil, err
		}
		p.typical, p.kept = c.Plan, c.kept
		if c.Feasible() {
			break
		}
	}
	return p, nil
}

// A rest is the planar graph that a choice leaves.
type rest struct {
	*pfaffian.Plan
	taken, kept []int32 // edges of the whole graph
}

func (p *Plan) open(ctx context.Context, choice uint32) (r rest, err error) {
	name := make([]int32, p.g.N)
	for i, e := range p.extra {
		if choice>>i&1 == 1 {
			r.taken = append(r.taken, e)
			name[p.g.U[e]], name[p.g.V[e]] = -1, -1
		}
	}
	g := new(graph.Graph)
	for v := range name {
		if name[v] == 0 {
			name[v] = int32(g.N)
			g.N++
		}
	}
	for e := range int32(len(p.g.U)) {
		if u, v := name[p.g.U[e]], name[p.g.V[e]]; u >= 0 && v >= 0 && !slices.Contains(p.extra, e) {
			g.U, g.V, r.kept = append(g.U, u), append(g.V, v), append(r.kept, e)
		}
	}
	r.Plan, err = pfaffian.NewPlan(ctx, g)
	return r, err
}

// only returns the weights of some edges. Nil stays nil.
func only[T any](weight []T, edges []int32) []T {
	if weight == nil {
		return nil
	}
	kept := make([]T, len(edges))
	for i, e := range edges {
		kept[i] = weight[e]
	}
	return kept
}

// Cost implements [exact.Plan].
func (p *Plan) Cost(job exact.Job) exact.Cost {
	job.Weight = only(job.Weight, p.kept)
	cost := p.typical.Cost(job)
	each, choices := cost.Ops, float64(len(p.choices))
	switch job.Task {
	case exact.Sample:
		each = p.typical.Cost(exact.Job{Task: exact.LogZ}).Ops
	case exact.Marginals:
		each *= 2
	case exact.Count, exact.LogZ:
	}
	cost.Ops += (choices-1)*each + choices*planOps*float64(p.g.N)
	return cost
}

// each visits the rests of the choices with the given indices, on several threads.
func (p *Plan) each(ctx context.Context, indices []int, opt exact.Options, visit func(i int, r rest, opt exact.Options) error) error {
	bytes := 4 * p.typical.Cost(exact.Job{Task: exact.LogZ}).Bytes // leaves room for more precision
	workers := int(max(1, min(float64(min(opt.Workers(), len(indices))), opt.Cap()/(bytes+1))))
	share := exact.Options{Threads: max(1, opt.Workers()/workers), Memory: int64(min(opt.Cap()/float64(workers), 1<<62))}
	tick := opt.Ticker(len(indices))
	return par.Try(ctx, workers, len(indices), func(_, i int) error {
		defer tick()
		r, err := p.open(ctx, p.choices[indices[i]])
		if err != nil {
			return err
		}
		return visit(indices[i], r, share)
	})
}

// where returns the indices of the choices that pass.
func (p *Plan) where(passes func(i int) bool) (indices []int) {
	for i := range p.choices {
		if passes(i) {
			indices = append(indices, i)
		}
	}
	return indices
}

func always(int) bool { return true }

// Count implements [exact.Plan].
func (p *Plan) Count(ctx context.Context, weight []*big.Int, opt exact.Options) (*big.Int, error) {
	if err := exact.CheckWhole(weight, len(p.g.U)); err != nil {
		return nil, err
	}
	var mu sync.Mutex
	z := new(big.Int)
	return z, p.each(ctx, p.where(always), opt, func(_ int, r rest, opt exact.Options) error {
		term, err := r.Count(ctx, only(weight, r.kept), opt)
		if err != nil {
			return err
		}
		for _, w := range only(weight, r.taken) {
			term.Mul(term, w)
		}
		mu.Lock()
		defer mu.Unlock()
		z.Add(z, term)
		return nil
	})
}

// weigh returns log Z and the probability of each choice.
func (p *Plan) weigh(ctx context.Context, logWeight []float64, opt exact.Options) (logZ float64, share []float64, err error) {
	if err := exact.CheckLogs(logWeight, len(p.g.U)); err != nil {
		return 0, nil, err
	}
	share = make([]float64, len(p.choices))
	err = p.each(ctx, p.where(always), opt, func(i int, r rest, opt exact.Options) (err error) {
		share[i], err = r.LogZ(ctx, only(logWeight, r.kept), opt)
		for _, w := range only(logWeight, r.taken) {
			share[i] += w
		}
		return err
	})
	if err != nil {
		return 0, nil, err
	}
	top, sum := slices.Max(share), 0.0
	if math.IsInf(top, -1) {
		return top, nil, exact.ErrNoMatching
	}
	for i, log := range share {
		share[i] = math.Exp(log - top)
		sum += share[i]
	}
	for i := range share {
		share[i] /= sum
	}
	return top + math.Log(sum), share, nil
}

// LogZ implements [exact.Plan].
func (p *Plan) LogZ(ctx context.Context, logWeight []float64, opt exact.Options) (float64, error) {
	logZ, _, err := p.weigh(ctx, logWeight, opt)
	if errors.Is(err, exact.ErrNoMatching) {
		return logZ, nil
	}
	return logZ, err
}

// Marginals implements [exact.Plan].
func (p *Plan) Marginals(ctx context.Context, logWeight []float64, opt exact.Options) ([]float64, error) {
	_, share, err := p.weigh(ctx, logWeight, opt.Stage(0, 0.5))
	if err != nil {
		return nil, err
	}
	marginal := make([]float64, len(p.g.U))
	likely := p.where(func(i int) bool { return share[i] > 0 })
	// Terms are held a batch at a time, and added in order.
	const batch = 32
	for from := 0; from < len(likely); from += batch {
		indices := likely[from:min(from+batch, len(likely))]
		terms := make([][]float64, len(indices))
		err := p.each(ctx, indices, exact.Options{Threads: opt.Threads, Memory: opt.Memory}, func(i int, r rest, opt exact.Options) error {
			inner, err := r.Marginals(ctx, only(logWeight, r.kept), opt)
			term := make([]float64, len(marginal))
			for j, x := range inner {
				term[r.kept[j]] = x
			}
			for _, e := range r.taken {
				term[e] = 1
			}
			terms[slices.Index(indices, i)] = term
			return err
		})
		if err != nil {
			return nil, err
		}
		for j, term := range terms {
			for e, x := range term {
				marginal[e] = min(1, marginal[e]+share[indices[j]]*x)
			}
		}
		opt.Report(0.5 + 0.5*float64(from+len(indices))/float64(len(likely)))
	}
	return marginal, nil
}

// Sample implements [exact.Plan]. Each sample draws its choice, and then the rest.
func (p *Plan) Sample(ctx context.Context, logWeight []float64, k int, seed uint64, opt exact.Options) ([][]int32, error) {
	_, below, err := p.weigh(ctx, logWeight, opt.Stage(0, 0.5))
	if err != nil {
		return nil, err
	}
	for i := 1; i < len(below); i++ {
		below[i] += below[i-1]
	}
	samples, takers := make([][]int32, max(k, 0)), make([][]int, len(below))
	for j := range samples {
		i, _ := slices.BinarySearch(below, (1-exact.Stream(seed, j).Float64())*below[len(below)-1])
		takers[i] = append(takers[i], j)
	}
	chosen := p.where(func(i int) bool { return takers[i] != nil })
	return samples, p.each(ctx, chosen, opt.Stage(0.5, 1), func(i int, r rest, opt exact.Options) error {
		drawn, err := r.Sample(ctx, only(logWeight, r.kept), len(takers[i]), exact.Stream(^seed, i).Uint64(), opt)
		for j, edges := range drawn {
			samples[takers[i][j]] = slices.Sorted(slices.Values(slices.Concat(r.taken, only(r.kept, edges))))
		}
		return err
	})
}
