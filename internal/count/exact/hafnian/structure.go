package hafnian

import (
	"context"
	"errors"
	"math"
	"unsafe"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/frontier"
)

const (
	// moveSteps is a move of either method in the steps of the vector kernels, of which a
	// core does some 50 a nanosecond; a move takes about 20 ns.
	moveSteps = 1000
	// wordSteps is the same for a product of two words of long numbers, at about 1 ns.
	wordSteps = 50
	// plainSteps is dense work of about 0.2 ms, less than the search for structure takes.
	plainSteps = 1e7
)

// A structure is a way to evaluate a part that takes less than the dense sums do.
type structure struct {
	*network
	sweep   *frontier.SumPlan // this or repeats is nil
	repeats *repeats

	moves, live float64 // how many in all; how many states at once
	exactly     []gaussian
	words       float64 // of an exact value
}

// findStructure returns the cheapest structure that fits in memory and takes under the
// given steps, or nil.
func findStructure(ctx context.Context, n *network, steps float64) (best *structure, err error) {
	base := structure{network: n}
	if n.weights.whole() {
		base.measure()
	}
	consider := func(s structure) {
		if cost := s.steps(n.weights.whole()); cost < steps {
			best, steps = &s, cost
		}
	}
	if r := n.newRepeats(); r != nil {
		s := base
		s.repeats, s.moves, s.live = r, r.moves(), r.window()
		consider(s)
	}
	// A state takes several moves, which makes up for a first order that is not the best.
	sweep, err := frontier.NewSumPlan(ctx, &n.Graph, steps/moveSteps)
	if sweep != nil {
		s := base
		s.sweep, s.moves, s.live = sweep, sweep.Moves, 2*sweep.States
		consider(s)
	}
	return best, err
}

func (s *structure) method() Method {
	if s.sweep != nil {
		return Frontier
	}
	return Repeats
}

// measure prepares exact arithmetic, and estimates the length of its values: each vertex adds
// half the binary places that its weights span, and half those of its degree.
func (s *structure) measure() {
	s.exactly = gaussians(s.weights)
	bits := 0.0
	for v, links := range s.links {
		low, high := math.MaxInt32, math.MinInt32
		for _, l := range append(links[:len(links):len(links)], link{weight: s.loop[v]}) {
			if l.weight != none {
				w := &s.exactly[l.weight-unit]
				low, high = min(low, w.e), max(high, w.e+max(w.re.BitLen(), w.im.BitLen()))
			}
		}
		bits += (float64(high-low-1) + math.Log2(float64(len(links)+1))) / 2
	}
	if small, large, ok := s.sides(); ok && len(small) < len(large) {
		bits *= 2 * float64(len(small)) / float64(s.N) // most columns stay out of a term
	}
	s.words = 1 + bits/64
	if s.weights.Im != nil {
		s.words *= 2
	}
}

// stateBytes returns the size of a value, and of the digits that it points to.
func (s *structure) stateBytes(exactly bool) (own, digits float64) {
	if exactly {
		return float64(unsafe.Sizeof(gaussian{})), 8 * s.words
	}
	return float64(unsafe.Sizeof(noisy{})), 0
}

// steps predicts the work, which is infinite if memory would not suffice.
func (s *structure) steps(exactly bool) float64 {
	if own, digits := s.stateBytes(exactly); s.live*(own+digits) > exact.DefaultMemory {
		return math.Inf(1)
	}
	if !exactly {
		return s.moves * moveSteps
	}
	// A move on long numbers also allocates, which takes as long as three in floating point.
	weightWords := 1 + s.words/float64(s.N)
	return s.moves * (4*moveSteps + wordSteps*s.words*weightWords)
}

// structured returns the value of a part that has a structure. Floats whose noise is too
// large are summed again exactly.
func (r *runner) structured(ctx context.Context, p part) (Value, error) {
	s, fallbacks := *p.structure, 0
	refusal := &LimitError{Kind: p.kind, Order: p.order, Steps: math.Inf(1), Limit: r.limit}
	if !s.weights.whole() {
		x, err := evaluate(ctx, r, &s, floatArithmetic(s.weights), false, refusal)
		if v := x.value(); err != nil || v.Error <= tolerance {
			return v.overFactorial(s.padded()), err
		}
		s.measure()
		refusal.Cancelled, fallbacks = true, 1
		if !r.reserve(s.steps(true)) {
			refusal.Steps = r.reserved + s.steps(true)
			return Value{}, refusal
		}
	}
	x, err := evaluate(ctx, r, &s, exactArithmetic(s.exactly), true, refusal)
	if err != nil {
		return Value{}, err
	}
	v := wholeValue(&x.re)
	if !s.weights.whole() {
		v = rounded(&x.re, &x.im)
		v.Exponent, v.Error, v.Fallbacks = v.Exponent+x.e, epsilon, fallbacks
	}
	return v.normal().overFactorial(s.padded()), nil
}

func (s *structure) padded() int {
	if s.repeats == nil {
		return 0
	}
	return s.repeats.padded
}

// evaluate runs a structure's method once. It returns refusal if memory runs out after all.
func evaluate[T any](ctx context.Context, r *runner, s *structure, a arithmetic[T], exactly bool, refusal *LimitError) (T, error) {
	before, steps := r.done, s.steps(exactly)
	r.done += steps
	progress := func(done float64) { r.report(before + done*steps) }
	if s.repeats != nil {
		return recur(ctx, s.repeats, a, progress)
	}
	own, digits := s.stateBytes(exactly)
	opt := exact.Options{Threads: r.threads, Memory: int64(exact.DefaultMemory * own / (own + digits)), Progress: progress}
	x, err := frontier.Sum(ctx, s.sweep, a.one, func() frontier.Adder[T] {
		add := a.newAdder()
		return func(sum, x *T, edge int32) { add(sum, x, edge, 1) }
	}, opt)
	if errors.Is(err, exact.ErrMemory) {
		refusal.Memory = true
		return x, refusal
	}
	return x, err
}
