// Package counttest holds the graphs, the exhaustive search and the checks that the
// tests of counting share.
package counttest

import (
	"math"
	"math/bits"

	"github.com/dimer-go/dimer/internal/model/graph"
)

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
			if v := adj.To[i]; int(v) != u && free>>v&1 == 1 {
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
