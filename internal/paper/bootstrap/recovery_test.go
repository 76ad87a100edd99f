package bootstrap

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// The paper would recover the matching from the relaxation with Σ εx ≤ E added,
// lowering E until the solution is integral. But the constraint bounds the objective
// from the side that minimising never tests: it is slack down to E0, and then
// infeasible.
func TestAuxiliaryLPRecoversNothing(t *testing.T) {
	g := paperExample()
	m := len(g.U)
	a, cost := mat.NewDense(g.N+1, m+1, nil), make([]float64, m+1)
	for e, c := range g.Cost {
		cost[e] = float64(c)
		a.Set(int(g.U[e]), e, 1)
		a.Set(int(g.V[e]), e, 1)
		a.Set(g.N, e, cost[e])
	}
	a.Set(g.N, m, 1) // the slack of the added constraint
	solve := func(energy float64) (float64, []float64, error) {
		return lp.Simplex(cost, a, []float64{1, 1, 1, 1, 1, 1, 1, 1, energy}, 1e-10, nil)
	}
	for _, energy := range []float64{-10, -11} {
		value, x, err := solve(energy)
		if err != nil || math.Abs(value+11) > 1e-9 || math.Abs(x[0]-0.5) > 1e-9 {
			t.Errorf("E = %v gave %v at %v (%v), want the fractional optimum, -11", energy, value, x, err)
		}
	}
	if _, _, err := solve(-12); !errors.Is(err, lp.ErrInfeasible) {
		t.Errorf("E = -12 gave %v, want no solution", err)
	}
	if out, err := Run(t.Context(), g, Options{}); err != nil || costOf(t, g, out) != -10 {
		t.Errorf("unwinding gave %v (%v), want a matching of cost -10", out.Proof.Mate, err)
	}
}
