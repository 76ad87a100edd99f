package pfaffian

import (
	"errors"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/frontier"
	"github.com/dimer-go/dimer/internal/count/exact/planar"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func torusPlan(t testing.TB, g *graph.Graph) *Plan {
	t.Helper()
	plan, err := NewTorusPlan(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// Whatever the search accepts must count right, lattice or not.
func TestSmallToriAgainstExhaustiveSearch(t *testing.T) {
	rng, lattices, found := rand.New(rand.NewPCG(5, 6)), counttest.Lattices(), 0
	trials := testkit.Trials(120, 6000)
	for trial := range trials {
		random, _ := counttest.Random(rng, 8, 8+rng.IntN(20), false)
		g := []*graph.Graph{
			lattices["triangular"].Torus(4, 4), lattices["square"].Torus(3, 4), lattices["square"].Torus(4, 5),
			lattices["hexagonal"].Torus(3, 4), lattices["octagons"].Torus(2, 3), random,
		}[trial%6]
		g = counttest.Shuffle(rng, counttest.Thin(rng, g, 1-0.1*float64(rng.IntN(2))))
		plan, err := NewTorusPlan(t.Context(), g)
		if errors.Is(err, planar.ErrNoTorus) {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		found++
		counttest.CheckCount(t, rng, g, plan)
		counttest.CheckWeighted(t, g, plan, counttest.LogWeights(rng, len(g.U)))
	}
	if found < trials/6 {
		t.Errorf("only %d of %d graphs were drawn", found, trials)
	}
}

func TestToriAgainstTheFrontier(t *testing.T) {
	rng, lattices := rand.New(rand.NewPCG(7, 8)), counttest.Lattices()
	for _, name := range slices.Sorted(maps.Keys(lattices)) {
		for trial := range testkit.Trials(5, 100) {
			g := counttest.Shuffle(rng, lattices[name].Torus(5, 6))
			logWeight := make([]float64, len(g.U))
			for e := range logWeight {
				logWeight[e] = rng.Float64() * []float64{0, 1, 10, 100, 1e4}[trial%5]
			}
			sweep, _ := frontier.NewPlan(t.Context(), g)
			plan := torusPlan(t, g)
			wantLog, _ := sweep.LogZ(t.Context(), logWeight, exact.Options{})
			if got, err := plan.LogZ(t.Context(), logWeight, exact.Options{}); err != nil || !(math.Abs(got-wantLog) < 1e-9) {
				t.Fatalf("%s %d: log Z = %v, %v; want %v", name, trial, got, err, wantLog)
			}
			want, _ := sweep.Marginals(t.Context(), logWeight, exact.Options{})
			got, err := plan.Marginals(t.Context(), logWeight, exact.Options{})
			if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
				t.Fatalf("%s %d: marginals %v, %v; want %v", name, trial, got, err, want)
			}
			checkFrequencies(t, plan, logWeight, want, testkit.Trials(40, 1000))
		}
	}
}

// checkFrequencies holds the share of the samples on each edge to Bernstein's bound.
func checkFrequencies(t *testing.T, plan *Plan, logWeight, want []float64, k int) {
	t.Helper()
	samples, err := plan.Sample(t.Context(), logWeight, k, 1, exact.Options{})
	if err != nil {
		t.Fatal(err)
	}
	seen := make([]float64, len(want))
	for _, e := range slices.Concat(samples...) {
		seen[e]++
	}
	for e, p := range want {
		if mean := float64(k) * p; math.Abs(seen[e]-mean) > 8+5*math.Sqrt(mean*(1-p)) {
			t.Fatalf("edge %d is in %v of %d samples, and has probability %v", e, seen[e], k, p)
		}
	}
}

func TestTorusSamplesPassChiSquare(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for _, g := range []*graph.Graph{counttest.Lattices()["triangular"].Torus(4, 4), counttest.Lattices()["hexagonal"].Torus(4, 4)} {
		plan := torusPlan(t, g)
		counttest.CheckSamples(t, rng, g, plan, testkit.Trials(2000, 50_000))
		// With equal weights some Pfaffians are zero.
		samples, err := plan.Sample(t.Context(), nil, testkit.Trials(2000, 50_000), 1, exact.Options{})
		if z := counttest.ChiSquare(g, make([]float64, len(g.U)), samples); err != nil || z > 3.5 {
			t.Errorf("chi-square is %.1f standard deviations above its mean; error %v", z, err)
		}
	}
}

func TestToriWithClosedForms(t *testing.T) {
	rng, lattices := rand.New(rand.NewPCG(11, 12)), counttest.Lattices()
	kagome := torusPlan(t, counttest.Shuffle(rng, lattices["kagome"].Torus(8, 9)))
	counttest.WantCount(t, kagome, new(big.Int).Lsh(big.NewInt(1), 8*9+1).String())
	counttest.CheckLimits(t, kagome)
	for _, sides := range [][2]int{{6, 40}, {32, 32}, {72, testkit.Trials(20, 72)}} {
		got, err := torusPlan(t, counttest.Shuffle(rng, lattices["square"].Torus(sides[0], sides[1]))).LogZ(t.Context(), nil, exact.Options{})
		if want := counttest.LogSquareTorus(sides[0], sides[1]); err != nil || !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%v: log Z = %v, %v; want %v", sides, got, err, want)
		}
	}
}

func BenchmarkTorus(b *testing.B) {
	g := counttest.Shuffle(rand.New(rand.NewPCG(1, 1)), counttest.Lattices()["square"].Torus(200, 200))
	for b.Loop() {
		if _, err := torusPlan(b, g).LogZ(b.Context(), nil, exact.Options{Threads: 1}); err != nil {
			b.Fatal(err)
		}
	}
}
