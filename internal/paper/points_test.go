package paper

import (
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve"
	"github.com/dimer-go/dimer/internal/testkit"
)

// clusters returns n points in small clusters, whose nearest neighbours mislead, and
// the same graph with every pair stored.
func clusters(t *testing.T, rng *rand.Rand, n, left int) (points, stored *instance.Instance) {
	var coords []float64
	var x, y float64
	for range n {
		if rng.IntN(12) == 0 {
			x, y = 30*rng.Float64(), 30*rng.Float64()
		}
		coords = append(coords, x+rng.Float64(), y+rng.Float64())
	}
	set, err := metric.New(metric.Euclidean, 2, coords)
	if err != nil {
		t.Fatal(err)
	}
	stored = &instance.Instance{N: n}
	stored.Costs.Exp = set.Exp
	for u := 0; u < n && (left == 0 || u < left); u++ {
		for v := max(u+1, left); v < n; v++ {
			stored.U, stored.V = append(stored.U, int32(u)), append(stored.V, int32(v))
			stored.Costs.Units = append(stored.Costs.Units, set.Cost(u, v))
		}
	}
	return &instance.Instance{N: n, Points: set, Left: left}, stored
}

// Without ties the heuristic has one course, which pricing must not change.
func TestPricingAgreesWithStoringEveryPair(t *testing.T) {
	ctx, missed := t.Context(), 0
	for seed := range testkit.Trials(150, 5000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 41))
		n, left := 2+rng.IntN(150), 0
		opts := Options{Messages: seed%2 == 1, Seed: uint64(seed)}
		switch seed % 10 {
		case 0, 1:
			n, left = 2+n/8*2, 1+n/8
		case 2, 3:
			n, opts.Maximize = 2+n/4, true
		}
		points, stored := clusters(t, rng, n, left)
		flow := Options{Options: opts.Options}
		relaxed, err := Relax(ctx, points, opts)
		if want, wantErr := Relax(ctx, stored, flow); err != nil || wantErr != nil || relaxed.Value.Cmp(want.Value) != 0 {
			t.Fatalf("seed %d: the relaxation is %+v (%v), want %+v (%v)", seed, relaxed, err, want, wantErr)
		}
		if n%2 == 1 {
			continue
		}
		best, err := solve.Solve(ctx, stored, opts.Options)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := BP(ctx, points, opts); err != nil || got.Status != best.Status || got.Cost.Cmp(best.Cost) != 0 {
			t.Fatalf("seed %d: BP gave %+v (%v), want %v", seed, got, err, best.Cost)
		}
		got, err := Bootstrap(ctx, points, opts)
		want, wantErr := Bootstrap(ctx, stored, flow)
		if err != nil || wantErr != nil || got.Cost.Cmp(want.Cost) != 0 {
			t.Fatalf("seed %d: Bootstrap gave %+v (%v), want %+v (%v)", seed, got, err, want, wantErr)
		}
		if c := got.Bound.Cmp(best.Cost); c != 0 && (c > 0) != opts.Maximize {
			t.Fatalf("seed %d: the bound %v is beyond the optimum %v", seed, got.Bound, best.Cost)
		}
		if got.Cost.Cmp(best.Cost) != 0 {
			missed++
		}
	}
	if missed == 0 {
		t.Error("the heuristic never missed the optimum, so its course was not tested")
	}
}

// The exact engine must take over the whole point set, not only its candidates.
func TestCyclingOnPointsFallsBack(t *testing.T) {
	points, stored := clusters(t, rand.New(rand.NewPCG(1, 42)), 400, 0)
	want, wantErr := solve.Solve(t.Context(), stored, solve.Options{})
	s, err := newRounds(points, Options{Messages: true})
	if err != nil || wantErr != nil {
		t.Fatal(err, wantErr)
	}
	s.engine.Patience = 1
	if r, err := s.contractAndExpand(t.Context()); err != nil || r.Cost.Cmp(want.Cost) != 0 || s.stats.Fallbacks != 1 {
		t.Errorf("got %+v (%v) after %+v, want %v and a fallback", r, err, s.stats, want.Cost)
	}
}
