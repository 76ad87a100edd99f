package partition

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/count"
	"github.com/dimer-go/dimer/internal/count/exact/hafnian"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// An Entry is a type for the entries of a matrix. The three integer types give
// exact results, of any size.
type Entry interface {
	int | int64 | *big.Int | float64 | complex128
}

// A MatrixValue is a hafnian or a permanent.
type MatrixValue struct {
	// Exact is the value for a matrix of integers, and otherwise nil.
	Exact *big.Int
	// Rat is the value for a matrix of fractions, and otherwise nil.
	Rat *big.Rat
	// The value is about Mantissa × 2^Exponent, even beyond the range of floats.
	Mantissa complex128
	Exponent int
	// Error estimates the relative error of a value that is not exact. It is no
	// proven bound.
	Error float64
	// Fallbacks counts the independent blocks of the matrix whose terms cancelled
	// so far in floating point that they were summed again exactly.
	Fallbacks int
	// Symmetrized says that mirrored entries differed by rounding, and that their
	// means were used.
	Symmetrized bool
	// Method names how the independent blocks were summed: "dense", "frontier" or
	// "repeats", or several of these joined by "+". It is "" if there was none to sum.
	Method string
}

// Complex returns the value. If that is too large or too small for a float64 to
// keep its digits, the error matches [dimer.ErrLimit]: use [MatrixValue.LogAbs].
func (v *MatrixValue) Complex() (complex128, error) {
	z, ok := v.scaled().Complex()
	if !ok {
		return 0, fmt.Errorf("%w: a value of size exp(%.6g) is beyond the range of floats", dimer.ErrLimit, v.LogAbs())
	}
	return z, nil
}

// LogAbs returns the logarithm of the value's modulus, which is -Inf for 0.
func (v *MatrixValue) LogAbs() float64 { return v.scaled().Log() }

func (v *MatrixValue) scaled() hafnian.Value {
	return hafnian.Value{Mantissa: v.Mantissa, Exponent: v.Exponent}
}

// Hafnian returns the sum, over all ways to pair up the rows of a symmetric
// matrix, of the product of a[i][j] over the pairs. The diagonal is ignored. The
// hafnian of an odd order is 0, and that of no rows is 1.
//
// It takes O(n²·2^(n/2)) steps at most. A sparse or banded matrix takes time linear in n
// and exponential in its width, and k distinct rows that occur n₁, …, nₖ times take
// k·Π(nᵢ+1) steps. Work that would take a core more than some hours
// is refused at once, with [dimer.ErrLimit]. A matrix that is not square, not
// symmetric or not finite gives [dimer.ErrInvalid]. Of the options, only Threads
// and Progress apply.
func Hafnian[T Entry](ctx context.Context, a [][]T, opts Options) (*MatrixValue, error) {
	return evaluateMatrix(ctx, hafnian.Hafnian, a, opts)
}

// LoopHafnian is [Hafnian] where a row may also stay single, with the weight
// a[i][i]. The order may be odd.
func LoopHafnian[T Entry](ctx context.Context, a [][]T, opts Options) (*MatrixValue, error) {
	return evaluateMatrix(ctx, hafnian.LoopHafnian, a, opts)
}

// Permanent returns the sum, over all permutations p, of the product of a[i][p(i)].
// It takes O(n·2^n) steps at most. The matrix need not be symmetric, nor square: then the
// sum is over all ways to give each line of the shorter side its own line of the longer.
// All else is as for [Hafnian].
func Permanent[T Entry](ctx context.Context, a [][]T, opts Options) (*MatrixValue, error) {
	return evaluateMatrix(ctx, hafnian.Permanent, a, opts)
}

// HafnianRat is [Hafnian] for fractions. The value is exact, in [MatrixValue.Rat].
func HafnianRat(ctx context.Context, a [][]*big.Rat, opts Options) (*MatrixValue, error) {
	return evaluateMatrix(ctx, hafnian.Hafnian, a, opts)
}

// LoopHafnianRat is [LoopHafnian] for fractions. The value is exact, in [MatrixValue.Rat].
func LoopHafnianRat(ctx context.Context, a [][]*big.Rat, opts Options) (*MatrixValue, error) {
	return evaluateMatrix(ctx, hafnian.LoopHafnian, a, opts)
}

// PermanentRat is [Permanent] for fractions. The value is exact, in [MatrixValue.Rat].
func PermanentRat(ctx context.Context, a [][]*big.Rat, opts Options) (*MatrixValue, error) {
	return evaluateMatrix(ctx, hafnian.Permanent, a, opts)
}

func evaluateMatrix[T count.Entry](ctx context.Context, kind hafnian.Kind, a [][]T, opts Options) (*MatrixValue, error) {
	if opts.Threads < 0 {
		return nil, fault.Invalid("Threads is %d, but cannot be negative", opts.Threads)
	}
	v, err := count.Matrix(ctx, kind, a, hafnian.Options{Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return nil, err
	}
	return &MatrixValue{
		Exact: v.Int, Rat: v.Rat, Mantissa: v.Mantissa, Exponent: v.Exponent,
		Error: v.Error, Fallbacks: v.Fallbacks, Symmetrized: v.Symmetrized, Method: strings.Join(v.Methods, "+"),
	}, nil
}
