package price

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/testkit"
)

// islands draws an even number of points in far groups, whose odd ones become blossoms
// with large duals. The points lie on a lattice, so that many tie or repeat.
func islands(t *testing.T, rng *rand.Rand) *metric.Points {
	var coords []float64
	for range 2 + rng.IntN(5) {
		x, y, width := rng.IntN(3000), rng.IntN(3000), 2+rng.IntN(30)
		for range 1 + rng.IntN(300) {
			coords = append(coords, float64(x+10*rng.IntN(width)), float64(y+10*rng.IntN(width)))
		}
	}
	kinds := []metric.Kind{metric.Euclidean, metric.Manhattan, metric.CeilEuclidean, metric.RoundedMaximum}
	points, err := metric.New(kinds[rng.IntN(len(kinds))], 2, coords[:len(coords)/4*4])
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func TestViolatedFindsTheWorstPairsOfEachPoint(t *testing.T) {
	var e blossom.Engine
	slack := func(f Edge) int64 { return scaled(f.Cost) - e.Dual(f.U) - e.Dual(f.V) + 2*e.Shared(f.U, f.V) }
	for seed := range testkit.Trials(12, 500) {
		s, g, err := newPointSet(t.Context(), islands(t, rand.New(rand.NewPCG(uint64(seed), 6))), 0, false, 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		e.LoadInOrder(g, s.names)
		err = refine(t.Context(), &e, dual.Problem{}, func() ([]Edge, error) {
			var got, want []int64
			for i, u := range s.names {
				var slacks []int64
				for k, v := range s.names {
					isLower := e.Dual(v) < e.Dual(u) || e.Dual(v) == e.Dual(u) && k < i
					if isLower && slack(s.Edge(u, v)) < 0 {
						slacks = append(slacks, slack(s.Edge(u, v)))
					}
				}
				slices.Sort(slacks)
				want = append(want, slacks[:min(len(slacks), pointPicks)]...)
			}
			found, err := s.Violated(t.Context(), &e)
			for _, f := range found {
				got = append(got, slack(f))
			}
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d: the slacks are %v, want %v", seed, got, want)
			}
			return found, err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
