package partition_test

import (
	"math"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
	"github.com/dimer-go/dimer/partition"
)

type estimateCase struct {
	name            string
	g               *graph.Graph
	logZ, tolerance float64
}

func estimateCases() []estimateCase {
	logFactorial := func(n float64) float64 { x, _ := math.Lgamma(n + 1); return x }
	return []estimateCase{
		{"6-cube", cube(6), math.Log(16332454526976), 0.05},
		{"7-cube", cube(7), math.Log(391689748492473664721077609089), 0.3},
		{"K60", counttest.Complete(60), logFactorial(60) - logFactorial(30) - 30*math.Ln2, 0.05},
		{"derangements", counttest.Where(80, func(u, v int) bool { return u < 40 && v >= 40 && v != u+40 }), logFactorial(40) - 1, 0.05},
	}
}

func TestEstimateAccuracy(t *testing.T) {
	for _, c := range estimateCases() {
		particles := map[string]int{"6-cube": 300, "7-cube": 100, "K60": 10, "derangements": 10}[c.name]
		opts := partition.Options{Method: partition.Estimate, Particles: testkit.Trials(particles, 0), Steps: int64(testkit.Trials(5e6, 0)), Seed: 1}
		r := count(t, build(c.g), opts)
		if r.Kind != partition.KindEstimate || !near(r.LogZ, c.logZ, min(c.tolerance, 4*r.StdError)) {
			t.Errorf("%s: %+v, want %v", c.name, r, c.logZ)
		}
	}
}

func TestStandardErrorCoversTheTruth(t *testing.T) {
	cases, particles := []estimateCase{{"4-cube", cube(4), math.Log(272), 0}}, 5
	if testkit.Long() {
		cases, particles = estimateCases(), 0
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			g, covered, worst := build(c.g), 0, 0.0
			for seed := range uint64(100) {
				r := count(t, g, partition.Options{Method: partition.Estimate, Particles: particles, Seed: seed})
				if worst = max(worst, math.Abs(r.LogZ-c.logZ)); near(r.LogZ, c.logZ, 2*r.StdError) {
					covered++
				}
			}
			if t.Logf("covered %d times; the worst error is %.2g", covered, worst); covered < 88 {
				t.Fail()
			}
		})
	}
}

func TestDegenerateParticlesAreReported(t *testing.T) {
	r := count(t, build(counttest.Grid(8, 8, 8)), partition.Options{Method: partition.Estimate, Particles: 3})
	if !r.Degenerate || r.Kind != partition.KindApproximation || r.StdError != 0 || r.LogZ < r.LogLower || r.LogZ > r.LogUpper {
		t.Errorf("%+v", r)
	}
}

func BenchmarkEstimate(b *testing.B) {
	g := build(cube(6))
	for b.Loop() {
		count(b, g, partition.Options{Method: partition.Estimate, Threads: 1})
	}
}
