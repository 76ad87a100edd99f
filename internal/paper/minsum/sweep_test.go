package minsum

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
)

func TestRanksRepeatOneProcess(t *testing.T) {
	rng, g := rand.New(rand.NewPCG(3, 4)), &graph.Graph{N: 300}
	for u := range int32(g.N) {
		for _, step := range []int32{1, 2 + rng.Int32N(9), 2 + rng.Int32N(90)} {
			g.U, g.V, g.Cost = append(g.U, u), append(g.V, (u+step)%int32(g.N)), append(g.Cost, rng.Int64N(1000))
		}
	}
	alone := halflp.New(g, false)
	want := New(alone, 1, 1)
	if settled, err := want.Solve(t.Context(), nil); !settled || err != nil {
		t.Fatal(settled, err)
	}
	for ranks := 2; ranks <= 4; ranks++ {
		errs := cluster.Simulate(t.Context(), ranks, func(ctx context.Context) error {
			lp := halflp.New(g, false)
			s := New(lp, 1, ranks-1)
			s.team.shareFrom = 100
			_, err := s.Solve(ctx, nil)
			shared := s.Stats.Shared
			if s.Stats.Shared = 0; shared == 0 || s.Stats != want.Stats || !slices.Equal(lp.Next, alone.Next) {
				t.Errorf("%d ranks shared %d sweeps of %+v; want the solution and the work of %+v", ranks, shared, s.Stats, want.Stats)
			}
			return err
		})
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
	}
}
