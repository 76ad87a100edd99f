package hafnian

import (
	"errors"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

// awkward returns a source of entries that is hard on floating point.
func awkward(rng *rand.Rand) func(i, j int) float64 {
	density, spread := 0.2+rng.Float64(), []float64{0, 3, 20, 60, 690}[rng.IntN(5)]
	weak := math.Pow(10, -30*rng.Float64())
	family := []func(i, j int) float64{
		func(_, _ int) float64 { return math.Exp(spread * (2*rng.Float64() - 1)) },
		func(_, _ int) float64 { return rng.NormFloat64() * math.Exp(spread*(2*rng.Float64()-1)) },
		func(_, _ int) float64 { return 0.1 * float64(rng.IntN(5)-2) },
		func(_, _ int) float64 { return float64(rng.IntN(2))*0.1*float64(rng.IntN(13)-6) + weak*rng.Float64() },
		func(i, j int) float64 { // triangles with weak links, which no scaling evens out
			if i/3 == j/3 && i != j {
				return 0.7
			}
			return weak
		},
	}[rng.IntN(5)]
	return func(i, j int) float64 {
		if rng.Float64() > density {
			return 0
		}
		return family(i, j)
	}
}

func TestFloatsMatchTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	fallbacks, trials, worst := 0, testkit.Trials(1500, 30000), 0.0
	for trial := range trials {
		kind, n, entry := kinds[trial%3], 1+rng.IntN(12), awkward(rng)
		if kind == Permanent {
			n = 1 + rng.IntN(8)
		}
		m := Matrix{N: n, Re: fill(kind, n, entry)}
		if rng.IntN(3) == 0 {
			m.Im = fill(kind, n, entry)
		}
		got, want := compute(t, kind, m, Options{}), truth(kind, m)
		fallbacks += got.Fallbacks
		if want.Mantissa == 0 && got.Mantissa == 0 {
			continue
		}
		if d := want.distance(got); !(d <= 1e-9) {
			t.Errorf("%v of %v = %v, want %v", kind, m, got, want)
		} else if d > 1e-13 {
			worst = max(worst, d/got.Error)
		}
	}
	t.Logf("%d fallbacks; errors reach %.2g of their estimates", fallbacks, worst)
	if fallbacks == 0 || fallbacks > trials/5 {
		t.Errorf("%d fallbacks in %d trials", fallbacks, trials)
	}
}

func TestConstantMatricesKeepNineDigits(t *testing.T) {
	for kind, orders := range map[Kind][]int{
		Hafnian:     {20, 36, 40, testkit.Trials(42, 52)},
		LoopHafnian: {21, testkit.Trials(36, 48)},
		Permanent:   {20, testkit.Trials(25, 33)},
	} {
		for _, n := range orders {
			for _, x := range []float64{0.1, 1, -7.3e40} {
				m, factors, exact := constant(n, x), n, terms(kind, n)
				if kind != Permanent {
					factors = n / 2
				}
				if kind == LoopHafnian { // loops of x and edges of x²
					factors, m.Re = n, fill(kind, n, func(i, j int) float64 { return math.Pow(x, float64(min(j-i+1, 2))) })
				}
				want := rounded(exact, new(big.Int))
				for range factors {
					want = want.times(Value{Mantissa: complex(x, 0)})
				}
				got := compute(t, kind, m, Options{})
				t.Logf("%v %d %g: error %.1e, estimate %.1e", kind, n, x, want.distance(got), got.Error)
				if !(want.distance(got) <= 1e-9) || got.Fallbacks > 0 {
					t.Errorf("%v of order %d, all %g: got %v, want %v", kind, n, x, got, want)
				}
			}
		}
	}
}

// nearlyZero returns a full matrix whose value is about gap times a usual one:
// the value is linear in any one entry.
func nearlyZero(t *testing.T, kind Kind, n int, gap float64) Matrix {
	t.Helper()
	rng := rand.New(rand.NewPCG(3, 3))
	m := Matrix{N: n, Re: fill(kind, n, func(_, _ int) float64 { return rng.NormFloat64() })}
	at := func(x float64) float64 {
		m.Re[1] = x
		z, _ := compute(t, kind, m, Options{}).Complex()
		return real(z)
	}
	zero, one := at(0), at(1)
	m.Re[1] = zero / (zero - one) * (1 + gap)
	return m
}

func TestCancellingSumsAreDoneAgain(t *testing.T) {
	m := nearlyZero(t, Permanent, 23, 1e-2)
	plan, err := New(t.Context(), Permanent, m)
	if err != nil {
		t.Fatal(err)
	}
	var total int64
	got := compute(t, Permanent, m, Options{Progress: func(_, n int64) { total = n }})
	if got.Fallbacks != 0 || total != 2*int64(plan.Steps) {
		t.Errorf("%v after %d steps; want two sums of %g", got, total, plan.Steps)
	}

	m = nearlyZero(t, Hafnian, 16, 1e-12)
	m.Re[16] = m.Re[1]
	got = compute(t, Hafnian, m, Options{})
	if want := truth(Hafnian, m); got.Fallbacks != 1 || got.distance(want) != 0 {
		t.Errorf("got %v, want %v by a fallback", got, want)
	}
	if plan, err = New(t.Context(), Hafnian, m); err != nil {
		t.Fatal(err)
	}
	var limit *LimitError
	if _, err = plan.Run(t.Context(), Options{MaxSteps: 2 * plan.Steps}); !errors.As(err, &limit) || !limit.Cancelled {
		t.Errorf("with no steps for a fallback: %v", err)
	}
}

// The two large terms cancel before the last sum, whose sizes do not show it.
func TestHiddenCancellationIsNoticed(t *testing.T) {
	for _, tiny := range []float64{0, 1e-5, 1e-10, 1e-15, 1e-20} {
		for turn := range 3 {
			pairs := [][2]float64{{0.7, 0.13}, {-0.91, 0.1}, {tiny, tiny}}
			m := Matrix{N: 4, Re: fill(Hafnian, 4, func(i, j int) float64 { return pairs[((i^j)+turn)%3][min(i, 1)] })}
			if got, want := compute(t, Hafnian, m, Options{}), truth(Hafnian, m); !(want.distance(got) <= 1e-9) {
				t.Errorf("hafnian of %v = %v, want %v", m.Re, got, want)
			}
		}
	}
}

// Every term of a matrix v·vᵀ is the product of all of v, twice in a permanent.
func TestLargeComplexMatricesOfRankOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for kind, n := range map[Kind]int{Hafnian: 34, LoopHafnian: 31, Permanent: 22} {
		v, want := make([]complex128, n), rounded(terms(kind, n), new(big.Int))
		for i := range v {
			v[i] = cmplx.Rect(math.Exp(20*rng.NormFloat64()), 7*rng.Float64())
			if want = want.times(Value{Mantissa: v[i]}); kind == Permanent {
				want = want.times(Value{Mantissa: v[i]})
			}
		}
		m := Matrix{N: n}
		for i := range n * n {
			z := v[i/n] * v[i%n]
			if kind == LoopHafnian && i/n == i%n {
				z = v[i/n]
			}
			m.Re, m.Im = append(m.Re, real(z)), append(m.Im, imag(z))
		}
		if got := compute(t, kind, m, Options{}); !(want.distance(got) <= 1e-11) || got.Fallbacks > 0 {
			t.Errorf("%v: got %v, want %v", kind, got, want)
		}
	}
}
