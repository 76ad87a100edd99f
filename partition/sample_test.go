package partition_test

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
	"github.com/dimer-go/dimer/partition"
)

func TestMarginalsAgainstExhaustiveSearch(t *testing.T) {
	for seed := range uint64(200) {
		p := newProblem(seed, 12, []float64{1, 10, 1e3, 1e6}[seed%4])
		method, tolerance := []partition.Method{partition.Auto, partition.Exact, partition.Bootstrap}[seed%3], 1e-8
		if seed%20 == 0 {
			method, tolerance = partition.Estimate, 0.05
		}
		r, err := partition.Marginals(t.Context(), p.g, p.by(method, 0))
		if err != nil || !slices.EqualFunc(r.P, p.marginal, func(x, y float64) bool { return near(x, y, tolerance) }) {
			t.Fatalf("seed %d: %+v, error %v, want %v", seed, r, err, p.marginal)
		}
	}
}

// edgesOf returns the numbers of the sampled edges, and fails unless each sample is
// a perfect matching.
func edgesOf(t *testing.T, g *graph.Graph, r *partition.Samples) (samples [][]int32) {
	t.Helper()
	number := make(map[partition.Pair]int32)
	for e, u := range g.U {
		number[partition.Pair{U: int(u), V: int(g.V[e])}] = int32(e)
	}
	for _, pairs := range r.Matchings {
		var edges []int32
		covered := make(map[int]bool)
		for _, pair := range pairs {
			if e, ok := number[pair]; ok {
				edges, covered[pair.U], covered[pair.V] = append(edges, e), true, true
			}
		}
		if len(covered) != g.N || 2*len(pairs) != g.N {
			t.Fatalf("%v is no perfect matching", pairs)
		}
		samples = append(samples, edges)
	}
	return samples
}

func TestSamplesPassChiSquare(t *testing.T) {
	problems := []problem{{simple: counttest.Grid(4, 4)}, {simple: counttest.Complete(8)},
		{simple: counttest.Where(8, func(u, v int) bool { return u/4 == v/4 })}} // parts that must be independent
	for i, p := range problems {
		problems[i].g, problems[i].logWeight = build(p.simple), make([]float64, len(p.simple.U))
	}
	for seed := range uint64(20) {
		problems = append(problems, newProblem(seed, 12, 2))
	}
	for i, p := range problems {
		// Particles that are never thinned have the true law too.
		for _, method := range []partition.Method{partition.Auto, partition.Estimate} {
			r, err := partition.Sample(t.Context(), p.g, 2000, p.by(method, -1))
			if err != nil {
				t.Fatal(err)
			}
			if excess := counttest.ChiSquare(p.simple, p.logWeight, edgesOf(t, p.simple, r)); excess > 4 {
				t.Errorf("problem %d by %s: chi-square is %.1f deviations too high", i, r.Algorithm, excess)
			}
		}
	}
}

func TestHardGraphsAreLabelled(t *testing.T) {
	sparse, _ := counttest.Random(rand.New(rand.NewPCG(1, 1)), 600, 1500, false)
	for algorithm, simple := range map[string]*graph.Graph{"particles": counttest.Complete(80), "mcmc": sparse} {
		g, opts := build(simple), partition.Options{Particles: 4, Steps: 1e6}
		r, err := partition.Sample(t.Context(), g, 3, opts)
		if err != nil || r.Kind == partition.KindExact || (r.Kind == partition.KindApproximation) != (r.Warning != "") ||
			r.Algorithm != algorithm || len(edgesOf(t, simple, r)) != 3 {
			t.Fatalf("%s: %+v, error %v", algorithm, r.Source, err)
		}
		named := opts // which spares planning the exact engines again
		named.Threads, named.Method = 3, map[string]partition.Method{"particles": partition.Estimate, "mcmc": partition.MCMC}[algorithm]
		if again, _ := partition.Sample(t.Context(), g, 3, named); !reflect.DeepEqual(r.Matchings, again.Matchings) {
			t.Errorf("%s: the samples depend on the threads", algorithm)
		}
		if algorithm != "mcmc" {
			continue
		}
		if p, err := partition.Marginals(t.Context(), g, opts); err != nil || p.Algorithm != "mcmc" || p.Bethe != nil {
			t.Errorf("%s: marginals %+v, error %v", algorithm, p.Source, err)
		}
	}
}

func TestNothingToDrawFrom(t *testing.T) {
	g := build(counttest.Complete(5))
	_, sampling := partition.Sample(t.Context(), g, 1, partition.Options{})
	_, marginals := partition.Marginals(t.Context(), g, partition.Options{})
	_, loops := partition.Loops(t.Context(), g, partition.Options{})
	for _, err := range []error{sampling, marginals, loops} {
		if !errors.Is(err, dimer.ErrInfeasible) {
			t.Errorf("error %v", err)
		}
	}
}
