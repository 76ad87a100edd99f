// Package counttest holds the graphs and the exhaustive search that the tests of
// approximate counting share.
package counttest

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/graph"
)

// Where returns the graph on n vertices with an edge for each u < v that is joined.
func Where(n int, joined func(u, v int) bool) *graph.Graph {
	g := &graph.Graph{N: n}
	for v := range n {
		for u := range v {
			if joined(u, v) {
				g.U, g.V = append(g.U, int32(u)), append(g.V, int32(v))
			}
		}
	}
	return g
}

// Complete returns K_n.
func Complete(n int) *graph.Graph { return Where(n, func(_, _ int) bool { return true }) }

// Grid returns the lattice with the given sides. Sides of 2 make a hypercube.
func Grid(sides ...int) *graph.Graph {
	g := &graph.Graph{N: 1}
	for _, side := range sides {
		g.N *= side
	}
	stride := 1
	for _, side := range sides {
		for v := range g.N {
			if v/stride%side < side-1 {
				g.U, g.V = append(g.U, int32(v)), append(g.V, int32(v+stride))
			}
		}
		stride *= side
	}
	return g
}

// Random returns a simple graph in which each v is joined to v^1, with up to
// extra more edges. If bipartite, those join even vertices to odd ones.
func Random(rng *rand.Rand, n, extra int, bipartite bool) (g *graph.Graph, mate []int32) {
	g, mate = &graph.Graph{N: n}, make([]int32, n)
	seen := make(map[[2]int32]bool)
	add := func(u, v int32) {
		if key := [2]int32{min(u, v), max(u, v)}; u != v && !seen[key] {
			seen[key], g.U, g.V = true, append(g.U, u), append(g.V, v)
		}
	}
	for v := range int32(n) {
		mate[v] = v ^ 1
		add(v, v^1)
	}
	for range extra {
		u, v := rng.Int32N(int32(n)), rng.Int32N(int32(n))
		if bipartite {
			u, v = u&^1, v|1
		}
		add(u, v)
	}
	return g, mate
}

// Each calls visit with the edges of every perfect matching of a small graph.
func Each(g *graph.Graph, visit func(edges []int32)) {
	adj := g.Adjacency()
	var extend func(free uint64, edges []int32)
	extend = func(free uint64, edges []int32) {
		if free == 0 {
			visit(edges)
			return
		}
		u := bits.TrailingZeros64(free)
		for i := adj.Start[u]; i < adj.Start[u+1]; i++ {
			if v := adj.To[i]; free>>v&1 == 1 {
				extend(free&^(1<<u|1<<v), append(edges, adj.Edge[i]))
			}
		}
	}
	extend(1<<g.N-1, nil)
}

// Exhaust returns log Z and the probability of each edge of a small graph.
func Exhaust(g *graph.Graph, logWeight []float64) (logZ float64, marginal []float64) {
	weigh := func(edges []int32) (sum float64) {
		for _, e := range edges {
			sum += logWeight[e]
		}
		return sum
	}
	top, z := math.Inf(-1), 0.0
	Each(g, func(edges []int32) { top = max(top, weigh(edges)) })
	marginal = make([]float64, len(g.U))
	if math.IsInf(top, -1) {
		return top, marginal
	}
	Each(g, func(edges []int32) {
		w := math.Exp(weigh(edges) - top)
		z += w
		for _, e := range edges {
			marginal[e] += w
		}
	})
	for e := range marginal {
		marginal[e] /= z
	}
	return top + math.Log(z), marginal
}

// ChiSquare tests samples from a graph of at most 64 edges against the true law.
// It returns the statistic as a standard normal deviate (Wilson and Hilferty), or
// +Inf if a sample is no perfect matching.
func ChiSquare(g *graph.Graph, logWeight []float64, samples [][]int32) float64 {
	weigh := func(edges []int32) (set uint64, sum float64) {
		for _, e := range edges {
			set, sum = set|1<<e, sum+logWeight[e]
		}
		return set, sum
	}
	seen := make(map[uint64]float64)
	for _, edges := range samples {
		set, _ := weigh(edges)
		seen[set]++
	}
	logZ, _ := Exhaust(g, logWeight)
	// Matchings are pooled until five samples are expected.
	var statistic, cells, got, want float64
	Each(g, func(edges []int32) {
		set, sum := weigh(edges)
		got, want = got+seen[set], want+float64(len(samples))*math.Exp(sum-logZ)
		if delete(seen, set); want >= 5 {
			statistic, cells, got, want = statistic+(got-want)*(got-want)/want, cells+1, 0, 0
		}
	})
	if len(seen) > 0 {
		return math.Inf(1)
	}
	freedom := max(cells-1, 1)
	return (math.Cbrt(statistic/freedom) - 1 + 2/(9*freedom)) / math.Sqrt(2/(9*freedom))
}
