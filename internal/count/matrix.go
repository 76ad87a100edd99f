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
	int | int64 | *big.Int | float64 | complex128
}

// Matrix checks a and evaluates it. It reports whether mirrored entries were averaged.
func Matrix[T Entry](ctx context.Context, kind hafnian.Kind, a [][]T, opts hafnian.Options) (v hafnian.Value, symmetrized bool, err error) {
	m, err := flattenMatrix(a)
	if err == nil && kind != hafnian.Permanent {
		symmetrized, err = symmetrizeMatrix(m)
	}
	if err != nil {
		return v, false, fault.Invalid("%v", err)
	}
	plan, err := hafnian.New(ctx, kind, m)
	if err != nil {
		return v, false, err
	}
	v, err = plan.Run(ctx, opts)
	if limit, ok := errors.AsType[*hafnian.LimitError](err); ok {
		err = fault.Limit("%v", limit)
	}
	return v, symmetrized, err
}

// flattenMatrix checks a and copies it for the engine. Messages count rows and
// columns from 1.
func flattenMatrix[T Entry](a [][]T) (hafnian.Matrix, error) {
	m := hafnian.Matrix{N: len(a)}
	for i, row := range a {
		if len(row) != m.N {
			return m, fmt.Errorf("the matrix is not square: its height is %d, but row %d has length %d", m.N, i+1, len(row))
		}
	}
	bad := -1
	switch entries := any(slices.Concat(a...)).(type) {
	case []int:
		m.Int = bigEntries(entries)
	case []int64:
		m.Int = bigEntries(entries)
	case []*big.Int:
		m.Int, bad = entries, slices.Index(entries, nil)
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
		i, j := bad/m.N, bad%m.N
		return m, fmt.Errorf("row %d, column %d is %v, not a finite number", i+1, j+1, a[i][j])
	}
	return m, nil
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
