package draw

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
)

const (
	// Up to smallGraph vertices, several starts compete for the clearest layout.
	smallGraph = 64
	starts     = 40
)

// A component is a connected part of a graph, with its own numbering.
type component struct {
	vertices   []int32     // their numbers in the whole graph
	neighbours [][]int32   // ascending, without repeats
	lengths    [][]float32 // of the edges to them; nil if all are 1
	at         []Point
}

// Arrange sets p.At for n vertices. If the graph is so tangled that the edges of the
// result would hide one another, it keeps only those, and says so in a note.
func (p *Picture) Arrange(ctx context.Context, n, threads int, progress func(done, total int64)) (err error) {
	p.At, err = layout(ctx, n, p.Edges, threads, progress)
	if err != nil || n <= maxNames {
		return err
	}
	used := slices.DeleteFunc(slices.Clone(p.Edges), func(e Edge) bool { return e.Role <= Shaded })
	low, high := bounds(p.At)
	spacing := distance(low, high) / math.Sqrt(2*float64(n))
	if len(used) == 0 || meanLength(used, p.At) < 4*spacing {
		return nil
	}
	p.Notes = append(p.Notes, "The graph is too tangled to lay out, so only the edges in use are drawn.")
	p.Edges = used
	p.At, err = layout(ctx, n, used, threads, progress)
	return err
}

func meanLength(edges []Edge, at []Point) (mean float64) {
	for _, e := range edges {
		mean += distance(at[e.U], at[e.V]) / float64(len(edges))
	}
	return mean
}

// layout places n vertices so that distances follow the number of edges between
// them. Components are laid out apart, and packed in rows from the largest down.
// Progress, which may be nil, follows the largest.
func layout(ctx context.Context, n int, edges []Edge, threads int, progress func(done, total int64)) ([]Point, error) {
	parts, err := components(ctx, n, edges)
	if err != nil {
		return nil, err
	}
	if len(parts) == 1 && n > smallGraph {
		parts[0].measure(ctx, edges)
	}
	err = par.For(ctx, threads, len(parts), func(_, i int) {
		report := func(int64, int64) {}
		if i == 0 && progress != nil {
			report = progress
		}
		parts[i].arrange(ctx, n <= 4*smallGraph, report)
	})
	if err != nil {
		return nil, err
	}
	return pack(n, parts), nil
}

// components returns the components, the largest first.
func components(ctx context.Context, n int, edges []Edge) ([]*component, error) {
	neighbours := make([][]int32, n)
	for i, e := range edges {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if e.U != e.V {
			neighbours[e.U], neighbours[e.V] = append(neighbours[e.U], e.V), append(neighbours[e.V], e.U)
		}
	}
	var parts []*component
	local := slices.Repeat([]int32{-1}, n)
	for root := range int32(n) {
		if local[root] >= 0 {
			continue
		}
		c := &component{vertices: []int32{root}}
		local[root] = 0
		for head := 0; head < len(c.vertices); head++ {
			if head%1024 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			list := neighbours[c.vertices[head]]
			for i, v := range list {
				if local[v] < 0 {
					local[v] = int32(len(c.vertices))
					c.vertices = append(c.vertices, v)
				}
				list[i] = local[v]
			}
			slices.Sort(list)
			c.neighbours = append(c.neighbours, slices.Compact(list))
		}
		parts = append(parts, c)
	}
	slices.SortStableFunc(parts, func(a, b *component) int { return len(b.vertices) - len(a.vertices) })
	return parts, nil
}

// arrange sets c.at, unless ctx ends first.
func (c *component) arrange(ctx context.Context, careful bool, progress func(done, total int64)) {
	n := len(c.vertices)
	if n <= 2 {
		c.at = []Point{{0, 0}, {1, 0}}[:n]
		return
	}
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	m := newModel(ctx, c)
	c.at = m.project(ctx, rng)
	if ctx.Err() != nil {
		return
	}
	if !c.coil(m) {
		m.relax(ctx, c.at, progress)
	}
	if careful && n <= smallGraph {
		c.compete(ctx, m, rng)
	}
	c.turn()
}

// compete keeps the clearest of c.at, a ring and layouts from random starts.
func (c *component) compete(ctx context.Context, m *model, rng *rand.Rand) {
	n := len(c.at)
	best := c.clutter(c.at) + m.stress(c.at)
	for start := 0; start < starts && ctx.Err() == nil; start++ {
		at := make([]Point, n)
		for v := range at {
			y, x := math.Sincos(2 * math.Pi * float64(v) / float64(n))
			at[v] = Point{x, y}
			if start > 0 {
				at[v] = Point{rng.NormFloat64(), rng.NormFloat64()}
			}
		}
		if start > 0 {
			m.relax(ctx, at, func(int64, int64) {})
		}
		if score := c.clutter(at) + m.stress(at); score < 0.98*best {
			best, c.at = score, at
		}
	}
}

// clutter charges for what misleads: a vertex on or near an edge that is not its
// own, and to a lesser degree edges that cross.
func (c *component) clutter(at []Point) (total float64) {
	const clearance, countedCrossings = 0.12, 150
	var lines [][2]Point
	for u, list := range c.neighbours {
		for _, v := range list {
			if int(v) < u {
				continue
			}
			lines = append(lines, [2]Point{at[u], at[v]})
			for w, p := range at {
				if w != u && w != int(v) {
					total += 3 * max(0, 1-distance(p, nearest(p, at[u], at[v]))/clearance)
				}
			}
		}
	}
	if len(lines) > countedCrossings {
		return total
	}
	for i, a := range lines {
		for _, b := range lines[:i] {
			if crosses(a[0], a[1], b[0], b[1]) {
				total += 0.1
			}
		}
	}
	return total
}

// coil winds a long, thin graph into a spiral, since a straight one would be a mere
// line. It reports whether c is such a graph.
func (c *component) coil(m *model) bool {
	along, aside := m.hops[1], m.hops[2] // from an end, and from the middle
	if len(c.at) <= smallGraph || c.lengths != nil {
		return false
	}
	levels := make([][]int, int(slices.Max(along))+1)
	width := 0.0
	for v, d := range along {
		levels[int(d)] = append(levels[int(d)], v)
		width = max(width, float64(len(levels[int(d)])))
	}
	for v, d := range along {
		if first := levels[int(d)][0]; math.Abs(float64(aside[v]-aside[first])) > 2*width {
			return false // It forks, or is a ring.
		}
	}
	if float64(len(levels)) < 20*width {
		return false
	}
	pitch := width + 1
	angle := 2 * math.Pi
	for _, level := range levels {
		radius := pitch * angle / (2 * math.Pi)
		sin, cos := math.Sincos(angle)
		for i, v := range level {
			r := radius + float64(i) - float64(len(level)-1)/2
			c.at[v] = Point{r * cos, r * sin}
		}
		angle += 1 / radius
	}
	return true
}

// turn rotates c into a small box that is wider than tall, with its corner at the
// origin and the first vertex towards the top left.
func (c *component) turn() {
	const steps = 180
	sample := make([]Point, 0, 4096)
	for v := 0; v < len(c.at); v += 1 + len(c.at)/cap(sample) {
		sample = append(sample, c.at[v])
	}
	turned := make([]Point, len(sample))
	best, least := 0.0, math.Inf(1)
	for step := range steps {
		angle := math.Pi * float64(step) / steps
		rotate(turned, sample, angle)
		low, high := bounds(turned)
		if size := (high[0] - low[0]) + 4*(high[1]-low[1]); size < least {
			best, least = angle, size
		}
	}
	rotate(c.at, c.at, best)
	low, high := bounds(c.at)
	first, middle := c.at[0], between(low, high, 0.5)
	for v, p := range c.at {
		c.at[v] = Point{p[0] - low[0], p[1] - low[1]}
		if first[0] > middle[0] {
			c.at[v][0] = high[0] - p[0]
		}
		if first[1] < middle[1] {
			c.at[v][1] = high[1] - p[1]
		}
	}
}

func rotate(to, from []Point, angle float64) {
	sin, cos := math.Sincos(angle)
	for v, p := range from {
		to[v] = Point{cos*p[0] - sin*p[1], sin*p[0] + cos*p[1]}
	}
}

// pack sets the components in rows, on a page somewhat wider than tall.
func pack(n int, parts []*component) []Point {
	const gap = 0.8
	sizes := make([]Point, len(parts))
	area, width := 0.0, 0.0
	for i, c := range parts {
		_, sizes[i] = bounds(c.at)
		area += (sizes[i][0] + gap) * (sizes[i][1] + gap)
		width = max(width, sizes[i][0])
	}
	width = max(width, math.Sqrt(1.6*area))
	at := make([]Point, n)
	var x, top, tallest float64
	for i, c := range parts {
		if x+sizes[i][0] > width {
			x, top, tallest = 0, top-tallest-gap, 0
		}
		for v, p := range c.at {
			at[c.vertices[v]] = Point{x + p[0], top - sizes[i][1] + p[1]}
		}
		x, tallest = x+sizes[i][0]+gap, max(tallest, sizes[i][1])
	}
	return at
}
