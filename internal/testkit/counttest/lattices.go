package counttest

import (
	"math"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A Lattice is the edges of one cell: each joins a site to a site of the cell that
// lies some steps across and down, as {site, site, across, down}.
type Lattice [][4]int

// Lattices returns the common lattices by name.
func Lattices() map[string]Lattice {
	return map[string]Lattice{
		"square":     {{0, 0, 1, 0}, {0, 0, 0, 1}},
		"triangular": {{0, 0, 1, 0}, {0, 0, 0, 1}, {0, 0, 1, 1}},
		"hexagonal":  {{0, 1, 0, 0}, {1, 0, 1, 0}, {1, 0, 0, 1}},
		"kagome":     {{0, 1, 0, 0}, {0, 2, 0, 0}, {1, 2, 0, 0}, {1, 0, 1, 0}, {2, 0, 0, 1}, {2, 1, -1, 1}},
		"octagons":   {{0, 1, 0, 0}, {1, 2, 0, 0}, {2, 3, 0, 0}, {3, 0, 0, 0}, {0, 2, 1, 0}, {1, 3, 0, 1}},
	}
}

// Torus returns width×height cells, joined around both ways.
func (l Lattice) Torus(width, height int) *graph.Graph {
	sites := 0
	for _, e := range l {
		sites = max(sites, e[0]+1, e[1]+1)
	}
	g := &graph.Graph{N: sites * width * height}
	for cell := range width * height {
		for _, e := range l {
			far := (cell%width+e[2]+width)%width + (cell/width+e[3])%height*width
			Join(g, sites*cell+e[0], sites*far+e[1])
		}
	}
	return g
}

// LogSquareTorus returns log Z of the square torus with even sides, by Kasteleyn's
// products.
func LogSquareTorus(width, height int) float64 {
	var logs [3]float64
	wave := func(j, shift, side int) float64 {
		sine := math.Sin(float64(2*j+shift) * math.Pi / float64(side))
		return 4 * sine * sine
	}
	for i, shift := range [3][2]int{{1, 1}, {0, 1}, {1, 0}} {
		for j := range width * height {
			logs[i] += math.Log(wave(j%width, shift[0], width)+wave(j/width, shift[1], height)) / 4
		}
	}
	return logs[0] + math.Log((1+math.Exp(logs[1]-logs[0])+math.Exp(logs[2]-logs[0]))/2)
}

// AddStrays adds k edges between random vertices that have none yet.
func AddStrays(rng *rand.Rand, g *graph.Graph, k int) *graph.Graph {
	joined := make(map[[2]int]bool)
	for e, u := range g.U {
		joined[[2]int{int(min(u, g.V[e])), int(max(u, g.V[e]))}] = true
	}
	for k > 0 {
		if u, v := rng.IntN(g.N), rng.IntN(g.N); u < v && !joined[[2]int{u, v}] {
			joined[[2]int{u, v}] = true
			Join(g, u, v)
			k--
		}
	}
	return g
}
