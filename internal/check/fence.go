package check

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// This file lets the scans of points pass over whole groups of forbidden pairs.

// A fencedTree has a further axis for the strata and for each caliper, after those of space.
type fencedTree struct {
	*tree
	rules *referee
	ruler *ruler
	// No allowed pair is further apart on one of those axes than its reach.
	reach []float64
}

// newFencedTree stretches each caliper to a radius in space, at which they prune alike.
// Only speed depends on that.
func newFencedTree(ctx context.Context, in *instance.Instance, r *referee, ruler *ruler, radius float64, threads int) (fencedTree, error) {
	f, points := fencedTree{rules: r, ruler: ruler}, in.Points
	var axes [][]float64
	if r != nil && r.stratum != nil {
		axis, apart := make([]float64, in.N), 2*max(radius, span(points))
		for v, stratum := range r.stratum {
			axis[v] = float64(stratum) * apart
		}
		axes, f.reach = append(axes, axis), append(f.reach, 0)
	}
	for k := 0; r != nil && k < len(r.values); k++ {
		low, high, width := slices.Min(r.values[k]), slices.Max(r.values[k]), r.widths[k]
		size, scale := max(-low, high), radius/max(width, (high-low)/float64(in.N))
		if !(size*scale < 0x1p900) {
			continue
		}
		axis := make([]float64, in.N)
		for v, x := range r.values[k] {
			axis[v] = x * scale
		}
		axes, f.reach = append(axes, axis), append(f.reach, (width+doubt(size, size, width))*scale+0x1p-990)
	}
	if axes != nil {
		wider := &metric.Points{N: in.N, Dim: points.Dim, Coords: points.Coords, SpaceDim: points.SpaceDim + len(axes)}
		wider.Space = make([]float64, 0, in.N*wider.SpaceDim)
		for v := range in.N {
			wider.Space = append(wider.Space, points.Space[v*points.SpaceDim:][:points.SpaceDim]...)
			for _, axis := range axes {
				wider.Space = append(wider.Space, axis[v])
			}
		}
		points = wider
	}
	var err error
	f.tree, err = newTree(ctx, points, in.Left, threads)
	return f, err
}

// span returns a positive length that no axis of the points exceeds.
func span(points *metric.Points) float64 {
	return cmp.Or(slices.Max(points.Space)-slices.Min(points.Space), 1)
}

// inSpace returns a box without the axes of rules.
func (f *fencedTree) inSpace(b box) box {
	dim := f.dim - len(f.reach)
	return box{b.low[:dim], b.high[:dim]}
}

// keepsApart reports whether a stratum or a caliper forbids all pairs between two boxes.
func (f *fencedTree) keepsApart(a, b box) bool {
	for k, reach := range f.reach {
		axis := f.dim - len(f.reach) + k
		if a.low[axis]-b.high[axis] > reach || b.low[axis]-a.high[axis] > reach {
			return true
		}
	}
	return false
}

// forbidsAll is keepsApart for the limits too.
func (f *fencedTree) forbidsAll(a, b box) bool {
	return f.keepsApart(a, b) ||
		f.rules.Most != nil && f.ruler.least(f.inSpace(a), f.inSpace(b)) > f.rules.mostUnits ||
		f.rules.Least != nil && f.ruler.most(f.inSpace(a), f.inSpace(b)) < f.rules.leastUnits
}

// A flood finds the components of the allowed pairs of a point set. Each point that it
// reaches leaves the tree, and then looks there for its partners. So no pair is tried twice,
// and a component that is dense takes about n log n steps.
type flood struct {
	fencedTree
	in      *instance.Instance
	parts   *components
	gone    []bool  // per point of the tree
	left    []int32 // per node: its points that are not gone
	reached []int32
}

// joinAllowed connects the points that the rules let pair.
func (c *components) joinAllowed(ctx context.Context, in *instance.Instance, rules *referee) error {
	if in.N == 0 {
		return nil
	}
	if in.Points.Kind == metric.Line && rules.stratum == nil && rules.values == nil && rules.avoided == nil && rules.Least == nil {
		c.joinNeighbours(in, rules.mostUnits)
		return ctx.Err()
	}
	const far = 1 << 20 // times the span: without a limit, places in space tell nothing
	ruler, radius := newRuler(in.Points), far*span(in.Points)
	const flat = 4 // dimensions in which boxes still pay
	if in.Points.SpaceDim > flat && ruler.suitsKernels() && rules.stratum == nil && rules.values == nil && (rules.Most != nil || rules.Least != nil) {
		return c.joinWithinLimit(ctx, in, rules, &ruler)
	}
	if rules.Most != nil {
		radius = min(radius, float64(max(rules.mostUnits, 1))/ruler.scale)
	}
	t, err := newFencedTree(ctx, in, rules, &ruler, radius, 1)
	if err != nil {
		return err
	}
	f := &flood{fencedTree: t, in: in, parts: c, gone: make([]bool, in.N), left: make([]int32, len(t.nodes))}
	for k, n := range t.nodes {
		f.left[k] = n.to - n.from
	}
	for i, v := range t.vertex {
		if c.removed[v] {
			f.take(int32(i))
		}
	}
	for first := range int32(in.N) {
		if f.gone[first] {
			continue
		}
		f.take(first)
		for f.reached = append(f.reached, first); len(f.reached) > 0 && ctx.Err() == nil; {
			i := f.reached[len(f.reached)-1]
			f.reached = f.reached[:len(f.reached)-1]
			f.spreadFrom(i, min(int32(in.Left), 1)-f.rootOf(i))
		}
	}
	return ctx.Err()
}

// rootOf returns the root above a point.
func (f *flood) rootOf(i int32) int32 {
	if i < f.nodes[0].to {
		return 0
	}
	return 1
}

func (f *flood) take(i int32) {
	f.gone[i] = true
	for k := f.rootOf(i); ; {
		f.left[k]--
		if k = f.nodes[k].child; k == 0 {
			return
		}
		if i >= f.nodes[k].to {
			k++
		}
	}
}

// spreadFrom takes the partners of point i out of node k.
func (f *flood) spreadFrom(i, k int32) {
	if f.left[k] == 0 || f.forbidsAll(box{f.place(i), f.place(i)}, f.box(k)) {
		return
	}
	n := f.nodes[k]
	if n.child != 0 {
		f.spreadFrom(i, n.child)
		f.spreadFrom(i, n.child+1)
		return
	}
	for j := n.from; j < n.to; j++ {
		if !f.gone[j] {
			f.try(i, j)
		}
	}
}

// try reaches point j from point i, if they may pair.
func (f *flood) try(i, j int32) {
	u, v := f.vertex[i], f.vertex[j]
	if !f.rules.mayMeet(u, v) || !f.rules.allowsUnits(f.in.Points.Cost(int(u), int(v))) {
		return
	}
	f.parts.join(u, v)
	f.take(j)
	f.reached = append(f.reached, j)
}

// An ordering sorts vertices by stratum, and then perhaps by the first caliper, so that the
// partners of a few that stand together do so too.
type ordering struct {
	stratum []int32   // nil if there is only one
	values  []float64 // nil unless a caliper counts
	width   float64
}

func (r *referee) ordering(byCaliper bool) (o ordering) {
	if r != nil {
		o.stratum = r.stratum
	}
	if r != nil && byCaliper && len(r.values) > 0 {
		o.values, o.width = r.values[0], r.widths[0]
	}
	return o
}

// compare compares u with v, whose value is first moved by so many widths and their doubt.
func (o ordering) compare(u, v int32, widths float64) int {
	if o.stratum != nil && o.stratum[u] != o.stratum[v] {
		return cmp.Compare(o.stratum[u], o.stratum[v])
	}
	if o.values == nil {
		return 0
	}
	x := o.values[v]
	if margin := o.width + doubt(x, math.Abs(x)+o.width, o.width); widths != 0 {
		x += widths * margin
	}
	return cmp.Compare(o.values[u], x)
}

func (o ordering) sort(vertices []int32) {
	if o.stratum != nil || o.values != nil {
		slices.SortStableFunc(vertices, func(u, v int32) int { return o.compare(u, v, 0) })
	}
}

// window returns where the partners of some sorted vertices lie among sorted others.
func (o ordering) window(some, others []int32) (from, to int) {
	from = sort.Search(len(others), func(j int) bool { return o.compare(others[j], some[0], -1) >= 0 })
	to = sort.Search(len(others), func(j int) bool { return o.compare(others[j], some[len(some)-1], 1) > 0 })
	return from, to
}
