package draw

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func grid(rows, columns int32) (edges []Edge) {
	for v := range rows * columns {
		if v%columns > 0 {
			edges = append(edges, Edge{U: v - 1, V: v})
		}
		if v >= columns {
			edges = append(edges, Edge{U: v - columns, V: v})
		}
	}
	return edges
}

func crossings(edges []Edge, at []Point) (count int) {
	for i, e := range edges {
		for _, f := range edges[:i] {
			if crosses(at[e.U], at[e.V], at[f.U], at[f.V]) {
				count++
			}
		}
	}
	return count
}

func TestPlanarGraphsAreUntangled(t *testing.T) {
	for name, c := range map[string]struct {
		n     int
		edges []Edge
	}{
		"empty":      {0, nil},
		"no edges":   {7, nil},
		"loop":       {3, []Edge{{U: 0, V: 0}, {U: 0, V: 1}, {U: 1, V: 0}, {U: 1, V: 2}}},
		"small grid": {16, grid(4, 4)},
		"components": {25, append(grid(4, 5), Edge{U: 21, V: 22})},
		"large grid": {600, grid(20, 30)},
		"path":       {500, grid(1, 500)},
	} {
		at, err := layout(t.Context(), c.n, c.edges, 1, nil)
		again, _ := layout(t.Context(), c.n, c.edges, 4, nil)
		if err != nil || len(at) != c.n || !slices.Equal(at, again) {
			t.Fatalf("%s: %v, or the layouts differ", name, err)
		}
		if count := crossings(c.edges, at); count > 0 {
			t.Errorf("%s: %d crossings", name, count)
		}
		for v, p := range at {
			if slices.ContainsFunc(at[:v], func(q Point) bool { return !(distance(p, q) > 0.4) }) {
				t.Fatalf("%s: vertex %d is crowded", name, v)
			}
		}
		if low, high := bounds(at); high[0]-low[0] > 100 {
			t.Errorf("%s: spans %v to %v", name, low, high)
		}
	}
}

func TestDistancesGiveTheShapeBack(t *testing.T) {
	rng, truth := rand.New(rand.NewPCG(1, 2)), make([]Point, 80)
	var edges []Edge
	for v := range truth {
		truth[v] = Point{3 * rng.Float64(), rng.Float64()}
		for u := range v {
			edges = append(edges, Edge{U: int32(u), V: int32(v), Cost: float32(distance(truth[u], truth[v]))})
		}
	}
	at, err := layout(t.Context(), len(truth), edges, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	scale := meanLength(edges, truth) / meanLength(edges, at)
	for _, e := range edges {
		if got := scale * distance(at[e.U], at[e.V]); math.Abs(got-float64(e.Cost)) > 0.3 {
			t.Fatalf("%v is drawn %v long", e, got)
		}
	}
}

func TestTangleKeepsOnlyTheResult(t *testing.T) {
	const n = 1000
	rng, p := rand.New(rand.NewPCG(1, 2)), new(Picture)
	for v := range int32(n) {
		p.Edges = append(p.Edges, Edge{U: v, V: rng.Int32N(n)}, Edge{U: v, V: rng.Int32N(n)}, Edge{U: v, V: rng.Int32N(n)})
		if v%2 == 0 {
			p.Edges = append(p.Edges, Edge{U: v, V: v + 1, Role: Matched})
		}
	}
	if err := p.Arrange(t.Context(), n, 1, nil); err != nil || len(p.Edges) != n/2 || len(p.Notes) != 1 || crossings(p.Edges, p.At) > 0 {
		t.Errorf("%v, %d edges, notes %q", err, len(p.Edges), p.Notes)
	}
}

func TestLayoutStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	sweeps := 0
	_, err := layout(ctx, 900, grid(30, 30), 1, func(int64, int64) { sweeps++; cancel() })
	if !errors.Is(err, context.Canceled) || sweeps != 1 {
		t.Errorf("%v after %d sweeps", err, sweeps)
	}
}

func TestGlobe(t *testing.T) {
	// At 60° north, 2° to the east is as far as 1° to the north, also over the date line.
	for _, lon := range []float64{-1, 179, 359} {
		at := Globe([]Point{{lon, 59.5}, {math.Remainder(lon+2, 360), 60.5}})
		if dx, dy := at[1][0]-at[0][0], at[1][1]-at[0][1]; math.Abs(dx-1) > 1e-9 || dy != 1 {
			t.Errorf("from longitude %v: %v, %v", lon, dx, dy)
		}
	}
}
