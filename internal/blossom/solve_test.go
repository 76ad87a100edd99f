package blossom

import (
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/certificate"
	"github.com/dimer-go/dimer/internal/decimal"
	"github.com/dimer-go/dimer/internal/dual"
	"github.com/dimer-go/dimer/internal/graph"
	"github.com/dimer-go/dimer/internal/instance"
	"github.com/dimer-go/dimer/internal/testkit"
)

// checked returns the cost that the checker finds in p, or testkit.None.
func checked(t testing.TB, g *graph.Graph, p *dual.Proof) int64 {
	t.Helper()
	in := &instance.Instance{N: g.N, U: g.U, V: g.V, Costs: decimal.Column{Units: g.Cost}}
	report, err := certificate.Check(t.Context(), in, p, 1)
	if err != nil {
		t.Fatalf("%+v: %v", p.Problem, err)
	}
	if p.Infeasible {
		return testkit.None
	}
	cost, _ := report.Cost.Units(0)
	return cost
}

func TestAgreesWithExhaustiveSearch(t *testing.T) {
	var e Engine
	var p dual.Proof
	for seed := range testkit.Trials(4000, 100_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		g := testkit.SmallGraph(rng)
		e.Load(g)
		for problem, want := range testkit.Answers(g, rng) {
			if err := e.Run(t.Context(), problem); err != nil {
				t.Fatal(err)
			}
			e.Proof(&p)
			if got := checked(t, g, &p); got != want {
				t.Fatalf("seed %d, %+v: cost %d, want %d", seed, problem, got, want)
			}
		}
	}
}
