package hafnian

import (
	"math"
	"math/big"
	"math/cmplx"
)

// A Value is Mantissa·2^Exponent, which no range of floats confines.
type Value struct {
	Int      *big.Int // the exact value, for a whole matrix
	Mantissa complex128
	Exponent int
	// Error estimates the relative error of Mantissa. It is not a proven bound.
	Error float64
	// Fallbacks counts the parts that floating point handed to exact arithmetic.
	Fallbacks int
}

// epsilon is the relative error of one rounding.
const epsilon = 0x1p-53

// Log returns the natural logarithm of |v|, which is -Inf for 0.
func (v Value) Log() float64 {
	return math.Log(cmplx.Abs(v.Mantissa)) + float64(v.Exponent)*math.Ln2
}

// Complex returns v, and whether it is 0 or within the range of normal floats.
func (v Value) Complex() (complex128, bool) {
	return ldexp(v.Mantissa, v.Exponent), v.Mantissa == 0 || (v.Exponent >= -1021 && v.Exponent <= 1024)
}

func ldexp(z complex128, e int) complex128 {
	return complex(math.Ldexp(real(z), e), math.Ldexp(imag(z), e))
}

// normal brings the larger part of the mantissa into [1/2, 1), and clears the
// sign of a zero part.
func (v Value) normal() Value {
	_, e := math.Frexp(max(math.Abs(real(v.Mantissa)), math.Abs(imag(v.Mantissa))))
	v.Mantissa, v.Exponent = ldexp(v.Mantissa, -e)+0, v.Exponent+e
	if v.Mantissa == 0 {
		v.Exponent = 0
	}
	return v
}

func (v Value) times(w Value) Value {
	if v.Int != nil {
		return wholeValue(new(big.Int).Mul(v.Int, w.Int))
	}
	return Value{
		Mantissa:  v.Mantissa * w.Mantissa,
		Exponent:  v.Exponent + w.Exponent,
		Error:     v.Error + w.Error + epsilon,
		Fallbacks: v.Fallbacks + w.Fallbacks,
	}.normal()
}

// overFactorial returns v/k!, which must be whole if v is.
func (v Value) overFactorial(k int) Value {
	if k < 2 {
		return v
	}
	factorial := new(big.Int).MulRange(1, int64(k))
	if v.Int != nil {
		return wholeValue(factorial.Quo(v.Int, factorial))
	}
	f := wholeValue(factorial)
	return v.times(Value{Mantissa: 1 / f.Mantissa, Exponent: -f.Exponent, Error: 2 * epsilon})
}

// distance returns |v - w| / |v|, which is NaN or +Inf where v is 0.
func (v Value) distance(w Value) float64 {
	return cmplx.Abs(v.Mantissa-ldexp(w.Mantissa, w.Exponent-v.Exponent)) / cmplx.Abs(v.Mantissa)
}

func wholeValue(x *big.Int) Value {
	v := rounded(x, new(big.Int))
	v.Int = x
	return v
}

// rounded returns the Value nearest to re + i·im.
func rounded(re, im *big.Int) Value {
	e := max(re.BitLen(), im.BitLen())
	shrink := func(x *big.Int) float64 {
		f := new(big.Float).SetInt(x)
		y, _ := f.SetMantExp(f, -e).Float64()
		return y
	}
	return Value{Mantissa: complex(shrink(re), shrink(im)), Exponent: e}.normal()
}
