package dimer_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/testkit"
)

// A goalCase is a ruled case with a goal, in plain terms. Costs are negated to maximise.
type goalCase struct {
	ruledCase
	opts     dimer.Options
	sign     int64
	costs    map[[2]int]int64 // of the best edge of each pair
	capacity []int
	filled   []bool // the vertices that must be in as many pairs as their capacity
	price    int64  // of an empty place, in tenths of a unit
}

// pose returns the case of a problem, whose unmatched cost is price.
func (r ruledCase) pose(opts dimer.Options, price int64) goalCase {
	n, left := r.allowed.N, (*instance.Handle)(r.g).Stored().Left
	c := goalCase{ruledCase: r, opts: opts, sign: 1, costs: map[[2]int]int64{}, capacity: opts.Capacity, price: price}
	if opts.Maximize {
		c.sign = -1
	}
	for e, u := range c.allowed.U {
		key, cost := [2]int{int(u), int(c.allowed.V[e])}, c.sign*c.allowed.Cost[e]
		if old, ok := c.costs[key]; !ok || cost < old {
			c.costs[key] = cost
		}
	}
	c.filled = slices.Repeat([]bool{opts.Match == dimer.Perfect}, n)
	if c.capacity == nil {
		c.capacity = slices.Repeat([]int{1}, n)
	}
	for v := 0; v < n && opts.Ratio > 0; v++ {
		if (v < left) == (2*left <= n) {
			c.capacity[v] = opts.Ratio
		} else {
			c.filled[v] = false
		}
	}
	return c
}

// randomPrice returns a price for a place, such that two are worth about one of the costs.
func (r ruledCase) randomPrice(rng *rand.Rand) int64 {
	if len(r.allowed.Cost) == 0 {
		return 0
	}
	return max(0, 5*r.allowed.Cost[rng.IntN(len(r.allowed.Cost))]+rng.Int64N(2)*(rng.Int64N(11)-5))
}

func randomGoal(t *testing.T, rng *rand.Rand, n int) goalCase {
	t.Helper()
	r, price := randomRuled(t, rng, n), int64(0)
	opts := dimer.Options{Match: dimer.Match(rng.IntN(4)), Maximize: rng.IntN(3) == 0}
	switch kind := rng.IntN(5); {
	case kind == 0:
	case kind <= 2 && (*instance.Handle)(r.g).Stored().Left > 0:
		opts.Ratio = 1 + rng.IntN(3)
	default:
		choices := [][]int{{2}, {1, 2}, {1, 1, 2, 3}, {0, 1, 2, 2, 3, 9}, {1, 1, 2, 3, 40}}[rng.IntN(5)]
		for range n {
			opts.Capacity = append(opts.Capacity, choices[rng.IntN(len(choices))])
		}
	}
	if opts.Match == dimer.Exactly {
		opts.Pairs = rng.IntN(n)
	}
	plain := opts.Capacity == nil && opts.Ratio == 0
	if opts.Match != dimer.Any {
		opts.Bottleneck = plain || rng.IntN(3) == 0
	} else if plain || rng.IntN(3) > 0 {
		price = r.randomPrice(rng)
		opts.UnmatchedCost = new(unitsOf(t, price, r.exp-1))
	}
	return r.pose(opts, price)
}

// smallGoal returns a case that exhaustive search can take.
func smallGoal(t *testing.T, rng *rand.Rand) goalCase {
	t.Helper()
	for {
		if c := randomGoal(t, rng, 2+rng.IntN(7)); len(c.costs) <= 16 {
			return c
		}
	}
}

// score returns what ranks a matching, the least first, or nil if it does not compete.
func (c *goalCase) score(pairs [][2]int) []int64 {
	empty, total, worst := slices.Clone(c.capacity), int64(0), int64(-1<<62)
	for _, p := range pairs {
		empty[p[0]]--
		empty[p[1]]--
		total, worst = total+10*c.costs[p], max(worst, c.costs[p])
	}
	for v, places := range empty {
		if places < 0 || places > 0 && c.filled[v] {
			return nil
		}
		total += c.price * int64(places)
	}
	score := []int64{0, 0, total}
	if c.opts.Match == dimer.Exactly && len(pairs) != c.opts.Pairs {
		return nil
	}
	if c.opts.Match == dimer.Maximum {
		score[0] = -int64(len(pairs))
	}
	if c.opts.Bottleneck {
		score[1] = worst
	}
	return score
}

// best returns the least score of all sets of pairs within the capacities, or nil.
func (c *goalCase) best() (best []int64) {
	all, empty := slices.Collect(maps.Keys(c.costs)), slices.Clone(c.capacity)
	var extend func(chosen, rest [][2]int)
	extend = func(chosen, rest [][2]int) {
		if score := c.score(chosen); score != nil && (best == nil || slices.Compare(score, best) < 0) {
			best = score
		}
		for i, p := range rest {
			if empty[p[0]] > 0 && empty[p[1]] > 0 {
				empty[p[0]], empty[p[1]] = empty[p[0]]-1, empty[p[1]]-1
				extend(append(chosen, p), rest[i+1:])
				empty[p[0]], empty[p[1]] = empty[p[0]]+1, empty[p[1]]+1
			}
		}
	}
	extend(nil, all)
	return best
}

// judge returns the score of a result, after checking what it states against its pairs.
func (c *goalCase) judge(t *testing.T, r *dimer.Result) ([]int64, error) {
	t.Helper()
	var pairs [][2]int
	total := int64(0)
	for _, p := range r.Pairs {
		key := [2]int{p.U, p.V}
		cost, exists := c.costs[key]
		if !exists || slices.Contains(pairs, key) || p.Cost.Cmp(unitsOf(t, c.sign*cost, c.exp)) != 0 {
			return nil, fmt.Errorf("the pair %v is wrong", p)
		}
		pairs, total = append(pairs, key), total+cost
	}
	score := c.score(pairs)
	switch {
	case score == nil || r.Status != dimer.Optimal || r.Cost.Cmp(unitsOf(t, c.sign*total, c.exp)) != 0:
		return nil, fmt.Errorf("%+v is no answer", r)
	case c.opts.UnmatchedCost != nil && r.Objective.Cmp(unitsOf(t, c.sign*score[2], c.exp-1)) != 0:
		return nil, fmt.Errorf("the objective is %v", r.Objective)
	case c.opts.Bottleneck && len(pairs) > 0 && r.Worst.Cmp(unitsOf(t, c.sign*score[1], c.exp)) != 0:
		return nil, fmt.Errorf("the worst pair is %v", r.Worst)
	}
	return score, nil
}

func TestGoalsAgreeWithExhaustiveSearch(t *testing.T) {
	solved, count := 0, testkit.Trials(4000, 100_000)
	for seed := range count {
		rng := rand.New(rand.NewPCG(uint64(seed), 16))
		c := smallGoal(t, rng)
		r, err := dimer.Solve(t.Context(), c.g, c.opts)
		var got []int64
		if errors.Is(err, dimer.ErrInfeasible) && r.Shortage.Most < r.Shortage.Wanted {
			err = nil
		} else if err == nil {
			got, err = c.judge(t, r)
			solved++
		}
		if want := c.best(); err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: got %v, %v; want %v", seed, c.opts, got, err, want)
		}
		if err := verifyThroughFile(t, c.g, c.g, r); err != nil {
			t.Fatalf("seed %d, %+v: %v", seed, c.opts, err)
		}
	}
	if solved < count/2 {
		t.Errorf("only %d of %d problems had an answer", solved, count)
	}
}

// These sizes take rounds of pricing. The list with a triangle added, whose vertices have
// no places, must go through the gadget, so two sides are solved by both engines.
func TestGoalsAgreeWithTheirList(t *testing.T) {
	for seed := range testkit.Trials(150, 3000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 17))
		n := 30 + rng.IntN(60)
		c := randomGoal(t, rng, n)
		r, err := dimer.Solve(t.Context(), c.g, c.opts)
		list, opts := dimer.NewGraph(n+3), c.opts
		for e, u := range c.allowed.U {
			list.AddEdgeNumber(int(u), int(c.allowed.V[e]), unitsOf(t, c.allowed.Cost[e], c.exp))
		}
		list.AddEdges([]int{n, n, n + 1}, []int{n + 1, n + 2, n + 2}, []int64{0, 0, 0})
		opts.Capacity, opts.Ratio = append(slices.Clone(c.capacity), 0, 0, 0), 0
		if c.opts.Ratio > 0 && opts.Match == dimer.Perfect {
			left := (*instance.Handle)(c.g).Stored().Left
			opts.Match, opts.Pairs = dimer.Exactly, c.opts.Ratio*min(left, n-left)
		}
		other, otherErr := dimer.Solve(t.Context(), list, opts)
		if errors.Is(err, dimer.ErrInfeasible) && errors.Is(otherErr, dimer.ErrInfeasible) {
			continue
		}
		if err != nil || otherErr != nil {
			t.Fatalf("seed %d, %+v: %v; as a list, %v", seed, c.opts, err, otherErr)
		}
		got, err := c.judge(t, r)
		want, otherErr := c.judge(t, other)
		if err := errors.Join(err, otherErr, verifyThroughFile(t, c.g, c.g, r)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: got %v, and as a list %v: %v", seed, c.opts, got, want, err)
		}
		c.opts.Threads = 1
		if alone, _ := dimer.Solve(t.Context(), c.g, c.opts); !reflect.DeepEqual(alone.Pairs, r.Pairs) {
			t.Fatalf("seed %d: one thread gives other pairs", seed)
		}
	}
}

func TestSolveBestRanksTheLargestMatchings(t *testing.T) {
	for seed := range testkit.Trials(500, 20_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 18))
		c, k := randomGoal(t, rng, 2+rng.IntN(7)), 1+rng.IntN(20)
		var want []int64
		size := 0
		var extend func(used, pairs int, total int64, rest [][2]int)
		extend = func(used, pairs int, total int64, rest [][2]int) {
			if pairs > size {
				want, size = nil, pairs
			}
			if pairs == size {
				want = append(want, total)
			}
			for i, p := range rest {
				if ends := 1<<p[0] | 1<<p[1]; used&ends == 0 {
					extend(used|ends, pairs+1, total+c.costs[p], rest[i+1:])
				}
			}
		}
		extend(0, 0, 0, slices.Collect(maps.Keys(c.costs)))
		slices.Sort(want)
		results, err := dimer.SolveBest(t.Context(), c.g, k, dimer.Options{Match: dimer.Maximum, Maximize: c.opts.Maximize})
		if err != nil || len(results) != min(k, len(want)) {
			t.Fatalf("seed %d: %d of %d matchings for k = %d: %v", seed, len(results), len(want), k, err)
		}
		seen := map[string]bool{}
		for i, r := range results {
			key := fmt.Sprint(r.Pairs)
			if r.Cost.Cmp(unitsOf(t, c.sign*want[i], c.exp)) != 0 || seen[key] || len(r.Pairs) != size || len(r.Unmatched) != c.allowed.N-2*size {
				t.Fatalf("seed %d: matching %d is %s at %v, want a new one at %v units", seed, i, key, r.Cost, want[i])
			}
			seen[key] = true
		}
	}
}

// Some of these costs and prices are too wide for the engine for two sides.
func TestGoalsTakeCostsOfAnySize(t *testing.T) {
	for seed := range testkit.Trials(300, 10_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 21))
		c := smallGoal(t, rng)
		n, left := c.allowed.N, (*instance.Handle)(c.g).Stored().Left
		c.g, c.exp = dimer.NewGraph(n), []int{25, 40, 350}[seed%3]
		if left > 0 {
			c.g = dimer.NewBipartite(left, n-left)
		}
		for e, u := range c.allowed.U {
			c.g.AddEdgeNumber(int(u), int(c.allowed.V[e]), unitsOf(t, c.allowed.Cost[e], c.exp))
		}
		if c.opts.UnmatchedCost != nil {
			c.opts.UnmatchedCost = new(unitsOf(t, c.price, c.exp-1))
		}
		r, err := dimer.Solve(t.Context(), c.g, c.opts)
		var got []int64
		if err == nil {
			got, err = c.judge(t, r)
		}
		if want := c.best(); err != nil && !errors.Is(err, dimer.ErrInfeasible) || !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: got %v, %v; want %v", seed, c.opts, got, err, want)
		}
	}
}
