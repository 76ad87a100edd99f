package planar

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func TestLatticesAreDrawnOnTheTorus(t *testing.T) {
	for name, lattice := range counttest.Lattices() {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, sides := range [][2]int{{5, 5}, {6, 31}, {20, 20}} {
			if _, err := EmbedTorus(t.Context(), counttest.Shuffle(rng, lattice.Torus(sides[0], sides[1]))); err != nil {
				t.Errorf("%s %v: %v", name, sides, err)
			}
		}
	}
}

func TestLatticesWithHolesAreDrawnOnTheTorus(t *testing.T) {
	for name, lattice := range counttest.Lattices() {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 10 {
			whole := counttest.Shuffle(rng, lattice.Torus(16, 16))
			adj, g := whole.Adjacency(), &graph.Graph{N: whole.N}
			degree := adj.Degrees()
			for e, u := range whole.U {
				// Counting takes out the vertices of degree 1 first.
				if v := whole.V[e]; rng.IntN(60) == 0 && min(degree[u], degree[v]) > 2 {
					degree[u], degree[v] = degree[u]-1, degree[v]-1
				} else {
					counttest.Join(g, int(u), int(v))
				}
			}
			if _, err := EmbedTorus(t.Context(), g); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestOtherSurfacesAreRefused(t *testing.T) {
	const side = 8
	klein := &graph.Graph{N: side * side}
	for v := range klein.N {
		counttest.Join(klein, v, v/side*side+(v+1)%side)
		if v+side < klein.N {
			counttest.Join(klein, v, v+side)
		} else {
			counttest.Join(klein, v, side-1-v%side)
		}
	}
	handle := counttest.AddStrays(rand.New(rand.NewPCG(1, 2)), counttest.Lattices()["square"].Torus(12, 12), 1)
	for name, g := range map[string]*graph.Graph{"Klein bottle": klein, "handle": handle, "sphere": counttest.Grid(2, 2, 9), "solid": counttest.Grid(6, 6, 6)} {
		if _, err := EmbedTorus(t.Context(), g); !errors.Is(err, ErrNoTorus) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

func TestExtraEdgesAreFew(t *testing.T) {
	rng, excess := rand.New(rand.NewPCG(3, 4)), 0
	for trial := range 40 {
		if trial%3 > 0 && !testkit.Long() {
			continue
		}
		k := 1 + trial%10
		g := []*graph.Graph{counttest.Grid(16, 16), counttest.Triangular(rng, 16, 16)}[trial/10%2]
		g = counttest.Shuffle(rng, counttest.AddStrays(rng, g, k))
		extra, err := ExtraEdges(t.Context(), g, k+3)
		if err != nil {
			t.Errorf("trial %d: %v", trial, err)
			continue
		}
		excess += max(0, len(extra)-k)
		for _, e := range extra {
			g.V[e] = g.U[e]
		}
		if _, err := Embed(t.Context(), g); err != nil {
			t.Errorf("trial %d: %v", trial, err)
		}
	}
	if t.Logf("%d edges more than were added", excess); excess > 8 {
		t.Fail()
	}
	if _, err := ExtraEdges(t.Context(), counttest.Grid(6, 6, 6), 12); !errors.Is(err, ErrNotPlanar) {
		t.Errorf("a solid: error %v", err)
	}
}
