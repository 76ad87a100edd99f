package metric

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestKnownDistances(t *testing.T) {
	for _, c := range []struct {
		kind   Kind
		coords []float64
		want   float64
	}{
		{Euclidean, []float64{0, 0, 1, 1}, math.Sqrt2},
		{Euclidean, []float64{0, 0, 3e-40, 4e-40}, 5e-40},
		{Manhattan, []float64{0, 0, 1.5, -1}, 2.5},
		{Haversine, []float64{0, 10, 90, 77}, earthRadius * math.Pi / 2},
		{Haversine, []float64{0, 179.5, 0, -179.5}, earthRadius * math.Pi / 180},
		{RoundedEuclidean, []float64{0, 0, 1, 1}, 1},
		{CeilEuclidean, []float64{0, 0, 1, 1}, 2},
		{RoundedManhattan, []float64{0, 0, 1.3, 1.3}, 3},
		{RoundedMaximum, []float64{0, 0, 1.3, 4.5}, 5},
		{ATT, []float64{6734, 1453, 2233, 10}, 1495},      // TSPLIB's att48, cities 1 and 2
		{GEO, []float64{16.47, 96.10, 16.47, 94.44}, 153}, // and burma14's
	} {
		p, err := New(c.kind, 2, c.coords)
		if err != nil {
			t.Fatal(err)
		}
		if got := float64(p.Cost(0, 1)) * math.Pow10(p.Exp); math.Abs(got-c.want) > 1e-12*c.want {
			t.Errorf("kind %d on %v: %v, want %v", c.kind, c.coords, got, c.want)
		}
	}
}

func TestBoundsHold(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for kind := range GEO + 1 {
		for range 2000 {
			spread := math.Pow(10, -6*rng.Float64()) * 40
			x, y := 80*rng.Float64()-40, 360*rng.Float64()-180
			p, err := New(kind, 2, []float64{x, y, x + spread*rng.Float64(), y + 4*spread*rng.Float64()})
			if err != nil {
				t.Fatal(err)
			}
			norm := 0.0
			for axis := range p.SpaceDim {
				norm = p.Extend(norm, math.Abs(p.Space[axis]-p.Space[p.SpaceDim+axis]))
			}
			if cost := p.Cost(0, 1); cost < p.AtLeast(norm) || cost > p.AtMost(norm) || cost != p.Cost(1, 0) {
				t.Fatalf("kind %d on %v: %d is not within %d to %d", kind, p.Coords, cost, p.AtLeast(norm), p.AtMost(norm))
			}
		}
	}
}
