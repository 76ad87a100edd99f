package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/solve/assign"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// errUnsuited reports that an engine must leave an instance to a more general one.
var errUnsuited = errors.New("the engine does not suit the instance")

// exactFloats bounds the whole numbers that floats add without rounding.
const exactFloats = 1 << 53

// levelSides moves duals from the rows to the columns, until those left over have the
// highest of all.
func levelSides(y []int64, sides price.Sides) {
	rows, columns := y[sides.FirstRow:][:sides.Rows], y[sides.FirstColumn:][:sides.Columns]
	by := max(0, slices.Max(rows))
	for i := range rows {
		rows[i] -= by
	}
	for j := range columns {
		columns[j] += by
	}
}

// assignWhole runs the engine for two sides on whole costs. If names is set, it has the
// vertex of each row and then of each column.
func (p *prover) assignWhole(ctx context.Context, costs assign.Costs, sides price.Sides, names []int32, proof *dual.Proof) error {
	err := p.runAssign(ctx, costs, sides, names, true)
	if errors.Is(err, assign.ErrInfeasible) || err == nil && p.assign.Magnitude() >= exactFloats {
		return errUnsuited
	}
	if err == nil {
		p.writeAssignment(sides, names, 0, 1, proof)
	}
	return err
}

// writeAssignment writes the engine's solution, in units of 2^shift, scale of which make 1.
func (p *prover) writeAssignment(sides price.Sides, names []int32, shift int, scale float64, proof *dual.Proof) {
	n, e := sides.Rows+sides.Columns, &p.assign
	p.y = slices.Grow(p.y[:0], n)[:n]
	proof.Mate = slices.Grow(proof.Mate[:0], n)[:n]
	vertex := func(first int32, before int, k int32) int32 {
		if names != nil {
			return names[before+int(k)]
		}
		return first + k
	}
	for j := range int32(sides.Columns) {
		v := vertex(sides.FirstColumn, sides.Rows, j)
		proof.Mate[v], p.y[v] = -1, -int64(e.Price(j)*scale)
	}
	for i := range sides.Rows {
		u, v := vertex(sides.FirstRow, 0, int32(i)), vertex(sides.FirstColumn, sides.Rows, e.Column(i))
		proof.Mate[u], proof.Mate[v], p.y[u] = v, u, int64(e.Value(i)*scale)
	}
	levelSides(p.y, sides)
	proof.Layers = append(proof.Layers[:0], dual.Layer{Shift: shift, Y: p.y})
}

// assignMatrix gives each row of the shorter side of a matrix an entry.
func (p *prover) assignMatrix(ctx context.Context, m *matrix.Matrix, proof *dual.Proof) error {
	t, e := &p.table, &p.assign
	t.SetMatrix(m, proof.Problem.Maximize, p.threads)
	t.Restrict(p.filter)
	if m.Short {
		if m.Exp != 0 {
			t.Round(math.Pow10(-m.Exp), exactFloats)
		}
		return p.assignWhole(ctx, t, t.Sides, nil, proof)
	}
	if isExtreme(m) {
		return errUnsuited
	}
	if err := p.runAssign(ctx, t, t.Sides, nil, false); errors.Is(err, assign.ErrInfeasible) {
		return errUnsuited
	} else if err != nil {
		return err
	}
	shift := shiftFor(max(e.Magnitude(), m.Finest), m.Exp, 52)
	scale := perUnit(shift, m.Exp)
	p.writeAssignment(t.Sides, nil, shift, scale, proof)
	if done, err := p.finishOnPlateau(ctx, m, proof); done || err != nil {
		return err
	}
	// Each of a few operations errs by up to a unit, beyond what the engine has let slip.
	blur := 16 + int64(math.Ceil(e.Violation()*scale))
	return p.polish(ctx, m, roughProof{proof, blur, func(_ *wide.Forest, rise, bar int64, to *residue) error {
		return p.nearlyTight(ctx, float64(2*rise+bar)/scale, to)
	}})
}

// isExtreme reports whether the entries of a matrix leave floats no room for duals and margins.
func isExtreme(m *matrix.Matrix) bool {
	const huge = 1e250
	return max(-m.Low, m.High) > huge || m.Finest < 1/huge
}

// nearlyTight offers the pairs whose slack in the engine for two sides is below a bar.
func (p *prover) nearlyTight(ctx context.Context, bar float64, to *residue) error {
	t, e := &p.table, &p.assign
	p.prices = p.prices[:0]
	for j := range int32(t.Columns) {
		p.prices = append(p.prices, e.Price(j))
	}
	first, end := t.Held()
	for i := first; i < end; i++ {
		add := func(j int32) {
			u, v := t.FirstRow+int32(i), t.FirstColumn+j
			to.offer(pair{min(u, v), max(u, v)})
		}
		list, rest := e.List(i)
		limit := e.Value(i) + bar
		if rest < limit {
			if err := ctx.Err(); err != nil {
				return err
			}
			t.Within(i, p.prices, limit, add)
			continue
		}
		for k, j := range list.Column[:list.Len] {
			if list.Cost[k]+p.prices[j] < limit {
				add(j)
			}
		}
	}
	return nil
}

// asMatrix returns a list of edges between two sides as a matrix, if that is dense and
// floats hold its costs. Of parallel edges it has the best. Its unit is that of the costs.
func asMatrix(in *instance.Instance, maximize bool) (*matrix.Matrix, bool) {
	// Below this share of the pairs, or this degree, the list is the smaller and the quicker.
	const leastShare, leastDegree = 8, 16
	rows, columns := in.Left, in.N-in.Left
	if rows == 0 || len(in.U) < leastDegree*in.N || len(in.U) < rows*columns/leastShare {
		return nil, false
	}
	if _, ok := wide.Narrow(in, false, 49); !ok {
		return nil, false
	}
	values := slices.Repeat([]float64{math.NaN()}, rows*columns)
	for e, u := range in.U {
		if v := in.V[e]; u != v {
			entry, cost := &values[int(min(u, v))*columns+int(max(u, v))-rows], float64(in.Costs.Units[e])
			if math.IsNaN(*entry) || (cost > *entry) == maximize {
				*entry = cost
			}
		}
	}
	m, err := matrix.New(rows, columns, values, false)
	return m, err == nil
}
