package solve

import (
	"context"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// halves splits two sides whose rows cannot all be assigned, as Dulmage and Mendelsohn do.
// The first half has the rows that some largest matching leaves out, and the columns that
// they can reach, which every one gives to them. So in each half one side can be filled.
func halves(in *instance.Instance, cover []int32) [][]int32 {
	sides, covered, parts := price.SidesOf(in.N, in.Left), make([]bool, in.N), make([][]int32, 2)
	for _, v := range cover {
		covered[v] = true
	}
	for v := range int32(in.N) {
		if isRow := uint(v-sides.FirstRow) < uint(sides.Rows); isRow == covered[v] {
			parts[1] = append(parts[1], v)
		} else {
			parts[0] = append(parts[0], v)
		}
	}
	return parts
}

// proveMatrixApart is proveApart for the strata or the halves of a matrix with two sides, whose
// proofs may have many layers.
//
// Where a part leaves some out, its barrier has an end of every allowed pair, and just one of
// each that is matched. So any amount may move from the duals of the barrier to those of the
// rest. Each layer is moved until the unmatched have 0. A last layer then lifts them, far
// enough to leave slack between halves.
func (p *prover) proveMatrixApart(ctx context.Context, in *instance.Instance, filter *rules.Filter, sets [][]int32, problem dual.Problem, proof *dual.Proof, linked bool) error {
	whole := dual.Proof{Problem: problem, Mate: slices.Repeat([]int32{-1}, in.N)}
	lift := dual.Layer{Y: make([]int64, in.N)}
	width := shiftFor(max(-in.Matrix.Low, in.Matrix.High, 0), in.Exp(), 0) // bits of any cost or dual
	for _, vertices := range sets {
		own, err := p.proveSubmatrix(ctx, in, filter, vertices, problem, linked)
		if err != nil {
			return err
		}
		barrier := (&part{vertices: vertices}).named(own.Barrier)
		if own.Infeasible {
			*proof = dual.Proof{Problem: problem, Infeasible: true, Barrier: barrier}
			return nil
		}
		unmatched := slices.Index(own.Mate, -1)
		for i, v := range vertices {
			if unmatched >= 0 {
				lift.Y[v] = 1
			}
			if own.Mate[i] >= 0 {
				whole.Mate[v] = vertices[own.Mate[i]]
			}
		}
		for _, v := range barrier {
			lift.Y[v] = -lift.Y[v]
		}
		whole.Barrier = append(whole.Barrier, barrier...)
		var filled []int // parts share the layers of the whole, but no two of one part may
		for _, l := range own.Layers {
			if len(l.Z) > 0 {
				return errUnsuited
			}
			k := 0
			for k < len(whole.Layers) && (whole.Layers[k].Shift != l.Shift || slices.Contains(filled, k)) {
				k++
			}
			if k == len(whole.Layers) {
				whole.Layers = append(whole.Layers, dual.Layer{Shift: l.Shift, Y: make([]int64, in.N)})
			}
			filled = append(filled, k)
			for i, v := range vertices {
				y := l.Y[i]
				if unmatched >= 0 {
					y -= lift.Y[v] * l.Y[unmatched]
				}
				whole.Layers[k].Y[v], width = y, max(width, l.Shift+bits.Len64(uint64(max(y, -y))))
			}
		}
	}
	lift.Shift = width + bits.Len(uint(len(whole.Layers)+1))
	whole.Layers = append(whole.Layers, lift)
	*proof = whole
	return nil
}

// proveSubmatrix returns the proof for some vertices, in a numbering of their own.
func (p *prover) proveSubmatrix(ctx context.Context, in *instance.Instance, filter *rules.Filter, vertices []int32, problem dual.Problem, isHalf bool) (proof dual.Proof, err error) {
	own, err := submatrix(in, vertices)
	if own == nil {
		return dual.Proof{Infeasible: problem.Match == dual.Perfect, Mate: slices.Repeat([]int32{-1}, len(vertices))}, err
	}
	_, err = p.proveFiltered(ctx, own, filter.Among(vertices), problem, &proof, isHalf)
	return proof, err
}

// submatrix returns the matrix between some vertices, in the same unit, or nil if they are
// all on one side.
func submatrix(in *instance.Instance, vertices []int32) (*instance.Instance, error) {
	rows, _ := slices.BinarySearch(vertices, int32(in.Left))
	columns := vertices[rows:]
	if rows == 0 || len(columns) == 0 {
		return nil, nil //nolint:nilnil // An empty matrix is no fault.
	}
	values := make([]float64, 0, rows*len(columns))
	for _, u := range vertices[:rows] {
		row, first := in.Matrix.Row(int(u))
		for _, v := range columns {
			values = append(values, row[int(v)-first])
		}
	}
	m, err := matrix.New(rows, len(columns), values, false)
	if err != nil {
		return nil, err
	}
	m.Exp, m.Short = in.Matrix.Exp, in.Matrix.Short
	return &instance.Instance{N: len(vertices), Left: rows, Matrix: m}, nil
}
