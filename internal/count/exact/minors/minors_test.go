package minors

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func TestAgainstExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 20 {
		g, _ := counttest.Random(rng, 8, 25, trial%2 == 0)
		logWeight, plan := make([]float64, len(g.U)), NewPlan(g, trial%2 == 0)
		for e := range logWeight {
			logWeight[e] = -2 * rng.Float64()
		}
		_, want := counttest.Exhaust(g, logWeight)
		got, err := plan.Marginals(t.Context(), logWeight, exact.Options{})
		if err != nil || !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-10 }) {
			t.Fatalf("marginals %v, error %v, want %v", got, err, want)
		}
		samples, err := plan.Sample(t.Context(), logWeight, 3000, 1, exact.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if excess := counttest.ChiSquare(g, logWeight, samples); excess > 4.5 {
			t.Errorf("trial %d: chi-square is %.1f deviations too high", trial, excess)
		}
	}
}

func TestUnderflowIsRefused(t *testing.T) {
	plan := NewPlan(counttest.Complete(4), false)
	if _, err := plan.LogZ(t.Context(), []float64{0, 0, 0, -800, -800, -800}, exact.Options{}); !errors.Is(err, exact.ErrAccuracy) {
		t.Errorf("error %v", err)
	}
}
