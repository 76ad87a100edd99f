package check

import (
	"context"
	"math"
	"math/big"
)

// A plateau is the worst cost of a matching's pairs, if several have it. Most entries of
// the matrix may then have it too, and be too tight for floats to clear. If it covers the
// dual of a row plus the largest dual of a column, no entry of that row which is as bad has
// negative slack, since blossoms only add to it.
type plateau struct {
	rowLimit         // passes over those entries. It has no zeros if there is no plateau.
	room     big.Int // its cost less that largest dual, in 2^-fine units
}

// readPlateau sets the plateau, given the entries of the pairs.
func (s *matrixScan) readPlateau(ctx context.Context) {
	const several = 8 // pairs: with fewer, so few rows are tight that the search costs more
	s.plateau.rowLimit = rowLimit{}
	worst, pairs := math.Inf(-1), 0
	for _, x := range s.paired {
		switch x *= s.sign; {
		case x > worst:
			worst, pairs = x, 1
		case x == worst:
			pairs++
		}
	}
	if pairs < several {
		return
	}
	cost, err := s.cost(worst)
	if err != nil { // which is reported with the pairs
		return
	}
	m, g, room := s.in.Matrix, &s.gauge, &s.plateau.room
	if g.largestY(ctx, s.in.N-m.Columns, s.in.N) != nil { // ctx has ended; the scan is sound without a plateau
		return
	}
	room.Sub(room.Lsh(cost.BigUnits(room, m.Exp), g.fine), &g.sum)
	s.plateau.rowLimit = rowLimit{make([]float64, m.Columns), s.sign, math.Nextafter(worst, math.Inf(-1))}
}

// limitOf returns what passes over the most entries of row u.
func (s *matrixScan) limitOf(g *gauge, u int) *rowLimit {
	if s.plateau.zeros != nil && g.dualOf(u).Cmp(&s.plateau.room) <= 0 {
		return &s.plateau.rowLimit
	}
	return &s.limit
}
