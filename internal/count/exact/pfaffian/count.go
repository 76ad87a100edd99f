package pfaffian

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/bits"

	"github.com/dimer-go/dimer/internal/base/crt"
	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// Primes lie just below 2^60, so each gives more than primeBits bits.
const (
	primeCeiling = 1 << 60
	primeBits    = 59.9
)

// bits returns the size of a modulus that tells apart all values of ±Z.
func (p *Plan) bits(weight []*big.Int) float64 { return exact.Log2Hadamard(p.g, weight) + 2 }

// Count implements [exact.Plan]. It finds the Pfaffian modulo enough primes to
// pass Hadamard's bound. A prime that divides a pivot is passed over; since no
// pivot is zero, only finitely many do.
func (p *Plan) Count(ctx context.Context, weight []*big.Int, opt exact.Options) (*big.Int, error) {
	if err := exact.CheckWhole(weight, len(p.g.U)); err != nil {
		return nil, err
	}
	t, live := p.tree, p.whole.only(func(id int32) bool { return weight == nil || weight[id].Sign() > 0 })
	if len(live.id) < len(p.whole.id) {
		var err error
		t, err = live.anyTree(ctx)
		if err != nil {
			return nil, err
		}
	}
	if t == nil {
		return new(big.Int), nil
	}
	bytes := t.bytes(8, false)
	if err := opt.Afford(bytes); err != nil {
		return nil, err
	}
	missing := int(math.Ceil(p.bits(weight) / primeBits))
	workers := int(min(float64(min(opt.Workers(), missing)), opt.Cap()/bytes))
	rooms, tick := make([]*factorisation[uint64], workers), opt.Ticker(missing)
	for i := range rooms {
		rooms[i] = newFactorisation[uint64](t, exact.Options{Threads: max(1, opt.Workers()/workers)})
	}
	pfaffians := []crt.Number{crt.New()}
	if t.hem > 0 {
		pfaffians = append(pfaffians, crt.New(), crt.New(), crt.New())
	}
	for prime := uint64(primeCeiling + 1); missing > 0; {
		primes, found := make([]uint64, min(missing, 16*workers)), make([][]uint64, 16*workers)
		for i := range primes {
			prime = crt.PrimeBelow(prime, 2)
			primes[i] = prime
		}
		err := par.Try(ctx, workers, len(primes), func(worker, i int) (err error) {
			found[i], err = residues(ctx, rooms[worker], live, weight, primes[i])
			if found[i] != nil {
				tick()
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		for i, prime := range primes {
			for twist, residue := range found[i] {
				pfaffians[twist].Add(new(big.Int).SetUint64(residue), new(big.Int).SetUint64(prime))
			}
			if found[i] != nil {
				missing--
			}
		}
	}
	return sumClasses(pfaffians), nil
}

// sumClasses returns Z from the Pfaffian of each twist; the plane has only one.
func sumClasses(pfaffians []crt.Number) *big.Int {
	z := new(big.Int)
	for class := range uint8(len(pfaffians)) {
		sum := new(big.Int)
		for twist, pf := range pfaffians {
			if flips(twist, class) {
				sum.Sub(sum, pf.Value)
			} else {
				sum.Add(sum, pf.Value)
			}
		}
		z.Add(z, sum.Abs(sum))
	}
	return z.Quo(z, big.NewInt(int64(len(pfaffians))))
}

// residues returns the Pfaffian of each twist modulo a prime, or nil if the prime
// divides a pivot.
func residues(ctx context.Context, z *factorisation[uint64], live *piece, weight []*big.Int, prime uint64) ([]uint64, error) {
	f := newModular(prime)
	z.field, z.weight = f, z.weight[:0]
	var rest big.Int
	modulus := new(big.Int).SetUint64(prime)
	for _, id := range live.id {
		w := f.one
		if weight != nil {
			w = f.mul(rest.Mod(weight[id], modulus).Uint64(), f.square)
		}
		z.weight = append(z.weight, w)
	}
	if err := z.factor(ctx, len(z.fronts)); errors.Is(err, errPivot) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	shared := f.divide(f.one, z.inverses)
	if z.hem == 0 {
		return []uint64{f.reduce(0, shared)}, nil
	}
	h := newHem(z, live, func(x uint64) float64 { return math.Log(float64(min(x, 1))) })
	found := make([]uint64, twists)
	return found, h.eachTwist(ctx, z.opt, func(twist int) error {
		e, err := h.eliminate(ctx, twist, h.rows(nil), h.stitches, 0)
		if errors.Is(err, errPivot) {
			return nil // a column of zeros
		} else if err != nil {
			return err
		}
		found[twist] = f.reduce(0, f.divide(shared, e.inverses))
		if e.odd {
			found[twist] = f.neg(found[twist])
		}
		return nil
	})
}

// modular is the field of a prime below 2^60, in Montgomery's form: x is held as x·2^64.
type modular struct {
	p, pInverse uint64 // p·pInverse = 1 modulo 2^64
	one, square uint64 // 2^64 and 2^128 modulo p
}

func newModular(p uint64) *modular {
	f := &modular{p: p, pInverse: p, one: bits.Rem64(1, 0, p)}
	for range 5 {
		f.pInverse *= 2 - p*f.pInverse
	}
	f.square = bits.Rem64(f.one, 0, p)
	return f
}

// reduce divides a double word by 2^64, given hi < p.
func (f *modular) reduce(hi, lo uint64) uint64 {
	over, _ := bits.Mul64(lo*f.pInverse, f.p)
	return min(hi-over, hi-over+f.p)
}

func (f *modular) add(a, b uint64) uint64 { return min(a+b, a+b-f.p) }
func (f *modular) neg(a uint64) uint64    { return min(f.p-a, -a) }
func (f *modular) mul(a, b uint64) uint64 { return f.reduce(bits.Mul64(a, b)) }

func (f *modular) inv(a uint64) (uint64, bool) {
	x := f.one
	for e := f.p - 2; e > 0; e, a = e/2, f.mul(a, a) {
		if e%2 == 1 {
			x = f.mul(x, a)
		}
	}
	return x, x != 0
}

// divide returns a over the product of the divisors.
func (f *modular) divide(a uint64, divisors []uint64) uint64 {
	product := f.one
	for _, x := range divisors {
		product = f.mul(product, x)
	}
	product, _ = f.inv(product)
	return f.mul(a, product)
}

func (f *modular) addDots(dst, x, rows []uint64, stride int) {
	const run = 1 << 64 / primeCeiling // products that can be summed before reducing
	for j, sum := range dst {
		for from := 0; from < len(x); from += run {
			part := x[from:min(from+run, len(x))]
			row := rows[j*stride+from:][:len(part)]
			var hi, lo, carry uint64
			for i, a := range part {
				h, l := bits.Mul64(a, row[i])
				lo, carry = bits.Add64(lo, l, 0)
				hi, _ = bits.Add64(hi, h, carry)
			}
			sum = f.add(sum, f.reduce(hi, lo))
		}
		dst[j] = sum
	}
}
