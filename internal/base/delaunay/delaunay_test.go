package delaunay

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func uniform(rng *rand.Rand, n int, side int32) []Point {
	points := make([]Point, n)
	for i := range points {
		points[i] = Point{rng.Int32N(side), rng.Int32N(side)}
	}
	return points
}

func lattice(side int32) (points []Point) {
	for i := range side * side {
		points = append(points, Point{i / side, i % side})
	}
	return points
}

// circle returns the 36 integer points at distance 65 from (65, 65).
func circle() []Point {
	return slices.DeleteFunc(lattice(131), func(p Point) bool { return dot(Point{65, 65}, p, p) != 65*65 })
}

// hasEmptyCircle slides a centre along the bisector of ab, in rationals. Each other
// point bounds it on one side. Some circle through a and b has nothing inside if
// the bounds leave room, and nothing on it either if they leave more than a point.
func hasEmptyCircle(points []Point, a, b Point) (open, closed bool) {
	var low, high *big.Rat
	for _, p := range points {
		power := int64(a.X-p.X)*int64(b.X-p.X) + int64(a.Y-p.Y)*int64(b.Y-p.Y)
		side := int64(a.X-p.X)*int64(b.Y-p.Y) - int64(a.Y-p.Y)*int64(b.X-p.X)
		if side == 0 {
			if power < 0 {
				return false, false
			}
			continue
		}
		bound := big.NewRat(power, side)
		if side > 0 && (high == nil || bound.Cmp(high) < 0) {
			high = bound
		} else if side < 0 && (low == nil || bound.Cmp(low) > 0) {
			low = bound
		}
	}
	if low == nil || high == nil {
		return true, true
	}
	return low.Cmp(high) <= 0, low.Cmp(high) < 0
}

func cross(a, b, c, d Point) bool {
	apart := func(x, y int64) bool { return x < 0 && y > 0 || x > 0 && y < 0 }
	return apart(orient(a, b, c), orient(a, b, d)) && apart(orient(c, d, a), orient(c, d, b))
}

// check holds the edges to the definition: each has an empty circle and crosses no
// other, and no further such edge can be added.
func check(t *testing.T, points []Point) {
	t.Helper()
	edges, err := Edges(t.Context(), points, nil)
	if err != nil {
		t.Fatal(err)
	}
	var want []Edge
	for u, a := range points {
		for v := u + 1; v < len(points); v++ {
			b, e := points[v], Edge{int32(u), int32(v)}
			if a == b && slices.Index(points[u+1:], a) == v-u-1 {
				want = append(want, e)
			}
			if slices.Index(points, a) != u || slices.Index(points, b) != v {
				continue
			}
			allowed, forced := hasEmptyCircle(points, a, b)
			if forced || allowed && !slices.ContainsFunc(edges, func(f Edge) bool { return cross(a, b, points[f.U], points[f.V]) }) {
				want = append(want, e)
			}
		}
	}
	if !slices.Equal(edges, want) {
		t.Fatalf("points %v:\n got %v\nwant %v", points, edges, want)
	}
}

func TestEmptyCircles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, side := range []int32{1, 2, 3, 5, 12, 1000, Side} {
		for range 60 {
			check(t, uniform(rng, rng.IntN(24), side))
		}
	}
}

func TestDegeneratePoints(t *testing.T) {
	var falling, upright []Point
	for i := range int32(30) {
		falling = append(falling, Point{i * 7 % 30, 90 - 3*(i*7%30)})
		upright = append(upright, Point{4, i * 7 % 20})
	}
	for name, points := range map[string][]Point{
		"lattice":           lattice(7),
		"circle":            circle(),
		"circle and centre": append(circle(), Point{65, 65}),
		"line":              falling,
		"line and apex":     append(slices.Clone(falling), Point{0, 0}),
		"line with repeats": upright,
		"two lines":         slices.Concat(falling, upright),
		"widest":            {{0, 0}, {Side - 1, 0}, {0, Side - 1}, {Side - 1, Side - 1}, {Side - 1, Side - 2}, {1, 0}},
	} {
		t.Run(name, func(t *testing.T) { check(t, points) })
	}
}

func TestLargeLattice(t *testing.T) {
	const side = 200
	points := lattice(side)
	reports := 0
	edges, err := Edges(t.Context(), points, func(_, _ int64) { reports++ })
	if want := 2*side*(side-1) + (side-1)*(side-1); err != nil || len(edges) != want || reports == 0 {
		t.Fatalf("%d edges, %d reports, error %v; want %d edges", len(edges), reports, err, want)
	}
	for _, e := range edges {
		if dot(points[e.U], points[e.V], points[e.V]) > 2 {
			t.Fatalf("edge %v leaves its cell", e)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, p := range []Point{{-1, 0}, {0, Side}} {
		if _, err := Edges(t.Context(), []Point{p}, nil); err == nil {
			t.Errorf("point %v was accepted", p)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Edges(ctx, lattice(200), func(_, _ int64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled midway: got %v", err)
	}
}

func BenchmarkEdges(b *testing.B) {
	points := uniform(rand.New(rand.NewPCG(1, 1)), 1_000_000, 1<<20)
	for b.Loop() {
		if _, err := Edges(b.Context(), points, nil); err != nil {
			b.Fatal(err)
		}
	}
}
