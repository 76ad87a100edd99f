package price

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/metric"
)

// SuitsTable reports whether reading whole rows of a point set's costs beats searching
// a spatial tree.
//
// A search looks at about as many points as lie within twice the distance of the last
// neighbour. That is a few dozen in the plane, and nearly all in many dimensions, unless
// the points lie near a surface of few. So a few rows are tried.
func SuitsTable(p *metric.Points, left int) bool {
	const (
		trials = 8
		// A tree's scalar code takes about this many times as long over a point.
		slower = 40
		flat   = 3 // dimensions in which a tree always prunes well
	)
	sides := SidesOf(p.N, left)
	_, ok := tiled(p.Kind)
	switch {
	case !ok || sides.Rows == 0 || p.SpaceDim <= flat && left == 0:
		return false
	case sides.Columns <= TableColumns:
		return true
	case p.SpaceDim <= flat:
		return false
	}
	costs, looked := make([]int64, sides.Columns), 0
	for trial := range trials {
		u := int(sides.FirstColumn) + trial*sides.Columns/trials
		best := slices.Repeat([]pick{{key: metric.MaxCost}}, neighbours+1)
		for j := range costs {
			costs[j] = p.Cost(u, int(sides.FirstColumn)+j)
			if costs[j] < best[neighbours].key {
				offer(best, pick{key: costs[j]})
			}
		}
		for _, cost := range costs {
			if cost <= 2*best[neighbours].key {
				looked++
			}
		}
	}
	return looked*slower > trials*sides.Columns
}

// TableColumns is the length up to which a row takes no longer than a search.
var TableColumns = 2000
