// Package hafnian computes hafnians, loop hafnians and permanents: exactly for
// whole entries of any size, and otherwise to about nine digits or better.
//
// The passes, in order:
//
//  1. Entries that lie in no perfect matching are dropped, and what is left falls
//     into independent parts. A bipartite part is a permanent (split.go).
//  2. Each part is a signed sum: Björklund's recursion on truncated polynomials
//     (arXiv:1107.4466) in O(n²·2^(n/2)) steps (bjorklund.go), or Glynn's formula
//     in O(n·2^n) (glynn.go). Vector lanes take different signs (kernel.go), and
//     threads take chunks of a fixed list (sum.go).
//  3. Whole entries are summed modulo enough primes, by the same kernels (exact.go).
//  4. Floats are scaled first (scale.go), and a sum that cancels too far is done
//     again, exactly if need be (float.go).
//
// [NewStructured] also reads each part as a network (network.go), and in place of
// passes 2 to 4 may take the frontier engine or a recursion on repeated rows
// (structure.go, repeats.go), in an arithmetic of their own (arithmetic.go).
package hafnian

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// A Kind is a function of a matrix.
type Kind int

// The kinds. Hafnian ignores the diagonal; it and LoopHafnian need symmetry.
const (
	Hafnian Kind = iota
	LoopHafnian
	Permanent
)

func (k Kind) String() string { return [...]string{"hafnian", "loop hafnian", "permanent"}[k] }

// A Method is a way to evaluate a part.
type Method int

// The methods.
const (
	Dense Method = iota
	Frontier
	Repeats
)

func (m Method) String() string { return [...]string{"dense", "frontier", "repeats"}[m] }

// A Matrix holds N·(N+Extra) finite entries row by row: in Re, with Im if they are
// complex, or else in Int, where nil stands for 0.
type Matrix struct {
	N      int
	Extra  int // columns beyond N, which only a permanent may have
	Int    []*big.Int
	Re, Im []float64
}

func (m Matrix) whole() bool { return m.Re == nil }

func (m Matrix) zero(i int) bool {
	if m.whole() {
		return m.Int[i] == nil || m.Int[i].Sign() == 0
	}
	return m.Re[i] == 0 && (m.Im == nil || m.Im[i] == 0)
}

// DefaultMaxSteps is some hours of one core.
const DefaultMaxSteps = 1e15

// Options tune [Plan.Run].
type Options struct {
	Threads  int     // 0 means all cores; it never changes the result
	MaxSteps float64 // 0 means DefaultMaxSteps; at most 1e18 are ever allowed
	// Progress is told of steps. The total grows if a part has to be done again.
	Progress func(done, total int64)
}

// A LimitError refuses work that would take too long.
type LimitError struct {
	Kind         Kind // of the largest part
	Order        int  // its rows
	Steps, Limit float64
	Cancelled    bool // floating point was tried, and its terms cancelled
	Memory       bool // a sweep met more states than were predicted
}

func (e *LimitError) Error() string {
	cost := fmt.Sprintf("about %.1e", e.Steps)
	if math.IsInf(e.Steps, 0) {
		cost = "more than 1e+308"
	}
	what := fmt.Sprintf("a %v of order %d", e.Kind, e.Order)
	if e.Cancelled {
		what += " loses its digits in floating point, and exactly it"
	}
	if e.Memory {
		return what + " needs more memory than the limit"
	}
	return fmt.Sprintf("%s needs %s arithmetic steps; the limit is %.1e", what, cost, e.Limit)
}

// A Plan is a matrix split into the parts whose values multiply to its own.
type Plan struct {
	// Steps predicts the arithmetic operations of Run. Vector kernels do about
	// ten of them in the time of one scalar multiply-add.
	Steps float64

	parts       []part
	whole, zero bool
}

// A part is a connected piece of a matrix. One too large ever to be computed
// has an order and no entries.
type part struct {
	Matrix
	kind      Kind
	order     int // N, less any padding
	steps     float64
	structure *structure // nil for the dense sums
}

// New plans the work by dense sums, in polynomial time. It fails only if ctx ends.
func New(ctx context.Context, kind Kind, m Matrix) (*Plan, error) {
	return (&splitter{kind: kind, m: m}).plan(ctx)
}

// NewStructured is [New] where each part gets the method that is predicted to be quickest.
func NewStructured(ctx context.Context, kind Kind, m Matrix) (*Plan, error) {
	return (&splitter{kind: kind, m: m, structured: true}).plan(ctx)
}

func (s *splitter) plan(ctx context.Context) (*Plan, error) {
	feasible, err := s.split(ctx)
	if err != nil {
		return nil, err
	}
	plan := &Plan{whole: s.m.whole(), zero: !feasible}
	if feasible {
		plan.parts = s.parts
	}
	for _, p := range plan.parts {
		plan.Steps += p.steps
	}
	return plan, nil
}

// Uses reports whether some part has the method.
func (p *Plan) Uses(m Method) bool {
	return slices.ContainsFunc(p.parts, func(q part) bool {
		return q.structure == nil && m == Dense || q.structure != nil && q.structure.method() == m
	})
}

func (p part) predict() float64 {
	switch {
	case p.N == 1:
		return 1
	case p.N > maxOrder:
		return Steps(p.kind, p.N)
	case p.Int != nil:
		return newIntegers(p.kind, p.N, p.Int, nil).steps()
	case p.Im != nil:
		return 4 * Steps(p.kind, p.N)
	}
	return Steps(p.kind, p.N)
}

// Steps predicts the arithmetic operations for a full real matrix of order n,
// without building it. Whole entries cost a multiple, which [New] knows.
func Steps(kind Kind, n int) float64 {
	if kind == Permanent {
		return glynnSteps(n)
	}
	return bjorklundSteps(n, kind == LoopHafnian)
}

// Run does the work. Its error is a *LimitError or that of ctx.
func (p *Plan) Run(ctx context.Context, opts Options) (Value, error) {
	r := newRunner(opts)
	if err := ctx.Err(); err != nil {
		return Value{}, err
	}
	if !r.reserve(p.Steps) {
		largest := p.parts[0]
		for _, q := range p.parts {
			if q.steps > largest.steps {
				largest = q
			}
		}
		return Value{}, &LimitError{Kind: largest.kind, Order: largest.order, Steps: p.Steps, Limit: r.limit}
	}
	product := Value{Mantissa: 1}
	if p.zero {
		product.Mantissa = 0
	}
	if p.whole {
		product = wholeValue(big.NewInt(int64(real(product.Mantissa))))
	}
	for _, q := range p.parts {
		v, err := r.value(ctx, q)
		if err != nil {
			return Value{}, err
		}
		if q.structure == nil {
			v = v.overFactorial(q.N - q.order)
		}
		product = product.times(v)
	}
	r.finish()
	return product, nil
}

func (r *runner) value(ctx context.Context, p part) (Value, error) {
	switch {
	case p.structure != nil:
		return r.structured(ctx, p)
	case p.N == 1 && p.whole():
		return wholeValue(p.Int[0]), nil
	case p.N == 1:
		return Value{Mantissa: p.At(0)}.normal(), nil
	case p.whole():
		x, _, err := r.exact(ctx, newIntegers(p.kind, p.N, p.Int, nil))
		if err != nil {
			return Value{}, err
		}
		return wholeValue(x), nil
	}
	return r.float(ctx, p)
}

// At returns entry i of a matrix of floats.
func (m Matrix) At(i int) complex128 {
	if m.Im == nil {
		return complex(m.Re[i], 0)
	}
	return complex(m.Re[i], m.Im[i])
}
