package partition_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
	"github.com/dimer-go/dimer/partition"
)

// oddCycles returns a ring of triangles that are far cheaper than the links between them,
// so that each is a deep blossom.
func oddCycles(rng *rand.Rand, toll float64) problem {
	p := problem{simple: &graph.Graph{N: 12}, opts: partition.Options{Temperature: 1}}
	var costs []float64
	for v := range 12 {
		counttest.Join(p.simple, v, v/3*3+(v+1)%3)
		counttest.Join(p.simple, v, (v+3)%12)
		costs = append(costs, rng.Float64(), toll+rng.Float64())
	}
	for _, cost := range costs {
		p.logWeight = append(p.logWeight, -cost)
	}
	p.g = build(p.simple, costs...)
	p.logZ, p.marginal = counttest.Exhaust(p.simple, p.logWeight)
	return p
}

func chainProblems() []problem {
	rng := rand.New(rand.NewPCG(1, 2))
	problems := []problem{oddCycles(rng, 0), oddCycles(rng, 1.5), oddCycles(rng, 4), oddCycles(rng, 100)}
	for seed := range uint64(testkit.Trials(3, 200)) {
		problems = append(problems, newProblem(seed, 12, []float64{1, 4, 12}[seed%3]))
	}
	return problems
}

func TestChainPassesChiSquare(t *testing.T) {
	for i, p := range chainProblems() {
		r, err := partition.Sample(t.Context(), p.g, testkit.Trials(10_000, 100_000), p.by(partition.MCMC, -1))
		if err != nil || r.Kind == partition.KindApproximation {
			t.Fatalf("problem %d: %+v, error %v", i, r.Source, err)
		}
		if excess := counttest.ChiSquare(p.simple, p.logWeight, edgesOf(t, p.simple, r)); excess > 4 {
			t.Errorf("problem %d: chi-square is %.1f deviations too high", i, excess)
		}
	}
}

func TestChainAgainstExhaustiveSearch(t *testing.T) {
	for i, p := range chainProblems() {
		opts := p.by(partition.MCMC, -1)
		r, err := partition.Marginals(t.Context(), p.g, opts)
		if err != nil || r.Kind == partition.KindApproximation {
			t.Fatalf("problem %d: %+v, error %v", i, r.Source, err)
		}
		if r.Mixing != nil && !slices.EqualFunc(r.P, p.marginal, func(x, y float64) bool { return near(x, y, 4*r.Mixing.StdError) }) {
			t.Errorf("problem %d: %v ± %v, want %v", i, r.P, r.Mixing.StdError, p.marginal)
		}
		if z := count(t, p.g, opts); !near(z.LogZ, p.logZ, 4*z.StdError+1e-9) {
			t.Errorf("problem %d: %+v, want %v", i, z, p.logZ)
		}
	}
}

func TestChainIgnoresThreadsAndHeedsTheContext(t *testing.T) {
	g := costed(rand.New(rand.NewPCG(3, 4)), counttest.Lattices()["triangular"].Torus(6, 6))
	for _, temperature := range []float64{50, 5000} {
		opts := partition.Options{Temperature: temperature, Method: partition.MCMC, Steps: 3e6, Threads: 1}
		one := count(t, g, opts)
		opts.Threads = 3
		if three := count(t, g, opts); one.Kind != partition.KindEstimate || !reflect.DeepEqual(one, three) {
			t.Errorf("%+v on one thread, %+v on three", one, three)
		}
		ctx, cancel := context.WithCancel(t.Context())
		opts.Steps, opts.Progress = 1e12, func(int64, int64) { cancel() }
		if _, err := partition.Count(ctx, g, opts); !errors.Is(err, context.Canceled) {
			t.Errorf("error %v", err)
		}
		cancel()
	}
}

// The exact value comes from Z itself: the matchings that hold two given edges are those of
// the torus without their ends, where an edge's marginal is the conditional probability.
func TestFlippableSquares(t *testing.T) {
	side := testkit.Trials(12, 32)
	torus := counttest.Lattices()["square"].Torus(side, side)
	rest := &graph.Graph{N: torus.N}
	for e, u := range torus.U {
		if v := torus.V[e]; min(u, v) > 1 || e == 0 {
			counttest.Join(rest, int(u), int(v))
		}
	}
	given, err := partition.Marginals(t.Context(), build(rest), partition.Options{Method: partition.Exact})
	if err != nil {
		t.Fatal(err)
	}
	want := 2 * 0.25 * given.P[slices.Index(given.Pairs, partition.Pair{U: side, V: side + 1})]
	for _, method := range []partition.Method{partition.Exact, partition.MCMC} {
		r, err := partition.Sample(t.Context(), build(torus), testkit.Trials(150, 1000), partition.Options{Method: method, Seed: 1})
		if err != nil || r.Warning != "" {
			t.Fatal(err, r.Warning)
		}
		var sum, squares float64
		for _, pairs := range r.Matchings {
			share := flippable(pairs, side)
			sum, squares = sum+share, squares+share*share
		}
		k := float64(len(r.Matchings))
		mean, stdError := sum/k, math.Sqrt((squares/k-sum*sum/k/k)/(k-1))
		if t.Logf("%v: %.5f ± %.5f a site; exactly %.5f", method, mean, stdError, want); !near(mean, want, 3*stdError) {
			t.Fail()
		}
	}
}

// flippable returns the share of the squares of a torus that hold two parallel pairs.
func flippable(pairs []partition.Pair, side int) (share float64) {
	mate := make([]int, side*side)
	for _, p := range pairs {
		mate[p.U], mate[p.V] = p.V, p.U
	}
	for v := range mate {
		right, down := v/side*side+(v+1)%side, (v+side)%len(mate)
		corner := (right + side) % len(mate)
		if mate[v] == right && mate[down] == corner || mate[v] == down && mate[right] == corner {
			share += 1 / float64(len(mate))
		}
	}
	return share
}

func TestAutoRunsTheChainBeyondTheExactEngines(t *testing.T) {
	r := count(t, build(cube(7)), partition.Options{Steps: int64(testkit.Trials(5e6, 0)), Seed: 1})
	if want := math.Log(391689748492473664721077609089); r.Algorithm != "mcmc" || !near(r.LogZ, want, 3*r.StdError) || testkit.Long() && !near(r.LogZ, want, 0.02) {
		t.Errorf("%+v, want %v", r, want)
	}
}

func TestAutoWarnsWhereItFallsBackToBP(t *testing.T) {
	if !testkit.Long() {
		t.Skip("the graph has 110,000 vertices")
	}
	sparse, _ := counttest.Random(rand.New(rand.NewPCG(1, 1)), 110_000, 300_000, false)
	p, err := partition.Marginals(t.Context(), build(sparse), partition.Options{})
	if r := count(t, build(sparse), partition.Options{}); err != nil || r.Algorithm != "bp" || r.Warning == "" || p.Warning == "" {
		t.Errorf("%+v and %+v, error %v", r.Source, p.Source, err)
	}
}
