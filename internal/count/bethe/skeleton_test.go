package bethe

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/count/reduce"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// Sweeps alone do not settle on cold random graphs, and the effort given here rules
// out a full factorisation. Bipartite graphs with ties make the matrix singular.
func TestColdRandomGraphs(t *testing.T) {
	const n = 2000
	for seed := range testkit.Trials(3, 90) {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		_, parts := reduce.Split(counttest.Random(rng, n, (3+rng.IntN(3))*n, seed%2 == 0))
		g := parts[0].Graph
		gamma, levels := []float64{-1, -1, 1, -0.5, 0}[seed%5], []int{3, 1 << 20, 20}[seed%3]
		scale, w := math.Pow(10, 2+3*rng.Float64()), make([]float64, len(g.U))
		for e := range w {
			w[e] = -scale * float64(rng.IntN(levels)) / float64(levels)
		}
		s, err := Solve(t.Context(), g, w, Options{Gamma: gamma, Tolerance: Converged, Effort: 10000 * float64(len(w))})
		if err != nil {
			t.Fatal(err)
		}
		value := 0.0
		for e, b := range s.Belief {
			value += b*w[e] - xLogX(b) - gamma*xLogX(1-b)
		}
		if !(s.Residual <= Converged && math.Abs(value-s.Upper) <= n*Converged*scale/100) {
			t.Errorf("seed %d, gamma %v, scale %g: %+v after %d Newton steps, and the beliefs give %v", seed, gamma, scale, s.Reading, s.NewtonSteps, value)
		}
	}
}
