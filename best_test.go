package dimer_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
)

// allCosts lists the cost of every perfect matching, from the least, taking the
// best of parallel edges.
func allCosts(g *graph.Graph) (costs []int64) {
	best := map[[2]int32]int64{}
	for e, u := range g.U {
		key := [2]int32{min(u, g.V[e]), max(u, g.V[e])}
		if old, ok := best[key]; !ok || g.Cost[e] < old {
			best[key] = g.Cost[e]
		}
	}
	var extend func(u int32, used uint, sum int64)
	extend = func(u int32, used uint, sum int64) {
		for used>>u&1 == 1 {
			u++
		}
		if int(u) == g.N {
			costs = append(costs, sum)
		}
		for v := u + 1; int(v) < g.N; v++ {
			if cost, ok := best[[2]int32{u, v}]; ok && used>>v&1 == 0 {
				extend(u+1, used|1<<v, sum+cost)
			}
		}
	}
	extend(0, 0, 0)
	slices.Sort(costs)
	return costs
}

func TestSolveBestAgreesWithListingAll(t *testing.T) {
	for seed := range testkit.Trials(500, 20_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 10))
		small, sign, k := testkit.SmallGraph(rng), int64(1-seed%2*2), 1+rng.IntN(30)
		if small.N > 12 {
			continue
		}
		// Every fifth graph has costs too wide to keep the engine warm.
		exp := []int{0, 0, 0, -2, 25}[seed%5]
		number := func(cost int64) dimer.Number {
			x, _ := dimer.ParseNumber(fmt.Sprintf("%de%d", sign*cost, exp))
			return x
		}
		g := dimer.NewGraph(small.N)
		for e, u := range small.U {
			g.AddEdgeNumber(int(u), int(small.V[e]), number(small.Cost[e]))
		}
		want := allCosts(small)
		results, err := dimer.SolveBest(t.Context(), g, k, dimer.Options{Maximize: sign < 0})
		if len(want) == 0 && errors.Is(err, dimer.ErrInfeasible) {
			continue
		}
		if err != nil || len(results) != min(k, len(want)) {
			t.Fatalf("seed %d: %d of %d matchings for k = %d: %v", seed, len(results), len(want), k, err)
		}
		seen := map[string]bool{}
		for i, r := range results {
			key := fmt.Sprint(r.Pairs)
			if r.Cost.Cmp(number(want[i])) != 0 || seen[key] || 2*len(r.Pairs) != small.N {
				t.Fatalf("seed %d: matching %d is %s at %v, want a new one at %v", seed, i, key, r.Cost, number(want[i]))
			}
			seen[key] = true
		}
	}
}

func TestSolveBestOnPoints(t *testing.T) {
	left, right := [][]float64{{0}, {10}}, [][]float64{{1}, {13}}
	for want, g := range map[string]*dimer.Graph{
		"[4 22 22]": dimer.NewPoints(dimer.Euclidean, slices.Concat(left, right)),
		"[4 22]":    dimer.NewBipartitePoints(dimer.Euclidean, left, right),
	} {
		results, err := dimer.SolveBest(t.Context(), g, 5, dimer.Options{})
		var costs []dimer.Number
		for _, r := range results {
			costs = append(costs, r.Cost)
		}
		if got := fmt.Sprint(costs); err != nil || got != want {
			t.Errorf("costs %s (%v), want %s", got, err, want)
		}
	}
}

// A countdown is a context that ends once it has been asked often enough.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestSolveBestStopsWhileItSetsUp(t *testing.T) {
	points := make([][]float64, 200)
	for i := range points {
		points[i] = []float64{float64(i * i)}
	}
	g, ctx := dimer.NewPoints(dimer.Euclidean, points), &countdown{Context: t.Context()}
	opts := dimer.Options{Threads: 1, Progress: func(int64, int64) { t.Error("the ranking began") }}
	const plenty = 1 << 30
	ctx.left.Store(plenty)
	if _, err := dimer.SolveBest(ctx, g, 1, opts); err != nil {
		t.Fatal(err)
	}
	ctx.left.Store(plenty - ctx.left.Load() + 10) // the first solve, and a little more
	results, err := dimer.SolveBest(ctx, g, 2, opts)
	if !errors.Is(err, context.Canceled) || len(results) != 1 || results[0].Status != dimer.Optimal {
		t.Errorf("got %d results (%v), want the optimum alone", len(results), err)
	}
}
