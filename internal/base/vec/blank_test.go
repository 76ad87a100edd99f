package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBlank(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 5 * Lanes {
		values, keys, out := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range values {
			values[i], keys[i] = rng.NormFloat64(), []float64{0, 1, 2, 3, 4, math.NaN()}[rng.IntN(6)]
		}
		Blank(out, values, keys, 1, 3)
		for i, x := range out {
			if kept := keys[i] >= 1 && keys[i] <= 3; kept && x != values[i] || !kept && !math.IsNaN(x) {
				t.Fatalf("entry %d of %d, with the key %v, is %v", i, n, keys[i], x)
			}
		}
	}
}
