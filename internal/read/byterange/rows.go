package byterange

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/numpy"
)

// errLongCosts keeps such costs as floats, where a list would take several times the memory.
const errLongCosts Unsplit = "its costs need more than 18 digits"

// rowSums is what a rank's rows tell about the whole matrix.
type rowSums struct {
	tilt     int64 // over all ranks, 0 if it is symmetric
	diagonal int64 // entries there that are not 0
}

// readRows takes one stretch of the rows of a symmetric matrix as a share of a list of edges.
func (p *Part) readRows(ctx context.Context, m *numpy.Square) error {
	p.Format, p.In.N, p.In.Base = build.DenseMatrix, m.N, 1
	mine, why := p.scanRows(ctx, m)
	if err := p.agreeToSplit(ctx, why); err != nil {
		return err
	}
	if err := p.commonUnit(ctx); err != nil {
		return err
	}
	if p.In.Costs.IsWide() {
		why = errLongCosts
	}
	if err := p.agreeToSplit(ctx, why); err != nil {
		return err
	}
	sums := []int64{int64(len(p.In.U)), mine.tilt, mine.diagonal}
	switch err := cluster.Sum(ctx, p.ranks, sums); {
	case err != nil:
		return err
	case sums[0] == 0:
		return Unsplit("it has too few edges")
	case sums[1] != 0:
		return Unsplit("it is not symmetric")
	case sums[2] > 0:
		p.Note("ignored the diagonal")
	}
	p.ranks.Edges, p.In.Share = sums[0], p.ranks
	return nil
}

// scanRows stops early if ctx ends, which the next exchange reports.
func (p *Part) scanRows(ctx context.Context, m *numpy.Square) (sums rowSums, why Unsplit) {
	const unfit Unsplit = "not all its entries can be read as floats"
	rank, ranks := p.ranks.Rank(), p.ranks.Size()
	if m.N > instance.MaxVertices {
		return sums, "it has too many rows"
	}
	if rank == 0 && p.doubtsZeros(m) {
		return sums, "many of its entries are 0"
	}
	first, end := m.N*rank/ranks, m.N*(rank+1)/ranks
	row := make([]float64, m.N)
	for i := first; i < end && ctx.Err() == nil; i++ {
		if !m.Read(row, i, 0) {
			return sums, unfit
		}
		for j, x := range row {
			if math.IsNaN(x) || math.IsInf(x, 0) || i == j && x == 0 {
				continue
			}
			if i == j {
				sums.diagonal++
				continue
			}
			sums.tilt += tiltOf(int64(i), int64(j), int64(math.Float64bits(x)))
			// A pair is in two rows. They keep it by turns, so that the shares are even.
			if (i < j) != ((i+j)%2 == 1) {
				continue
			}
			cost, err := decimal.FromFloat(x)
			if err != nil {
				return sums, unfit
			}
			if p.Add(int32(min(i, j)), int32(max(i, j)), cost, 0) != nil {
				return sums, "a share has too many edges"
			}
		}
		if p.In.Costs.IsWide() {
			return sums, errLongCosts
		}
		if i == first { // the other rows are likely as full
			p.Reserve(min((len(p.In.U)+1)*(end-first), instance.MaxEdges))
		}
	}
	return sums, ""
}

// doubtsZeros reports whether one process would warn of the zeros, which it samples.
func (p *Part) doubtsZeros(m *numpy.Square) bool {
	p.QuestionZeros(m.N, m.N, func(i, j int) float64 {
		var entry [1]float64
		m.Read(entry[:], i, j) // a failure comes again to the rank that has the row
		return entry[0]
	})
	return len(p.Warnings) > 0
}
