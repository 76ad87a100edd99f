package count

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact/hafnian"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// An Entry is a type for the entries of a matrix.
type Entry interface {
	int | int64 | *big.Int | *big.Rat | float64 | complex128
}

// A MatrixValue is a hafnian or a permanent, and how it was found.
type MatrixValue struct {
	hafnian.Value
	Rat         *big.Rat // the exact value, for a matrix of fractions
	Methods     []string
	Symmetrized bool // mirrored entries were averaged
}

// Matrix checks a and evaluates it.
func Matrix[T Entry](ctx context.Context, kind hafnian.Kind, a [][]T, opts hafnian.Options) (v MatrixValue, err error) {
	m, denominator, err := flattenMatrix(kind, a)
	if err == nil && kind != hafnian.Permanent {
		v.Symmetrized, err = symmetrizeMatrix(m)
	}
	if err != nil {
		return v, fault.Invalid("%v", err)
	}
	plan, err := hafnian.NewStructured(ctx, kind, m)
	if err != nil {
		return v, err
	}
	v.Value, err = plan.Run(ctx, opts)
	if limit, ok := errors.AsType[*hafnian.LimitError](err); ok {
		return v, fault.Limit("%v", limit)
	} else if err != nil {
		return v, err
	}
	for method := range hafnian.Repeats + 1 {
		if plan.Uses(method) {
			v.Methods = append(v.Methods, method.String())
		}
	}
	if denominator != nil {
		v.Rat = new(big.Rat).SetFrac(v.Int, denominator)
		mantissa := new(big.Float).SetPrec(53).SetRat(v.Rat)
		v.Value = hafnian.Value{Exponent: mantissa.MantExp(mantissa)}
		x, _ := mantissa.Float64()
		v.Mantissa = complex(x, 0)
	}
	return v, nil
}

// flattenMatrix checks a and copies it for the engine, transposed if it is taller than wide.
// Fractions become whole numbers, whose value is to be divided by the denominator.
// Messages count rows and columns from 1.
func flattenMatrix[T Entry](kind hafnian.Kind, a [][]T) (m hafnian.Matrix, denominator *big.Int, err error) {
	width := len(a)
	if kind == hafnian.Permanent && len(a) > 0 {
		width = len(a[0])
	}
	for i, row := range a {
		switch {
		case len(row) == width:
		case kind == hafnian.Permanent:
			return m, nil, fmt.Errorf("row 1 has length %d, but row %d has length %d", width, i+1, len(row))
		default:
			return m, nil, fmt.Errorf("the matrix is not square: its height is %d, but row %d has length %d", width, i+1, len(row))
		}
	}
	m.N = min(len(a), width)
	if m.N > 0 {
		m.Extra = max(len(a), width) - m.N
	}
	place := func(k int) (i, j int) { return k / width, k % width }
	if len(a) > width {
		place = func(k int) (i, j int) { return k % len(a), k / len(a) }
	}
	flat := make([]T, len(a)*width)
	for k := range flat {
		i, j := place(k)
		flat[k] = a[i][j]
	}
	bad := -1
	switch entries := any(flat).(type) {
	case []int:
		m.Int = bigEntries(entries)
	case []int64:
		m.Int = bigEntries(entries)
	case []*big.Int:
		m.Int, bad = entries, slices.Index(entries, nil)
	case []*big.Rat:
		bad = slices.Index(entries, nil)
		if bad < 0 {
			denominator, err = clearDenominators(kind, &m, entries)
		}
	case []float64:
		m.Re, bad = entries, slices.IndexFunc(entries, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	case []complex128:
		bad = slices.IndexFunc(entries, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) })
		for _, z := range entries {
			m.Re, m.Im = append(m.Re, real(z)), append(m.Im, imag(z))
		}
		if !slices.ContainsFunc(m.Im, func(y float64) bool { return y != 0 }) {
			m.Im = nil
		}
	}
	if bad >= 0 {
		i, j := place(bad)
		return m, nil, fmt.Errorf("row %d, column %d is %v, not a finite number", i+1, j+1, a[i][j])
	}
	return m, denominator, err
}

// clearDenominators fills m with whole multiples of the entries. Each row is multiplied by
// its common denominator, and in a hafnian so is its column, but not twice on the diagonal.
// A term meets each row once, so the value grows by the product, which is returned.
func clearDenominators(kind hafnian.Kind, m *hafnian.Matrix, entries []*big.Rat) (*big.Int, error) {
	width, product := m.N+m.Extra, big.NewInt(1)
	scale := make([]*big.Int, m.N)
	for i := range scale {
		scale[i] = big.NewInt(1)
		for j, x := range entries[i*width:][:width] {
			if kind != hafnian.Permanent && x.Cmp(entries[j*width+i]) != 0 {
				return nil, asymmetryAt(i, j, x, entries[j*width+i])
			}
			if i != j || kind != hafnian.Hafnian {
				shared := new(big.Int).GCD(nil, nil, scale[i], x.Denom())
				scale[i].Mul(scale[i], shared.Quo(x.Denom(), shared))
			}
		}
		product.Mul(product, scale[i])
	}
	for k, x := range entries {
		i, j := k/width, k%width
		whole := new(big.Int).Quo(scale[i], x.Denom())
		if kind != hafnian.Permanent && i != j {
			whole.Mul(whole, scale[j])
		}
		m.Int = append(m.Int, whole.Mul(whole, x.Num()))
	}
	return product, nil
}

func bigEntries[T int | int64](entries []T) []*big.Int {
	whole := make([]*big.Int, len(entries))
	for i, x := range entries {
		whole[i] = big.NewInt(int64(x))
	}
	return whole
}

// symmetrizeMatrix replaces mirrored floats that differ by rounding with their
// mean, and reports whether there were any. Any other difference is an error.
func symmetrizeMatrix(m hafnian.Matrix) (changed bool, err error) {
	noise := matrixNoise(m)
	for i := range m.N {
		for j := i + 1; j < m.N; j++ {
			above, below := i*m.N+j, j*m.N+i
			if m.Re == nil {
				if x, y := m.Int[above], m.Int[below]; x.Cmp(y) != 0 {
					return false, asymmetryAt(i, j, x, y)
				}
				continue
			}
			x, y := m.At(above), m.At(below)
			switch {
			case x == y:
				continue
			case cmplx.Abs(x/2-y/2) <= max(1e-10*cmplx.Abs(x/2), min(noise[i], noise[j])):
			case m.Im == nil:
				return false, asymmetryAt(i, j, real(x), real(y))
			default:
				return false, asymmetryAt(i, j, x, y)
			}
			mean := x + (y-x)/2
			m.Re[above], m.Re[below], changed = real(mean), real(mean), true
			if m.Im != nil {
				m.Im[above], m.Im[below] = imag(mean), imag(mean)
			}
		}
	}
	return changed, nil
}

// matrixNoise returns, for each row of floats, what a matrix product may leave
// in place of a zero. It is capped, or a huge entry would excuse real differences.
func matrixNoise(m hafnian.Matrix) []float64 {
	noise := make([]float64, m.N)
	for i := range m.Re {
		noise[i/m.N] = max(noise[i/m.N], 1e-15*min(cmplx.Abs(m.At(i)), 1))
	}
	return noise
}

func asymmetryAt[T Entry](i, j int, x, y T) error {
	return fmt.Errorf("a hafnian needs a symmetric matrix, but row %d, column %d is %v and row %d, column %d is %v",
		i+1, j+1, x, j+1, i+1, y)
}
