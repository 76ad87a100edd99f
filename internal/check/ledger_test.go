package check_test

import (
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/testkit"
)

// somePart returns a random set of pairs, now and then with two stray vertices.
func somePart(rng *rand.Rand, mate []int32) (part []int32, place map[int32]int32) {
	in := map[int32]bool{}
	for u, v := range mate {
		if rng.IntN(3) == 0 {
			in[int32(u)], in[v] = true, true
		}
	}
	if rng.IntN(4) == 0 {
		in[int32(rng.IntN(len(mate)))], in[int32(rng.IntN(len(mate)))] = true, true
	}
	place = map[int32]int32{}
	for v := range int32(len(mate)) {
		if in[v] {
			place[v], part = int32(len(part)), append(part, v)
		}
	}
	return part, place
}

// Each amendment is optimal for a part drawn at random, which seldom makes the
// whole optimal. Whatever the ledger accepts must be.
func TestLedgerAcceptsOnlyTheOptimum(t *testing.T) {
	accepted, refused := 0, 0
	for seed := range testkit.Trials(6000, 300_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 12))
		g := testkit.SmallGraph(rng)
		in := &instance.Instance{N: g.N, U: g.U, V: g.V, Costs: decimal.Column{Units: g.Cost}}
		proof, _, err := blossom.Solve(t.Context(), g, dual.Problem{})
		if err != nil || proof.Infeasible || len(g.U) == 0 {
			continue
		}
		var checker check.Checker
		var ledger check.Ledger
		if _, err := checker.Check(t.Context(), in, &proof, 1); err != nil || !ledger.Open(in, &checker) {
			t.Fatalf("seed %d: the ledger does not open: %v", seed, err)
		}
		changed := int32(rng.IntN(len(g.U)))
		if g.Cost[changed] += rng.Int64N(7) - 3; rng.IntN(5) == 0 {
			g.V[changed] = g.U[changed]
		}
		part, place := somePart(rng, proof.Mate)
		induced := &graph.Graph{N: len(part)}
		for e := range g.U {
			u, okU := place[g.U[e]]
			if v, okV := place[g.V[e]]; okU && okV {
				induced.U, induced.V, induced.Cost = append(induced.U, u), append(induced.V, v), append(induced.Cost, g.Cost[e])
			}
		}
		amendment, _, _ := blossom.Solve(t.Context(), induced, dual.Problem{})
		report, err := ledger.Amend(t.Context(), in, part, &amendment, []int32{changed})
		if err != nil {
			refused++
			continue
		}
		accepted++
		whole, want := ledger.Proof(), decimal.New(testkit.BestBySize(g)[g.N/2], 0)
		if _, err := check.Check(t.Context(), in, &whole, 1); err != nil || report.Cost.Cmp(want) != 0 {
			t.Fatalf("seed %d: accepted the cost %v, want %v (%v)", seed, report.Cost, want, err)
		}
	}
	if min(accepted, refused) < 300 {
		t.Errorf("%d accepted and %d refused: too few to tell", accepted, refused)
	}
}
