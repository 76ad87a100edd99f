package frontier

import (
	"context"
	"math/big"
	"math/bits"

	"github.com/dimer-go/dimer/internal/count/exact"
)

// Count implements [exact.Plan].
func (p *Plan) Count(ctx context.Context, weight []*big.Int, opt exact.Options) (*big.Int, error) {
	if err := exact.CheckWhole(weight, len(p.g.U)); err != nil {
		return nil, err
	}
	layers, err := sweep[big.Word](ctx, p, 1, &whole{weight: weight, one: big.NewInt(1)}, false, opt)
	if err != nil {
		return nil, err
	}
	return new(big.Int).SetBits(layers[0].values), nil
}

// whole is exact arithmetic. All values of a layer have the same number of words,
// enough for any that the step can make.
type whole struct {
	weight  []*big.Int
	one     *big.Int
	sum     big.Int
	factors [][]big.Word // by move
	used    int          // words of the old layer that are not zero throughout
}

func (w *whole) prepare(from layer[big.Word], moves []move) int {
	w.factors = w.factors[:0]
	w.sum.SetInt64(0)
	for _, mv := range moves {
		factor := w.one
		if mv.edge >= 0 && w.weight != nil {
			factor = w.weight[mv.edge]
		}
		w.factors = append(w.factors, factor.Bits())
		w.sum.Add(&w.sum, factor)
	}
	var top big.Word
	for w.used = from.stride; ; w.used-- {
		for i := w.used - 1; i < len(from.values); i += from.stride {
			top |= from.values[i]
		}
		if top != 0 || w.used == 1 {
			break
		}
	}
	// A new value takes at most one arc from each move.
	size := (w.used-1)*bits.UintSize + max(1, bits.Len(uint(top))) + w.sum.BitLen()
	return (size + bits.UintSize - 1) / bits.UintSize
}

func (w *whole) add(to, from layer[big.Word], arcs []arc) {
	if to.stride == 1 && from.stride == 1 && w.weight == nil {
		for _, a := range arcs {
			to.values[a.to] += from.values[a.from]
		}
		return
	}
	for _, a := range arcs {
		sum, x := row(to.values, int(a.to), to.stride), row(from.values, int(a.from), from.stride)[:w.used]
		for shift, factor := range w.factors[a.move] {
			if factor != 0 {
				addProduct(sum[shift:], x, uint(factor))
			}
		}
	}
}

// addProduct adds x·factor to sum, which has room for the result.
func addProduct(sum, x []big.Word, factor uint) {
	var carry uint
	for i, word := range x {
		hi, lo := bits.Mul(uint(word), factor)
		lo, c := bits.Add(lo, uint(sum[i]), 0)
		hi, _ = bits.Add(hi, 0, c)
		lo, c = bits.Add(lo, carry, 0)
		carry, _ = bits.Add(hi, 0, c)
		sum[i] = big.Word(lo)
	}
	for i := len(x); carry != 0; i++ {
		var lo uint
		lo, carry = bits.Add(uint(sum[i]), carry, 0)
		sum[i] = big.Word(lo)
	}
}
