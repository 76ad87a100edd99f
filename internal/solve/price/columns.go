package price

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/assign"
)

// A ColumnTree gives the engine for two sides its lists from a spatial tree of the
// columns. Rows and columns are both renumbered, so that near ones have near numbers.
type ColumnTree struct {
	Sides
	// Names has the vertex of each row, and then of each column.
	Names []int32

	columns *tree
	points  *metric.Points // in the order of Names
	tariff  *tariff
	queries []shortlist // by worker
}

// treeList is the length of a list. Each entry costs the search a little more.
const treeList = 12

// NewColumnTree prepares the two sides of a point set.
func NewColumnTree(ctx context.Context, p *metric.Points, left int, maximize bool, threads int, filter *Filter) (*ColumnTree, error) {
	c := &ColumnTree{Sides: SidesOf(p.N, left)}
	side := func(first int32, count int) *metric.Points {
		order := make([]int32, count)
		for i := range order {
			order[i] = first + int32(i)
		}
		return p.Reordered(order)
	}
	rows, err := spatialOrder(ctx, side(c.FirstRow, c.Rows), threads)
	if err != nil {
		return nil, err
	}
	t, err := newTree(ctx, side(c.FirstColumn, c.Columns), threads)
	if err != nil {
		return nil, err
	}
	for _, i := range rows {
		c.Names = append(c.Names, c.FirstRow+i)
	}
	for _, j := range t.names {
		c.Names = append(c.Names, c.FirstColumn+j)
	}
	c.columns, c.points, c.tariff = t, p.Reordered(c.Names), newTariff(t)
	c.queries = make([]shortlist, par.Workers(threads, c.Rows))
	fence := newFence(filter, t, c.Names[c.Rows:])
	for w := range c.queries {
		q := &c.queries[w]
		*q = shortlist{search: newSearch(t, maximize, q), points: c.points, offset: c.Rows, length: treeList}
		q.tariff, q.fence = c.tariff, fence
	}
	return c, nil
}

// Reprice fits each node's bounds to the prices.
func (c *ColumnTree) Reprice(prices []float64, floor float64) {
	t, f := c.columns, c.tariff
	slope, _, squares := t.Slopes()
	for j, price := range prices {
		f.lowest[0][j] = max(price, floor)
	}
	f.spread()
	if highest := slices.Max(prices); !squares || c.queries[0].maximize || highest == 0 || math.IsInf(highest, 1) {
		f.planes = nil
		return
	}
	f.planes = resize(f.planes, len(t.levels))
	for level := 1; level < len(t.levels); level++ {
		f.planes[level] = resize(f.planes[level], len(f.lowest[level])*(t.SpaceDim+1))
		for k := range t.levels[level].nodes {
			c.fitPlane(level, k, slope)
		}
	}
}

// fitPlane sets the tilts of a node by least squares, an axis at a time, and then its height.
func (c *ColumnTree) fitPlane(level, k int, steepest float64) {
	const sample = 32 // points are enough for a tilt
	t, prices := c.columns, c.tariff.lowest[0]
	r, low, high := t.holds(level, k), t.levels[level].low[t.slot(k):], t.levels[level].high[t.slot(k):]
	plane, stride := c.tariff.planes[level][t.slot(k)+k/fan*fan:], 1+(r.to-r.from-1)/sample
	toMiddle := 0.0
	for axis := range t.SpaceDim {
		var count, x, xx, p, xp, tilt float64
		for j := r.from; j < r.to; j += stride {
			at, price := t.point(j)[axis]-low[axis*fan], prices[j]-prices[r.from]
			count, x, xx, p, xp = count+1, x+at, xx+float64(at*at), p+price, xp+float64(at*price)
		}
		if spread := float64(count*xx) - float64(x*x); spread > 0 {
			tilt = max(-steepest, min(steepest, (float64(count*xp)-float64(x*p))/spread))
		}
		plane[axis*fan] = tilt
		toMiddle += float64(tilt * (high[axis*fan] - low[axis*fan]) / 2)
	}
	height := math.Inf(1) // at the low corner
	for j := r.from; j < r.to; j++ {
		under := prices[j]
		for axis, at := range t.point(j) {
			under -= float64(plane[axis*fan] * (at - low[axis*fan]))
		}
		if under < height {
			height = under
		}
	}
	plane[t.SpaceDim*fan] = height + toMiddle
}

// Expect does nothing, since each row has a search of its own.
func (*ColumnTree) Expect(int, []int32) {}

// Cheapest lists the columns of least cost + price for row i.
func (c *ColumnTree) Cheapest(worker, i int, prices []float64, floor float64, list *assign.List) (effort int) {
	q, dim := &c.queries[worker], c.points.SpaceDim
	q.from, q.home, q.prices, q.probe.Floor, q.panels = i, int32(int64(i)*int64(c.Columns)/int64(c.Rows)), prices, floor, 0
	q.vertex = c.Names[i]
	// The row's last list shows a bar that a whole list is below.
	bar := math.Inf(1)
	if list.Len == q.length {
		bar = math.Inf(-1)
		for k, j := range list.Column[:list.Len] {
			bar = max(bar, math.Nextafter(list.Cost[k]+max(prices[j], floor), math.Inf(1)))
		}
	}
	found, rest := q.fill(c.points.Space[i*dim:][:dim], bar)
	list.Len, list.Rest = len(found), rest
	for k, f := range found {
		list.Column[k], list.Cost[k] = f.point, f.cost
	}
	return q.panels
}
