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
	sign    float64
	slope   float64 // of the cost against the straight distance, at least; 0 if unknown

	// Per node, the least price; and a plane that no price is below, as its height at the
	// middle of the box and its tilt along each axis.
	//
	// Where the sides lie apart, prices fall as fast as distances grow, and the least of
	// each are at opposite ends of a box. The plane lets the two cancel.
	lowest, height, tilt []float64
}

// NewColumnTree prepares the two sides of a point set.
func NewColumnTree(ctx context.Context, p *metric.Points, left int, maximize bool, threads int) (*ColumnTree, error) {
	c := &ColumnTree{Sides: SidesOf(p.N, left), sign: 1, slope: p.Slope()}
	if maximize {
		c.sign, c.slope = -1, 0
	}
	for _, side := range []span{{c.FirstRow, c.FirstRow + int32(c.Rows)}, {c.FirstColumn, c.FirstColumn + int32(c.Columns)}} {
		order := make([]int32, 0, side.to-side.from)
		for v := side.from; v < side.to; v++ {
			order = append(order, v)
		}
		t, err := newTree(ctx, p.Reordered(order), par.Threads(threads))
		if err != nil {
			return nil, err
		}
		for _, v := range t.names {
			c.Names = append(c.Names, side.from+v)
		}
		c.columns = t
	}
	nodes := 2 * c.columns.leaves
	c.points = p.Reordered(c.Names)
	c.lowest, c.height, c.tilt = make([]float64, nodes), make([]float64, nodes), make([]float64, nodes*p.SpaceDim)
	return c, nil
}

// Reprice fits each node's bounds to the prices.
func (c *ColumnTree) Reprice(prices []float64, floor float64) {
	t, dim := c.columns, c.points.SpaceDim
	for k := len(c.lowest) - 1; k > 0; k-- {
		r := t.ranges[k]
		if k < t.leaves {
			c.lowest[k] = min(c.lowest[2*k], c.lowest[2*k+1])
		} else {
			c.lowest[k] = max(slices.Min(prices[r.from:r.to]), floor)
		}
		if c.slope != 0 {
			c.height[k] = c.fitPlane(r, t.boxes[2*k*dim:][:2*dim], c.tilt[k*dim:][:dim], prices, floor)
		}
	}
}

// fitPlane sets the tilt by least squares, an axis at a time, and returns the height.
func (c *ColumnTree) fitPlane(r span, box, tilt, prices []float64, floor float64) float64 {
	const sample = 24 // points are enough for a tilt
	stride := max(1, (r.to-r.from)/sample)
	for axis := range tilt {
		var count, x, xx, p, xp float64
		for j := r.from; j < r.to; j += stride {
			at, price := c.columns.point(j)[axis]-box[2*axis], max(prices[j], floor)-prices[r.from]
			count, x, xx, p, xp = count+1, x+at, xx+at*at, p+price, xp+at*price
		}
		tilt[axis] = 0
		if spread := count*xx - x*x; spread > 0 {
			tilt[axis] = max(-c.slope, min(c.slope, (count*xp-x*p)/spread))
		}
	}
	height := math.Inf(1)
	for j := r.from; j < r.to; j++ {
		level := max(prices[j], floor)
		for axis, at := range c.columns.point(j) {
			level -= tilt[axis] * ((at - box[2*axis]) - (box[2*axis+1]-box[2*axis])/2)
		}
		if level < height {
			height = level
		}
	}
	return height
}

// treeList is the length of a list. Each entry costs the search a little more.
var treeList = 12

// A listQuery holds the best columns of a row so far, the worst last.
type listQuery struct {
	*ColumnTree
	row    int
	x      []float64
	prices []float64
	floor  float64
	list   *assign.List
	values [assign.Slots]float64
}

// Cheapest lists the columns of least cost + price for row i.
func (c *ColumnTree) Cheapest(_, i int, prices []float64, floor float64, list *assign.List) {
	dim := c.points.SpaceDim
	q := listQuery{ColumnTree: c, row: i, x: c.points.Space[i*dim:][:dim], prices: prices, floor: floor, list: list}
	list.Len, list.Rest = 0, math.Inf(1)
	q.search(1)
}

// bound returns a lower bound on the values of node k.
func (q *listQuery) bound(k int) float64 {
	t := q.columns
	if q.sign < 0 {
		return max(q.lowest[k], q.floor) - float64(t.AtMost(t.farthest(q.x, k)))
	}
	plain := max(q.lowest[k], q.floor) + float64(t.AtLeast(t.nearest(q.x, k)))
	if plain >= q.list.Rest || q.slope == 0 {
		return plain
	}
	// Distance is convex, so it lies above its tangent at the middle of the box.
	box, tilt := t.boxes[2*k*len(q.x):][:2*len(q.x)], q.tilt[k*len(q.x):][:len(q.x)]
	var norm, drop float64
	for axis, at := range q.x {
		gap := (box[2*axis] - at) + (box[2*axis+1]-box[2*axis])/2
		norm += gap * gap
	}
	if norm == 0 {
		return plain
	}
	distance := math.Sqrt(norm)
	rate := q.slope / distance
	for axis, at := range q.x {
		half := (box[2*axis+1] - box[2*axis]) / 2
		drop += half * math.Abs(rate*((box[2*axis]-at)+half)+tilt[axis])
	}
	// Each operation errs by less than a unit, since all values are below 2^53.
	return max(plain, q.slope*distance+q.height[k]-drop-float64(8*len(q.x)+8))
}

func (q *listQuery) search(k int) {
	if k >= q.columns.leaves {
		q.scan(q.columns.ranges[k])
		return
	}
	near, far := 2*k, 2*k+1
	a, b := q.bound(near), q.bound(far)
	// Rows go their own ways at a tie, so that repeated points do not all pick the same few.
	if b < a || b == a && uint32(q.row*2+1)*uint32(k*2+1)*0x9e3779b1>>31 == 1 {
		near, far, a, b = far, near, b, a
	}
	if a < q.list.Rest {
		q.search(near)
	}
	if b < q.list.Rest {
		q.search(far)
	}
}

func (q *listQuery) scan(r span) {
	list := q.list
	for j := r.from; j < r.to; j++ {
		price := max(q.prices[j], q.floor)
		// The square of the distance spares most points its root.
		if room := list.Rest - price + 4; q.slope != 0 && (room < 0 || q.slope*q.slope*q.columns.norm(q.x, j) > room*room) {
			continue
		}
		cost := q.sign * float64(q.points.Cost(q.row, q.Rows+int(j)))
		value := cost + price
		if !(value < list.Rest) {
			continue
		}
		list.Len = min(list.Len+1, treeList)
		at := list.Len - 1
		for ; at > 0 && value < q.values[at-1]; at-- {
			q.values[at], list.Column[at], list.Cost[at] = q.values[at-1], list.Column[at-1], list.Cost[at-1]
		}
		q.values[at], list.Column[at], list.Cost[at] = value, j, cost
		if list.Len == treeList {
			list.Rest = q.values[treeList-1]
		}
	}
}
