package generate

import (
	"slices"
	"testing"
)

// steps returns the lattice distance between two vertices.
func steps(shape []int, torus bool, u, v int) (sum int) {
	for _, side := range slices.Backward(shape) {
		gap := max(u%side-v%side, v%side-u%side)
		if torus {
			gap = min(gap, side-gap)
		}
		sum, u, v = sum+gap, u/side, v/side
	}
	return sum
}

func TestGridJoinsExactlyTheNeighbours(t *testing.T) {
	for _, shape := range [][]int{{1}, {2}, {3}, {7}, {1, 5}, {2, 2}, {4, 3}, {3, 1, 2, 4}, {2, 2, 2, 2, 2}} {
		for _, torus := range []bool{false, true} {
			g := simple(t)(Grid(t.Context(), shape, Options{Torus: torus}))
			neighbours := 0
			for pair := range g.N * g.N {
				if steps(shape, torus, pair/g.N, pair%g.N) == 1 {
					neighbours++
				}
			}
			if 2*len(g.U) != neighbours || cap(g.U) != len(g.U) {
				t.Errorf("%v, torus %t: %d edges in room for %d, want %d", shape, torus, len(g.U), cap(g.U), neighbours/2)
			}
			for e, u := range g.U {
				if steps(shape, torus, int(u), int(g.V[e])) != 1 || g.Cost[e] != 1 {
					t.Errorf("%v, torus %t: edge %d-%d of cost %d", shape, torus, u, g.V[e], g.Cost[e])
				}
			}
		}
	}
}

func TestGridCosts(t *testing.T) {
	g := simple(t)(Grid(t.Context(), []int{10, 10}, Options{MaxCost: 5}))
	if low, high := slices.Min(g.Cost), slices.Max(g.Cost); low != 1 || high != 5 {
		t.Errorf("costs run from %d to %d", low, high)
	}
}
