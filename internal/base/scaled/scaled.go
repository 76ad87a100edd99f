// Package scaled is floating point with float64's precision and a far larger
// range, for Boltzmann weights at any temperature.
package scaled

import "math"

// A Float is M·exp(256·E). E is a whole number, and M is zero or within a factor
// exp(128) of ±1, so most sums are plain additions. The zero value is 0.
type Float struct{ M, E float64 }

const (
	step = 256
	up   = 1.5114276650041035425200896657072865075062408982871e+111 // exp(256)
	high = 3.8877084059945950922226736883574780727281750630830e+55  // exp(128)

	// Exact is the size of logarithm up to which E is free of rounding.
	Exact = step << 52
)

// One is 1.
func One() Float { return Float{M: 1} }

// Exp returns exp(x). Splitting x is exact, so a large x loses no digits.
func Exp(x float64) Float {
	if math.IsInf(x, -1) {
		return Float{}
	}
	e := math.Round(x / step)
	return Float{math.Exp(x - e*step), e}
}

// From converts a finite float64.
func From(x float64) Float { return Float{M: x}.normal().normal().normal() }

// normal moves M one step towards its range.
func (a Float) normal() Float {
	switch size := math.Abs(a.M); {
	case size > high:
		return Float{a.M * (1 / up), a.E + 1}
	case size < 1/high:
		return Float{a.M * up, a.E - 1}
	}
	return a
}

// Mul returns a·b.
func (a Float) Mul(b Float) Float { return Float{a.M * b.M, a.E + b.E}.normal() }

// Div returns a/b.
func (a Float) Div(b Float) Float { return Float{a.M / b.M, a.E - b.E}.normal() }

// Neg returns −a.
func (a Float) Neg() Float { return Float{-a.M, a.E} }

// Add returns a+b.
func (a Float) Add(b Float) Float {
	switch gap := a.E - b.E; {
	case gap == 0:
		a.M += b.M
	case b.M == 0:
		return a
	case a.M == 0 || gap < -1:
		return b
	case gap == 1:
		a.M += b.M * (1 / up)
	case gap == -1:
		a = Float{b.M + a.M*(1/up), b.E}
	}
	return a.normal()
}

// Log returns log |a|.
func (a Float) Log() float64 {
	if a.M == 0 {
		return math.Inf(-1)
	}
	return math.Log(math.Abs(a.M)) + a.E*step
}

// Float64 returns a, or 0 or ±Inf where it is out of range.
func (a Float) Float64() float64 {
	x := a.M
	for range int(min(math.Abs(a.E), 4)) {
		if a.E > 0 {
			x *= up
		} else {
			x *= 1 / up
		}
	}
	return x
}

// ln 2 in two parts; the first has so few bits that its multiples are exact.
const (
	ln2High = 0x1.62e4p-1
	ln2Low  = math.Ln2 - ln2High
)

// power2 returns 2^exp, for exp within ±2^31.
func power2(exp int) Float {
	n := float64(exp)
	low := n * ln2Low
	return Exp(n * ln2High).Mul(Exp(low)).Mul(Exp(math.FMA(n, ln2Low, -low)))
}

// Ldexp returns frac·2^exp, for exp within ±2^31.
func Ldexp(frac float64, exp int) Float { return From(frac).Mul(power2(exp)) }

// Frexp is the inverse of Ldexp. The fraction is close to ±1, and a is not zero.
func (a Float) Frexp() (frac float64, exp int) {
	exp = int(a.Log() / math.Ln2)
	return a.Div(power2(exp)).Float64(), exp
}
