// Package pfaffian counts the perfect matchings of planar graphs exactly, as the
// Pfaffian of a Kasteleyn matrix.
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
package pfaffian

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/planar"
	"github.com/dimer-go/dimer/internal/count/ldl"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// ErrNotPlanar is what NewPlan returns for a graph that this engine cannot take.
var ErrNotPlanar = planar.ErrNotPlanar

// A Plan is an oriented planar graph with an order of elimination.
type Plan struct {
	g     *graph.Graph
	whole piece
	tree  *tree // nil if there is no perfect matching
}

var _ exact.Plan = (*Plan)(nil)

// A piece is a subgraph. The matrix has A[U][V] = w and A[V][U] = −w.
type piece struct {
	graph.Graph
	id []int32 // of each edge in the plan's graph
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
		}
	}
	return q
}

// NewPlan embeds, orients and orders g, or fails with ErrNotPlanar.
func NewPlan(ctx context.Context, g *graph.Graph) (*Plan, error) {
	embedding, err := planar.Embed(ctx, g)
	if err != nil {
		return nil, err
	}
	p := &Plan{g: g, whole: piece{Graph: graph.Graph{N: g.N}}}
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
	proof, _, err := blossom.Solve(ctx, &p.Graph, dual.Problem{})
	if err != nil || proof.Infeasible {
		return nil, err
	}
	pairs := pairUp(&p.Graph, proof.Mate)
	order, err := ldl.MinimumDegree(ctx, pairs.adj)
	if err != nil {
		return nil, err
	}
	return newTree(ctx, &p.Graph, pairs, order, 0)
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
