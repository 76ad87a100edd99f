package hafnian

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

var kinds = []Kind{Hafnian, LoopHafnian, Permanent}

// fill makes a matrix, symmetric unless it is for a permanent.
func fill[T *big.Int | float64](kind Kind, n int, entry func(i, j int) T) []T {
	a := make([]T, n*n)
	for i := range n {
		for j := range n {
			if j < i && kind != Permanent {
				a[i*n+j] = a[j*n+i]
			} else {
				a[i*n+j] = entry(i, j)
			}
		}
	}
	return a
}

func constant(n int, x float64) Matrix {
	return Matrix{N: n, Re: fill(Permanent, n, func(_, _ int) float64 { return x })}
}

func compute(t testing.TB, kind Kind, m Matrix, opts Options) Value {
	t.Helper()
	plan, err := New(t.Context(), kind, m)
	if err != nil {
		t.Fatal(err)
	}
	v, err := plan.Run(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// expand evaluates the definition on Gaussian integers, by expansion along a row.
func expand(kind Kind, n int, re, im []*big.Int) [2]*big.Int {
	known := map[uint][2]*big.Int{0: {big.NewInt(1), new(big.Int)}}
	var of func(set uint) [2]*big.Int
	of = func(set uint) [2]*big.Int {
		if z, ok := known[set]; ok {
			return z
		}
		z := [2]*big.Int{new(big.Int), new(big.Int)}
		i, rest := bits.TrailingZeros(set), set&(set-1)
		if kind == Permanent {
			i, rest = bits.OnesCount(set)-1, set
		}
		for j := range n {
			if set>>j&1 == 0 || (i == j && kind == Hafnian) {
				continue
			}
			w := of(rest &^ (1 << j))
			z[0].Add(z[0], new(big.Int).Mul(re[i*n+j], w[0]))
			if im != nil {
				z[0].Sub(z[0], new(big.Int).Mul(im[i*n+j], w[1]))
				z[1].Add(z[1], new(big.Int).Mul(re[i*n+j], w[1]))
				z[1].Add(z[1], new(big.Int).Mul(im[i*n+j], w[0]))
			}
		}
		known[set] = z
		return z
	}
	return of(1<<n - 1)
}

// truth evaluates the definition on floats without rounding on the way.
func truth(kind Kind, m Matrix) Value {
	shift := 0
	for _, x := range append(m.Re[:len(m.Re):len(m.Re)], m.Im...) {
		_, e := math.Frexp(x)
		shift = max(shift, 53-e)
	}
	whole := func(entries []float64) (out []*big.Int) {
		for i, x := range entries {
			e := 2 * shift
			if kind != Permanent && i/m.N == i%m.N {
				e = shift
			}
			z, _ := new(big.Float).SetMantExp(big.NewFloat(x), e).Int(nil)
			out = append(out, z)
		}
		return out
	}
	z := expand(kind, m.N, whole(m.Re), whole(m.Im))
	v := rounded(z[0], z[1])
	v.Exponent -= m.N * shift
	if kind == Permanent {
		v.Exponent -= m.N * shift
	}
	return v.normal()
}

func TestWholeMatricesMatchTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range testkit.Trials(900, 12000) {
		kind, n, density := kinds[trial%3], rng.IntN(15), 0.1+rng.Float64()
		if kind == Permanent {
			n = rng.IntN(11)
		}
		length, signed := []int{1, 4, 23, 48, 62, 130}[rng.IntN(6)], rng.IntN(2) == 0
		a := fill(kind, n, func(_, _ int) *big.Int {
			x := new(big.Int)
			for i := range length {
				x.SetBit(x, i, uint(min(rng.IntN(4), 1)))
			}
			if rng.Float64() > density {
				return new(big.Int)
			} else if signed && rng.IntN(2) == 0 {
				x.Neg(x)
			}
			return x
		})
		got, want := compute(t, kind, Matrix{N: n, Int: a}, Options{}).Int, expand(kind, n, a, nil)[0]
		if got.Cmp(want) != 0 {
			t.Fatalf("%v of %v = %v, want %v", kind, a, got, want)
		}
	}
}

func TestClosedForms(t *testing.T) {
	ones := func(_, _ int) bool { return true }
	for _, c := range []struct {
		name string
		kind Kind
		n    int
		edge func(i, j int) bool
		want string
	}{
		{"35!!", Hafnian, 36, ones, "221643095476699771875"},
		{"odd", Hafnian, 301, ones, "0"},
		{"telephone", LoopHafnian, 29, ones, "101990226254706560"},
		{"22!", Permanent, 22, ones, "1124000727777607680000"},
		{"derangements", Permanent, 21, func(i, j int) bool { return i != j }, "18795307255050944540"},
		{"block hafnian", Hafnian, 40, func(i, j int) bool { return i%2 != j%2 }, "2432902008176640000"},
		{"Fibonacci", LoopHafnian, 30, func(i, j int) bool { return j-i <= 1 }, "1346269"},
		{"triangular", Permanent, 200, func(i, j int) bool { return i <= j }, "1"},
		{"blocks", Hafnian, 120, func(i, j int) bool { return i%30 == j%30 }, "205891132094649"},
	} {
		a := fill(c.kind, c.n, func(i, j int) *big.Int {
			if c.edge(i, j) {
				return big.NewInt(1)
			}
			return nil
		})
		if got := compute(t, c.kind, Matrix{N: c.n, Int: a}, Options{}).Int.String(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestHopelessSizesAreRefused(t *testing.T) {
	for _, kind := range kinds {
		for _, n := range []int{120, 200, 1100} {
			plan, err := New(t.Context(), kind, constant(n, 0.5))
			if err != nil {
				t.Fatal(err)
			}
			var limit *LimitError
			if _, err := plan.Run(t.Context(), Options{MaxSteps: math.Inf(1)}); !errors.As(err, &limit) || limit.Order != n {
				t.Errorf("%v of order %d: %v", kind, n, err)
			}
		}
	}
}

func TestCancellingStopsTheWork(t *testing.T) {
	for kind, n := range map[Kind]int{Hafnian: 70, Permanent: 42} {
		plan, err := New(t.Context(), kind, constant(n, 0.3))
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		_, err = plan.Run(ctx, Options{Progress: func(_, _ int64) { cancel() }})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%v: %v", kind, err)
		}
	}
}

func BenchmarkReal(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, c := range []struct {
		kind Kind
		n    int
	}{{Hafnian, 8}, {Hafnian, 36}, {Hafnian, 40}, {Permanent, 30}} {
		m := Matrix{N: c.n, Re: fill(c.kind, c.n, func(_, _ int) float64 { return rng.Float64() })}
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("%v/n=%d/threads=%d", c.kind, c.n, threads), func(b *testing.B) {
				for b.Loop() {
					compute(b, c.kind, m, Options{Threads: threads})
				}
			})
		}
	}
}
