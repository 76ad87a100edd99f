package blossom

import (
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/testkit"
)

// checked returns the cost that the checker finds in p, or testkit.None.
func checked(t testing.TB, g *graph.Graph, p *dual.Proof) int64 {
	t.Helper()
	in := &instance.Instance{N: g.N, U: g.U, V: g.V, Costs: decimal.Column{Units: g.Cost}}
	report, err := check.Check(t.Context(), in, p, 1)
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
	e := audited(t)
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

// Graphs of several regions, with ties and hubs, are beyond exhaustive search, but
// the checker still proves each answer.
func TestLargeGraphsAreProven(t *testing.T) {
	e := Engine{Threads: 3}
	var p dual.Proof
	for seed := range testkit.Trials(6, 300) {
		rng := rand.New(rand.NewPCG(uint64(seed), 14))
		g := &graph.Graph{N: []int{2, 5}[seed%2]*regionSize + 2*rng.IntN(1000)}
		reach, spread := []int{3, 300, g.N}[seed%3], []int64{3, 1 << 40}[seed%2]
		for u := range g.N {
			for _, v := range []int{u + 1, u + 1 + rng.IntN(reach), u + 1 + rng.IntN(reach)} {
				if rng.IntN(200) == 0 && v != u+1 {
					v = 0
				}
				g.U, g.V, g.Cost = append(g.U, int32(u)), append(g.V, int32(v%g.N)), append(g.Cost, rng.Int64N(spread))
			}
		}
		if order := rng.Perm(g.N); seed%4 < 2 { // which takes renumbering
			for i := range g.U {
				g.U[i], g.V[i] = int32(order[g.U[i]]), int32(order[g.V[i]])
			}
		}
		e.Load(g)
		if err := e.Run(t.Context(), dual.Problem{}); err != nil {
			t.Fatal(err)
		}
		if e.Proof(&p); checked(t, g, &p) == testkit.None {
			t.Fatalf("seed %d: no perfect matching in a graph that holds an even cycle", seed)
		}
	}
}
