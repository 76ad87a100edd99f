package branch

import (
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func mustPlan(t *testing.T, g *graph.Graph) *Plan {
	t.Helper()
	plan, err := newPlan(t.Context(), g, maxExtra)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range testkit.Trials(100, 5000) {
		mesh := counttest.Thin(rng, counttest.Triangular(rng, 4, 3+rng.IntN(2)), 0.85)
		g := counttest.Shuffle(rng, counttest.AddStrays(rng, mesh, rng.IntN(7)))
		plan := mustPlan(t, g)
		counttest.CheckCount(t, rng, g, plan)
		counttest.CheckWeighted(t, g, plan, counttest.LogWeights(rng, len(g.U)))
	}
}

func TestSamplesAndLimits(t *testing.T) {
	plan := mustPlan(t, counttest.Complete(6))
	counttest.CheckSamples(t, rand.New(rand.NewPCG(3, 4)), plan.g, plan, 3000)
	counttest.CheckLimits(t, mustPlan(t, counttest.AddStrays(rand.New(rand.NewPCG(5, 6)), counttest.Grid(8, 8), 3)))
}
