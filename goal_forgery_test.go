package dimer_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/testkit"
)

// A forgery is a certificate with a goal, as JSON to tamper with.
type forgery struct {
	top, goal map[string]json.RawMessage
}

func newForgery(t *testing.T, g *dimer.Graph, r *dimer.Result) (f forgery) {
	t.Helper()
	var text bytes.Buffer
	if err := errors.Join(dimer.WriteCertificate(t.Context(), &text, g, r.Certificate), json.Unmarshal(text.Bytes(), &f.top), json.Unmarshal(f.top["goal"], &f.goal)); err != nil {
		t.Fatal(err)
	}
	return f
}

func asJSON[T any](t *testing.T, value T) json.RawMessage {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func (f forgery) verify(t *testing.T, g *dimer.Graph) (*dimer.Result, error) {
	t.Helper()
	f.top["goal"] = asJSON(t, f.goal)
	return verifyText(t, g, string(asJSON(t, f.top)))
}

// restate passes the proof off as one for a neighbouring problem, and returns its price.
func (f forgery) restate(t *testing.T, rng *rand.Rand, c goalCase) (price int64) {
	t.Helper()
	switch kind := rng.IntN(4); {
	case kind == 0 && c.opts.Capacity != nil:
		capacity := slices.Clone(c.opts.Capacity)
		capacity[rng.IntN(len(capacity))] += 2*rng.IntN(2) - 1
		f.goal["capacity"] = asJSON(t, capacity)
	case kind == 0 && c.opts.Ratio > 0:
		f.goal["ratio"] = asJSON(t, c.opts.Ratio+2*rng.IntN(2)-1)
	case kind == 1 && c.opts.Match != dimer.Any:
		f.goal["bottleneck"] = asJSON(t, !c.opts.Bottleneck)
	case kind <= 2 && c.opts.Match == dimer.Any:
		price = c.randomPrice(rng)
		f.goal["unmatched_cost"] = asJSON(t, unitsOf(t, price, c.exp-1))
		return price
	case kind == 2:
		f.top["match"] = asJSON(t, dimer.Match(rng.IntN(3)).String())
		delete(f.top, "pairs")
	default:
		f.top["maximize"] = asJSON(t, !c.opts.Maximize)
	}
	return c.price
}

// garble changes an entry of some list in the goal, or drops its last two.
func (f forgery) garble(t *testing.T, rng *rand.Rand, n int) {
	t.Helper()
	keys := slices.Sorted(maps.Keys(f.goal))
	key, list := keys[rng.IntN(len(keys))], []int(nil)
	switch {
	case json.Unmarshal(f.goal[key], &list) != nil || len(list) < 2:
		return
	case rng.IntN(2) == 0:
		list = list[:len(list)-2]
	default:
		list[rng.IntN(len(list))] = rng.IntN(n+2) - 1
	}
	f.goal[key] = asJSON(t, list)
}

// Whatever is accepted must be true. A forger may also solve the graph without some pair,
// which gives a worse matching with a proof that fails only there.
func TestForgedGoalsAreRejected(t *testing.T) {
	rejected, count := 0, testkit.Trials(4000, 100_000)
	for seed := range count {
		rng := rand.New(rand.NewPCG(uint64(seed), 19))
		c := smallGoal(t, rng)
		r, _ := dimer.Solve(t.Context(), c.g, c.opts)
		f, price := newForgery(t, c.g, r), c.price
		switch kind := rng.IntN(3); {
		case kind == 0 && len(r.Pairs) > 0:
			lesser, rules := *c.g, f.top["rules"]
			lesser.Avoid(r.Pairs[rng.IntN(len(r.Pairs))])
			r, _ = dimer.Solve(t.Context(), &lesser, c.opts)
			f = newForgery(t, &lesser, r)
			if f.top["rules"] = rules; rules == nil {
				delete(f.top, "rules")
			}
		case kind == 1:
			f.garble(t, rng, c.allowed.N)
		default:
			price = f.restate(t, rng, c)
		}
		r, err := f.verify(t, c.g)
		if errors.Is(err, dimer.ErrRejected) || errors.Is(err, dimer.ErrInvalid) {
			rejected++
			continue
		} else if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		claim, got := c.pose(r.Certificate.Problem(), price), []int64(nil)
		if r.Status != dimer.Infeasible {
			got, err = claim.judge(t, r)
		}
		if want := claim.best(); err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: accepted %v, %v; want %v", seed, claim.opts, got, err, want)
		}
	}
	if rejected < count/3 {
		t.Errorf("only %d of %d forgeries were rejected", rejected, count)
	}
}

// The pairs within a cluster that has an odd number of places owe their slack to its blossom.
// That must keep most of them out of the gadget, and excuse none that a better matching has.
func TestBlossomsOfGadgetsCoverClusters(t *testing.T) {
	const clusters, size = 2, 81
	for seed := range testkit.Trials(6, 200) {
		rng := rand.New(rand.NewPCG(uint64(seed), 21))
		points := make([][]float64, clusters*size)
		for v := range points {
			points[v] = []float64{float64(v/size)*1000 + rng.Float64(), rng.Float64()}
		}
		g, opts := dimer.NewPoints(dimer.Euclidean, points), dimer.Options{Capacity: slices.Repeat([]int{3}, len(points))}
		best, err := dimer.Solve(t.Context(), g, opts)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var ends []int
		if err := json.Unmarshal(newForgery(t, g, best).goal["gadget"], &ends); err != nil || len(ends)/2 > clusters*size*size*2/5 {
			t.Errorf("seed %d: the gadget has %d pairs, %v", seed, len(ends)/2, err)
		}
		lesser := *g
		lesser.Avoid(best.Pairs[rng.IntN(len(best.Pairs))])
		worse, err := dimer.Solve(t.Context(), &lesser, opts)
		if err != nil || worse.Cost.Cmp(best.Cost) <= 0 {
			t.Fatalf("seed %d: without a pair, %v, %v", seed, worse, err)
		}
		f := newForgery(t, &lesser, worse)
		delete(f.top, "rules")
		if _, err := f.verify(t, g); !errors.Is(err, dimer.ErrRejected) || !strings.Contains(err.Error(), "negative slack") {
			t.Errorf("seed %d: got %v", seed, err)
		}
	}
}

// A matrix takes its unit from the certificate. A coarse one must not hide the costs between
// its multiples, from a rounded price or from the floor of a bottleneck.
func TestForgedUnitsAreRejected(t *testing.T) {
	price, _ := dimer.ParseNumber("10.45")
	for name, c := range map[string]struct {
		solved, claimed []float64
		opts            dimer.Options
	}{
		"price": {[]float64{1, 99, 99, 21}, []float64{1, 99, 99, 20.6}, dimer.Options{Match: dimer.Any, UnmatchedCost: &price}},
		"floor": {[]float64{1, 9, 9, 9}, []float64{1, 8.5, 8.5, 9}, dimer.Options{Bottleneck: true}},
	} {
		solved, claimed := dimer.NewMatrix(2, 2, c.solved), dimer.NewMatrix(2, 2, c.claimed)
		r, err := dimer.Solve(t.Context(), solved, c.opts)
		truth, otherErr := dimer.Solve(t.Context(), claimed, c.opts)
		if err != nil || otherErr != nil || r.Cost.Cmp(truth.Cost) == 0 {
			t.Fatal(name, err, otherErr)
		}
		f := newForgery(t, solved, r)
		f.top["fingerprint"] = newForgery(t, claimed, truth).top["fingerprint"]
		if _, err := f.verify(t, claimed); !errors.Is(err, dimer.ErrRejected) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The vertices of a graph read from rows are numbered as they appear.
func TestGoalsHoldForShuffledRows(t *testing.T) {
	for seed := range 300 {
		rng := rand.New(rand.NewPCG(uint64(seed), 20))
		var rows []string
		for range 12 {
			u := rng.IntN(7)
			rows = append(rows, fmt.Sprintf("%d %d %d", u, (u+1+rng.IntN(6))%7, rng.IntN(20)-5))
		}
		g, opts := graphOfRows(strings.Join(rows, ", ")), dimer.Options{Match: dimer.Match(seed % 2), Bottleneck: seed%3 == 0}
		for v := range g.Vertices() {
			number, _ := strconv.Atoi(g.Name(v))
			opts.Capacity = append(opts.Capacity, 1+number%3)
		}
		r, _ := dimer.Solve(t.Context(), g, opts)
		rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		if err := verifyThroughFile(t, g, graphOfRows(strings.Join(rows, ", ")), r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestGoalsRefuseMistakes(t *testing.T) {
	one, negative := dimer.Int(1), dimer.Int(-1)
	for _, opts := range []dimer.Options{
		{Capacity: []int{1}},
		{Capacity: []int{1, 1, 1, -1}},
		{Ratio: -1},
		{Ratio: 2}, // on one side
		{UnmatchedCost: &one},
		{UnmatchedCost: &negative, Match: dimer.Any},
		{Bottleneck: true, Match: dimer.Any},
		{Bottleneck: true, Method: dimer.BP},
	} {
		_, err := dimer.Solve(t.Context(), square(), opts)
		_, bestErr := dimer.SolveBest(t.Context(), square(), 2, opts)
		_, relaxErr := dimer.Relax(t.Context(), square(), opts)
		_, againErr := dimer.NewSolver(square(), opts).Solve(t.Context())
		for _, err := range []error{err, bestErr, relaxErr, againErr} {
			if !errors.Is(err, dimer.ErrInvalid) {
				t.Errorf("%+v: got %v", opts, err)
			}
		}
	}
}
