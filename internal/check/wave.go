package check

import (
	"context"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/check/sift"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A wave is a [flood] for many dimensions, where no box lies beyond the limit. A few points
// at a time look for their partners among all that are left, through the kernel of a [sieve].
type wave struct {
	packer
	in      *instance.Instance
	rules   *referee
	parts   *components
	half    func(int32) float64
	batch   sift.Batch
	gone    []bool
	left    [2]panels // by side; some may be gone
	stale   [2]int    // how many of those are
	reached [2][]int32
}

// joinWithinLimit is joinAllowed for rules with a limit, in a space that suits the kernels.
func (c *components) joinWithinLimit(ctx context.Context, in *instance.Instance, rules *referee, ruler *ruler) error {
	w := &wave{packer: newPacker(in.Points, ruler.scale), in: in, rules: rules, parts: c, gone: slices.Clone(c.removed)}
	noRelief := make([]float64, in.N+sift.Width)
	w.batch = sift.Batch{
		Dim: in.Points.SpaceDim, Squares: ruler.norm == sumOfSquares, Maximize: rules.Most == nil,
		RowRelief: noRelief, ColumnRelief: noRelief, Doubts: make([]uint64, in.N/sift.Width+1),
	}
	w.half = rules.halfLimit(w.batch.Maximize)
	for v := range int32(in.N) {
		w.left[w.side(v)].vertex = append(w.left[w.side(v)].vertex, v)
	}
	w.repack(0)
	w.repack(1)
	for first := range int32(in.N) {
		if !w.gone[first] {
			w.reach(first)
		}
		for len(w.reached[0])+len(w.reached[1]) > 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			w.spread(0)
			w.spread(1)
		}
	}
	return nil
}

// side returns 1 for a point of the first of two sides, and otherwise 0.
func (w *wave) side(v int32) int {
	if int(v) < w.in.Left {
		return 1
	}
	return 0
}

func (w *wave) reach(v int32) {
	side := w.side(v)
	w.gone[v], w.reached[side] = true, append(w.reached[side], v)
	w.stale[side]++
}

func (w *wave) repack(side int) {
	w.left[side] = w.pack(slices.DeleteFunc(w.left[side].vertex, func(v int32) bool { return w.gone[v] }), w.half)
	w.stale[side] = 0
}

// spread reaches the partners of the next few points of a side.
func (w *wave) spread(side int) {
	other, count := min(w.in.Left, 1)-side, min(len(w.reached[side]), sift.Rows)
	if count == 0 {
		return
	}
	const slack = 8 // packing a point costs about what so many passes over it do
	if w.stale[other]*slack > len(w.left[other].vertex) {
		w.repack(other)
	}
	rows, columns, b := w.reached[side][:count], w.left[other], &w.batch
	w.reached[side] = w.reached[side][count:]
	if len(columns.vertex) == 0 {
		return
	}
	b.Row, b.Columns = w.pack(rows, w.half).floats, columns.floats
	b.Doubts = b.Doubts[:(len(columns.vertex)+sift.Width-1)/sift.Width]
	sift.Kernels()[0].Run(b)
	for panel, doubts := range b.Doubts {
		for ; doubts != 0; doubts &= doubts - 1 {
			bit := bits.TrailingZeros64(doubts)
			u, v := rows[bit/sift.Width], columns.vertex[panel*sift.Width+bit%sift.Width]
			if !w.gone[v] && w.rules.mayMeet(u, v) && w.rules.allowsUnits(w.in.Points.Cost(int(u), int(v))) {
				w.parts.join(u, v)
				w.reach(v)
			}
		}
	}
}
