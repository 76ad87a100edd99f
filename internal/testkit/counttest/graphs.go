package counttest

import (
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// Join adds an edge to g.
func Join(g *graph.Graph, u, v int) { g.U, g.V = append(g.U, int32(u)), append(g.V, int32(v)) }

// Where returns the graph on n vertices that joins u < v where adjacent says so.
func Where(n int, adjacent func(u, v int) bool) *graph.Graph {
	g := &graph.Graph{N: n}
	for v := range n {
		for u := range v {
			if adjacent(u, v) {
				Join(g, u, v)
			}
		}
	}
	return g
}

// Grid returns the grid with the given sides; the first coordinate runs fastest.
func Grid(sides ...int) *graph.Graph {
	g := &graph.Graph{N: 1}
	for _, side := range sides {
		g.N *= side
	}
	stride := 1
	for _, side := range sides {
		for v := range g.N {
			if v/stride%side+1 < side {
				Join(g, v, v+stride)
			}
		}
		stride *= side
	}
	return g
}

// Complete returns K_n.
func Complete(n int) *graph.Graph { return Where(n, func(_, _ int) bool { return true }) }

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

// Triangular returns a grid with a diagonal in each cell, drawn either way at random.
func Triangular(rng *rand.Rand, width, height int) *graph.Graph {
	g := Grid(width, height)
	for v := range width * (height - 1) {
		if v%width+1 < width {
			flip := rng.IntN(2)
			Join(g, v+flip, v+width+1-flip)
		}
	}
	return g
}

// Stacked returns a maximal planar graph on n ≥ 3 vertices, made by putting each
// new vertex into a random triangle.
func Stacked(rng *rand.Rand, n int) *graph.Graph {
	g := &graph.Graph{N: n, U: []int32{0, 1, 2}, V: []int32{1, 2, 0}}
	faces := [][3]int{{0, 1, 2}, {0, 1, 2}}
	for v := 3; v < n; v++ {
		i := rng.IntN(len(faces))
		f := faces[i]
		for _, u := range f {
			Join(g, u, v)
		}
		faces[i][0] = v
		faces = append(faces, [3]int{f[0], v, f[2]}, [3]int{f[0], f[1], v})
	}
	return g
}

// Thin returns g with each edge kept at the given rate.
func Thin(rng *rand.Rand, g *graph.Graph, rate float64) *graph.Graph {
	h := &graph.Graph{N: g.N}
	for e, u := range g.U {
		if rng.Float64() < rate {
			Join(h, int(u), int(g.V[e]))
		}
	}
	return h
}

// Shuffle renumbers the vertices and the edges of g at random.
func Shuffle(rng *rand.Rand, g *graph.Graph) *graph.Graph {
	h, label := &graph.Graph{N: g.N}, rng.Perm(g.N)
	for _, e := range rng.Perm(len(g.U)) {
		u, v := label[g.U[e]], label[g.V[e]]
		if rng.IntN(2) == 0 {
			u, v = v, u
		}
		Join(h, u, v)
	}
	return h
}
