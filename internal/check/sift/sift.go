// Package sift has the checker's kernels. In floats, they find the pairs of points, or
// the entries of a matrix, that may lack slack. Margins are the caller's business.
package sift

import "math"

// Rows by Width pairs make eight vectors of sums, enough to keep two multipliers
// busy, and their verdicts fill a word.
const (
	Rows  = 4
	Width = 16
)

// A Batch is Rows points against one or more panels of points. A panel has Width points:
// their first coordinates, then their second and so on, and last their reaches.
//
// A pair's limit is the sum of its reaches less the smaller of its reliefs. The pair is
// in doubt if its distance, negated when Maximize is set, is below that limit.
type Batch struct {
	Dim      int
	Squares  bool // the distance is Euclidean, not Manhattan
	Maximize bool
	// Row is a panel from the first of the rows on, and Columns are whole panels.
	Row, Columns []float64
	// These have an entry for each point.
	RowRelief, ColumnRelief []float64
	// Doubts gets a word for each panel, in which bit Width·row + column marks a pair.
	Doubts []uint64
}

// A Kernel fills the doubts of a batch. Kernels differ only in whether they round a
// square before they add it.
type Kernel struct {
	Name string
	// Speed is how many steps along an axis it takes, roughly, in the time that a loop
	// over one pair of points takes one.
	Speed float64
	// Run panics if a slice of b is too short for b.Doubts.
	Run func(b *Batch)
}

// Kernels lists those that the processor can run, from the fastest.
func Kernels() []Kernel { return kernels }

var kernels = append(vectorKernels(), Kernel{"plain", 1.5, plain})

func plain(b *Batch) {
	sign, reaches := 1.0, b.Dim*Width
	if b.Maximize {
		sign = -1
	}
	for p := range b.Doubts {
		panel, doubts := b.Columns[p*(reaches+Width):][:reaches+Width], uint64(0)
		for column := range Width {
			for row, sum := range b.sums(panel[column:]) {
				relief := b.RowRelief[row]
				if other := b.ColumnRelief[p*Width+column]; other < relief {
					relief = other
				}
				limit := b.Row[reaches+row] + panel[reaches+column] - relief
				if b.Squares {
					limit *= math.Abs(limit)
				}
				if sign*sum < limit {
					doubts |= 1 << (Width*row + column)
				}
			}
		}
		b.Doubts[p] = doubts
	}
}

// sums adds up the gaps, or their squares, from each row to the first point of a panel.
func (b *Batch) sums(panel []float64) [Rows]float64 {
	var s0, s1, s2, s3 float64
	for at := 0; at < b.Dim*Width; at += Width {
		x, rows := panel[at], (*[Rows]float64)(b.Row[at:])
		g0, g1, g2, g3 := x-rows[0], x-rows[1], x-rows[2], x-rows[3]
		if b.Squares {
			s0, s1, s2, s3 = s0+g0*g0, s1+g1*g1, s2+g2*g2, s3+g3*g3
		} else {
			s0, s1, s2, s3 = s0+math.Abs(g0), s1+math.Abs(g1), s2+math.Abs(g2), s3+math.Abs(g3)
		}
	}
	return [Rows]float64{s0, s1, s2, s3}
}
