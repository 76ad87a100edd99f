package solve

import (
	"context"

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
	}
	if f := p.filter; f != nil && !f.Fills {
		covered, err := l.Cover(ctx)
		if err != nil {
			return err
		}
		if covered != nil {
			f.Size = price.ShortOf(covered)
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
