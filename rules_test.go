package dimer_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/testkit"
)

// A ruledCase is a graph with rules, and the edges that a plain reading of them leaves.
type ruledCase struct {
	g       *dimer.Graph
	allowed graph.Graph
	exp     int // costs count units of 10^exp
}

func unitsOf(t *testing.T, units int64, exp int) dimer.Number {
	t.Helper()
	x, err := dimer.ParseNumber(fmt.Sprintf("%de%d", units, exp))
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// randomCosts returns a list, a matrix or a point set, with all its edges.
func randomCosts(t *testing.T, rng *rand.Rand, n int) ruledCase {
	t.Helper()
	c, left := ruledCase{allowed: graph.Graph{N: n}, exp: -1}, 0
	if rng.IntN(2) == 0 {
		left = []int{n / 2, 1 + rng.IntN(n-1)}[rng.IntN(2)]
	}
	eachPair := func(do func(u, v int)) {
		for u := 0; u < n && (left == 0 || u < left); u++ {
			for v := max(u+1, left); v < n; v++ {
				do(u, v)
			}
		}
	}
	spread := []int64{2, 10, 1000}[rng.IntN(3)]
	switch rng.IntN(4) {
	case 0:
		c.g = dimer.NewGraph(n)
		if left > 0 {
			c.g = dimer.NewBipartite(left, n-left)
		}
		eachPair(func(u, v int) {
			for range rng.IntN(3) {
				cost := rng.Int64N(spread) - spread/4
				c.g.AddEdgeNumber(u, v, unitsOf(t, cost, c.exp))
				c.allowed.Add(int32(u), int32(v), cost)
			}
		})
	case 1:
		if rng.IntN(2) == 0 {
			c.exp, spread = -15, 1e15 // floats, and no short decimals
		}
		values, absent := slices.Repeat([]float64{math.NaN()}, n*n), rng.IntN(2)
		eachPair(func(u, v int) {
			if cost := rng.Int64N(spread) - spread/4; rng.IntN(8) >= absent {
				x := unitsOf(t, cost+spread, c.exp).Float64()
				if exact, _ := dimer.ParseNumber(strconv.FormatFloat(x, 'e', -1, 64)); exact.Cmp(unitsOf(t, cost+spread, c.exp)) != 0 {
					return
				}
				values[u*n+v], values[v*n+u] = x, x
				c.allowed.Add(int32(u), int32(v), cost+spread)
			}
		})
		c.g = dimer.NewSymmetricMatrix(n, values)
		if left > 0 {
			var block []float64
			for u := range left {
				block = append(block, values[u*n+left:u*n+n]...)
			}
			c.g = dimer.NewMatrix(left, n-left, block)
		}
	default:
		points, metric, dim := make([][]float64, n), dimer.Metric(rng.IntN(3)), []int{1, 2, 2, 6}[rng.IntN(4)]
		if metric == dimer.Haversine {
			dim = 2
		}
		for v := range points {
			for range dim {
				points[v] = append(points[v], float64(rng.Int64N(spread))/16)
			}
		}
		c.g = dimer.NewPoints(metric, points)
		if left > 0 {
			c.g = dimer.NewBipartitePoints(metric, points[:left], points[left:])
		}
		set := (*instance.Handle)(c.g).Stored().Points
		c.exp = set.Exp
		eachPair(func(u, v int) { c.allowed.Add(int32(u), int32(v), set.Cost(u, v)) })
	}
	return c
}

func (c *ruledCase) keep(allows func(u, v int32, cost int64) bool) {
	kept := graph.Graph{N: c.allowed.N}
	for e, u := range c.allowed.U {
		if v, cost := c.allowed.V[e], c.allowed.Cost[e]; allows(u, v, cost) {
			kept.Add(u, v, cost)
		}
	}
	c.allowed = kept
}

// randomRuled returns a case of n vertices with a random mix of rules.
func randomRuled(t *testing.T, rng *rand.Rand, n int) ruledCase {
	t.Helper()
	c := randomCosts(t, rng, n)
	if costs := c.allowed.Cost; len(costs) > 0 && rng.IntN(2) == 0 {
		// The limit is a cost, or half a unit beyond one.
		limit, half := costs[rng.IntN(len(costs))], 5*rng.Int64N(2)
		if rng.IntN(3) > 0 {
			for range rng.IntN(n) / 4 {
				limit = min(limit, costs[rng.IntN(len(costs))])
			}
			c.g.SetMaxCost(unitsOf(t, 10*limit+half, c.exp-1))
			c.keep(func(_, _ int32, cost int64) bool { return cost <= limit })
		} else {
			c.g.SetMinCost(unitsOf(t, 10*limit-half, c.exp-1))
			c.keep(func(_, _ int32, cost int64) bool { return cost >= limit })
		}
	}
	for range max(0, rng.IntN(5)-2) {
		tenths, values, span := make([]int, n), make([]float64, n), 2+rng.IntN(4*n)
		for v := range tenths {
			tenths[v] = rng.IntN(span)
			values[v] = float64(tenths[v]) / 10
		}
		width := rng.IntN(1 + span>>rng.IntN(1+n/16))
		c.g.AddCaliper("age", values, float64(width)/10)
		c.keep(func(u, v int32, _ int64) bool { return max(tenths[u]-tenths[v], tenths[v]-tenths[u]) <= width })
	}
	for range max(0, rng.IntN(6)-3) {
		labels, kinds := make([]string, n), 1+rng.IntN(3)
		for v := range labels {
			labels[v] = strconv.Itoa(rng.IntN(kinds))
		}
		c.g.AddExact("site", labels)
		c.keep(func(u, v int32, _ int64) bool { return labels[u] == labels[v] })
	}
	if rng.IntN(3) == 0 {
		pairs, avoided := make([]dimer.Pair, rng.IntN(2*n)), map[[2]int32]bool{}
		for i := range pairs {
			u, v := rng.IntN(n), rng.IntN(n)
			pairs[i], avoided[[2]int32{int32(min(u, v)), int32(max(u, v))}] = dimer.Pair{U: u, V: v}, true
		}
		c.g.Avoid(pairs...)
		c.keep(func(u, v int32, _ int64) bool { return !avoided[[2]int32{u, v}] })
	}
	return c
}

// verifyThroughFile checks a result's certificate after writing and reading it.
func verifyThroughFile(t *testing.T, written, checked *dimer.Graph, r *dimer.Result) error {
	t.Helper()
	var file bytes.Buffer
	if err := dimer.WriteCertificate(t.Context(), &file, written, r.Certificate); err != nil {
		t.Fatal(err)
	}
	c, err := dimer.ReadCertificateFor(t.Context(), &file, checked)
	if err == nil {
		_, err = dimer.Verify(t.Context(), checked, c)
	}
	return err
}

func TestRulesAgreeWithExhaustiveSearch(t *testing.T) {
	count := testkit.Trials(3000, 100_000)
	for seed := range count {
		rng := rand.New(rand.NewPCG(uint64(seed), 15))
		c := randomRuled(t, rng, 2+rng.IntN(11))
		opts, sign := dimer.Options{Maximize: rng.IntN(3) == 0}, int64(1)
		if opts.Maximize {
			sign = -1
		}
		for e := range c.allowed.Cost {
			c.allowed.Cost[e] *= sign
		}
		for problem, want := range testkit.Answers(&c.allowed, rng) {
			opts.Match, opts.Pairs = dimer.Match(problem.Match), problem.Pairs
			opts.Method = dimer.Exact
			if opts.Match == dimer.Perfect && seed%5 == 0 {
				opts.Method = dimer.BP
			}
			r, err := dimer.Solve(t.Context(), c.g, opts)
			switch {
			case want == testkit.None && errors.Is(err, dimer.ErrInfeasible):
			case err != nil || want == testkit.None || r.Status != dimer.Optimal || r.Cost.Cmp(unitsOf(t, sign*want, c.exp)) != 0:
				t.Fatalf("seed %d, %+v: got %+v, %v; want %d units", seed, opts, r, err, sign*want)
			}
			if err := verifyThroughFile(t, c.g, c.g, r); err != nil {
				t.Fatalf("seed %d, %+v: %v", seed, opts, err)
			}
		}
	}
}

// These sizes reach the trees, the tables and the sieve, and take rounds of pricing.
func TestRulesAgreeWithTheirList(t *testing.T) {
	count := testkit.Trials(150, 2000)
	for seed := range count {
		rng := rand.New(rand.NewPCG(uint64(seed), 16))
		n := 20 + rng.IntN(40<<rng.IntN(4))
		c, list := randomRuled(t, rng, n), dimer.NewGraph(n)
		for e, u := range c.allowed.U {
			list.AddEdgeNumber(int(u), int(c.allowed.V[e]), unitsOf(t, c.allowed.Cost[e], c.exp))
		}
		maximize := rng.IntN(4) == 0
		for _, opts := range []dimer.Options{{}, {Match: dimer.Maximum}, {Match: dimer.Any}, {Match: dimer.Exactly, Pairs: rng.IntN(n / 2)}} {
			opts.Maximize = maximize
			want, _ := dimer.Solve(t.Context(), list, opts)
			got, err := dimer.Solve(t.Context(), c.g, opts)
			if got == nil || got.Status != want.Status || got.Cost.Cmp(want.Cost) != 0 {
				t.Fatalf("seed %d, %+v: got %v; want %s at %v", seed, opts, err, want.Status, want.Cost)
			}
			opts.Threads = 1
			if alone, _ := dimer.Solve(t.Context(), c.g, opts); !slices.Equal(alone.Unmatched, got.Unmatched) {
				t.Fatalf("seed %d, %+v: threads change the result", seed, opts)
			}
		}
	}
}

// A proof for a graph with fewer rules must fail where a pair breaks one, and one for a
// graph with more rules where those hid a better matching.
func TestCheckerAppliesTheRules(t *testing.T) {
	broken := 0
	for seed := range uint64(1500) {
		n := 2 + int(seed%12)
		if seed%10 == 0 {
			n *= 12
		}
		plain := randomCosts(t, rand.New(rand.NewPCG(seed, 17)), n).g
		ruled := randomRuled(t, rand.New(rand.NewPCG(seed, 17)), n).g
		opts := dimer.Options{Match: dimer.Maximum, Maximize: seed%3 == 0}
		free, err := dimer.Solve(t.Context(), plain, opts)
		bound, boundErr := dimer.Solve(t.Context(), ruled, opts)
		if err := errors.Join(err, boundErr); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if free.Cost.Cmp(bound.Cost) == 0 && len(free.Pairs) == len(bound.Pairs) {
			continue
		}
		broken++
		if _, err := dimer.Verify(t.Context(), ruled, free.Certificate); !errors.Is(err, dimer.ErrRejected) {
			t.Fatalf("seed %d: a pair breaks a rule, and got %v", seed, err)
		}
		if _, err := dimer.Verify(t.Context(), plain, bound.Certificate); !errors.Is(err, dimer.ErrRejected) {
			t.Fatalf("seed %d: a better matching exists, and got %v", seed, err)
		}
		for _, err := range []error{verifyThroughFile(t, plain, ruled, free), verifyThroughFile(t, ruled, plain, bound)} {
			if !errors.Is(err, dimer.ErrRejected) || !strings.Contains(err.Error(), "different rules") {
				t.Fatalf("seed %d: the file is for other rules, and got %v", seed, err)
			}
		}
	}
	if broken < 300 {
		t.Errorf("the rules changed only %d answers", broken)
	}
}

// hidePair solves less without a pair of the first result, and reports whether that is worse.
// If so, its proof must be rejected for full, which has the pair.
func hidePair(t *testing.T, seed uint64, full, less *dimer.Graph, opts dimer.Options, first *dimer.Result, pair dimer.Pair) (*dimer.Result, bool) {
	t.Helper()
	less.Avoid(pair)
	worse, err := dimer.Solve(t.Context(), less, opts)
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	if len(worse.Pairs) == len(first.Pairs) && worse.Cost.Cmp(first.Cost) == 0 {
		return worse, false
	}
	if _, err := dimer.Verify(t.Context(), full, worse.Certificate); !errors.Is(err, dimer.ErrRejected) {
		t.Fatalf("seed %d: the pair %v does better, and got %v", seed, pair, err)
	}
	return worse, true
}

// Hiding one chosen pair from the solver leaves a proof that only this pair refutes. It is
// the best or the worst, and lies on a limit, where a scan is most likely to pass over it.
func TestCheckerFindsOneHiddenPair(t *testing.T) {
	hidden := 0
	for seed := range uint64(testkit.Trials(400, 10_000)) {
		n, opts := 4+int(seed%20)*6, dimer.Options{Match: dimer.Maximum, Maximize: seed%3 == 0}
		graph := func() *dimer.Graph { return randomRuled(t, rand.New(rand.NewPCG(seed, 18)), n).g }
		first, err := dimer.Solve(t.Context(), graph(), opts)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(first.Pairs) == 0 {
			continue
		}
		slices.SortFunc(first.Pairs, func(a, b dimer.Pair) int { return a.Cost.Cmp(b.Cost) })
		pair, full, less := first.Pairs[len(first.Pairs)-1], graph(), graph()
		limit := (*dimer.Graph).SetMaxCost
		if opts.Maximize != (seed%7 == 0) {
			pair, limit = first.Pairs[0], (*dimer.Graph).SetMinCost
		}
		limit(full, pair.Cost)
		limit(less, pair.Cost)
		worse, mattered := hidePair(t, seed, full, less, opts, first, pair)
		if !mattered {
			continue
		}
		hidden++
		if len(worse.Pairs) == len(first.Pairs) {
			continue
		}
		// A proof of infeasibility has no duals, so the barrier's components alone must show the pair.
		none, err := dimer.Solve(t.Context(), less, dimer.Options{Match: dimer.Exactly, Pairs: len(first.Pairs)})
		if !errors.Is(err, dimer.ErrInfeasible) {
			t.Fatalf("seed %d: got %v, want infeasible", seed, err)
		}
		if _, err := dimer.Verify(t.Context(), full, none.Certificate); !errors.Is(err, dimer.ErrRejected) {
			t.Fatalf("seed %d: the pair %v crosses the barrier, and got %v", seed, pair, err)
		}
	}
	if hidden < 100 {
		t.Errorf("only %d hidden pairs mattered", hidden)
	}
}

// A tight limit turns a large matrix into a list.
func TestTightLimitOnAMatrix(t *testing.T) {
	const n = 260
	for seed := range uint64(testkit.Trials(12, 300)) {
		rng := rand.New(rand.NewPCG(seed, 19))
		rows, maximize, limit := []int{n, 40, n}[seed%3], seed%4 == 0, float64(seed%6)*3.5
		values, list := make([]float64, rows*n), dimer.NewBipartite(rows, n)
		for k := range values {
			values[k] = []float64{rng.Float64() * 1000, float64(rng.IntN(1000)), float64(rng.IntN(4000)) / 4}[seed/2%3]
		}
		g := dimer.NewMatrix(rows, n, values)
		if seed%3 == 2 {
			for k := range values {
				values[k] = values[min(k, k%n*n+k/n)]
			}
			g, list, rows = dimer.NewSymmetricMatrix(n, values), dimer.NewGraph(n), 0
		}
		setLimit := g.SetMaxCost
		if maximize {
			setLimit, limit = g.SetMinCost, 1000-limit
		}
		setLimit(unitsOf(t, int64(10*limit), -1))
		for k, x := range values {
			if u, v := k/n, rows+k%n; u < v && (x == limit || x > limit == maximize) {
				list.AddEdgeFloat(u, v, x)
			}
		}
		for _, opts := range []dimer.Options{{}, {Match: dimer.Maximum}, {Match: dimer.Any}, {Match: dimer.Exactly, Pairs: 10}} {
			opts.Maximize = maximize
			want, _ := dimer.Solve(t.Context(), list, opts)
			if got, err := dimer.Solve(t.Context(), g, opts); got == nil || got.Status != want.Status || got.Cost.Cmp(want.Cost) != 0 {
				t.Fatalf("seed %d, %+v: got %v; want %s at %v", seed, opts, err, want.Status, want.Cost)
			}
		}
	}
}
