// Package pfaffian counts the perfect matchings of planar graphs exactly, as the
// Pfaffian of a Kasteleyn matrix, and those of meshes on the torus by four.
//
// The Pfaffian is the product of the pivots of a sparse factorisation with 2×2
// blocks, and the blocks are the pairs of one perfect matching. Every leading
// submatrix then belongs to a subgraph whose matchings extend to the whole graph
// and so share one sign: its Pfaffian is that subgraph's Z, which is not zero. No
// pivot vanishes, and the order of the pairs can be chosen for sparsity alone.
// Meshes take about n^1.5 operations.
//
// Package ldl orders the pairs, tree.go finds the fronts, factor.go eliminates them
// and inverse.go goes back down for the inverse, all over any field. count.go
// works modulo primes. balance.go and weigh.go work in floating point, measure the
// error, and raise the precision until it is small. sample.go draws matchings.
// hem.go and mixture.go add what the torus needs.
package pfaffian

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/planar"
	"github.com/dimer-go/dimer/internal/count/ldl"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// ErrNotPlanar is what NewPlan returns for a graph that this engine cannot take.
var ErrNotPlanar = planar.ErrNotPlanar

// A Plan is an oriented graph with an order of elimination.
type Plan struct {
	g     *graph.Graph
	whole piece
	tree  *tree // nil if there is no perfect matching
}

var _ exact.Plan = (*Plan)(nil)

// A piece is a subgraph. The matrix has A[U][V] = w and A[V][U] = −w.
type piece struct {
	graph.Graph
	id   []int32 // of each edge in the plan's graph
	seam []uint8 // by id, as in [planar.Torus]; nil unless an edge crosses a seam
}

func (p *piece) join(u, v, id int32) {
	p.U, p.V, p.id = append(p.U, u), append(p.V, v), append(p.id, id)
}

// only returns p with the edges whose id passes.
func (p *piece) only(keep func(id int32) bool) *piece {
	q := &piece{Graph: graph.Graph{N: p.N}}
	for e, id := range p.id {
		if keep(id) {
			q.join(p.U[e], p.V[e], id)
			if p.seam != nil && p.seam[id] != 0 {
				q.seam = p.seam
			}
		}
	}
	return q
}

// hemmed marks the ends of the edges that cross a seam, and is nil in the plane.
func (p *piece) hemmed() []bool {
	if p.seam == nil {
		return nil
	}
	marked := make([]bool, p.N)
	for e, id := range p.id {
		if p.seam[id] != 0 {
			marked[p.U[e]], marked[p.V[e]] = true, true
		}
	}
	return marked
}

// NewPlan embeds, orients and orders g, or fails with ErrNotPlanar.
func NewPlan(ctx context.Context, g *graph.Graph) (*Plan, error) {
	embedding, err := planar.Embed(ctx, g)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, g, embedding, nil)
}

// NewTorusPlan is NewPlan for a connected mesh on the torus. It fails with
// [planar.ErrNoTorus].
func NewTorusPlan(ctx context.Context, g *graph.Graph) (*Plan, error) {
	torus, err := planar.EmbedTorus(ctx, g)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, g, &torus.Embedding, torus.Seam)
}

func newPlan(ctx context.Context, g *graph.Graph, embedding *planar.Embedding, seam []uint8) (p *Plan, err error) {
	p = &Plan{g: g, whole: piece{Graph: graph.Graph{N: g.N}, seam: seam}}
	for e, forward := range embedding.Kasteleyn() {
		switch u, v := g.U[e], g.V[e]; {
		case u == v:
		case forward:
			p.whole.join(u, v, int32(e))
		default:
			p.whole.join(v, u, int32(e))
		}
	}
	p.tree, err = p.whole.anyTree(ctx)
	return p, err
}

// anyTree orders p along any perfect matching, and returns nil if it has none.
func (p *piece) anyTree(ctx context.Context) (*tree, error) {
	if p.N%2 == 1 {
		return nil, nil
	}
	g, hemmed := p.Graph, p.hemmed()
	if hemmed != nil {
		// Pairs within the hem keep it small.
		g.Cost = make([]int64, len(g.U))
		for e, u := range g.U {
			if hemmed[u] != hemmed[g.V[e]] {
				g.Cost[e] = 1
			}
		}
	}
	proof, _, err := blossom.Solve(ctx, &g, dual.Problem{})
	if err != nil || proof.Infeasible {
		return nil, err
	}
	return p.arrange(ctx, proof.Mate, hemmed, nesting{})
}

// arrange orders p along a perfect matching. The vertices marked in last, if any, go
// into the last front.
func (p *piece) arrange(ctx context.Context, mate []int32, last []bool, nest nesting) (*tree, error) {
	pairs := pairUp(&p.Graph, mate)
	order, err := ldl.MinimumDegree(ctx, pairs.adj)
	if err != nil {
		return nil, err
	}
	late := make([]bool, len(order))
	for v, marked := range last {
		late[pairs.seat[v]/2] = late[pairs.seat[v]/2] || marked
	}
	isLate := func(pair int32) bool { return late[pair] }
	early := slices.DeleteFunc(slices.Clone(order), isLate)
	order = nest.insideFirst(append(early, slices.DeleteFunc(order, func(pair int32) bool { return !late[pair] })...), pairs)
	tail := 0
	if first := slices.IndexFunc(order, isLate); first >= 0 {
		tail = len(order) - first
	}
	t, err := newTree(ctx, &p.Graph, pairs, order, tail)
	if err == nil && p.seam != nil {
		t.hem = 2 * tail
		t.ops += (twists - 1) * t.fronts[len(t.fronts)-1].ops()
	}
	return t, err
}

// Relative costs, in multiply-adds: of a modular inverse, and per vertex of
// finding a matching and an order.
const (
	inverseOps = 600
	prepareOps = 6000
)

// Cost implements [exact.Plan]. It assumes that float64 proves precise enough.
func (p *Plan) Cost(job exact.Job) exact.Cost {
	n := float64(p.g.N)
	t := p.tree
	if t == nil {
		return exact.Cost{Ops: n}
	}
	cost := exact.Cost{Ops: 3*t.ops + prepareOps*n, Bytes: t.bytes(8, true)}
	switch job.Task {
	case exact.Count:
		primes := math.Ceil(p.bits(job.Weight) / primeBits)
		cost = exact.Cost{Ops: primes * (3*t.ops + inverseOps*n/2 + 4*primes), Bytes: t.bytes(8, false)}
	case exact.Sample:
		halvings := math.Log2(max(1, n/smallPiece))
		cost.Ops += float64(job.Samples) * (8*t.ops + prepareOps*n*halvings)
		cost.Bytes = 2*cost.Bytes + sampleBytes(p.g.N, job.Samples)
	case exact.LogZ, exact.Marginals:
	}
	return cost
}

// Feasible reports whether the graph has a perfect matching.
func (p *Plan) Feasible() bool { return p.tree != nil }
