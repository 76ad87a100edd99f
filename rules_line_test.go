package dimer_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/testkit"
)

// randomStudy returns two sides on a line, of which the first may crowd at one end, under a
// random mix of rules. A caliper may be on the score itself, follow it loosely, or ignore it.
func randomStudy(t *testing.T, rng *rand.Rand, n int) ruledCase {
	t.Helper()
	left := []int{n / 2, 1 + n/4, 1 + rng.IntN(n-1)}[rng.IntN(3)]
	left = min(left, n-1)
	span, crowding := []int{4, n, 1000 * n}[rng.IntN(3)], rng.IntN(3)
	scores, points := make([]int, n), make([][]float64, n)
	for v := range scores {
		scores[v] = rng.IntN(span)
		for k := 0; k < crowding && v < left; k++ {
			scores[v] = max(scores[v], rng.IntN(span))
		}
		points[v] = []float64{float64(scores[v])}
	}
	c := ruledCase{g: dimer.NewBipartitePoints(dimer.Euclidean, points[:left], points[left:]), allowed: graph.Graph{N: n}}
	set := (*instance.Handle)(c.g).Stored().Points
	c.exp = set.Exp
	for u := range left {
		for v := left; v < n; v++ {
			c.allowed.Add(int32(u), int32(v), set.Cost(u, v))
		}
	}
	if rng.IntN(3) == 0 { // the pairs that would be the best
		best, err := dimer.Solve(t.Context(), c.g, dimer.Options{Match: dimer.Maximum})
		if err != nil {
			t.Fatal(err)
		}
		c.g.Avoid(best.Pairs...)
		mate := slices.Repeat([]int{-1}, n)
		for _, p := range best.Pairs {
			mate[p.U] = p.V
		}
		c.keep(func(u, v int32, _ int64) bool { return mate[u] != int(v) })
	}
	short := func() int64 { return slices.Max(append(c.allowed.Cost, 0)) * rng.Int64N(64) >> (6 + rng.IntN(5)) }
	if most := short(); rng.IntN(3) == 0 {
		c.g.SetMaxCost(unitsOf(t, most, c.exp))
		c.keep(func(_, _ int32, cost int64) bool { return cost <= most })
	}
	if least := short(); rng.IntN(8) == 0 {
		c.g.SetMinCost(unitsOf(t, least, c.exp))
		c.keep(func(_, _ int32, cost int64) bool { return cost >= least })
	}
	for range rng.IntN(4) {
		values, slope, noise := make([]float64, n), rng.IntN(3)-1, []int{1, 1 + span/8, span}[rng.IntN(3)]
		for v := range values {
			values[v] = float64(slope*scores[v] + rng.IntN(noise))
		}
		width := float64(rng.IntN(1 + span>>rng.IntN(4)))
		c.g.AddCaliper("age", values, width)
		c.keep(func(u, v int32, _ int64) bool { return max(values[u]-values[v], values[v]-values[u]) <= width })
	}
	if rng.IntN(4) == 0 {
		labels := make([]string, n)
		for v := range labels {
			labels[v] = strconv.Itoa(rng.IntN(3))
		}
		c.g.AddExact("site", labels)
		c.keep(func(u, v int32, _ int64) bool { return labels[u] == labels[v] })
	}
	return c
}

func TestRulesOnALineAgreeWithExhaustiveSearch(t *testing.T) {
	for seed := range testkit.Trials(1500, 100_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 20))
		c := randomStudy(t, rng, 2+rng.IntN(11))
		for problem, want := range testkit.Answers(&c.allowed, rng) {
			r, err := dimer.Solve(t.Context(), c.g, dimer.Options{Match: dimer.Match(problem.Match), Pairs: problem.Pairs})
			switch {
			case want == testkit.None && errors.Is(err, dimer.ErrInfeasible):
			case err != nil || want == testkit.None || r.Cost.Cmp(unitsOf(t, want, c.exp)) != 0:
				t.Fatalf("seed %d, %+v: got %+v, %v; want %d units", seed, problem, r, err, want)
			}
		}
	}
}

// These sizes reach many lanes, long paths and walks that are left off.
func TestRulesOnALineAgreeWithTheirList(t *testing.T) {
	for seed := range testkit.Trials(200, 5000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 21))
		n := 20 + rng.IntN(40<<rng.IntN(4))
		c, list := randomStudy(t, rng, n), dimer.NewGraph(n)
		for e, u := range c.allowed.U {
			list.AddEdgeNumber(int(u), int(c.allowed.V[e]), unitsOf(t, c.allowed.Cost[e], c.exp))
		}
		opts := dimer.Options{Match: dimer.Maximum, Maximize: seed%8 == 7}
		want, listErr := dimer.Solve(t.Context(), list, opts)
		got, err := dimer.Solve(t.Context(), c.g, opts)
		if err := errors.Join(err, listErr); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(got.Pairs) != len(want.Pairs) || got.Cost.Cmp(want.Cost) != 0 {
			t.Fatalf("seed %d: got %d pairs at %v; want %d at %v", seed, len(got.Pairs), got.Cost, len(want.Pairs), want.Cost)
		}
	}
}

// Hiding one pair from the solver leaves a proof that only this pair refutes, among many
// forbidden ones that lack slack too.
func TestCheckerFindsOneHiddenPairOnALine(t *testing.T) {
	hidden := 0
	for seed := range uint64(testkit.Trials(600, 20_000)) {
		study := func() *dimer.Graph { return randomStudy(t, rand.New(rand.NewPCG(seed, 22)), 4+int(seed%20)*5).g }
		full, less, opts := study(), study(), dimer.Options{Match: dimer.Maximum, Maximize: seed%7 == 0}
		first, err := dimer.Solve(t.Context(), full, opts)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(first.Pairs) == 0 {
			continue
		}
		pair := first.Pairs[int(seed/20)%len(first.Pairs)]
		if _, mattered := hidePair(t, seed, full, less, opts, first, pair); mattered {
			hidden++
		}
	}
	if hidden < 100 {
		t.Errorf("only %d hidden pairs mattered", hidden)
	}
}

// A least cost sends every row far from the sweep's partner, so the repair gives way to the
// general engine.
func TestLeastCostOnALine(t *testing.T) {
	const n, span, least = 300, 100_000, 30_000
	rng, points := rand.New(rand.NewPCG(1, 23)), make([][]float64, 2*n)
	for v := range points {
		points[v] = []float64{float64(rng.IntN(span))}
	}
	g, list := dimer.NewBipartitePoints(dimer.Euclidean, points[:n], points[n:]), dimer.NewBipartite(n, n)
	g.SetMinCost(unitsOf(t, least, 0))
	for u := range n {
		for v := n; v < 2*n; v++ {
			if cost := int64(math.Abs(points[u][0] - points[v][0])); cost >= least {
				list.AddEdgeNumber(u, v, unitsOf(t, cost, 0))
			}
		}
	}
	want, listErr := dimer.Solve(t.Context(), list, dimer.Options{})
	got, err := dimer.Solve(t.Context(), g, dimer.Options{})
	if err := errors.Join(err, listErr); err != nil {
		t.Fatal(err)
	}
	if got.Cost.Cmp(want.Cost) != 0 {
		t.Errorf("got the cost %v, want %v", got.Cost, want.Cost)
	}
}
