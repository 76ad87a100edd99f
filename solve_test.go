package dimer_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
)

// public returns g with each cost multiplied by sign.
func public(g *graph.Graph, sign int64) *dimer.Graph {
	out := dimer.NewGraph(g.N)
	for e, u := range g.U {
		out.AddEdge(int(u), int(g.V[e]), sign*g.Cost[e])
	}
	return out
}

// outcome returns the cost of an optimal result, or testkit.None for an
// infeasible one, after verifying either.
func outcome(t *testing.T, g *dimer.Graph, r *dimer.Result, err error) int64 {
	t.Helper()
	if err != nil && !errors.Is(err, dimer.ErrInfeasible) {
		t.Fatal(err)
	}
	if v, err := dimer.Verify(t.Context(), g, r.Certificate); err != nil || v.Status != r.Status {
		t.Fatalf("a result that is %s does not verify: %v", r.Status, err)
	}
	if err != nil {
		return testkit.None
	}
	cost, _ := r.Cost.Int64()
	return cost
}

func TestSolveAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range testkit.Trials(3000, 100_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 7))
		small, sign := testkit.SmallGraph(rng), int64(1-seed%2*2)
		g := public(small, sign)
		for p, want := range testkit.Answers(small, rng) {
			if want != testkit.None {
				want *= sign
			}
			r, err := dimer.Solve(t.Context(), g, dimer.Options{Match: dimer.Match(p.Match), Pairs: p.Pairs, Maximize: sign < 0})
			if got := outcome(t, g, r, err); got != want {
				t.Fatalf("seed %d, %+v: cost %d, want %d", seed, p, got, want)
			}
		}
	}
}

func TestAnySizeLeavesOutPairsThatGainNothing(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 31))
		n := 2 + rng.IntN(12)
		g := dimer.NewGraph(n)
		for range 2 * n {
			if u, v := rng.IntN(n), rng.IntN(n); u != v {
				g.AddEdge(u, v, rng.Int64N(7)/3-1)
			}
		}
		opts := dimer.Options{Match: dimer.Any, Maximize: seed%2 == 0}
		for _, solve := range []func(context.Context) (*dimer.Result, error){
			func(ctx context.Context) (*dimer.Result, error) { return dimer.Solve(ctx, g, opts) },
			dimer.NewSolver(g, opts).Solve,
		} {
			r, err := solve(t.Context())
			if total := outcome(t, g, r, err); int64(len(r.Pairs)) != max(total, -total) || 2*len(r.Pairs)+len(r.Unmatched) != n {
				t.Fatalf("seed %d: %d pairs gain %d, and leave out %v", seed, len(r.Pairs), total, r.Unmatched)
			}
		}
	}
}

// A path has one perfect matching. Its dear edges force duals that add up along it.
func TestDualsBeyond64Bits(t *testing.T) {
	const n = 4000
	for _, cost := range []int64{1<<52 - 1, math.MaxInt64} {
		g := dimer.NewGraph(n)
		for v := range n - 1 {
			g.AddEdge(v, v+1, cost*int64(1-v%2*2))
		}
		r, err := dimer.Solve(t.Context(), g, dimer.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := dimer.Int(cost).Rat()
		if want.Mul(want, dimer.Int(n/2).Rat()); r.Cost.Rat().Cmp(want) != 0 {
			t.Errorf("cost %v, want %v", r.Cost, want)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 8))
	points := make([][]float64, 40_000)
	for i := range points {
		points[i] = []float64{float64(rng.IntN(300)), float64(rng.IntN(300))}
	}
	delaunay, err := generate.Delaunay(t.Context(), 60_000, generate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	dense, err := generate.Random(t.Context(), 1200, 600_000, generate.Options{MaxCost: 1000})
	if err != nil {
		t.Fatal(err)
	}
	for name, g := range map[string]*dimer.Graph{"points": dimer.NewPoints(dimer.Manhattan, points), "delaunay": delaunay, "dense": dense} {
		one, err1 := dimer.Solve(t.Context(), g, dimer.Options{Threads: 1})
		five, err5 := dimer.Solve(t.Context(), g, dimer.Options{Threads: 5})
		if err := errors.Join(err1, err5); err != nil || !reflect.DeepEqual(one, five) {
			t.Errorf("%s: 1 and 5 threads differ (%v)", name, err)
		}
	}
}

func TestSolveStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := dimer.NewGraph(2)
	g.AddEdge(0, 1, 1)
	if r, err := dimer.Solve(ctx, g, dimer.Options{}); !errors.Is(err, context.Canceled) || r.Status != dimer.Unknown {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestSolveRefusesMistakes(t *testing.T) {
	build := func(g *dimer.Graph, change func(*dimer.Graph)) *dimer.Graph { change(g); return g }
	graphs := map[string]*dimer.Graph{
		"nil":            nil,
		"negative size":  dimer.NewGraph(-1),
		"no such vertex": build(dimer.NewGraph(2), func(g *dimer.Graph) { g.AddEdge(0, 2, 1) }),
		"NaN cost":       build(dimer.NewGraph(2), func(g *dimer.Graph) { g.AddEdgeFloat(0, 1, math.NaN()) }),
		"within a side":  build(dimer.NewBipartite(2, 2), func(g *dimer.Graph) { g.AddEdge(0, 1, 1) }),
		"repeated name":  build(dimer.NewGraph(2), func(g *dimer.Graph) { g.SetNames([]string{"a", "a"}) }),
		"ragged points":  dimer.NewPoints(dimer.Euclidean, [][]float64{{1, 2}, {3}}),
		"infinite point": dimer.NewPoints(dimer.Euclidean, [][]float64{{1}, {math.Inf(1)}}),
		"latitude":       dimer.NewPoints(dimer.Haversine, [][]float64{{91, 0}, {0, 0}}),
	}
	for name, g := range graphs {
		if _, err := dimer.Solve(t.Context(), g, dimer.Options{}); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%s: %v", name, err)
		}
		if _, err := dimer.NewSolver(g, dimer.Options{}).Solve(t.Context()); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%s, in a Solver: %v", name, err)
		}
	}
	for _, opts := range []dimer.Options{{Method: 9}, {LP: 9}, {Match: 9}, {Pairs: 1}, {Match: dimer.Exactly, Pairs: -1}, {Threads: -1}} {
		if _, err := dimer.Solve(t.Context(), dimer.NewGraph(0), opts); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%+v: %v", opts, err)
		}
	}
}
