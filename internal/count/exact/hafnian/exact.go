package hafnian

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/base/crt"
)

// Residues live in floats, so the floating-point kernels serve for them too.
const (
	// A coefficient sums at most 2·63 products of residues of about 2^23, which
	// stays below 2^53. The limit on steps keeps polynomials that short.
	bjorklundPrimeBits = 24
	glynnPrimeBits     = 49 // see modulus.mul
	// maxPrimes is less than the number of 24-bit primes that are 1 modulo 4.
	maxPrimes = 200_000
)

// integers is a matrix of whole numbers, or of Gaussian integers if im is not nil.
type integers struct {
	kind   Kind
	n      int
	re, im []*big.Int
	factor *big.Int // divided out of the entries; the value is to be multiplied by it
	bits   int      // before that, both its parts are below 2^bits in size
	pass   float64  // the steps for one sum of residues
}

func newIntegers(kind Kind, n int, re, im []*big.Int) integers {
	a := integers{kind: kind, n: n, re: slices.Clone(re), im: slices.Clone(im), factor: big.NewInt(1), pass: Steps(kind, n)}
	switch kind {
	case Permanent:
		for i := range n {
			a.divide(i*n, (i+1)*n, 1)
		}
	case Hafnian:
		a.divide(0, n*n, n/2)
	case LoopHafnian: // its terms differ in length
	}
	sizes := make([]*big.Int, n*n)
	longest := 0
	for i, x := range a.re {
		sizes[i] = new(big.Int).Abs(x)
		if im != nil {
			sizes[i].Add(sizes[i], new(big.Int).Abs(a.im[i]))
		}
		longest = max(longest, sizes[i].BitLen())
	}
	a.bits = bound(kind, n, sizes).BitLen()
	if kind == Permanent {
		largest := math.Ldexp(float64(n), longest)
		if im != nil {
			largest = math.Inf(1)
		}
		a.pass *= 1 + 3/float64(groupSize(largest))
	}
	return a
}

// divide takes the greatest common divisor out of a run of entries, of which
// every term holds the given number. Fewer primes are then needed.
func (a integers) divide(first, end, power int) {
	runs := [][]*big.Int{a.re[first:end]}
	if a.im != nil {
		runs = append(runs, a.im[first:end])
	}
	divisor := new(big.Int)
	for _, x := range slices.Concat(runs...) {
		if divisor.GCD(nil, nil, divisor, x).BitLen() == 1 {
			return
		}
	}
	for _, run := range runs {
		for i, x := range run {
			run[i] = new(big.Int).Quo(x, divisor) // a part has no row of zeros
		}
	}
	a.factor.Mul(a.factor, divisor.Exp(divisor, big.NewInt(int64(power)), nil))
}

// bound returns a number no smaller than the function's value on sizes ≥ 0.
//
// A permanent is at most the product of the row sums, and at most n! times the
// product of the rows' largest entries. A hafnian's square is at most the
// permanent. The square of one of its terms is at most the product, over the rows,
// of the largest entry, with a loop counting as its square.
func bound(kind Kind, n int, sizes []*big.Int) *big.Int {
	sums, tops := big.NewInt(1), big.NewInt(1)
	for i := range n {
		sum, top := new(big.Int), new(big.Int)
		for j, x := range sizes[i*n:][:n] {
			if i == j && kind == LoopHafnian {
				x = new(big.Int).Mul(x, x)
			}
			sum.Add(sum, x)
			if x.Cmp(top) > 0 {
				top = x
			}
		}
		sums.Mul(sums, sum)
		tops.Mul(tops, top)
	}
	if kind != Permanent {
		for _, x := range []*big.Int{sums, tops} {
			x.Lsh(big.NewInt(1), uint(x.BitLen()+1)/2)
		}
	}
	tops.Mul(tops, terms(kind, n))
	if kind != LoopHafnian && sums.Cmp(tops) < 0 {
		return sums
	}
	return tops
}

// terms returns the function's value on the matrix of ones.
func terms(kind Kind, n int) *big.Int {
	if kind == Permanent {
		return new(big.Int).MulRange(1, int64(n))
	}
	before, last := new(big.Int), big.NewInt(1)
	for i := range int64(n) {
		before.Mul(before, big.NewInt(i))
		if kind == LoopHafnian {
			before.Add(before, last)
		}
		before, last = last, before
	}
	return last
}

func (a integers) primeBits() int {
	if a.kind == Permanent {
		return glynnPrimeBits
	}
	return bjorklundPrimeBits
}

// steps predicts the sums and, for very long entries, the work of dividing them.
func (a integers) steps() float64 {
	primes := math.Ceil(float64(a.bits+2) / float64(a.primeBits()))
	if primes > maxPrimes {
		return math.Inf(1)
	}
	passes := primes
	if a.im != nil {
		passes *= 2
	}
	return passes*a.pass + primes*float64(a.n)*float64(a.bits)
}

// exact returns the value of a, from its residues modulo primes whose product
// exceeds twice the bound.
func (r *runner) exact(ctx context.Context, a integers) (re, im *big.Int, err error) {
	x, y := crt.New(), crt.New()
	for prime := uint64(1<<a.primeBits() + 1); x.Modulus.BitLen() < a.bits+2; {
		prime = crt.PrimeBelow(prime, 4) // 1 modulo 4, so that -1 has a square root
		p := new(big.Int).SetUint64(prime)
		re, im, err = r.residues(ctx, a, p)
		if err != nil {
			return nil, nil, err
		}
		x.Add(re, p)
		if a.im != nil {
			y.Add(im, p)
		}
	}
	return x.Value.Mul(x.Value, a.factor), y.Value.Mul(y.Value, a.factor), nil
}

// residues returns both parts of the value modulo p. Either square root of -1 can
// stand for i, and the two values so found are re ± root·im.
func (r *runner) residues(ctx context.Context, a integers, p *big.Int) (re, im *big.Int, err error) {
	if a.im == nil {
		re, err = r.residue(ctx, a, p, nil)
		return re, new(big.Int), err
	}
	root := new(big.Int).ModSqrt(new(big.Int).Sub(p, big.NewInt(1)), p)
	plus, err := r.residue(ctx, a, p, root)
	if err != nil {
		return nil, nil, err
	}
	minus, err := r.residue(ctx, a, p, root.Neg(root))
	if err != nil {
		return nil, nil, err
	}
	half := big.NewInt(p.Int64()/2 + 1)
	re, im = new(big.Int).Add(plus, minus), new(big.Int).Sub(plus, minus)
	return re.Mul(re, half), im.Mul(im.Mul(im, half), root), nil
}

func (r *runner) residue(ctx context.Context, a integers, p, root *big.Int) (*big.Int, error) {
	prime := float64(p.Int64())
	d := dense{kind: a.kind, n: a.n, re: make([]float64, len(a.re)), mod: modulus{prime, 1 / prime}}
	var x big.Int
	for i := range d.re {
		x.SetInt64(0)
		if root != nil {
			x.Mul(root, a.im[i])
		}
		d.re[i] = float64(crt.Centred(x.Add(&x, a.re[i]), p))
	}
	t, shift, err := r.sum(ctx, d, a.pass)
	if err != nil {
		return nil, err
	}
	value := big.NewInt(p.Int64()/2 + 1)
	value.Exp(value, big.NewInt(int64(shift)), p)
	return value.Mul(value, big.NewInt(int64(real(t.value())))), nil
}
