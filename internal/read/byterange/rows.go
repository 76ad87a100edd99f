package byterange

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/numpy"
)

// readMatrix takes this rank's block of a matrix.
func (p *Part) readMatrix(ctx context.Context, f *numpy.File) error {
	symmetric, block := f.Rows == f.Columns && !p.Opts.Bipartite, matrix.BlockOf(f.Rows, f.Columns, p.ranks)
	values, why := p.readBlock(ctx, f, block)
	if err := p.agreeToSplit(ctx, why); err != nil {
		return err
	}
	m, err := matrix.NewPart(ctx, p.ranks, f.Rows, f.Columns, values, symmetric)
	if err != nil {
		return err
	}
	var tilt, diagonal int64
	if symmetric {
		tilt, diagonal = mirrorSums(m)
	}
	sums := []int64{tilt, diagonal}
	switch err := cluster.Sum(ctx, p.ranks, sums); {
	case err != nil:
		return err
	case p.ranks.Edges == 0:
		return Unsplit("it has too few edges")
	case sums[0] != 0:
		return Unsplit("it is not symmetric")
	}
	p.Format, p.In.Share = build.DenseMatrix, p.ranks
	p.SetMatrix(m, sums[1] > 0)
	return nil
}

// readBlock returns NaN where there is no edge. If ctx ends, the next exchange reports that.
func (p *Part) readBlock(ctx context.Context, f *numpy.File, block matrix.Block) ([]float64, Unsplit) {
	switch rows, columns := block.Size(); {
	case max(f.Rows, f.Columns) > instance.MaxVertices/2 || rows*columns > instance.MaxEdges:
		return nil, "a share has too many entries"
	case p.ranks.Rank() == 0 && p.doubtsZeros(ctx, f):
		return nil, "many of its entries are 0, and no --zero-cost confirms them"
	}
	values, ok := f.Read(ctx, block)
	if !ok {
		return nil, "not all its entries can be read as floats"
	}
	for k, x := range values {
		if math.IsInf(x, 0) {
			values[k] = math.NaN()
		}
	}
	return values, ""
}

// mirrorSums returns this rank's terms of two sums over a square matrix: one that is 0 if
// it is symmetric, and the number of entries on its diagonal that are not 0.
func mirrorSums(m *matrix.Matrix) (tilt, diagonal int64) {
	for i := m.Held.Top; i < m.Held.Bottom; i++ {
		for j, x := range m.Values[(i-m.Held.Top)*m.Columns:][:m.Columns] {
			switch {
			case math.IsNaN(x):
			case x == 0: // which may be -0 in the mirror
				tilt += tiltOf(int64(i), int64(j), 0)
			case i == j:
				diagonal++
			default:
				tilt += tiltOf(int64(i), int64(j), int64(math.Float64bits(x)))
			}
		}
	}
	return tilt, diagonal
}

// doubtsZeros reports whether one process would warn of the zeros, which it samples.
func (p *Part) doubtsZeros(ctx context.Context, f *numpy.File) bool {
	p.QuestionZeros(f.Rows, f.Columns, func(i, j int) float64 {
		entry, ok := f.Read(ctx, matrix.Block{Top: i, Bottom: i + 1, Left: j, Right: j + 1})
		if !ok {
			return math.NaN() // the failure comes again to the rank that has the entry
		}
		return entry[0]
	})
	return len(p.Warnings) > 0
}
