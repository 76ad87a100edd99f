package scaled

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestArithmeticMatchesLogarithms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		x, y := 1200*rng.Float64()-600, 1200*rng.Float64()-600
		a, b := Exp(x), From(math.Exp(y))
		for i, c := range [][2]float64{
			{a.Mul(b).Log(), x + y},
			{a.Div(b).Log(), x - y},
			{a.Add(b).Log(), math.Log(math.Exp(x) + math.Exp(y))},
			{a.Neg().Float64() / math.Exp(x), -1},
			{Ldexp(a.Frexp()).Log(), x},
		} {
			if !(math.Abs(c[0]-c[1]) < 1e-12) {
				t.Fatalf("x = %v, y = %v: result %d is %v, want %v", x, y, i, c[0], c[1])
			}
		}
	}
}

func TestHugeLogarithmsKeepTheirDigits(t *testing.T) {
	huge := Exp(-1e15)
	if got := huge.Mul(Exp(1e-3)).Add(huge).Div(huge).Float64(); math.Abs(got-1-math.Exp(1e-3)) > 1e-15 {
		t.Errorf("ratio = %v", got)
	}
	if got := Exp(math.Inf(-1)).Add(huge); got != huge || huge.Float64() != 0 {
		t.Errorf("0 + %v = %v", huge, got)
	}
}
