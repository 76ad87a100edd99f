package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWithinHalfOfTheShortest(t *testing.T) {
	rng, sets := rand.New(rand.NewPCG(1, 2)), [][][]float64{stops}
	for range 40 {
		var points [][]float64
		for range 8 {
			points = append(points, []float64{rng.Float64(), rng.Float64()})
		}
		sets = append(sets, points)
	}
	for _, points := range sets {
		order, err := tour(t.Context(), points)
		if err != nil || len(order) != len(points) || len(slices.Compact(slices.Sorted(slices.Values(order)))) != len(points) {
			t.Fatalf("%v, %v is no tour", order, err)
		}
		if got, best := length(points, order), shortest(points, order, 1); got > 1.5*best {
			t.Errorf("the tour of %v is %v long, and the shortest %v", points, got, best)
		}
	}
}

// shortest tries every order of the stops after the fixed ones.
func shortest(points [][]float64, order []int, fixed int) float64 {
	if fixed == len(order) {
		return length(points, order)
	}
	best := math.Inf(1)
	for i := fixed; i < len(order); i++ {
		order[fixed], order[i] = order[i], order[fixed]
		best = min(best, shortest(points, order, fixed+1))
		order[fixed], order[i] = order[i], order[fixed]
	}
	return best
}
