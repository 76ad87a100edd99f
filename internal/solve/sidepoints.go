package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/line"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// assignPoints gives each point of the smaller side a partner.
func (p *prover) assignPoints(ctx context.Context, in *instance.Instance, proof *dual.Proof) error {
	maximize, sides := proof.Problem.Maximize, price.SidesOf(in.N, in.Left)
	if in.Points.Kind == metric.Line && !maximize {
		if err := p.assignLine(ctx, in.Points, sides, proof); !errors.Is(err, line.ErrFar) {
			return err
		}
	}
	if p.table.SetPointsIfSuited(in.Points, in.Left, maximize, p.threads, p.filter) {
		p.assign.Twins = p.twinRows(in.Points, sides, nil)
		return p.assignWhole(ctx, &p.table, sides, nil, proof)
	}
	tree, err := price.NewColumnTree(ctx, in.Points, in.Left, maximize, p.threads, p.filter)
	if err != nil {
		return err
	}
	p.assign.Twins = p.twinRows(in.Points, sides, tree.Names)
	return p.assignWhole(ctx, tree, sides, tree.Names, proof)
}

// twinRows returns for each row the first that is the same point. If names is set, it has
// the vertex of each row.
func (p *prover) twinRows(points *metric.Points, sides price.Sides, names []int32) []int32 {
	if p.filter != nil { // which may tell equal points apart
		return nil
	}
	point := func(i int32) []float64 {
		v := sides.FirstRow + i
		if names != nil {
			v = names[i]
		}
		return points.Coords[int(v)*points.Dim:][:points.Dim]
	}
	twins, first := make([]int32, sides.Rows), make(map[uint64]int32, sides.Rows)
	for i := range int32(sides.Rows) {
		var hash uint64
		for _, x := range point(i) {
			hash = (hash ^ hash>>29 ^ math.Float64bits(x)) * 0x9e3779b97f4a7c15
		}
		if k, ok := first[hash]; ok && slices.Equal(point(k), point(i)) {
			twins[i] = k
		} else {
			twins[i], first[hash] = i, i
		}
	}
	return twins
}
