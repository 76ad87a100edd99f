package generate

import (
	"math"
	"testing"

	"github.com/dimer-go/dimer/internal/base/delaunay"
)

func TestSmallTriangulationsHavePerfectMatchings(t *testing.T) {
	for seed := range uint64(210) {
		n := int(seed%7) * 2
		if g := simple(t)(Delaunay(t.Context(), n, Options{Seed: seed})); g.N != n || !hasPerfectMatching(g) {
			t.Fatalf("seed %d: %v", seed, g)
		}
	}
}

// For n uniform points in a unit square the mean Delaunay edge tends to
// 32/(9π√n); the long edges at the hull add a few per cent.
func TestDelaunayLengths(t *testing.T) {
	const n = 40_000
	g := simple(t)(Delaunay(t.Context(), n, Options{Seed: 1}))
	if hull := 3*n - 3 - len(g.U); hull < 10 || hull > 50 {
		t.Errorf("%d edges imply %d points on the hull", len(g.U), hull)
	}
	var length, gap float64
	for e, cost := range g.Cost {
		length += float64(cost) / float64(len(g.U))
		gap += float64(g.V[e]-g.U[e]) / float64(len(g.U))
	}
	if ratio := length / (squareSide * 32 / (9 * math.Pi * math.Sqrt(n))); ratio < 0.99 || ratio > 1.06 {
		t.Errorf("the mean length is %.3f times the limit", ratio)
	}
	if math.Abs(gap/n-1.0/3) > 0.01 {
		t.Errorf("the numbers of neighbours differ by %.0f on average: they are not in random order", gap)
	}
}

func TestRepeatedPointsAreDrawnAgain(t *testing.T) {
	b, err := newBuilder(t.Context(), 0, 0, Options{})
	if err != nil {
		t.Fatal(err)
	}
	points, err := b.distinctPoints(16, 4)
	seen := map[delaunay.Point]bool{}
	for _, p := range points {
		seen[p] = true
	}
	if err != nil || len(seen) != 16 {
		t.Errorf("got %v, %v", points, err)
	}
}
