package hafnian

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// tolerance is the estimated relative error up to which a sum is accepted.
	tolerance = 2.5e-10
	// agreement is how close two differently rounded sums must come.
	agreement = 1e-10
	// hopeless is the estimate beyond which they will not.
	hopeless = 1e-3
	// cheapSteps is exact work so slight that it is done without trying again.
	cheapSteps = 1e8
)

// float returns the value of a part in floating point.
//
// The estimate of a sum's error takes every term to be off in the same direction,
// so it is gloomy for a long sum. Where it is too large and exact arithmetic is
// dear, the sum is repeated with other roundings to see the real error. The last
// resort is exact: floats are whole numbers times powers of two.
func (r *runner) float(ctx context.Context, p part) (Value, error) {
	arcs := p.arcs()
	scale := balance(arcs, 1)
	powers := newScaling(scale, 0)
	v, err := r.attempt(ctx, p, powers)
	if err != nil {
		return Value{}, err
	}
	if p.Im != nil || slices.Min(p.Re) < 0 {
		// Signed entries can cancel within every term, out of sight of the mass.
		v.Error = max(v.Error, epsilon*float64(p.N)*math.Exp(typical(arcs)-v.Log()))
	}
	if v.Error <= tolerance {
		return v, nil
	}
	a, raised := powers.integers(p)
	for try := 1; try <= 2 && v.Error < hopeless && a.steps() > cheapSteps && r.reserve(p.steps); try++ {
		w, err := r.attempt(ctx, p, newScaling(scale, try))
		if err != nil {
			return Value{}, err
		}
		if w.distance(v) <= agreement {
			w.Error = tolerance
			return w, nil
		}
		v = w
	}
	if !r.reserve(a.steps()) {
		return Value{}, &LimitError{Kind: p.kind, Order: p.N, Steps: r.reserved + a.steps(), Limit: r.limit, Cancelled: true}
	}
	re, im, err := r.exact(ctx, a)
	if err != nil {
		return Value{}, err
	}
	v = raised.undo(rounded(re, im))
	v.Error, v.Fallbacks = epsilon, 1
	return v, nil
}

// attempt sums the scaled part once.
func (r *runner) attempt(ctx context.Context, p part, s scaling) (Value, error) {
	t, shift, err := r.sum(ctx, s.apply(p), p.steps)
	if err != nil {
		return Value{}, err
	}
	v := Value{Mantissa: t.value(), Exponent: -shift, Error: math.Inf(1)}
	// A sum near the foot of the range may have lost terms to underflow.
	if size := cmplx.Abs(v.Mantissa); size > 0x1p-800 {
		v.Error = epsilon * float64(p.N) * t.mass / size
	}
	return s.undo(v), nil
}
