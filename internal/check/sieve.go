package check

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/dimer-go/dimer/internal/check/sift"
	"github.com/dimer-go/dimer/internal/model/metric"
)

const (
	// blockRows is the rows of a task. Each column's relief is looked up once for them all.
	blockRows = 128
	// chunkFloats is the size of the columns that a block takes at a time: half of a
	// small first-level cache.
	chunkFloats = 2048
)

// A sieve runs every pair through a kernel in floats, and gives the exact test to those
// left in doubt. It needs flat space, and duals in one narrow layer.
//
// Why it misses none. Count in units, and let u = 2^-53. In d dimensions a cost is
// within 1 + δD of the true distance D, and the kernel's distance within δD, where
// δ = (d+6)u. A pair lacks slack if its cost is below T = Y + Y' − H, where H is twice
// what its blossoms share. The kernel's distance is then below T + 1 + 3δ(|T| + 1).
// Each reach is Y + 1 + ε|Y|, and a relief is at most (1−ε)H, where ε = 8(d+16)u. So the
// limit is T + 2 + ε(|Y| + |Y'| + H) or more, less a few u of the same sum for its own
// rounding, and the pair is in doubt. So is a tight pair. Maximising mirrors all this.
// Squares that underflow lose far less than a unit, which is at least 10^-146, and a
// limit that overflows keeps its sign.
//
// Blossoms are nested, so two points share at least the lesser of what each shares with
// any third. That is their relief. It is exact if the third lies between them in an
// order that keeps every blossom together, and only speed depends on that order.
type sieve struct {
	*pairScan
	kernel sift.Kernel
	layer  *layer
	packer
	perDual       float64 // the size of the duals' unit in units of cost
	rows, columns panels
	order         ordering
	// Under a limit, these are the same points with half of it, and a unit to spare, for Y.
	// So a second pass leaves in doubt all pairs that it allows, and hardly any other.
	limitRows, limitColumns panels
	tightMates              atomic.Int64 // those that the kernel has left in doubt
}

// panels are points in the layout of package sift.
type panels struct {
	vertex []int32
	floats []float64
}

// canSift reports whether a sieve applies.
func (s *pairScan) canSift() bool { return s.duals.narrow != nil && s.ruler.suitsKernels() }

func (r *ruler) suitsKernels() bool { return !r.sphere && r.norm != largestGap }

// halfLimit returns a Y under which every pair within the limit on the worse side lacks
// slack, or nil if there is no such limit.
func (r *referee) halfLimit(maximize bool) func(int32) float64 {
	switch {
	case r != nil && !maximize && r.Most != nil:
		return func(int32) float64 { return float64(r.mostUnits)/2 + 1 }
	case r != nil && maximize && r.Least != nil:
		return func(int32) float64 { return -float64(r.leastUnits)/2 + 1 }
	}
	return nil
}

func (s *pairScan) sift(ctx context.Context, kernel sift.Kernel) error {
	v := &sieve{pairScan: s, kernel: kernel, layer: s.duals.narrow}
	v.perDual, v.packer = math.Ldexp(1, -int(s.duals.fine)), newPacker(s.in.Points, s.ruler.scale)
	order := v.layer.blossomOrder()
	v.order = s.rules.ordering(len(v.layer.size) == 0) // a caliper's order would scatter blossoms
	half := s.rules.halfLimit(s.duals.maximize)
	if half != nil && len(v.layer.size) == 0 { // a few high duals would send all batches to the second pass
		slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(v.layer.y[a], v.layer.y[b]) })
	}
	v.order.sort(order)
	rows, columns := order, order
	if s.in.Left > 0 {
		onLeft := func(u int32) bool { return int(u) < s.in.Left }
		rows = slices.DeleteFunc(slices.Clone(order), onLeft)
		columns = slices.DeleteFunc(order, func(u int32) bool { return !onLeft(u) })
		if len(rows) < len(columns) { // more tasks, and fewer columns to cache
			rows, columns = columns, rows
		}
	}
	packBoth := func(y func(int32) float64) (panels, panels) {
		packed := v.pack(rows, y)
		if s.in.Left == 0 {
			return packed, packed
		}
		return packed, v.pack(columns, y)
	}
	v.rows, v.columns = packBoth(func(u int32) float64 { return float64(v.layer.y[u]) * v.perDual })
	if half != nil {
		v.limitRows, v.limitColumns = packBoth(half)
	}
	err := inShares(ctx, s.in.Share, bySieve, (len(v.rows.vertex)+blockRows-1)/blockRows, s.threads, func(i int) error {
		return v.block(ctx, i*blockRows, min(i*blockRows+blockRows, len(v.rows.vertex)))
	})
	if err != nil {
		return err
	}
	return v.auditShares(ctx)
}

// audit makes a kernel or a margin that loses tight pairs stop the check.
func (v *sieve) audit() error {
	g, missed := gauge{duals: v.duals}, -v.tightMates.Load()
	for u, mate := range v.mate {
		if int(mate) > u && g.slack(v.cost(int32(u), mate), int32(u), mate) == 0 {
			missed++
		}
	}
	if missed != 0 {
		return flawf("internal error: the checker's %s kernel passed over %d tight pairs", v.kernel.Name, missed)
	}
	return nil
}

// blossomOrder lists the vertices so that those of each blossom stand together.
func (l *layer) blossomOrder() []int32 {
	next := make([]int32, len(l.size)+1) // the next free place of each blossom, from -1 on
	for b, parent := range slices.Backward(l.parent) {
		next[b+1] = next[parent+1]
		next[parent+1] += l.size[b]
	}
	order := make([]int32, len(l.in))
	for v, b := range l.in {
		order[next[b+1]] = int32(v)
		next[b+1]++
	}
	return order
}

// A packer lays out points for a kernel.
type packer struct {
	points *metric.Points
	// scale is the units of cost in one of length, and margin is ε.
	scale, margin float64
}

func newPacker(points *metric.Points, scale float64) packer {
	return packer{points, scale, float64(points.SpaceDim+16) * 0x1p-50}
}

func (v *packer) panelFloats() int { return (v.points.SpaceDim + 1) * sift.Width }

// offset returns where the point in place i begins, among the floats of its panels.
func (v *packer) offset(i int) int { return i/sift.Width*v.panelFloats() + i%sift.Width }

// pack takes the Y of each vertex in units of cost.
func (v *packer) pack(vertices []int32, dual func(int32) float64) panels {
	padded := (len(vertices) + sift.Width - 1) / sift.Width * sift.Width
	floats := make([]float64, v.offset(padded))
	for i := range padded {
		point, reach := floats[v.offset(i):], math.Inf(-1) // padding is never in doubt
		if i < len(vertices) {
			for axis, x := range v.points.Space[int(vertices[i])*v.points.SpaceDim:][:v.points.SpaceDim] {
				point[axis*sift.Width] = x
			}
			y := dual(vertices[i])
			reach = (y + 1 + v.margin*math.Abs(y)) / v.scale
		}
		point[v.panelFloats()-sift.Width] = reach
	}
	return panels{vertices, floats}
}

// relieve sets the relief of each of the vertices, by what it shares with the third.
func (v *sieve) relieve(reliefs []float64, vertices []int32, third int32) {
	if v.layer.in[third] < 0 {
		clear(reliefs)
		return
	}
	factor := 2 * v.perDual * (1 - v.margin) / v.ruler.scale
	for i, u := range vertices {
		reliefs[i] = float64(int64(v.layer.shared(u, third).lo)) * factor
	}
}

// A sifter is one thread's work on a block of rows.
type sifter struct {
	*sieve
	gauge         gauge
	batch, second sift.Batch
	rowRelief     [blockRows]float64
	columnRelief  []float64
	doubts        []uint64
	// These serve the second pass.
	noRelief []float64
	allowed  []uint64
}

// block checks the rows from first up to end: with the other side, or with all before them.
func (v *sieve) block(ctx context.Context, first, end int) error {
	chunk := max(chunkFloats/v.panelFloats(), 2) // panels; one would not repay loading the rows
	t := &sifter{sieve: v, gauge: gauge{duals: v.duals}, columnRelief: make([]float64, chunk*sift.Width), doubts: make([]uint64, chunk)}
	t.batch = sift.Batch{Dim: v.in.Points.SpaceDim, Squares: v.ruler.norm == sumOfSquares, Maximize: v.duals.maximize, ColumnRelief: t.columnRelief}
	if v.limitRows.floats != nil {
		t.noRelief, t.allowed = make([]float64, len(t.columnRelief)), make([]uint64, chunk)
	}
	left, right := v.order.window(v.rows.vertex[first:end], v.columns.vertex)
	left -= left % sift.Width
	if v.in.Left > 0 {
		return t.tile(ctx, first, end, left, right)
	}
	err := t.tile(ctx, first, end, left, first)
	// Within the block, each few rows need a third point of their own.
	for row := first; row < end && err == nil; row += sift.Rows {
		last := min(row+sift.Rows, end)
		err = t.tile(ctx, row, last, first, last)
	}
	return err
}

// tile checks the rows from first up to end with the columns from left up to right. The
// first row is the third point of every pair.
func (t *sifter) tile(ctx context.Context, first, end, left, right int) error {
	b, third := &t.batch, t.rows.vertex[first]
	t.relieve(t.rowRelief[:end-first], t.rows.vertex[first:end], third)
	for ; left < right; left += len(t.columnRelief) {
		if err := ctx.Err(); err != nil {
			return err
		}
		columns := t.columns.vertex[left:min(left+len(t.columnRelief), right)]
		t.relieve(t.columnRelief[:len(columns)], columns, third)
		b.Columns, b.Doubts = t.columns.floats[t.offset(left):], t.doubts[:(len(columns)+sift.Width-1)/sift.Width]
		for row := first; row < end; row += sift.Rows {
			b.Row, b.RowRelief = t.rows.floats[t.offset(row):], t.rowRelief[row-first:]
			t.kernel.Run(b)
			t.applyLimit(row, left)
			if err := t.settle(row, left); err != nil {
				return err
			}
		}
	}
	return nil
}

// applyLimit takes pairs beyond the limit out of doubt, in a batch that begins at row and left.
func (t *sifter) applyLimit(row, left int) {
	if t.allowed == nil || slices.Max(t.batch.Doubts) == 0 {
		return
	}
	b := t.batch
	b.Row, b.Columns = t.limitRows.floats[t.offset(row):], t.limitColumns.floats[t.offset(left):]
	b.RowRelief, b.ColumnRelief, b.Doubts = t.noRelief, t.noRelief, t.allowed[:len(b.Doubts)]
	t.second = b
	t.kernel.Run(&t.second)
	for panel, allowed := range b.Doubts {
		t.batch.Doubts[panel] &= allowed
	}
}

// settle gives the exact test to the pairs in doubt, of a batch that begins at row and left.
func (t *sifter) settle(row, left int) error {
	for panel, doubts := range t.batch.Doubts {
		for ; doubts != 0; doubts &= doubts - 1 {
			bit := bits.TrailingZeros64(doubts)
			i, j := row+bit/sift.Width, left+panel*sift.Width+bit%sift.Width
			if t.in.Left == 0 && j >= i {
				continue
			}
			u, w := t.rows.vertex[i], t.columns.vertex[j]
			if !t.rules.mayMeet(u, w) {
				continue
			}
			cost := t.cost(u, w)
			switch slack := t.gauge.slack(cost, u, w); {
			case slack < 0 && t.rules.allowsUnits(cost):
				return negativeSlack(t.in, min(u, w), max(u, w))
			case slack == 0 && len(t.mate) > 0 && t.mate[u] == w:
				t.tightMates.Add(1)
			}
		}
	}
	return nil
}
