package blossom

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
)

// edit removes a random edge, or adds one at about the cost of another.
func edit(rng *rand.Rand, e *Engine, g *graph.Graph) {
	i := rng.IntN(len(g.U))
	if len(g.U) > 1 && rng.IntN(2) == 0 {
		e.Remove(g.U[i], g.V[i], g.Cost[i])
		g.U, g.V, g.Cost = slices.Delete(g.U, i, i+1), slices.Delete(g.V, i, i+1), slices.Delete(g.Cost, i, i+1)
		return
	}
	u, v, cost := int32(rng.IntN(g.N)), int32(rng.IntN(g.N)), g.Cost[i]-rng.Int64N(2)
	e.Insert(u, v, cost)
	g.U, g.V, g.Cost = append(g.U, u), append(g.V, v), append(g.Cost, cost)
}

func TestEditsAgreeWithExhaustiveSearch(t *testing.T) {
	e := audited(t)
	var p dual.Proof
	for seed := range testkit.Trials(600, 20_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 4))
		g := testkit.SmallGraph(rng)
		e.Load(g)
		last := int64(testkit.None)
		for step := 0; step < 10 && len(g.U) > 0 && g.N%2 == 0; step++ {
			if err := e.Run(t.Context(), dual.Problem{}); err != nil {
				t.Fatal(err)
			}
			e.Proof(&p)
			want := testkit.BestBySize(g)[g.N/2]
			if got := checked(t, g, &p); got != want {
				t.Fatalf("seed %d, step %d: cost %d, want %d", seed, step, got, want)
			}
			if e.Feasible() {
				if change, known := e.Change(); known != (last != testkit.None) || known && change != want-last {
					t.Fatalf("seed %d, step %d: change %d (%v) from %d to %d", seed, step, change, known, last, want)
				}
				last = want
			}
			for range 1 + rng.IntN(4) {
				edit(rng, e, g)
			}
		}
	}
}

func TestEditsUnderACeiling(t *testing.T) {
	e := audited(t)
	var p dual.Proof
	for seed := range testkit.Trials(600, 20_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		g := testkit.SmallGraph(rng)
		e.Load(g)
		for step := 0; step < 6 && len(g.U) > 0; step++ {
			for problem, want := range testkit.Answers(g, rand.New(rand.NewPCG(uint64(seed), 6))) {
				if int(problem.Match) != 1+seed%3 {
					continue
				}
				if err := e.Run(t.Context(), problem); err != nil {
					t.Fatal(err)
				}
				if e.Proof(&p); checked(t, g, &p) != want {
					t.Fatalf("seed %d, step %d, %+v: the cost is not %d", seed, step, problem, want)
				}
			}
			for range 1 + rng.IntN(4) {
				edit(rng, e, g)
			}
		}
	}
}
