package partition_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
	"github.com/dimer-go/dimer/partition"
)

// build returns g with the given costs, or with costs of 1.
func build(g *graph.Graph, costs ...float64) *dimer.Graph {
	out := dimer.NewGraph(g.N)
	for e, u := range g.U {
		cost := 1.0
		if costs != nil {
			cost = costs[e]
		}
		out.AddEdgeFloat(int(u), int(g.V[e]), cost)
	}
	return out
}

func count(t testing.TB, g *dimer.Graph, opts partition.Options) *partition.Result {
	t.Helper()
	r, err := partition.Count(t.Context(), g, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(x, y, tolerance float64) bool { return x == y || math.Abs(x-y) <= tolerance }

func cube(dimension int) *graph.Graph {
	return counttest.Grid([]int{2, 2, 2, 2, 2, 2, 2}[:dimension]...)
}

// A problem is a small random graph with a perfect matching, and its answers.
type problem struct {
	simple    *graph.Graph
	g         *dimer.Graph
	opts      partition.Options
	logWeight []float64
	logZ      float64
	marginal  []float64
}

// newProblem draws weights whose logarithms span about spread.
func newProblem(seed uint64, maxVertices int, spread float64) problem {
	rng := rand.New(rand.NewPCG(seed, 7))
	n := 2 + 2*rng.IntN(maxVertices/2)
	var p problem
	p.simple, _ = counttest.Random(rng, n, n/2+rng.IntN(2*n), rng.IntN(3) == 0)
	costs, levels := make([]float64, len(p.simple.U)), []int{2, 5, 1 << 20}[rng.IntN(3)]
	p.opts.Temperature = float64(levels) / spread
	for e := range costs {
		costs[e] = float64(rng.IntN(levels) - levels/3)
		p.logWeight = append(p.logWeight, -costs[e]/p.opts.Temperature)
		if spread < 100 && seed%2 == 0 {
			costs[e] = math.Exp(p.logWeight[e])
		}
	}
	if spread < 100 && seed%2 == 0 {
		p.opts = partition.Options{Weighted: true}
	}
	p.g = build(p.simple, costs...)
	p.logZ, p.marginal = counttest.Exhaust(p.simple, p.logWeight)
	return p
}

func (p problem) by(method partition.Method, gamma float64) partition.Options {
	p.opts.Method, p.opts.Gamma = method, &gamma
	return p.opts
}

func TestEveryMethodAgainstExhaustiveSearch(t *testing.T) {
	identities := 0
	for seed := range uint64(testkit.Trials(400, 10000)) {
		spread := []float64{1e-6, 1, 3, 10, 50, 1e3, 1e6}[seed%7]
		p, gamma := newProblem(seed, 12, spread), []float64{-1, -1, -0.5, 0, 0.3, 1}[seed%6]
		for method := partition.Auto; method <= partition.Estimate; method++ {
			r, err := partition.Count(t.Context(), p.g, p.by(method, gamma))
			if method == partition.Bootstrap && gamma != 0 && errors.Is(err, partition.ErrFrozen) && (gamma == -1 || spread > 10) {
				continue
			} else if err != nil {
				t.Fatalf("seed %d, method %d: %v", seed, method, err)
			}
			if slack := 1e-15 * spread; !(r.LogLower <= p.logZ+slack+1e-14 && p.logZ <= r.LogUpper+slack+1e-14) {
				t.Errorf("seed %d, method %d: %v is outside [%v, %v]", seed, method, p.logZ, r.LogLower, r.LogUpper)
			}
			if r.Bethe != nil && !r.Bethe.Converged {
				t.Errorf("seed %d: %+v", seed, r.Bethe)
			}
			// So few particles are never thinned.
			if method != partition.BP && (r.Kind == partition.KindApproximation || !near(r.LogZ, p.logZ, 1e-8)) {
				t.Errorf("seed %d, method %d: %+v, want %v", seed, method, r, p.logZ)
			}
			if x := r.Terms; x != nil {
				if identities++; !near(x.LogZGamma+x.LogFactor+x.LogZBootstrapped, p.logZ, 1e-8) {
					t.Errorf("seed %d: %+v, want the sum %v", seed, x, p.logZ)
				}
			}
		}
	}
	if identities < 250 {
		t.Errorf("only %d minima were not frozen", identities)
	}
}

func TestWholeWeightsWithParallelEdges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		small, weighted := testkit.SmallGraph(rng), trial%2 == 0
		if small.N > 10 {
			continue
		}
		g, want := dimer.NewGraph(small.N), new(big.Int)
		for e, u := range small.U {
			small.Cost[e] = max(small.Cost[e], -small.Cost[e]) << 30
			g.AddEdge(int(u), int(small.V[e]), small.Cost[e])
		}
		counttest.Each(small, func(edges []int32) {
			term := big.NewInt(1)
			for _, e := range edges {
				if weighted {
					term.Mul(term, big.NewInt(small.Cost[e]))
				}
			}
			want.Add(want, term)
		})
		if r := count(t, g, partition.Options{Weighted: weighted}); r.Count == nil || r.Count.Cmp(want) != 0 {
			t.Fatalf("%v: got %v, want %v", small, r.Count, want)
		}
	}
}

func TestKnownCounts(t *testing.T) {
	derangements := counttest.Where(40, func(u, v int) bool { return u < 20 && v >= 20 && v != u+20 })
	for want, g := range map[string]*graph.Graph{
		"1": {}, "12988816": counttest.Grid(8, 8), "5051532105": counttest.Grid(4, 4, 4), "589185": cube(5),
		"6190283353629375": counttest.Complete(30), "895014631192902121": derangements,
	} {
		if r := count(t, build(g), partition.Options{Method: partition.Exact}); r.Count.String() != want || r.Kind != partition.KindExact {
			t.Errorf("got %+v, want %s", r, want)
		}
	}
	if testkit.Long() {
		if r := count(t, build(cube(6)), partition.Options{Method: partition.Exact}); r.Count.String() != "16332454526976" {
			t.Errorf("the 6-cube has %v", r.Count)
		}
	}
}

// kasteleyn returns log Z of the grid with an even side.
func kasteleyn(side int) (sum float64) {
	for j := 1; j <= side/2; j++ {
		for k := 1; k <= side/2; k++ {
			x, y := math.Cos(math.Pi*float64(j)/float64(side+1)), math.Cos(math.Pi*float64(k)/float64(side+1))
			sum += math.Log(4*x*x + 4*y*y)
		}
	}
	return sum
}

func TestLargeGrids(t *testing.T) {
	for _, side := range []int{testkit.Trials(30, 64), testkit.Trials(40, 500)} {
		r := count(t, build(counttest.Grid(side, side)), partition.Options{})
		if want := kasteleyn(side); !near(r.LogZ, want, 1e-9*want) || r.Kind != partition.KindExact || side <= 64 && r.Count == nil {
			t.Errorf("side %d: got %+v, want %v", side, r, want)
		}
	}
}

func TestPointsAreACompleteGraph(t *testing.T) {
	square := [][]float64{{0, 0}, {0, 1}, {1, 0}, {1, 1}}
	r := count(t, dimer.NewPoints(dimer.Euclidean, square), partition.Options{Temperature: 2})
	if want := math.Log(2*math.Exp(-1) + math.Exp(-math.Sqrt2)); !near(r.LogZ, want, 1e-12) {
		t.Errorf("got %v, want %v", r.LogZ, want)
	}
	if r := count(t, dimer.NewBipartitePoints(dimer.Manhattan, square, square), partition.Options{}); r.Count.Int64() != 24 {
		t.Errorf("got %v, want 24", r.Count)
	}
}

func TestRefusals(t *testing.T) {
	k4 := build(counttest.Complete(4), 1, 1, -2, 1, 1, 1)
	for _, opts := range []partition.Options{
		{Temperature: -1}, {Temperature: math.NaN()}, {Temperature: math.Inf(1)}, {Temperature: 1e-320}, {Temperature: 1, Weighted: true},
		{Gamma: new(1.5)}, {Gamma: new(math.NaN())}, {Method: 9}, {Particles: -1}, {Weighted: true},
	} {
		if _, err := partition.Count(t.Context(), k4, opts); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%+v: error %v", opts, err)
		}
	}
	if _, err := partition.Count(t.Context(), nil, partition.Options{}); !errors.Is(err, dimer.ErrInvalid) {
		t.Errorf("nil graph: error %v", err)
	}
	_, err := partition.Count(t.Context(), build(counttest.Complete(100)), partition.Options{Method: partition.Exact})
	if !errors.Is(err, dimer.ErrLimit) || !strings.Contains(err.Error(), "predicted cost") {
		t.Errorf("K100: error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for method := partition.Auto; method <= partition.Estimate; method++ {
		if _, err := partition.Count(ctx, k4, partition.Options{Method: method}); !errors.Is(err, context.Canceled) {
			t.Errorf("method %d: error %v", method, err)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	g := build(counttest.Grid(4, 4, 3))
	for method := partition.Auto; method <= partition.Estimate; method++ {
		one := count(t, g, partition.Options{Method: method, Particles: 30, Threads: 1})
		if many := count(t, g, partition.Options{Method: method, Particles: 30, Threads: 5}); !reflect.DeepEqual(one, many) {
			t.Errorf("method %d: %+v, but %+v", method, one, many)
		}
	}
}

func TestEnumerationsHaveNames(t *testing.T) {
	got := fmt.Sprint(partition.Auto, partition.Exact, partition.BP, partition.Bootstrap, partition.Estimate,
		partition.MCMC, partition.Method(6), partition.KindApproximation, partition.Kind(-1))
	if want := "auto exact bp bootstrap estimate mcmc Method(6) approximation Kind(-1)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The Pfaffian looks so cheap that no sweep is planned, and then refuses the weights.
func TestTheSweepStandsInForThePfaffian(t *testing.T) {
	g := costed(rand.New(rand.NewPCG(1, 1)), counttest.Triangular(rand.New(rand.NewPCG(1, 2)), 14, 14))
	warm, cold := count(t, g, partition.Options{Temperature: 1e-6}), count(t, g, partition.Options{Temperature: 1e-100})
	if warm.Algorithm != "pfaffian" || cold.Algorithm != "frontier" || !near(cold.LogZ*1e-100, warm.LogZ*1e-6, 1e-3) {
		t.Errorf("%+v and %+v", warm, cold)
	}
}
