package pfaffian

import (
	"math"

	"github.com/dimer-go/dimer/internal/base/scaled"
)

// A double is the unevaluated sum of two float64s, about 32 digits (Dekker, 1971).
type double struct{ hi, lo float64 }

// doubled is the field of doubles. It is many times cheaper than precise.
type doubled struct{}

// twoSum returns a+b exactly.
func twoSum(a, b float64) double {
	sum := a + b
	part := sum - a
	return double{sum, (a - (sum - part)) + (b - part)}
}

// product returns a·b, not yet normalised.
func product(a, b double) double {
	hi := float64(a.hi * b.hi) // the conversion forbids fusing
	return double{hi, math.FMA(a.hi, b.hi, -hi) + (a.hi*b.lo + a.lo*b.hi)}
}

func (doubled) from(x scaled.Float) double { return double{hi: x.Float64()} }
func (doubled) to(x double) scaled.Float   { return scaled.From(x.hi) }
func (doubled) bytes() int                 { return 16 }
func (doubled) neg(a double) double        { return double{-a.hi, -a.lo} }

func (doubled) add(a, b double) double {
	sum := twoSum(a.hi, b.hi)
	return twoSum(sum.hi, sum.lo+(a.lo+b.lo))
}

func (doubled) mul(a, b double) double {
	p := product(a, b)
	return twoSum(p.hi, p.lo)
}

// inv improves the inverse in float64 by one step of Newton's method.
func (doubled) inv(a double) (double, bool) {
	x, ok := plain{}.inv(a.hi)
	near := product(a, double{hi: x})
	return twoSum(x, x*((1-near.hi)-near.lo)), ok
}

func (doubled) addDots(dst, x, rows []double, stride int) {
	for j, sum := range dst {
		for i, a := range rows[j*stride:][:len(x)] {
			term := product(x[i], a)
			next := twoSum(sum.hi, term.hi)
			sum = double{next.hi, sum.lo + (next.lo + term.lo)}
		}
		dst[j] = twoSum(sum.hi, sum.lo)
	}
}
