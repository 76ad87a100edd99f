package counttest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// matchings lists the perfect matchings of a graph of at most 64 vertices, each
// as edges in rising order.
func matchings(g *graph.Graph) (all [][]int32) {
	Each(g, func(edges []int32) { all = append(all, slices.Sorted(slices.Values(edges))) })
	return all
}

// LogWeights draws log-weights at a random temperature, with ties and zero
// weights. They are multiples of 2^-20 whose sums are free of rounding.
func LogWeights(rng *rand.Rand, edges int) []float64 {
	scale := []float64{0, 0x1p-20, 0.125, 1, 8, 64, 1 << 20, 1 << 36}[rng.IntN(8)]
	spread := []int{2, 5, 100}[rng.IntN(3)]
	logWeight := make([]float64, edges)
	for e := range logWeight {
		logWeight[e] = scale*float64(1-rng.IntN(spread)) + float64(rng.IntN(8))/4
		if rng.IntN(40) == 0 {
			logWeight[e] = math.Inf(-1)
		}
	}
	return logWeight
}

// CheckCount compares exact counts, plain and weighted, with exhaustive search.
func CheckCount(t *testing.T, rng *rand.Rand, g *graph.Graph, plan exact.Plan) {
	t.Helper()
	all, weight := matchings(g), make([]*big.Int, len(g.U))
	for e := range weight {
		weight[e] = big.NewInt(rng.Int64N(10))
		weight[e].Exp(weight[e], big.NewInt([]int64{1, 1, 20, 70}[rng.IntN(4)]), nil)
	}
	want := new(big.Int)
	for _, edges := range all {
		term := big.NewInt(1)
		for _, e := range edges {
			term.Mul(term, weight[e])
		}
		want.Add(want, term)
	}
	if got, err := plan.Count(t.Context(), weight, exact.Options{}); err != nil || got.Cmp(want) != 0 {
		t.Fatalf("%v with weights %v: Z = %v, %v; want %v", g, weight, got, err, want)
	}
	WantCount(t, plan, fmt.Sprint(len(all)))
}

// WantCount checks the number of perfect matchings.
func WantCount(t *testing.T, plan exact.Plan, want string) {
	t.Helper()
	if got, err := plan.Count(t.Context(), nil, exact.Options{}); err != nil || got.String() != want {
		t.Fatalf("count = %v, %v; want %s", got, err, want)
	}
}

// CheckWeighted compares log Z and the marginals with exhaustive search, and
// checks that no matching is sampled far more often than it should be.
func CheckWeighted(t *testing.T, g *graph.Graph, plan exact.Plan, logWeight []float64) {
	t.Helper()
	const draws = 40
	want, wantMarginal := Exhaust(g, logWeight)
	feasible := !math.IsInf(want, -1)
	got, err := plan.LogZ(t.Context(), logWeight, exact.Options{})
	if err != nil || got != want && !(math.Abs(got-want) <= 1e-10+1e-14*math.Abs(want) && feasible) {
		t.Fatalf("%v with %v: log Z = %v, %v; want %v", g, logWeight, got, err, want)
	}
	marginal, err := plan.Marginals(t.Context(), logWeight, exact.Options{})
	samples, sampleErr := plan.Sample(t.Context(), logWeight, draws, 1, exact.Options{Threads: 1})
	if !feasible && errors.Is(err, exact.ErrNoMatching) && errors.Is(sampleErr, exact.ErrNoMatching) {
		return
	}
	if !feasible || err != nil || sampleErr != nil {
		t.Fatalf("%v with %v: log Z = %v, with errors %v and %v", g, logWeight, want, err, sampleErr)
	}
	valid := 0.0
	for _, edges := range matchings(g) {
		logP := -want
		for _, e := range edges {
			logP += logWeight[e]
		}
		p := math.Exp(logP)
		seen := 0.0
		for _, sample := range samples {
			if slices.Equal(edges, sample) {
				seen++
			}
		}
		// Chernoff's bound on the log of the chance of so many.
		if want := draws * p; seen > want && seen-want+seen*math.Log(want/seen) < -20 {
			t.Fatalf("%v with %v: %v has probability %g, and is %v of %d samples", g, logWeight, edges, p, seen, draws)
		}
		valid += seen
	}
	for e, p := range marginal {
		if gap := p - wantMarginal[e]; !(math.Abs(gap) < 1e-9) {
			t.Fatalf("%v with %v: the marginal of edge %d is off by %g", g, logWeight, e, gap)
		}
	}
	if valid != draws {
		t.Fatalf("%v with %v: only %v of %d samples are matchings", g, logWeight, valid, draws)
	}
}

// CheckSamples runs a chi-square test on k samples under mild random weights, and
// checks that threads change nothing.
func CheckSamples(t *testing.T, rng *rand.Rand, g *graph.Graph, plan exact.Plan, k int) {
	t.Helper()
	logWeight := make([]float64, len(g.U))
	for e := range logWeight {
		logWeight[e] = rng.Float64()
	}
	samples, err := plan.Sample(t.Context(), logWeight, k, 7, exact.Options{Threads: 3})
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := plan.Sample(t.Context(), logWeight, 100, 7, exact.Options{Threads: 1}); !reflect.DeepEqual(again, samples[:100]) {
		t.Error("the samples depend on the threads or on their number")
	}
	if z := ChiSquare(g, logWeight, samples); z > 3.5 {
		t.Errorf("chi-square is %.1f standard deviations above its mean", z)
	}
}

// CheckLimits checks that each task minds the memory cap, the context and bad
// weights, and reports progress. The plan must need more than a kilobyte.
func CheckLimits(t *testing.T, plan exact.Plan) {
	t.Helper()
	run := func(ctx context.Context, whole []*big.Int, logs []float64, opt exact.Options) (errs [4]error) {
		_, errs[exact.Count] = plan.Count(ctx, whole, opt)
		_, errs[exact.LogZ] = plan.LogZ(ctx, logs, opt)
		_, errs[exact.Marginals] = plan.Marginals(ctx, logs, opt)
		_, errs[exact.Sample] = plan.Sample(ctx, logs, 2, 1, opt)
		return errs
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	finished := 0
	progress := func(done float64) {
		if done == 1 {
			finished++
		}
	}
	for want, errs := range map[error][4]error{
		exact.ErrMemory:  run(t.Context(), nil, nil, exact.Options{Memory: 1 << 10}),
		exact.ErrWeight:  run(t.Context(), []*big.Int{big.NewInt(-1)}, []float64{math.NaN()}, exact.Options{}),
		context.Canceled: run(cancelled, nil, nil, exact.Options{}),
		nil:              run(t.Context(), nil, nil, exact.Options{Progress: progress}),
	} {
		for task, err := range errs {
			if !errors.Is(err, want) {
				t.Errorf("task %d: error %v, want %v", task, err, want)
			}
		}
	}
	if finished < 4 {
		t.Errorf("progress reached 1 in %d of 4 tasks", finished)
	}
}
