package dimer_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/internal/testkit"
)

// roundsGraph returns a random graph of up to 40 vertices. Its costs are tied, huge,
// tiny, forbidding or all of those, or are distances.
func roundsGraph(t *testing.T, rng *rand.Rand) *dimer.Graph {
	t.Helper()
	n, kind := rng.IntN(21)*2+rng.IntN(10)/9, rng.IntN(9)
	if kind == 8 {
		points := make([][]float64, n)
		for i := range points {
			points[i] = []float64{float64(rng.IntN(5) + 100*rng.IntN(2)), float64(rng.IntN(5))}
		}
		if rng.IntN(3) == 0 {
			return dimer.NewBipartitePoints(dimer.Euclidean, points[:n/2], points[n/2:])
		}
		return dimer.NewPoints(dimer.Metric(rng.IntN(2)), points)
	}
	g := dimer.NewGraph(n)
	for k := range 4 * n {
		c := rng.IntN(10)
		text := [...]string{
			fmt.Sprint(c % 3), fmt.Sprint(c - 5), fmt.Sprintf("0.%d", rng.IntN(1000)),
			fmt.Sprintf("%de40", c), fmt.Sprintf("-7%030d", c),
			fmt.Sprint(c, strings.Repeat("e25", c/9)),
			fmt.Sprintf("%d%d", rng.Uint32(), rng.Uint64()),
			fmt.Sprintf("%de%d", c-3, 20*rng.IntN(3)-20),
		}[kind]
		cost, err := dimer.ParseNumber(text)
		if err != nil {
			t.Fatal(err)
		}
		// Near neighbours make many short odd cycles.
		g.AddEdgeNumber(k%n, (k+rng.IntN(5))%n, cost)
	}
	return g
}

// noBetter reports whether cost a is no better than b.
func noBetter(a, b dimer.Number, maximize bool) bool {
	return a.Cmp(b) == 0 || (a.Cmp(b) < 0) == maximize
}

func TestRoundsAgainstExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 22))
	trials, fellBack, unproven := testkit.Trials(1500, 30_000), 0, 0
	for trial := range trials {
		g, maximize := roundsGraph(t, rng), rng.IntN(3) == 0
		want, wantErr := dimer.Solve(t.Context(), g, dimer.Options{Maximize: maximize})
		for _, opts := range []dimer.Options{{Method: dimer.BP}, {Method: dimer.Bootstrap}, {Method: dimer.Bootstrap, LP: dimer.Messages}} {
			opts.Maximize, opts.Seed = maximize, uint64(trial)
			got, err := dimer.Solve(t.Context(), g, opts)
			switch {
			case got == nil:
				t.Fatalf("trial %d, %+v: %v", trial, opts, err)
			case got.Status == want.Status && errors.Is(err, wantErr) && got.Cost.Cmp(want.Cost) == 0:
			case opts.Method == dimer.BP || wantErr != nil || got.Status == dimer.Optimal || !noBetter(want.Cost, *got.Bound, maximize):
				t.Fatalf("trial %d, %+v: got %+v (%v), want %+v", trial, opts, got, err, want)
			case got.Status == dimer.Feasible && noBetter(got.Cost, want.Cost, maximize) && 2*len(got.Pairs) == g.Vertices():
				unproven++
			case got.Status != dimer.Unknown || !errors.Is(err, dimer.ErrDeadEnd):
				t.Fatalf("trial %d, %+v: got %+v (%v)", trial, opts, got, err)
			}
			if opts.Method == dimer.BP && got.Stats.Fallbacks > 0 {
				fellBack++
			}
		}
	}
	if t.Logf("%d trials, %d fell back, %d unproven", trials, fellBack, unproven); 100*fellBack > trials || unproven == 0 {
		t.Error("too many fallbacks, or no graph on which Bootstrap lacks a proof")
	}
}

func TestBootstrapKeepsWideCostsExact(t *testing.T) {
	for name, costs := range map[string][4]string{
		"shifted":    {"1000000000000000000000001", "1000000000000000000000002", "1000000000000000000000004", "1000000000000000000000002"},
		"scaled":     {"1e40", "2e40", "4e40", "2e40"},
		"forbidding": {"1e30", "0.2", "0.1", "0.3"},
	} {
		g := dimer.NewGraph(4)
		for v, text := range costs {
			cost, _ := dimer.ParseNumber(text)
			g.AddEdgeNumber(v, (v+1)%4, cost)
		}
		r, err := dimer.Solve(t.Context(), g, dimer.Options{Method: dimer.Bootstrap})
		if err != nil || r.Status != dimer.Optimal || r.Pairs[0].V != 3 || r.Tolerance.Cmp(dimer.Number{}) != 0 {
			t.Errorf("%s: got %+v (%v), want the pairs 0-3 and 1-2, proven", name, r, err)
		}
	}
}

func TestRoundsCancelledKeepTheBound(t *testing.T) {
	g, _ := generate.Delaunay(t.Context(), 500, generate.Options{})
	best, _ := dimer.Solve(t.Context(), g, dimer.Options{})
	for _, method := range []dimer.Method{dimer.Bootstrap, dimer.BP} {
		ctx, cancel := context.WithCancel(t.Context())
		var first dimer.Number
		r, err := dimer.Solve(ctx, g, dimer.Options{Method: method, Trace: func(r dimer.Round) { first = r.Value; cancel() }})
		if !errors.Is(err, context.Canceled) || r.Status != dimer.Unknown || r.Bound.Cmp(first) < 0 || r.Bound.Cmp(best.Cost) > 0 {
			t.Errorf("got %+v (%v), want a bound from %v to %v", r, err, first, best.Cost)
		}
	}
}

// A bound must hold in the user's unit and sign, whichever round or pass is the last.
func TestRoundsCancelledAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 24))
	bounds := 0
	for trial := range testkit.Trials(600, 20_000) {
		g, maximize := roundsGraph(t, rng), rng.IntN(2) == 0
		best, err := dimer.Solve(t.Context(), g, dimer.Options{Maximize: maximize})
		if err != nil {
			continue
		}
		for _, method := range []dimer.Method{dimer.Bootstrap, dimer.BP} {
			ctx, cancel := context.WithCancel(t.Context())
			last := 1 + rng.IntN(3)
			r, err := dimer.Solve(ctx, g, dimer.Options{Method: method, Maximize: maximize, Trace: func(r dimer.Round) {
				if r.Number == last {
					cancel()
				}
			}})
			if cancel(); r == nil || r.Bound == nil || !noBetter(best.Cost, *r.Bound, maximize) {
				t.Fatalf("trial %d, method %d: got %+v (%v), but the optimum is %v", trial, method, r, err, best.Cost)
			}
			if r.Status == dimer.Unknown {
				bounds++
			}
		}
	}
	if bounds == 0 {
		t.Error("no run was stopped")
	}
}

func TestRoundsRefuse(t *testing.T) {
	for _, method := range []dimer.Method{dimer.Bootstrap, dimer.BP} {
		if _, err := dimer.Solve(t.Context(), dimer.NewGraph(2), dimer.Options{Method: method, Match: dimer.Any}); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("a matching of any size: got %v", err)
		}
	}
}

// On a line, the best matching pairs each point with the next.
func TestRoundsTakeLargePointSets(t *testing.T) {
	points := make([][]float64, 50_000)
	for i := range points {
		points[i] = []float64{float64(i + i/2)}
	}
	g, want := dimer.NewPoints(dimer.Euclidean, points), dimer.Int(25_000)
	for _, method := range []dimer.Method{dimer.Bootstrap, dimer.BP} {
		if r, err := dimer.Solve(t.Context(), g, dimer.Options{Method: method}); err != nil || r.Status != dimer.Optimal || r.Cost.Cmp(want) != 0 {
			t.Errorf("%v: got %v, want a proven cost of %v", method, err, want)
		}
	}
	if r, err := dimer.Relax(t.Context(), g, dimer.Options{}); err != nil || r.Value.Cmp(want) != 0 {
		t.Errorf("the relaxation: got %v, want a value of %v", err, want)
	}
}

func TestRoundsOnALongPathOfLargeCosts(t *testing.T) {
	const n, dear = 600, 1<<51 - 1
	g := dimer.NewGraph(n)
	for v := range n - 1 {
		g.AddEdge(v, v+1, int64(1-v%2)*dear)
	}
	for _, method := range []dimer.Method{dimer.Bootstrap, dimer.BP} {
		r, err := dimer.Solve(t.Context(), g, dimer.Options{Method: method})
		if err != nil || r.Status != dimer.Optimal || r.Cost.Rat().Cmp(big.NewRat(n/2*dear, 1)) != 0 {
			t.Errorf("method %d: got %v, want every other edge, proven", method, err)
		}
	}
}

func BenchmarkBP(b *testing.B) {
	delaunay, _ := generate.Delaunay(b.Context(), 5000, generate.Options{Seed: 1})
	dense, _ := generate.Random(b.Context(), 1000, 197_000, generate.Options{Seed: 1})
	for name, g := range map[string]*dimer.Graph{"delaunay": delaunay, "dense": dense} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := dimer.Solve(b.Context(), g, dimer.Options{Method: dimer.BP, Threads: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
