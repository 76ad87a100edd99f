package price

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/solve/assign"
)

// A bitmap finds the largest matching of a table with two sides. It keeps a bit for each
// pair, so that no row is read twice, and a search passes over 64 columns at a time.
type bitmap struct {
	*Table
	engine       *assign.Engine
	allowed      [][]uint64 // per row; nil until it is needed
	free, unseen []uint64   // columns
	mate         []int32    // per vertex
	noPrices     []float64
}

// suitsBitmap reports whether a bit for each pair is little beside what t holds anyway.
func (t *Table) suitsBitmap() bool {
	const perPoint = 8 << 10 // bits: a few times a list
	return t.tiles == nil || int64(t.Rows)*int64(t.Columns) <= perPoint*int64(t.Rows+t.Columns)
}

// largest goes on from the rows that e has assigned, by rounds of depth-first searches that
// share no column (Pothen and Fan, 1990). The last round marks König's cover.
func (t *Table) largest(ctx context.Context, e *assign.Engine) (*Size, error) {
	b := bitmap{Table: t, engine: e, allowed: make([][]uint64, t.Rows), noPrices: make([]float64, t.Columns)}
	b.mate, b.free = slices.Repeat([]int32{-1}, t.vertices()), b.all()
	var waiting []int32
	for i := range int32(t.Rows) {
		if j := e.Column(int(i)); j >= 0 {
			b.pair(i, j)
		} else {
			waiting = append(waiting, i)
		}
	}
	for before := -1; len(waiting) != before && ctx.Err() == nil; {
		before, b.unseen = len(waiting), b.all()
		waiting = slices.DeleteFunc(waiting, func(i int32) bool { return b.augment(ctx, i) })
	}
	if len(waiting) == 0 {
		return &Size{Mate: b.mate}, ctx.Err()
	}
	covered := make([]bool, len(b.mate))
	for j := range int32(t.Columns) {
		if v := t.FirstColumn + j; b.unseen[j/64]>>(j%64)&1 == 0 {
			covered[v] = true
		} else if b.mate[v] >= 0 {
			covered[b.mate[v]] = true
		}
	}
	return ShortOf(covered), ctx.Err()
}

func (b *bitmap) all() []uint64 { return slices.Repeat([]uint64{math.MaxUint64}, (b.Columns+63)/64) }

func (b *bitmap) pair(i, j int32) {
	u, v := b.FirstRow+i, b.FirstColumn+j
	b.mate[u], b.mate[v] = v, u
	b.free[j/64] &^= 1 << (j % 64)
}

func (b *bitmap) row(i int32) []uint64 {
	if b.allowed[i] != nil {
		return b.allowed[i]
	}
	list, rest := b.engine.List(int(i))
	columns := list.Column[:list.Len]
	if r := &b.readers[0]; !math.IsInf(rest, 1) {
		b.read(r, int(i), b.noPrices, 0)
		columns = vec.Below(r.found, r.sums, math.Inf(1))
	}
	row := make([]uint64, len(b.free))
	for _, j := range columns {
		row[j>>6] |= 1 << (j & 63)
	}
	b.allowed[i] = row
	return row
}

// augment gives row i another column, and reports whether it could.
func (b *bitmap) augment(ctx context.Context, i int32) bool {
	if ctx.Err() != nil {
		return false
	}
	row := b.row(i)
	for w, word := range row {
		if word &= b.free[w]; word != 0 {
			b.pair(i, int32(64*w+bits.TrailingZeros64(word)))
			return true
		}
	}
	for w, word := range row {
		for word &= b.unseen[w]; word != 0; word &= b.unseen[w] {
			j := int32(64*w + bits.TrailingZeros64(word))
			b.unseen[w] &^= word & -word
			if b.augment(ctx, b.mate[b.FirstColumn+j]-b.FirstRow) {
				b.pair(i, j)
				return true
			}
		}
	}
	return false
}
