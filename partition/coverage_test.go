package partition_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
	"github.com/dimer-go/dimer/partition"
)

// costed returns g with random costs from 1 to 1000.
func costed(rng *rand.Rand, g *graph.Graph) *dimer.Graph {
	out := dimer.NewGraph(g.N)
	for e, u := range g.U {
		out.AddEdge(int(u), int(g.V[e]), 1+rng.Int64N(1000))
	}
	return out
}

// knownGraph returns a graph that an exact engine can count, its family, and its typical cost.
func knownGraph(t *testing.T, seed uint64, large bool) (g *dimer.Graph, family string, scale float64) {
	rng, lattices := rand.New(rand.NewPCG(seed, 17)), counttest.Lattices()
	side := 6
	if large {
		side = 6 + 2*rng.IntN(4)
	}
	switch seed % 7 {
	case 0, 1:
		n := side * side * 25 / 16 &^ 1
		g, err := generate.Delaunay(t.Context(), n, generate.Options{Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		return g, "Delaunay", 1e6 / math.Sqrt(float64(n))
	case 2:
		sparse, _ := counttest.Random(rng, 5*side, 5*side, false)
		return costed(rng, sparse), "sparse random", 500
	case 3:
		dense, _ := counttest.Random(rng, 2*side, 16*side, rng.IntN(2) == 0)
		return costed(rng, dense), "dense random", 500
	case 4:
		return costed(rng, counttest.Grid(4, 4, side/2)), "cubic grid", 500
	case 5:
		return costed(rng, counttest.Grid(side, side)), "square grid", 500
	}
	family = []string{"square", "triangular", "hexagonal", "kagome"}[rng.IntN(4)]
	return costed(rng, lattices[family].Torus(side, side/4*2+4)), family + " torus", 500
}

// The whole campaign gives each estimate a twentieth of the default steps, and still takes some minutes.
func TestErrorBarsCover(t *testing.T) {
	trials := testkit.Trials(14, 500)
	var answered, withinTwo int
	var worst float64
	for seed := range uint64(trials) {
		g, family, scale := knownGraph(t, seed, testkit.Long())
		opts := partition.Options{Temperature: scale * []float64{10, 1, 0.3, 0.1, 0.02}[seed%5], Seed: seed, Method: partition.Exact}
		if seed%11 == 0 && g.Vertices() <= 64 && !strings.Contains(family, "torus") {
			opts.Monomers, family = true, family+" with monomers"
			opts.Fugacity = new(math.Exp(-scale / opts.Temperature / 4)) // so that pairs stay common
		}
		want := count(t, g, opts).LogZ
		opts.Method, opts.Steps = partition.MCMC, int64(testkit.Trials(4e6, 2e7))
		if seed%3 == 0 {
			opts.Method, opts.Particles = partition.Estimate, 100
		}
		r := count(t, g, opts)
		name := fmt.Sprintf("seed %d, %s of %d at T = %.3g of a cost, by %s", seed, family, g.Vertices(), opts.Temperature/scale, r.Algorithm)
		if want < r.LogLower-1e-6 || want > r.LogUpper+1e-6 {
			t.Errorf("%s: %v is outside the bounds of %+v", name, want, r)
		}
		if r.Kind == partition.KindApproximation {
			if t.Logf("%s: %s", name, r.Warning); r.Warning == "" || r.StdError != 0 {
				t.Errorf("%s: %+v", name, r)
			}
			continue
		}
		errors := math.Abs(r.LogZ-want) / (r.StdError + 1e-9) // the exact value is rounded too
		t.Logf("%s: off by %.2f errors of %.2g", name, errors, r.StdError)
		answered, worst = answered+1, max(worst, errors)
		if errors <= 2 {
			withinTwo++
		}
	}
	t.Logf("%d of %d declined; %d of the others are within two standard errors, and the worst is %.2f off", trials-answered, trials, withinTwo, worst)
	if 5*answered < 4*trials || 10*withinTwo < 9*answered || !(worst <= 5) {
		t.Fail()
	}
}
