package planar

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// The numbers of planar graphs on labelled vertices are OEIS A066537.
func TestCountsLabelledPlanarGraphs(t *testing.T) {
	for n, want := range []int{1, 1, 2, 8, 64, 1023, 32071, 1823707}[:testkit.Trials(7, 8)] {
		got := 0
		for set := range 1 << (n * (n - 1) / 2) {
			_, err := Embed(t.Context(), counttest.Where(n, func(u, v int) bool { return set>>(v*(v-1)/2+u)&1 == 1 }))
			if err == nil {
				got++
			} else if !errors.Is(err, ErrNotPlanar) {
				t.Fatal(err)
			}
		}
		if got != want {
			t.Errorf("%d planar graphs on %d vertices, want %d", got, n, want)
		}
	}
}

func TestEmbedsAndOrientsPlanarGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range testkit.Trials(2000, 100000) {
		g := counttest.Stacked(rng, 3+rng.IntN(100))
		if i%2 == 0 {
			g = counttest.Triangular(rng, 1+rng.IntN(12), 1+rng.IntN(12))
		}
		counttest.Join(g, 0, 0)
		g = counttest.Shuffle(rng, counttest.Thin(rng, g, 0.3+rng.Float64()))
		m, err := Embed(t.Context(), g)
		if err != nil {
			t.Fatalf("%v: %v", g, err)
		}
		checkFaces(t, g, m)
	}
}

func checkFaces(t *testing.T, g *graph.Graph, m *Embedding) {
	t.Helper()
	forward, along := m.Kasteleyn(), make([]int, m.Faces)
	tail := func(d int32) int32 { return [2][]int32{g.U, g.V}[d%2][d/2] }
	components := m.Faces
	for d, f := range m.Face {
		if f == none {
			continue
		}
		if tail(m.Next[d]) != tail(int32(d)^1) {
			t.Fatalf("%v: face %d breaks after dart %d", g, f, d)
		}
		if forward[d/2] == (d%2 == 0) {
			along[f]++
		}
		if d%2 == 0 && !m.tree[d/2] {
			components--
		}
	}
	for _, darts := range along {
		components -= 1 - darts%2
	}
	if components < 0 {
		t.Fatalf("%v: more even faces than components", g)
	}
}

// An edge from inside a triangulated grid to its rim must cross another.
func TestRejectsCrossings(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		side := 6 + rng.IntN(10)
		g := counttest.Triangular(rng, side, side)
		counttest.Join(g, 2*side+2, side*side-1-rng.IntN(side))
		if _, err := Embed(t.Context(), counttest.Shuffle(rng, g)); !errors.Is(err, ErrNotPlanar) {
			t.Fatalf("side %d: %v", side, err)
		}
	}
}

func TestDeepGraph(t *testing.T) {
	g := counttest.Grid(2, 300000)
	if m, err := Embed(t.Context(), g); err != nil || m.Faces != 300000 {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Embed(ctx, g); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
