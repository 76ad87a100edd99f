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

// spot returns a place on the globe, often at a pole, on the equator or on the date line.
func spot(rng *rand.Rand) (lat, lon float64) {
	lats := []float64{180*rng.Float64() - 90, 180*rng.Float64() - 90, 0, 90, -90, 45}
	lons := []float64{720*rng.Float64() - 360, 360*rng.Float64() - 180, 0, 180, -180, 45}
	return lats[rng.IntN(len(lats))], lons[rng.IntN(len(lons))]
}

// twoSpots returns two places that are nearly the same, a quarter circle apart or
// opposite, by a margin of any size.
func twoSpots(rng *rand.Rand) []float64 {
	lat, lon := spot(rng)
	other := [][2]float64{{lat, lon}, {-lat, lon + 180}, {-lat, lon - 180}, {0, lon + 90}}[rng.IntN(4)]
	margin := math.Pow(10, 2-18*rng.Float64())
	return []float64{lat, lon, max(-90, min(90, other[0]+margin*rng.NormFloat64())), other[1] + margin*rng.NormFloat64()}
}

func mustNew(t *testing.T, kind Kind, dim int, coords []float64) *Points {
	t.Helper()
	p, err := New(kind, dim, coords)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestBoundsHold(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for kind := range GEO + 1 {
		for range 5000 {
			dim := 2
			if kind == Line {
				dim = 1
			}
			p, norm := mustNew(t, kind, dim, twoSpots(rng)), 0.0
			for axis := range p.SpaceDim {
				norm = p.Extend(norm, math.Abs(p.Space[axis]-p.Space[p.SpaceDim+axis]))
			}
			if cost := p.Cost(0, 1); cost < p.AtLeast(norm) || cost > p.AtMost(norm) || cost != p.Cost(1, 0) {
				t.Fatalf("kind %d on %v: %d is not within %d to %d", kind, p.Coords, cost, p.AtLeast(norm), p.AtMost(norm))
			}
		}
	}
}
