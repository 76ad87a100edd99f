package hafnian

import (
	"math"
	"math/big"
	"math/cmplx"
)

// An arithmetic is what the methods for structured matrices compute in. The zero value
// of T is 0.
type arithmetic[T any] struct {
	one T
	// newAdder returns a function, for one goroutine, that adds times·weight·x to sum.
	// The weight is given by its index, or as unit.
	newAdder func() func(sum, x *T, weight int32, times int)
}

// unit is the index of the weight 1.
const unit = -1

// A noisy is the number z·2^(noisyUnit·e). Each operation puts a made-up rounding error
// into noise, which the later ones carry just as they do the real errors. So the noise
// shows their size, where a bound by the terms' sizes would be exponentially too high.
type noisy struct {
	z, noise complex128
	e        int
}

// noisyUnit keeps mantissas within 2^±128, so that their products are far from overflow.
const noisyUnit = 256

// noiseMargin turns the noise into an estimate of the error. The noise is one random
// draw, which falls below a sixteenth of its usual size about once in 256 times.
const noiseMargin = 16

func extent(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

func times(z complex128, x float64) complex128 { return complex(real(z)*x, imag(z)*x) }

// normalise brings the mantissa into range, and reports whether the number is not 0.
func (n *noisy) normalise() bool {
	for {
		switch size := extent(n.z) + extent(n.noise); {
		case size > 0x1p128:
			*n = noisy{times(n.z, 0x1p-256), times(n.noise, 0x1p-256), n.e + 1}
		case size >= 0x1p-128:
			return true
		case size == 0:
			return false
		default:
			*n = noisy{times(n.z, 0x1p256), times(n.noise, 0x1p256), n.e - 1}
		}
	}
}

func (n *noisy) add(term noisy) {
	if !term.normalise() {
		return
	}
	if n.z == 0 && n.noise == 0 {
		n.e = term.e
	}
	if term.e > n.e {
		*n, term = term, *n
	}
	if shift := noisyUnit * (term.e - n.e); shift != 0 {
		term.z, term.noise = ldexp(term.z, shift), ldexp(term.noise, shift)
	}
	// The made-up error depends on the operands alone, as the real one does. The odd
	// multipliers scramble their bits.
	h := math.Float64bits(real(term.z)-3*imag(term.z))*0x9e3779b97f4a7c15 + math.Float64bits(real(n.z)-3*imag(n.z))
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	h ^= h >> 32
	n.z += term.z
	size := (extent(term.z) + extent(n.z)) * epsilon * 0x1p-31
	n.noise += term.noise + times(complex(float64(int32(h)), float64(int32(h>>32))), size)
	n.normalise()
}

func (n noisy) value() Value {
	v := Value{Mantissa: n.z, Exponent: noisyUnit * n.e}
	if n.noise != 0 {
		v.Error = epsilon + noiseMargin*cmplx.Abs(n.noise)/cmplx.Abs(n.z)
	}
	return v.normal()
}

// floatArithmetic is floating point of any range, on a list of weights that are floats.
func floatArithmetic(list Matrix) arithmetic[noisy] {
	weights := make([]noisy, len(list.Re)+1)
	weights[0].z = 1
	for i := range list.Re {
		weights[i+1].z = list.At(i)
		weights[i+1].normalise()
	}
	add := func(sum, x *noisy, weight int32, count int) {
		w := &weights[weight-unit]
		factor := times(w.z, float64(count))
		sum.add(noisy{factor * x.z, factor * x.noise, w.e + x.e})
	}
	return arithmetic[noisy]{weights[0], func() func(_, _ *noisy, _ int32, _ int) { return add }}
}

// A gaussian is the number (re + i·im)·2^e. Whole numbers and floats are all of this form,
// and so are their sums and products.
type gaussian struct {
	re, im big.Int
	e      int
}

func (g *gaussian) zero() bool { return g.re.Sign() == 0 && g.im.Sign() == 0 }

// lower rewrites g with the exponent e, if that is lower than its own.
func (g *gaussian) lower(e int) {
	if e < g.e {
		g.re.Lsh(&g.re, uint(g.e-e))
		g.im.Lsh(&g.im, uint(g.e-e))
		g.e = e
	}
}

// add overwrites term.
func (g *gaussian) add(term *gaussian) {
	if g.zero() {
		g.e = term.e
	}
	g.lower(term.e)
	term.lower(g.e)
	g.re.Add(&g.re, &term.re)
	g.im.Add(&g.im, &term.im)
}

// gaussians returns the weights of a list, after a first one that is 1.
func gaussians(list Matrix) []gaussian {
	weights := make([]gaussian, 1+len(list.Int)+len(list.Re))
	weights[0].re.SetInt64(1)
	for i, x := range list.Int {
		weights[i+1].re.Set(x)
	}
	for i := range list.Re {
		var imaginary gaussian
		re, e := dyadic(real(list.At(i)))
		im, f := dyadic(imag(list.At(i)))
		w := &weights[i+1]
		w.re.SetInt64(re)
		imaginary.im.SetInt64(im)
		w.e, imaginary.e = e, f
		if im != 0 {
			w.add(&imaginary)
		}
	}
	return weights
}

// exactArithmetic never rounds. Its weights come from gaussians.
func exactArithmetic(weights []gaussian) arithmetic[gaussian] {
	a := arithmetic[gaussian]{newAdder: func() func(_, _ *gaussian, _ int32, _ int) {
		var term gaussian
		var spare big.Int
		return func(sum, x *gaussian, weight int32, count int) {
			w := &weights[weight-unit]
			if w.zero() || x.zero() {
				return
			}
			term.re.Mul(&w.re, &x.re)
			term.im.Mul(&w.re, &x.im)
			if w.im.Sign() != 0 {
				term.re.Sub(&term.re, spare.Mul(&w.im, &x.im))
				term.im.Add(&term.im, spare.Mul(&w.im, &x.re))
			}
			if count != 1 {
				term.re.Mul(&term.re, spare.SetInt64(int64(count)))
				term.im.Mul(&term.im, &spare)
			}
			term.e = w.e + x.e
			sum.add(&term)
		}
	}}
	a.one.re.SetInt64(1)
	return a
}
