package solve

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/line"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// assignLine gives each point of the smaller side of a line a partner, at the least total. It
// may return price.ErrTooFew, or line.ErrFar.
func (p *prover) assignLine(ctx context.Context, points *metric.Points, sides price.Sides, proof *dual.Proof) error {
	positions := make([]int64, points.N)
	for v := range positions {
		positions[v] = points.Position(v)
	}
	l := line.New(positions, sides.FirstRow, sides.Rows)
	if f := p.filter; f != nil {
		near, across, rest := f.Along(l.Order)
		l.Narrow(near)
		l.Restrict(across, rest)
		covered, err := l.Cover(ctx)
		if err != nil {
			return err
		}
		if covered != nil {
			f.Size = shortOf(covered)
			return price.ErrTooFew
		}
	}
	l.Sweep()
	if err := l.Repair(ctx); err != nil {
		return err
	}
	mate, y := l.Solution()
	levelSides(y, sides)
	proof.Mate, proof.Layers = mate, []dual.Layer{{Y: y}}
	return nil
}

// shortOf returns the size that a cover of the allowed pairs proves.
func shortOf(covered []bool) *price.Size {
	size, rest := &price.Size{Short: true}, make([]int32, 0, len(covered))
	for v, is := range covered {
		if is {
			size.Barrier = append(size.Barrier, int32(v))
		} else {
			rest = append(rest, int32(v))
		}
	}
	size.Odd = slices.AppendSeq(make([][]int32, 0, len(rest)), slices.Chunk(rest, 1))
	return size
}
