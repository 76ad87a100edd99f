package solve

import (
	"context"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/share"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// Programs that cannot say "no edge" give most pairs one bad cost, the plateau. If a
// matching must use it, a large share of all pairs tie, and polishing reads them again and
// again. But any two vertices that are left over can pair at that cost. So it is enough to
// find the matching of any size that saves most on the plateau, among the few other entries.

// finishOnPlateau replaces a rough proof by an exact one, if its matching uses the plateau
// and the other entries are few. Otherwise it reports false.
func (p *prover) finishOnPlateau(ctx context.Context, m *matrix.Matrix, proof *dual.Proof) (bool, error) {
	problem, height := proof.Problem, m.High
	if problem.Maximize {
		height = m.Low
	}
	if m.Absent || p.filter != nil || problem.Match != dual.Perfect && problem.Match != dual.Maximum {
		return false, nil
	}
	var used int64
	for u, v := range proof.Mate {
		if u < int(v) && m.Holds(u, int(v)) && m.At(u, int(v)) == height {
			used++
		}
	}
	used, err := share.Sum(ctx, m.Ranks, used)
	if err != nil || used < 2 {
		return false, err
	}
	plateau, err := decimal.FromFloat(height)
	if err != nil {
		return false, err
	}
	if problem.Maximize {
		plateau = plateau.Neg()
	}
	list, err := savings(ctx, m, len(proof.Mate), height, plateau, problem.Maximize)
	if err != nil || list == nil {
		return false, err
	}
	if err := p.proveList(ctx, list, dual.Problem{Match: dual.Any}, proof); err != nil {
		return false, err
	}
	sides := price.SidesOf(list.N, list.Left)
	pairLeftovers(proof.Mate, sides)
	proof.Problem = problem
	proof.Layers = append(proof.Layers, plateauLayers(plateau.BigUnits(new(big.Int), m.Exp), list.N, sides)...)
	return true, nil
}

// savings lists the entries that are off the plateau, at their signed cost less its own.
// It returns nil if they are many.
func savings(ctx context.Context, m *matrix.Matrix, n int, height float64, plateau decimal.Decimal, maximize bool) (*instance.Instance, error) {
	const degree = 64 // each takes wide arithmetic, and so many take as long as polishing
	list, most := &instance.Instance{N: n, Costs: decimal.Column{Exp: m.Exp}}, degree*n/2
	if !m.Symmetric {
		list.Left = m.Rows
	}
	for u := 0; u < m.Rows && len(list.U) <= most; u++ {
		values, first := m.Row(u)
		for j, x := range values {
			if x != height {
				list.U, list.V = append(list.U, int32(u)), append(list.V, int32(first+j))
			}
		}
	}
	edges, err := share.Sum(ctx, m.Ranks, int64(len(list.U)))
	if err != nil || edges > int64(most) {
		return nil, err
	}
	if m.Ranks != nil {
		list.Share = &share.Share{Comm: m.Ranks.Comm, Edges: edges}
	}
	for e, u := range list.U {
		cost := m.Cost(int(u), int(list.V[e]))
		if maximize {
			cost = cost.Neg()
		}
		list.Costs.Append(cost.Add(plateau.Neg()))
	}
	return list, nil
}

// pairLeftovers gives each unmatched row the next unmatched column, while there is one.
func pairLeftovers(mate []int32, sides price.Sides) {
	v, end := sides.FirstColumn, sides.FirstColumn+int32(sides.Columns)
	for u := sides.FirstRow; u < sides.FirstRow+int32(sides.Rows); u++ {
		for v < end && (mate[v] >= 0 || v == u) {
			v++
		}
		if mate[u] < 0 && v < end {
			mate[u], mate[v] = v, u
		}
	}
}

// plateauLayers returns duals that add up to the plateau on every pair, and are highest
// at the vertices that may be left over.
func plateauLayers(units *big.Int, n int, sides price.Sides) (layers []dual.Layer) {
	const digitBits = 52 // within any layer's range
	first, count, shift := int(sides.FirstColumn), sides.Columns, 0
	if sides.FirstRow == sides.FirstColumn {
		shift = -1 // a half at each end
	} else if units.Sign() < 0 {
		first, count = int(sides.FirstRow), sides.Rows
	}
	base, digit := big.NewInt(1<<digitBits), new(big.Int)
	for ; units.Sign() != 0; shift += digitBits {
		units.QuoRem(units, base, digit)
		if digit.Sign() != 0 {
			y := make([]int64, n)
			copy(y[first:], slices.Repeat([]int64{digit.Int64()}, count))
			layers = append(layers, dual.Layer{Shift: shift, Y: y})
		}
	}
	return layers
}
