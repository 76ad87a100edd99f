// Package particle estimates a partition function without bias, by sequential
// Monte Carlo over partial matchings.
//
// A particle is a set S of covered vertices with a mass. Each step extends it in
// every way that covers its first free vertex, merges equal sets, and thins the
// population at random so that expected masses do not change (Fearnhead and
// Clifford, 2003). Thinning favours the particles with the most mass times
//
//	ψ(S) = Π_free vertices (Σ β of its free edges) · Π_free edges (1−β),
//
// the Bethe estimate of what remains, taken at the messages of the whole graph.
// A poor ψ costs variance, never bias. Sets are told apart by a 64-bit hash.
package particle

import (
	"math"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A Model is a graph prepared for sweeps, its vertices renumbered in sweep order.
// Any number of goroutines may use it.
type Model struct {
	start []int32
	arcs  []arc
	key   []uint64 // per vertex; the hash of a set is the xor of its keys
	words int      // that cover the set from its first free vertex on
}

type arc struct {
	to, edge  int32
	logWeight float64
	belief    float64
	odds      float64 // 1 over the edge's factor in ψ
}

// New prepares a simple graph with an even number of vertices. The beliefs β come
// from any fractional Bethe minimum, and the weights must be the bootstrapped ones
// that go with them, β (1−β)^−γ.
func New(g *graph.Graph, order []int32, logWeight, belief []float64) *Model {
	place := graph.Places(order)
	adj, rng := g.Adjacency(), rand.New(rand.NewPCG(1, 2))
	m := &Model{start: make([]int32, 1, g.N+1), arcs: make([]arc, 0, len(adj.To))}
	for k, v := range order {
		for i := adj.Start[v]; i < adj.Start[v+1]; i++ {
			e, to := adj.Edge[i], place[adj.To[i]]
			// The messages are β/w, so the factor is 1/(1 + β²/w): 1−β at γ = −1. The
			// limits keep ψ positive and finite.
			odds := 1 + math.Exp(min(2*math.Log(belief[e])-logWeight[e], 20))
			if belief[e] < 1e-9 {
				odds = 1
			}
			m.arcs = append(m.arcs, arc{to, e, logWeight[e], max(belief[e], 1e-12), odds})
			m.words = max(m.words, (int(to)-k)/64+2)
		}
		m.start, m.key = append(m.start, int32(len(m.arcs))), append(m.key, rng.Uint64())
	}
	return m
}

// Cost predicts the operations of a sweep, for each particle.
func Cost(g *graph.Graph) float64 {
	degree, cost := make([]float64, g.N), 0.0
	for e, u := range g.U {
		degree[u]++
		degree[g.V[e]]++
	}
	for _, d := range degree {
		cost += d*d/2 + 12*d + float64(g.N)/1000
	}
	return cost
}

// Bytes bounds the memory of a sweep, for each particle.
func (m *Model) Bytes() float64 {
	widest := int32(0)
	for v := range m.key {
		widest = max(widest, m.start[v+1]-m.start[v])
	}
	return 16*float64(m.words) + 100*float64(widest) + 4*float64(len(m.key))
}

func (m *Model) arcsOf(v int32) []arc { return m.arcs[m.start[v]:m.start[v+1]] }
