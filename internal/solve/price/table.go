package price

import (
	"math"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/assign"
)

// A Table gives the costs of a matrix, or of points that no tree helps with, a row at a
// time, and searches them with vector code. With two sides, the rows are the smaller.
// It reuses its memory from one problem to the next.
type Table struct {
	Sides
	threads int
	readers []reader

	// A matrix's cost is sign × its value or, if scale is set, the whole number nearest
	// to sign × scale × its value, held within ±limit.
	values, transposed []float64
	sign, scale, limit float64
	// Values has the rows from first up to end: all, unless ranks have divided the matrix.
	first, end int
	divided    bool

	points *metric.Points
	tiles  *vec.Tiles

	filter *Filter
	ranks  []float64 // of the columns, in each band of the filter
	alone  float64   // unless it is 0, the cost of a row for its own column

	pricing
}

// Sides says which vertices are the rows and columns of a table.
type Sides struct {
	Rows, Columns         int
	FirstRow, FirstColumn int32 // equal if there is one side
}

// SidesOf returns the sides of n vertices, of which left are on the first. If left is 0,
// all are both rows and columns.
func SidesOf(n, left int) Sides {
	switch {
	case left == 0:
		return Sides{Rows: n, Columns: n}
	case 2*left <= n:
		return Sides{Rows: left, Columns: n - left, FirstColumn: int32(left)}
	}
	return Sides{Rows: n - left, Columns: left, FirstRow: int32(left)}
}

// Size returns the numbers of rows and columns.
func (s Sides) Size() (rows, columns int) { return s.Rows, s.Columns }

func (s Sides) isOne() bool { return s.FirstRow == s.FirstColumn }

// A reader is the scratch space of one goroutine.
type reader struct {
	costs, sums []float64
	found       []int32
	// The expected rows will be read in turn. Block has the costs of the first few, if
	// they are points, from its row next on.
	expected   []int32
	block      []float64
	next, rows int
	anchor     anchor
}

func (t *Table) reset(sides Sides, maximize bool, threads int) {
	t.Sides, t.threads, t.sign, t.scale, t.tiles, t.values = sides, threads, 1, 0, nil, nil
	t.filter, t.first, t.end, t.divided = nil, 0, sides.Rows, false
	if maximize {
		t.sign = -1
	}
	t.readers = resize(t.readers, par.Workers(threads, t.Rows))
	for i := range t.readers {
		r := &t.readers[i]
		r.block, r.sums = resize(r.block, t.Columns), resize(r.sums, t.Columns)
		r.costs = r.block
		r.found, r.expected = resize(r.found, t.Columns), nil
	}
}

// SetMatrix makes t the table of a matrix, with its floats as they are.
func (t *Table) SetMatrix(m *matrix.Matrix, maximize bool, threads int) {
	sides := SidesOf(m.Rows+m.Columns, m.Rows)
	if m.Symmetric {
		sides = SidesOf(m.Rows, 0)
	}
	t.reset(sides, maximize, threads)
	t.values, t.first, t.end, t.divided = m.Values, m.Held.Top, m.Held.Bottom, m.Ranks != nil
	if t.FirstRow == 0 {
		return
	}
	rows, columns := m.Held.Size()
	t.transposed = matrix.Transpose(t.transposed, m.Values, rows, columns)
	t.values, t.first, t.end = t.transposed, m.Held.Left, m.Held.Right
}

// Held returns the rows that this rank can read.
func (t *Table) Held() (first, end int) { return t.first, t.end }

// IsDivided reports whether other ranks hold the other rows.
func (t *Table) IsDivided() bool { return t.divided }

// Round makes the costs of a matrix whole: its values × scale, held within ±limit.
func (t *Table) Round(scale, limit float64) { t.scale, t.limit = scale, limit }

// read returns the costs of row i, each still to be multiplied by a sign, and writes
// cost + price to r.sums. It returns the least sum of each lane too.
func (t *Table) read(r *reader, i int, prices []float64, floor float64) (costs []float64, sign float64, least [vec.Lanes]float64) {
	costs, sign = r.costs, 1
	switch {
	case t.tiles != nil:
		costs = t.measure(r, i)
		r.costs = costs
	case t.scale != 0:
		vec.Round(costs, t.values[(i-t.first)*t.Columns:][:t.Columns], t.sign*t.scale, t.limit)
	default:
		costs, sign = t.values[(i-t.first)*t.Columns:][:t.Columns], t.sign
	}
	if t.filter != nil {
		t.blank(r.costs, costs, i)
		costs = r.costs
	}
	if t.alone != 0 {
		costs[i] = sign * t.alone
	}
	least = vec.Add(r.sums, costs, sign, prices, floor)
	if t.isOne() && t.alone == 0 {
		r.sums[i] = math.NaN()
	}
	return costs, sign, least
}

// Expect says which rows a worker will read next, once each and in turn.
func (t *Table) Expect(worker int, rows []int32) {
	r := &t.readers[worker]
	r.expected, r.next, r.rows = rows, 0, 0
}

// measure returns the costs of a row of points. It measures some expected rows with it,
// so that each column comes from memory once for all of them.
func (t *Table) measure(r *reader, i int) []float64 {
	const (
		together = 16      // rows: in 64 dimensions, the columns then take less traffic than the costs
		cache    = 1 << 11 // floats: half of a small first-level cache
	)
	dim, stride := t.points.SpaceDim, (t.Columns+vec.Tile-1)/vec.Tile*vec.Tile
	point := func(i int32) []float64 { return t.points.Space[int(t.FirstRow+i)*dim:] }
	if len(r.expected) == 0 || r.expected[0] != int32(i) {
		r.expected, r.block = nil, resize(r.block, stride)
		t.tiles.Costs(r.block, point(int32(i)), 0)
		return r.block[:t.Columns]
	}
	if r.next == r.rows {
		r.next, r.rows = 0, min(together, len(r.expected))
		r.block = resize(r.block, r.rows*stride)
		chunk := max(1, cache/(dim*vec.Tile)) * vec.Tile
		for from := 0; from < stride; from += chunk {
			for k, row := range r.expected[:r.rows] {
				t.tiles.Costs(r.block[k*stride+from:][:min(chunk, stride-from)], point(row), from)
			}
		}
	}
	r.expected, r.next = r.expected[1:], r.next+1
	return r.block[(r.next-1)*stride:][:t.Columns]
}

// Reprice does nothing, since a table keeps no bounds.
func (*Table) Reprice([]float64, float64) {}

// listRank sets the length of a list. The bar is the least sum of the lane with this rank,
// so that at least so many sums lie below it, and about 15 if they are in random order.
const listRank = 9

// Cheapest lists the columns of least cost + price for row i.
func (t *Table) Cheapest(worker, i int, prices []float64, floor float64, list *assign.List) (effort int) {
	r := &t.readers[worker]
	costs, sign, least := t.read(r, i, prices, floor)
	bar := math.Inf(1)
	if t.Columns > assign.Slots {
		bar = ranked(&least, listRank)
	}
	found := vec.Below(r.found, r.sums, bar)
	if len(found) > assign.Slots {
		keys := r.sums[:len(found)] // each is moved towards the front
		for k, j := range found {
			keys[k] = r.sums[j]
		}
		partition(keys, found, assign.Slots)
		found, bar = found[:assign.Slots], keys[assign.Slots]
	}
	list.Rest, list.Len = bar, copy(list.Column[:], found)
	if list.Len < listRank-1 && !math.IsInf(bar, 1) {
		// Ties at the bar fill the list. Each row starts elsewhere among them.
		tied := vec.Below(r.found, r.sums, math.Nextafter(bar, math.Inf(1)))
		for k, first := 0, i*len(tied)/t.Rows; k < len(tied) && list.Len < listRank; k++ {
			if j := tied[(first+k)%len(tied)]; r.sums[j] == bar {
				list.Column[list.Len] = j
				list.Len++
			}
		}
	}
	for k, j := range list.Column[:list.Len] {
		list.Cost[k] = sign * costs[j]
	}
	return 0
}

// Within calls add for each column whose cost + price is below bar, for row i.
func (t *Table) Within(i int, prices []float64, bar float64, add func(j int32)) {
	r := &t.readers[0]
	t.read(r, i, prices, 0)
	for _, j := range vec.Below(r.found, r.sums, bar) {
		add(j)
	}
}

// ranked returns the greatest value that at most rank others are below. Counting takes
// no branch that depends on them, and so beats sorting.
func ranked(values *[vec.Lanes]float64, rank int) float64 {
	bar := math.Inf(-1)
	for _, x := range values {
		below := 0
		for _, y := range values {
			if y < x {
				below++
			}
		}
		if below <= rank && x > bar {
			bar = x
		}
	}
	return bar
}
