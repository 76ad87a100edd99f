package generate

import (
	"math"
	"testing"
)

func TestRandomAtEveryDensity(t *testing.T) {
	for n := range 13 {
		for m := range n*(n-1)/2 + 1 {
			g := simple(t)(Random(t.Context(), n, m, Options{Seed: uint64(m)}))
			if g.N != n || len(g.U) != m || hasPerfectMatching(g) != (n%2 == 0 && m >= n/2) {
				t.Fatalf("%d vertices and %d edges: got %v", n, m, g)
			}
		}
	}
}

// Every pair and every cost must be equally likely, and no place in the list may
// give the planted matching away.
func TestRandomIsUniform(t *testing.T) {
	const n, m, maxCost, trials = 6, 4, 3, 9000
	cells := map[[3]int64]float64{}
	var meetings [m]float64
	for seed := range uint64(trials) {
		g := simple(t)(Random(t.Context(), n, m, Options{Seed: seed, MaxCost: maxCost}))
		adj := g.Adjacency()
		for e, u := range g.U {
			v := g.V[e]
			cells[[3]int64{int64(u), int64(v), g.Cost[e]}]++
			meetings[e] += float64(adj.Start[u+1]-adj.Start[u]+adj.Start[v+1]-adj.Start[v]-2) / trials
		}
	}
	const kinds = n * (n - 1) / 2 * maxCost
	chiSquare := 0.0
	for cell, count := range cells {
		const expected = trials * m / kinds
		chiSquare += (count - expected) * (count - expected) / expected
		if cell[2] < 1 || cell[2] > maxCost {
			t.Errorf("a cost of %d", cell[2])
		}
	}
	if len(cells) != kinds || chiSquare > 79 { // the 99.9% point for 44 degrees of freedom
		t.Errorf("%d of %d kinds of edge, chi-square %.1f", len(cells), kinds, chiSquare)
	}
	for e, mean := range meetings { // the four edges meet 2, 1, 1 and 0 others
		if math.Abs(mean-1) > 0.04 {
			t.Errorf("edge %d meets %.3f others on average, want 1", e, mean)
		}
	}
}
