package minors

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/frontier"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func TestLoopsAgreeWithTheFrontier(t *testing.T) {
	const draws = 2000
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 2; n < 12; n++ {
		g := counttest.Where(n, func(u, v int) bool { return v == u+1 || rng.IntN(3) > 0 })
		for v := range n {
			counttest.Join(g, v, v)
		}
		logWeight := make([]float64, len(g.U))
		for e := range logWeight {
			logWeight[e] = -3 * rng.Float64()
		}
		sweep, _ := frontier.NewLoopPlan(t.Context(), g)
		want, _ := sweep.Marginals(t.Context(), logWeight, exact.Options{})
		got, err := NewLoopPlan(g).Marginals(t.Context(), logWeight, exact.Options{})
		if err != nil || !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-9 }) {
			t.Fatalf("marginals %v, error %v; want %v", got, err, want)
		}
		samples, err := NewLoopPlan(g).Sample(t.Context(), logWeight, draws, 1, exact.Options{})
		seen := make([]float64, len(want))
		for _, e := range slices.Concat(samples...) {
			seen[e]++
		}
		if err != nil || !slices.EqualFunc(seen, want, func(k, p float64) bool { return math.Abs(k-draws*p) < 4+4*math.Sqrt(draws*p) }) {
			t.Errorf("edges were drawn %v times, error %v; their probabilities are %v", seen, err, want)
		}
	}
}
