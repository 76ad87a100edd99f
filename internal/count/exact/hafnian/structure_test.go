package hafnian

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/count/exact/frontier"
	"github.com/dimer-go/dimer/internal/testkit"
)

// forced evaluates each component of m by the method, whatever that costs.
func forced(t *testing.T, kind Kind, m Matrix, method Method) Value {
	t.Helper()
	g := (&splitter{kind: kind, m: m}).graph()
	components, _ := g.components(t.Context())
	plan := &Plan{whole: m.whole()}
	for _, c := range components {
		if !c.balanced() {
			plan.zero = true
			continue
		}
		s := &structure{network: newNetwork(m, g, c)}
		if method == Repeats {
			s.repeats = s.newRepeats()
		} else {
			s.sweep, _ = frontier.NewSumPlan(t.Context(), &s.Graph, math.Inf(1))
		}
		s.measure()
		plan.parts = append(plan.parts, part{structure: s})
	}
	v, err := plan.Run(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// repeated returns a matrix whose rows and columns are drawn from a few, some of its entries 0.
func repeated(rng *rand.Rand, kind Kind, n int, entry func() float64) []float64 {
	k, density := 1+rng.IntN(n+1), 0.2+rng.Float64()
	sparse := func(_, _ int) float64 {
		if rng.Float64() > density {
			return 0
		}
		return entry()
	}
	small, loops := fill(kind, n+1, sparse), fill(kind, n+1, sparse)
	row, column := make([]int, n), rng.Perm(n)
	for i := range row {
		row[i] = rng.IntN(k)
	}
	if kind != Permanent || rng.IntN(2) == 0 {
		column = row
	}
	sides := kind != Permanent && rng.IntN(3) == 0
	return fill(kind, n, func(i, j int) float64 {
		switch {
		case i == j && kind != Permanent:
			return loops[row[i]]
		case sides && row[i]%2 == row[j]%2:
			return 0
		}
		return small[row[i]*(n+1)+column[j]]
	})
}

func wholeEntries(entries []float64) (whole []*big.Int) {
	for _, x := range entries {
		whole = append(whole, big.NewInt(int64(x)))
	}
	return whole
}

func TestStructuresMatchTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 22))
	for trial := range testkit.Trials(1500, 30_000) {
		kind, n, seed := kinds[trial%3], 1+rng.IntN(10), rng.Uint64()
		draw := func(entry func() float64) []float64 { return repeated(rand.New(rand.NewPCG(seed, 0)), kind, n, entry) }
		orders := []int{0, 3, 60, 400}[rng.IntN(4)]
		uneven := func() float64 { return math.Ldexp(rng.NormFloat64(), rng.IntN(2*orders+1)-orders) }
		small := func() float64 { return float64(rng.IntN(5)-2) * 0.1 }
		whole := Matrix{N: n, Int: wholeEntries(draw(func() float64 { return float64(rng.IntN(2001) - 1000) }))}
		floats := []Matrix{{N: n, Re: draw(uneven)}, {N: n, Re: draw(small)}, {N: n, Re: draw(uneven), Im: draw(uneven)}}[rng.IntN(3)]
		exactly, nearly := expand(kind, n, whole.Int, nil)[0], truth(kind, floats)
		for _, method := range []Method{Frontier, Repeats} {
			if got := forced(t, kind, whole, method).Int; got.Cmp(exactly) != 0 {
				t.Fatalf("%v of %v by %v = %v, want %v", kind, whole.Int, method, got, exactly)
			}
			if got := forced(t, kind, floats, method); got.Mantissa != nearly.Mantissa && !(nearly.distance(got) < 1e-9) {
				t.Fatalf("%v of %v by %v = %+v, want %+v", kind, floats, method, got, nearly)
			}
		}
	}
}

func TestRectanglesMatchPadding(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 24))
	for range testkit.Trials(500, 10_000) {
		n := 2 + rng.IntN(9)
		rows := 1 + rng.IntN(n-1)
		square := repeated(rng, Permanent, n, func() float64 { return float64(rng.IntN(19) - 9) })
		for i := rows * n; i < n*n; i++ {
			square[i] = 1
		}
		want := expand(Permanent, n, wholeEntries(square), nil)[0]
		want.Quo(want, new(big.Int).MulRange(1, int64(n-rows)))
		for _, m := range []Matrix{{N: rows, Extra: n - rows, Int: wholeEntries(square[:rows*n])}, {N: rows, Extra: n - rows, Re: square[:rows*n]}} {
			for method, got := range []Value{compute(t, Permanent, m, Options{}), forced(t, Permanent, m, Frontier), forced(t, Permanent, m, Repeats)} {
				if m.whole() && got.Int.Cmp(want) != 0 || (got.Mantissa != 0 || want.Sign() != 0) && !(wholeValue(want).distance(got) < 1e-9) {
					t.Fatalf("%v by %v = %+v, want %v", m, Method(method), got, want)
				}
			}
		}
	}
}

// A long band with signs cancels by hundreds of orders of magnitude, yet loses few digits.
func TestLongBandsStayInFloatingPoint(t *testing.T) {
	const n = 400
	rng := rand.New(rand.NewPCG(25, 26))
	for _, kind := range kinds {
		entries := fill(kind, n, func(i, j int) float64 {
			if max(i-j, j-i) > 3 {
				return 0
			}
			return float64(rng.IntN(2001) - 1000)
		})
		got, want := forced(t, kind, Matrix{N: n, Re: entries}, Frontier), forced(t, kind, Matrix{N: n, Int: wholeEntries(entries)}, Frontier)
		if off := want.distance(got); got.Fallbacks > 0 || !(off <= got.Error) {
			t.Errorf("%v is off by %g: %+v", kind, off, got)
		}
	}
}
