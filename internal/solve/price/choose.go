package price

import (
	"math"

	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/assign"
)

// SetPointsIfSuited makes t the table of a point set, and reports true, if reading whole
// rows of its costs beats searching a spatial tree.
//
// A search looks at about as many points as lie within twice the distance of the last
// neighbour. That is a few dozen in the plane, and nearly all in many dimensions, unless
// the points lie near a surface of few. So a few rows are tried. Far points are all much
// alike, and a tree helps to find the best of those only with one side in few dimensions.
func (t *Table) SetPointsIfSuited(p *metric.Points, left int, maximize bool, threads int, filter *Filter) bool {
	const (
		trials   = 8
		slower   = 3    // a tree takes about this many times as long over a point
		flat     = 3    // dimensions in which a tree always prunes well
		shortRow = 2000 // takes no longer than a search among prices
	)
	sides := SidesOf(p.N, left)
	squares, ok := tiled(p.Kind)
	always := (maximize || sides.Columns <= shortRow) && (left > 0 || p.SpaceDim > flat)
	always = always || ok && sides.Rows > 0 && filter.blindsTrees(sides)
	if !ok || sides.Rows == 0 || !always && p.SpaceDim <= flat {
		return false
	}
	t.reset(sides, maximize, threads)
	column := func(j int) []float64 { return p.Space[(int(t.FirstColumn)+j)*p.SpaceDim:][:p.SpaceDim] }
	t.points, t.tiles = p, vec.NewTiles(t.Columns, p.SpaceDim, column, squares, math.Pow10(-p.Exp), t.sign)
	defer t.Restrict(filter) // after the trials, which ask how the points lie
	if always {
		return true
	}
	var list assign.List
	looked, r, prices := 0, &t.readers[0], make([]float64, t.Columns)
	for trial := range trials {
		t.Cheapest(0, trial*t.Rows/trials, prices, 0, &list)
		looked += len(vec.Below(r.found, r.sums, 2*list.Rest))
	}
	return looked*slower > trials*t.Columns
}

// tiled reports whether vec.Tiles computes the costs of a metric, and in which way.
func tiled(kind metric.Kind) (squares, ok bool) {
	squares = kind == metric.Euclidean || kind == metric.RoundedEuclidean
	return squares, squares || kind == metric.Manhattan || kind == metric.RoundedManhattan
}
