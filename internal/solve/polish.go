package solve

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/matrix"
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
	residue residue
	proof   dual.Proof
}

// A roughProof has one layer, which no slack contradicts by more than blur of its units.
type roughProof struct {
	*dual.Proof
	blur int64
	// near offers, once each, at least the pairs whose slack under loose is below bar. No vertex's
	// dual in loose is higher by more than rise.
	near func(loose *wide.Forest, rise, bar int64, to *residue) error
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
	r := &s.residue
	r.reset(m, problem.Maximize, layer, rough.Mate)
	rest := dual.Problem{Match: dual.Any}
	if problem.Match == dual.Exactly {
		rest = dual.Problem{Match: dual.Exactly, Pairs: problem.Pairs}
	}
	for margin, before := int64(0), int64(0); ; {
		solved := r.held != nil
		if err := rough.near(&r.loose, rise, margin+rough.blur, r); err != nil {
			return err
		}
		all, err := m.Ranks.All(ctx, r.thinned == 0)
		if err != nil {
			return err
		}
		if solved && !all {
			r.restart(0)
			continue
		}
		if err := r.takeSample(ctx); err != nil {
			return err
		}
		if solved && r.Edges() == before {
			break
		}
		before = r.Edges()
		if err := p.proveList(ctx, &r.Instance, rest, &s.proof); err != nil {
			return err
		}
		// Only a fixed number of pairs can make a dual positive, and so bring others near.
		needed := 2 * highestDual(s.proof.Layers, layer.Shift, rest.Match)
		if all && !solved && needed <= margin {
			break
		}
		margin = max(margin, min(needed, 1<<60))
		r.readDuals(s.proof.Layers)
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
