package partition_test

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/partition"
)

type wholeFunction func(context.Context, [][]*big.Int, partition.Options) (*partition.MatrixValue, error)

func readMatrixCase(t *testing.T, name string) *graphio.Matrix {
	t.Helper()
	f, err := os.Open("../testdata/cases/matrices/" + name)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	m, err := graphio.ReadMatrix(t.Context(), f, name, graphio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMatrixCases(t *testing.T) {
	for _, c := range []struct {
		file         string
		function     wholeFunction
		method, want string
	}{
		{"c60_plus_identity.csv", partition.LoopHafnian[*big.Int], "frontier", "1417036634543488"}, // the Hosoya index
		{"path80_loop.csv", partition.LoopHafnian[*big.Int], "frontier", "37889062373143906"},      // a Fibonacci number
		{"tridiag50.csv", partition.Permanent[*big.Int], "frontier", "4031749898828578082"},
		{"repeated_40_40.csv", partition.Hafnian[*big.Int], "repeats", "5688220298737522622569071534529199494764762680378834209132577150390625"},
		{"rect2x3.csv", partition.Permanent[*big.Int], "dense", "58"},
	} {
		m := readMatrixCase(t, c.file)
		v, err := c.function(t.Context(), slices.Collect(slices.Chunk(m.Int, m.Cols)), partition.Options{})
		if err != nil || v.Exact.String() != c.want || v.Method != c.method {
			t.Errorf("%s: got %+v (%v), want %s by %s", c.file, v, err, c.want, c.method)
		}
	}
	m := readMatrixCase(t, "rational.csv")
	v, err := partition.PermanentRat(t.Context(), slices.Collect(slices.Chunk(m.Rat, m.Cols)), partition.Options{})
	if err != nil || v.Rat.String() != "17/72" || v.Exact != nil || math.Ldexp(real(v.Mantissa), v.Exponent) != 17.0/72 {
		t.Errorf("got %+v (%v), want 17/72", v, err)
	}
}

func TestFractionsAgreeWithFloats(t *testing.T) {
	rng := rand.New(rand.NewPCG(31, 32))
	for n := range 9 {
		exact, floats := make([][]*big.Rat, n), make([][]float64, n)
		for i := range n {
			exact[i], floats[i] = make([]*big.Rat, n), make([]float64, n)
			for j := range i + 1 {
				r := big.NewRat(1+rng.Int64N(9), 1+rng.Int64N(12))
				x, _ := r.Float64()
				exact[i][j], exact[j][i], floats[i][j], floats[j][i] = r, r, x, x
			}
		}
		same := func(a *partition.MatrixValue, err error) func(*partition.MatrixValue, error) {
			return func(b *partition.MatrixValue, other error) {
				if err != nil || other != nil || a.Rat == nil || math.Abs(a.LogAbs()-b.LogAbs()) > 1e-9 {
					t.Errorf("order %d: %+v (%v) against %+v (%v)", n, a, err, b, other)
				}
			}
		}
		ctx, opts := t.Context(), partition.Options{}
		same(partition.HafnianRat(ctx, exact, opts))(partition.Hafnian(ctx, floats, opts))
		same(partition.LoopHafnianRat(ctx, exact, opts))(partition.LoopHafnian(ctx, floats, opts))
		same(partition.PermanentRat(ctx, exact[:n/2], opts))(partition.Permanent(ctx, floats[:n/2], opts))
	}
}

// The permanent of m×n ones is n!/(n−m)!, either way round.
func TestLargeRectanglesOfOnes(t *testing.T) {
	for _, size := range [][2]int{{200, 200}, {150, 400}, {400, 150}, {3, 20_000}, {1, 1}, {4, 0}} {
		a := slices.Repeat([][]int{slices.Repeat([]int{1}, size[1])}, size[0])
		m, n := int64(min(size[0], size[1])), int64(max(size[0], size[1]))
		v, err := partition.Permanent(t.Context(), a, partition.Options{})
		if want := new(big.Int).MulRange(n-m+1, n); err != nil || v.Exact.Cmp(want) != 0 {
			t.Errorf("%v: got %+v (%v), want %v", size, v, err, want)
		}
	}
}
