package solve

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// A polisher turns a proof for the floats of a matrix, true to within their rounding,
// into an exact one for the decimals that they stand for.
//
// The rough matching is within a small gap of the optimum. So each vertex's dual is
// raised, and each blossom's lowered, by a little more than that gap. Only the pairs that
// were nearly tight then have negative slack, and only those are converted to decimals.
// The cheapest matching of any size under these slacks is the true optimum, and its
// duals, none of them positive, are further layers of the proof.
type polisher struct {
	residue instance.Instance
	proof   dual.Proof
	loose   wide.Forest
}

// A roughProof has one layer, which no slack contradicts by more than blur of its units.
type roughProof struct {
	*dual.Proof
	blur int64
	// near lists at least the pairs whose slack under loose is below bar. No vertex's
	// dual in loose is higher by more than rise.
	near func(loose *wide.Forest, rise, bar int64) ([]price.Edge, error)
}

// perUnit returns how many units of 2^shift × 10^exp make 1.
func perUnit(shift, exp int) float64 { return math.Ldexp(math.Pow(5, float64(-exp)), -exp-shift) }

// shiftFor returns the least shift, from 0 on, at which a size is below 2^bits units.
func shiftFor(size float64, exp, bits int) int {
	_, power := math.Frexp(size)
	return max(0, power+int(math.Ceil(float64(-exp)*math.Log2(10)))-bits)
}

// polish makes a rough proof exact, in place.
func (p *prover) polish(ctx context.Context, m *matrix.Matrix, rough roughProof) error {
	layer, problem, n := &rough.Layers[0], rough.Problem, len(rough.Mate)
	// Two matchings differ by no more than the blur of all their pairs.
	rise := loosen(layer, problem.Match, int64(n)*rough.blur+1)
	s := &p.polisher
	s.loose.Reset(layer)
	rest := dual.Problem{Match: dual.Any}
	if problem.Match == dual.Exactly {
		rest = dual.Problem{Match: dual.Exactly, Pairs: problem.Pairs}
	}
	for margin := int64(0); ; {
		edges, err := rough.near(&s.loose, rise, margin+rough.blur)
		if err != nil {
			return err
		}
		s.listSlacks(m, problem.Maximize, edges, layer)
		if err := p.proveList(ctx, &s.residue, rest, &s.proof); err != nil {
			return err
		}
		// Only a fixed number of pairs can make a dual positive, and so bring others near.
		needed := 2 * highestDual(s.proof.Layers, layer.Shift, rest.Match)
		if needed <= margin {
			break
		}
		margin = min(2*needed, 1<<60)
	}
	copy(rough.Mate, s.proof.Mate)
	rough.Layers = append(rough.Layers, s.proof.Layers...)
	return nil
}

// loosen moves up to limit from each blossom, and from what leaving a vertex out would
// cost, into the slacks. It returns the most that a vertex's dual has risen.
func loosen(layer *dual.Layer, match dual.Match, limit int64) int64 {
	for b, z := range layer.Z {
		layer.Z[b] -= min(z, limit)
	}
	var ceiling, bonus int64 // the bonus makes every further pair worth having
	switch match {
	case dual.Perfect:
		ceiling = math.MaxInt64 / 2
	case dual.Maximum:
		ceiling, bonus = slices.Max(layer.Y), limit
	case dual.Exactly:
		ceiling = slices.Max(layer.Y)
	case dual.Any:
	}
	for v, y := range layer.Y {
		layer.Y[v] += min(ceiling-y, limit) + bonus
	}
	return limit + bonus
}

// highestDual bounds the sum of layers at any vertex from above, in units of 2^shift.
func highestDual(layers []dual.Layer, shift int, match dual.Match) int64 {
	if match == dual.Any {
		return 0
	}
	sum := 0.0
	for _, l := range layers {
		sum += math.Ceil(math.Ldexp(float64(max(0, slices.Max(l.Y))), l.Shift-shift) * (1 + 0x1p-50))
	}
	return int64(min(sum, 1<<58))
}

// listSlacks makes the residue of the edges, with their exact slacks as costs.
func (s *polisher) listSlacks(m *matrix.Matrix, maximize bool, edges []price.Edge, layer *dual.Layer) {
	in := &s.residue
	*in = instance.Instance{N: len(layer.Y), U: in.U[:0], V: in.V[:0], Costs: decimal.Column{Units: in.Costs.Units[:0]}}
	scale, room := perUnit(layer.Shift, m.Exp), math.Ldexp(1, 62-layer.Shift)
	for _, e := range edges {
		value, cost := m.At(int(e.U), int(e.V)), m.Cost(int(e.U), int(e.V))
		if maximize {
			value, cost = -value, cost.Neg()
		}
		load := layer.Y[e.U] + layer.Y[e.V] - 2*s.loose.Shared(e.U, e.V)
		in.U, in.V = append(in.U, e.U), append(in.V, e.V)
		// A slack that floats show to be small is exact modulo 2^64.
		if math.Abs(value*scale-float64(load))+math.Abs(value*scale)*0x1p-40 < room {
			in.Costs.AppendInt(cost.WrappedUnits(m.Exp) - load<<layer.Shift)
			continue
		}
		slack, term := cost.BigUnits(new(big.Int), m.Exp), big.NewInt(load)
		in.Costs.Append(decimal.FromBig(slack.Sub(slack, term.Lsh(term, uint(layer.Shift))), 0))
	}
}
