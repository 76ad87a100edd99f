package wide

import (
	"math/big"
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

// solve returns the checked cost, and the number of layers that proved it.
func solve(t *testing.T, in *instance.Instance, p dual.Problem, bits int) (cost decimal.Decimal, feasible bool, layers int) {
	t.Helper()
	proof, err := Solve(t.Context(), in, p, bits, func(g graph.Graph) (dual.Proof, error) {
		proof, _, err := blossom.Solve(t.Context(), &g, p)
		return proof, err
	})
	if err != nil {
		t.Fatal(err)
	}
	report, err := check.Check(t.Context(), in, &proof, 1)
	if err != nil {
		t.Fatalf("%+v: %v", p, err)
	}
	return report.Cost, !proof.Infeasible, len(proof.Layers)
}

// An engine held to 10 bits needs several passes on costs that exhaustive search
// can still add up.
func TestLayersAgreeWithExhaustiveSearch(t *testing.T) {
	deepest := 0
	for seed := range testkit.Trials(1500, 50_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		g := testkit.SmallGraph(rng)
		for e := range g.Cost {
			g.Cost[e] = g.Cost[e]<<30 + rng.Int64N(4)<<15 + rng.Int64N(4)
		}
		in := &instance.Instance{N: g.N, U: g.U, V: g.V, Costs: decimal.Column{Units: g.Cost}}
		for p, want := range testkit.Answers(g, rng) {
			cost, feasible, layers := solve(t, in, p, 10)
			if feasible != (want != testkit.None) || feasible && cost.Cmp(decimal.New(want, 0)) != 0 {
				t.Fatalf("seed %d, %+v: cost %v, feasible %v, want %d", seed, p, cost, feasible, want)
			}
			deepest = max(deepest, layers)
		}
	}
	if deepest < 3 {
		t.Errorf("no proof had more than %d layers", deepest)
	}
}

// Costs a·10^200 + b·10^-100 rank matchings as a·2^30 + b does.
func TestCostsOfVeryDifferentSizes(t *testing.T) {
	for seed := range 300 {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		g := testkit.SmallGraph(rng)
		maximize := seed%2 == 0
		in := &instance.Instance{N: g.N, U: g.U, V: g.V}
		for e, a := range g.Cost {
			b := rng.Int64N(100)
			g.Cost[e] = a<<30 + b
			cost := decimal.New(a, 200).Add(decimal.New(b, -100))
			if maximize {
				cost = cost.Neg()
			}
			in.Costs.Append(cost)
		}
		for p, best := range testkit.Answers(g, rng) {
			p.Maximize = maximize
			cost, feasible, _ := solve(t, in, p, blossom.CostBits-4)
			if maximize {
				cost = cost.Neg()
			}
			want := decimal.FromBig(big.NewInt(best>>30), 200).Add(decimal.New(best&(1<<30-1), -100))
			if feasible != (best != testkit.None) || feasible && cost.Cmp(want) != 0 {
				t.Fatalf("seed %d, %+v: cost %v, want %v", seed, p, cost, want)
			}
		}
	}
}
