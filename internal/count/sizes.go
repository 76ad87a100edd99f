package count

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// A Size is the total weight of the matchings with some number of pairs.
type Size struct {
	Count *big.Int
	Log   float64
}

// maxPolynomialBits limits a packed polynomial, to 128 MiB.
const maxPolynomialBits = 1 << 30

// BySize returns the coefficients of the matching polynomial of a model with monomers,
// from the engines' exact counts. With every pair's weight shifted left by more bits than
// any coefficient has, the count is the coefficients side by side (Kronecker's substitution).
func (m *Model) BySize(ctx context.Context) ([]Size, error) {
	weights, logUnit, err := m.wholePairs()
	if err != nil {
		return nil, err
	}
	sum, err := m.countShifted(ctx, weights, 0)
	if err != nil {
		return nil, err
	}
	words := len(sum.Bits())
	if bits := float64(sum.BitLen()) * float64(min(m.g.N/2, m.pairs)); bits > maxPolynomialBits {
		return nil, fault.Limit("the counts by size have about %.1e bits in all, and the limit is %.1e", bits, float64(maxPolynomialBits))
	}
	packed, err := m.countShifted(ctx, weights, words)
	if err != nil {
		return nil, err
	}
	var sizes []Size
	for digits := range slices.Chunk(packed.Bits(), words) {
		count := new(big.Int).SetBits(digits)
		size := Size{Log: exact.LogInt(count) + float64(len(sizes))*logUnit}
		if m.hasWholePairs() {
			size.Count = count
		}
		sizes = append(sizes, size)
	}
	return sizes, nil
}

// wholePairs returns the weights of the pairs as whole multiples of a unit. Weights that
// are not whole are rounded to 53 bits.
func (m *Model) wholePairs() (weights []*big.Int, logUnit float64, err error) {
	weights = make([]*big.Int, m.pairs)
	if m.hasWholePairs() || m.pairs == 0 {
		for e := range weights {
			weights[e] = m.wholeWeight(int32(e))
		}
		return weights, 0, nil
	}
	const mantissa, maxSpan = 53, 1e5 // the span is in bits
	energy := m.energy[:m.pairs]
	most := slices.Max(energy)
	for e := range weights {
		whole, fraction := math.Modf((most - energy[e]) * m.coldness / math.Ln2)
		if whole > maxSpan {
			return nil, 0, fault.Limit("the weights are too far apart to be counted by size")
		}
		weights[e] = big.NewInt(int64(math.Exp2(fraction) * (1 << mantissa)))
		weights[e].Lsh(weights[e], uint(whole))
	}
	return weights, -most*m.coldness - mantissa*math.Ln2, nil
}

// countShifted returns Z at fugacity 1, with the weights of the pairs shifted left by whole words.
func (m *Model) countShifted(ctx context.Context, weights []*big.Int, words int) (*big.Int, error) {
	var factors []*big.Int
	err := m.eachPart(ctx, func(p *part) error {
		job := exact.Job{Task: exact.Count, Weight: slices.Repeat([]*big.Int{big.NewInt(1)}, len(p.Edge))}
		for i, e := range p.Edge[:len(p.Edge)-p.Graph.N] {
			job.Weight[i] = new(big.Int).SetBits(append(make([]big.Word, words), weights[e].Bits()...))
		}
		list, err := p.engines(ctx, job)
		if err != nil {
			return err
		}
		_, err = p.exactly(ctx, list, job, func(plan exact.Plan) error {
			count, err := plan.Count(ctx, job.Weight, p.limits)
			if err == nil {
				factors = append(factors, count)
			}
			return err
		})
		return err
	})
	return product(factors), err
}
