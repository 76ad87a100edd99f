package pfaffian

import (
	"math"
	"math/big"

	"github.com/dimer-go/dimer/internal/base/scaled"
)

// reals is a floating-point field.
type reals[T any] interface {
	field[T]
	from(x scaled.Float) T
	to(x T) scaled.Float
	// bytes is the memory of one number.
	bytes() int
}

// plain is float64.
type plain struct{}

func (plain) from(x scaled.Float) float64 { return x.Float64() }
func (plain) to(x float64) scaled.Float   { return scaled.From(x) }
func (plain) bytes() int                  { return 8 }
func (plain) add(a, b float64) float64    { return a + b }
func (plain) neg(a float64) float64       { return -a }
func (plain) mul(a, b float64) float64    { return a * b }

func (plain) inv(a float64) (float64, bool) {
	return 1 / a, math.Abs(a) > 1e-290 && math.Abs(a) < 1e290
}

// addDots keeps four sums going, so that no addition waits for the one before.
func (plain) addDots(dst, x, rows []float64, stride int) {
	j := 0
	for ; j+2 <= len(dst); j += 2 {
		a, b := rows[j*stride:][:len(x)], rows[(j+1)*stride:][:len(x)]
		var a0, a1, b0, b1 float64
		for i := 1; i < len(x); i += 2 { // lengths are even
			a0, b0 = a0+x[i-1]*a[i-1], b0+x[i-1]*b[i-1]
			a1, b1 = a1+x[i]*a[i], b1+x[i]*b[i]
		}
		dst[j], dst[j+1] = dst[j]+(a0+a1), dst[j+1]+(b0+b1)
	}
	if j < len(dst) {
		sum := 0.0
		for i, a := range rows[j*stride:][:len(x)] {
			sum += x[i] * a
		}
		dst[j] += sum
	}
}

// ranged has the precision of float64, without overflow or underflow.
type ranged struct{}

func (ranged) from(x scaled.Float) scaled.Float   { return x }
func (ranged) to(x scaled.Float) scaled.Float     { return x }
func (ranged) bytes() int                         { return 16 }
func (ranged) add(a, b scaled.Float) scaled.Float { return a.Add(b) }
func (ranged) neg(a scaled.Float) scaled.Float    { return a.Neg() }
func (ranged) mul(a, b scaled.Float) scaled.Float { return a.Mul(b) }

func (ranged) inv(a scaled.Float) (scaled.Float, bool) { return scaled.One().Div(a), a.M != 0 }

func (ranged) addDots(dst, x, rows []scaled.Float, stride int) {
	for j := range dst {
		var sum scaled.Float
		for i, a := range rows[j*stride:][:len(x)] {
			if a.M != 0 && x[i].M != 0 {
				sum = sum.Add(x[i].Mul(a))
			}
		}
		dst[j] = dst[j].Add(sum)
	}
}

// precise is floating point with the given number of bits. Numbers never change
// once made, and nil is zero.
type precise uint

func (p precise) fresh() *big.Float { return new(big.Float).SetPrec(uint(p)) }
func (p precise) bytes() int        { return 104 + int(p)/4 }

// Beyond this binary exponent a weight counts as zero; balance sees to it that
// no weight that matters is so small.
const preciseRange = 1 << 29

func (p precise) from(x scaled.Float) *big.Float {
	if x.Log() < -preciseRange*math.Ln2 {
		return nil
	}
	frac, exp := x.Frexp()
	z := p.fresh().SetFloat64(frac)
	return z.SetMantExp(z, exp)
}

func (precise) to(x *big.Float) scaled.Float {
	if x == nil {
		return scaled.Float{}
	}
	var frac big.Float
	exp := x.MantExp(&frac)
	f, _ := frac.Float64()
	return scaled.Ldexp(f, exp)
}

func (p precise) add(a, b *big.Float) *big.Float {
	if a == nil {
		return b
	}
	if b == nil {
		return a
	}
	return p.accumulate(p.fresh().Set(a), b)
}

// accumulate adds b to sum. It drops a negligible term itself, because big.Float
// would first shift the other by the whole gap between their exponents.
func (p precise) accumulate(sum, b *big.Float) *big.Float {
	switch gap := int64(sum.MantExp(nil)) - int64(b.MantExp(nil)); {
	case b.Sign() == 0 || sum.IsInf():
		return sum
	case sum.Sign() == 0 || gap < -int64(p)-2:
		return sum.Set(b)
	case gap > int64(p)+2 && !b.IsInf():
		return sum
	}
	return sum.Add(sum, b)
}

func (p precise) neg(a *big.Float) *big.Float {
	if a == nil {
		return nil
	}
	return p.fresh().Neg(a)
}

func (p precise) mul(a, b *big.Float) *big.Float {
	if zero(a) || zero(b) {
		return nil
	}
	return p.fresh().Mul(a, b)
}

func zero(a *big.Float) bool { return a == nil || a.Sign() == 0 }

func (p precise) inv(a *big.Float) (*big.Float, bool) {
	if zero(a) || a.IsInf() {
		return nil, false
	}
	return p.fresh().Quo(big.NewFloat(1), a), true
}

func (p precise) addDots(dst, x, rows []*big.Float, stride int) {
	sum, term := p.fresh(), p.fresh()
	for j := range dst {
		sum.SetInt64(0)
		for i, a := range rows[j*stride:][:len(x)] {
			if !zero(a) && !zero(x[i]) {
				p.accumulate(sum, term.Mul(a, x[i]))
			}
		}
		if sum.Sign() != 0 {
			if dst[j] != nil {
				p.accumulate(sum, dst[j])
			}
			dst[j] = p.fresh().Set(sum)
		}
	}
}
