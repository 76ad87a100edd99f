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

// proveMatrixHalves is proveApart for the halves of a matrix, whose proofs may have many layers.
//
// In a half every pair has just one end in the cover, so any amount may move between the
// duals of the cover and those of the rest. Each layer is moved until the unmatched have 0.
// A last layer then lifts them, far enough to leave slack between the halves.
func (p *prover) proveMatrixHalves(ctx context.Context, in *instance.Instance, filter *rules.Filter, cover []int32, problem dual.Problem, proof *dual.Proof) error {
	whole := dual.Proof{Mate: slices.Repeat([]int32{-1}, in.N)}
	sign, lift := slices.Repeat([]int64{1}, in.N), dual.Layer{Y: make([]int64, in.N)}
	for _, v := range cover {
		sign[v] = -1
	}
	width := shiftFor(max(-in.Matrix.Low, in.Matrix.High, 0), in.Exp(), 0) // bits of any cost or dual
	for _, vertices := range halves(in, cover) {
		own, err := submatrix(in, vertices)
		var half dual.Proof
		if own != nil {
			_, err = p.proveFiltered(ctx, own, filter.Among(vertices), problem, &half)
		}
		if err != nil {
			return err
		}
		unmatched := slices.Index(half.Mate, -1)
		for i, v := range vertices {
			if own == nil || unmatched >= 0 {
				lift.Y[v] = sign[v]
			}
			if own != nil && half.Mate[i] >= 0 {
				whole.Mate[v] = vertices[half.Mate[i]]
			}
		}
		for _, l := range half.Layers {
			if len(l.Z) > 0 {
				return errUnsuited
			}
			y := make([]int64, in.N)
			for i, v := range vertices {
				y[v] = l.Y[i]
				if unmatched >= 0 {
					y[v] -= sign[v] * l.Y[unmatched]
				}
				width = max(width, l.Shift+bits.Len64(uint64(max(y[v], -y[v]))))
			}
			whole.Layers = append(whole.Layers, dual.Layer{Shift: l.Shift, Y: y})
		}
	}
	lift.Shift = width + bits.Len(uint(len(whole.Layers)+1))
	whole.Layers = append(whole.Layers, lift)
	*proof = whole
	return nil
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
