package partition_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/big"
	"math/cmplx"
	"os"
	"strings"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/partition"
)

func ExampleHafnian() {
	v, err := partition.Hafnian(context.Background(), [][]complex128{
		{0, 1, 2, 3i},
		{1, 0, 4, 5},
		{2, 4, 0, 6},
		{3i, 5, 6, 0},
	}, partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	z, err := v.Complex()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", z) // 1·6 + 2·5 + 3i·4
	// Output: (16.000+12.000i)
}

func ExampleLoopHafnian() {
	v, err := partition.LoopHafnian(context.Background(), [][]int{{1, 1, 1}, {1, 1, 1}, {1, 1, 1}}, partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Exact, "matchings of a triangle")
	// Output: 4 matchings of a triangle
}

func ExamplePermanent() {
	v, err := partition.Permanent(context.Background(), [][]int64{{1 << 62, 2}, {3, 1 << 62}}, partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Exact)
	// Output: 21267647932558653966460912964485513222
}

func matrixOf[T partition.Entry](n int, entry func(i, j int) T) [][]T {
	a := make([][]T, n)
	for i := range a {
		for j := range n {
			a[i] = append(a[i], entry(i, j))
		}
	}
	return a
}

func matrixError(_ *partition.MatrixValue, err error) error { return err }

func TestMatrixErrors(t *testing.T) {
	ctx, opts := t.Context(), partition.Options{}
	ended, cancel := context.WithCancel(ctx)
	cancel()
	full := matrixOf(100, func(i, j int) float64 { return float64(1 + i + j) })
	for _, c := range []struct {
		err, want error
		text      string
	}{
		{matrixError(partition.Permanent(ctx, [][]int{{1, 2}, {3}}, opts)), dimer.ErrInvalid, "row 2 has length 1"},
		{matrixError(partition.Hafnian(ctx, [][]int{{0, 2}, {3, 0}}, opts)), dimer.ErrInvalid, "row 1, column 2 is 2"},
		{matrixError(partition.Hafnian(ctx, [][]float64{{1e18, 2}, {3, 1e18}}, opts)), dimer.ErrInvalid, "symmetric"},
		{matrixError(partition.Hafnian(ctx, [][]float64{{0, 2e-30}, {3e-30, 0}}, opts)), dimer.ErrInvalid, "symmetric"},
		{matrixError(partition.LoopHafnian(ctx, [][]complex128{{0, 1i}, {-1i, 0}}, opts)), dimer.ErrInvalid, "symmetric"},
		{matrixError(partition.Permanent(ctx, [][]float64{{math.NaN()}}, opts)), dimer.ErrInvalid, "NaN"},
		{matrixError(partition.Permanent(ctx, [][]complex128{{cmplx.Inf()}}, opts)), dimer.ErrInvalid, "Inf"},
		{matrixError(partition.Permanent(ctx, [][]*big.Int{{nil}}, opts)), dimer.ErrInvalid, "nil"},
		{matrixError(partition.Permanent(ctx, full, partition.Options{Threads: -1})), dimer.ErrInvalid, "Threads"},
		{matrixError(partition.Permanent(ctx, full, opts)), dimer.ErrLimit, "about 1.3e+32"},
		{matrixError(partition.Hafnian(ctx, full, opts)), dimer.ErrLimit, "hafnian of order 100"},
		{matrixError(partition.Hafnian(ended, full, opts)), context.Canceled, ""},
	} {
		if !errors.Is(c.err, c.want) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v; want %v with %q", c.err, c.want, c.text)
		}
	}
}

func TestMatrixValues(t *testing.T) {
	unevenly := func(i, j int) float64 {
		if i+j == 7 && i*j == 10 {
			return 1e17
		}
		return 1
	}
	triangles := func(i, j int) float64 { // two of them, and a vertex joined to all
		if i/3 == j/3 && i < 6 || i == 7 || j == 7 {
			return 0.3
		}
		return 0
	}
	for name, c := range map[string]struct {
		a    [][]float64
		want float64
	}{
		"empty":      {nil, 1},
		"odd":        {matrixOf(7, unevenly), 0},
		"uneven":     {matrixOf(8, unevenly), 15e17 + 90},
		"infeasible": {matrixOf(8, triangles), 0},
		"rounding":   {[][]float64{{0, 0.3}, {0.30000000000000004, 0}}, 0.3},
	} {
		v, err := partition.Hafnian(t.Context(), c.a, partition.Options{})
		if err != nil {
			t.Fatal(name, err)
		}
		z, err := v.Complex()
		if err != nil || cmplx.Abs(z-complex(c.want, 0)) > 1e-14*c.want || v.Fallbacks > 0 || v.Symmetrized != (name == "rounding") {
			t.Errorf("%s: got %+v, %v; want %g", name, v, err, c.want)
		}
	}
}

func TestMatrixValuesBeyondFloatsHaveLogarithms(t *testing.T) {
	for _, x := range []float64{math.MaxFloat64, 1e-200, 0x1p-1074} {
		v, err := partition.Permanent(t.Context(), matrixOf(5, func(_, _ int) float64 { return x }), partition.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := v.Complex(); !errors.Is(err, dimer.ErrLimit) {
			t.Errorf("%g: Complex gives %v", x, err)
		}
		if want := math.Log(120) + 5*math.Log2(x)*math.Ln2; math.Abs(v.LogAbs()-want) > 1e-10 {
			t.Errorf("%g: the logarithm is %v, want %v", x, v.LogAbs(), want)
		}
	}
}

func TestMatrixReferenceCases(t *testing.T) {
	for _, c := range []struct {
		file     string
		function func(context.Context, [][]*big.Int, partition.Options) (*partition.MatrixValue, error)
		want     string
	}{
		{"uneven.csv", partition.Hafnian[*big.Int], "150000090"},
		{"ones22.csv", partition.Permanent[*big.Int], "1124000727777607680000"},
	} {
		text, err := os.ReadFile(testkit.Case(t, c.file))
		if err != nil {
			t.Fatal(err)
		}
		m, err := graphio.ReadMatrix(t.Context(), strings.NewReader(string(text)), c.file, graphio.Options{})
		if err != nil || m.Int == nil {
			t.Fatalf("%s: %+v, %v", c.file, m, err)
		}
		v, err := c.function(t.Context(), matrixOf(m.Rows, func(i, j int) *big.Int { return m.Int[i*m.Cols+j] }), partition.Options{})
		if err != nil || v.Exact.String() != c.want {
			t.Errorf("%s: got %+v, %v; want %s", c.file, v, err, c.want)
		}
	}
}
