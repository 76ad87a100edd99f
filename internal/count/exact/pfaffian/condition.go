package pfaffian

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
)

// An inverse is G = A⁻¹ on the last front, which holds a cut and its neighbours.
type inverse interface {
	// defect returns the worst defect at a vertex of the cut.
	defect(c *cut) float64
	// draw matches at least one vertex of the cut, and returns the edges.
	draw(ctx context.Context, c *cut, rng *rand.Rand) ([]int32, error)
	// size returns the bytes held.
	size() float64
}

type lastFront[T any] struct {
	reals[T]
	weight []T
	place  []int32
	first  int32 // the place of row 0
	m      int
	g      []T
}

func (o over[T]) invertLast(ctx context.Context, s *system, opt exact.Options) (inverse, error) {
	last := len(s.fronts) - 1
	z, err := o.factor(ctx, s, last, opt)
	if err != nil {
		return nil, err
	}
	if err := z.invertFront(ctx, last); err != nil {
		return nil, err
	}
	f := &s.fronts[last]
	return &lastFront[T]{o.reals, z.weight, s.place, 2 * f.first, f.rows(), z.dense}, nil
}

func (l *lastFront[T]) size() float64   { return float64((len(l.g) + len(l.weight)) * l.bytes()) }
func (l *lastFront[T]) row(v int32) int { return int(l.place[v] - l.first) }

// chances appends the probability of each edge at v, given v's row of the inverse
// for the vertices not yet matched, and returns the defect of their sum.
func (l *lastFront[T]) chances(p []float64, c *cut, v int32, row []T, matched []bool) ([]float64, float64) {
	sum := 0.0
	for _, e := range c.adj.Edges(v) {
		chance := 0.0
		if r := l.row(c.Other(e, v)); !matched[r] {
			chance = math.Abs(l.to(l.mul(l.weight[e], row[r])).Float64())
		}
		p, sum = append(p, chance), sum+chance
	}
	return p, math.Abs(sum - 1)
}

func (l *lastFront[T]) defect(c *cut) (worst float64) {
	matched := make([]bool, l.m)
	for _, v := range c.vertices {
		_, defect := l.chances(nil, c, v, l.g[l.row(v)*l.m:], matched)
		worst = max(worst, defect)
	}
	return worst
}

// maxTerm limits the terms that update a probability. Larger ones can swallow the
// update and then cancel exactly, which leaves the old probabilities and no defect.
const maxTerm = 1e4

// largestTerm returns the size of the largest term in the updates of the
// probabilities at v.
func (l *lastFront[T]) largestTerm(c *cut, v int32, factors, columns []T, stride int, matched []bool) (largest float64) {
	for _, e := range c.adj.Edges(v) {
		r := l.row(c.Other(e, v))
		if matched[r] {
			continue
		}
		for t, factor := range factors {
			largest = max(largest, math.Abs(l.to(l.mul(l.mul(factor, columns[r*stride+t]), l.weight[e])).Float64()))
		}
	}
	return largest
}

// draw conditions on each edge it takes by eliminating its ends from G, which
// leaves the inverse for the graph without them; only the rows it needs are
// brought up to date. If rounding builds up it stops early. That depends on past
// draws alone, so it biases nothing.
func (l *lastFront[T]) draw(ctx context.Context, c *cut, rng *rand.Rand) (edges []int32, err error) {
	m, stride := l.m, min(l.m, 2*len(c.vertices))
	matched := make([]bool, m)
	columns := make([]T, m*stride) // by rows: minus G's columns at the ends of each edge taken
	var inverses, factors []T
	var p []float64
	update := func(row []T, r int) {
		factors = factors[:0]
		for t, d := range inverses {
			u := columns[r*stride+2*t:]
			factors = append(factors, l.neg(l.mul(u[1], d)), l.mul(u[0], d))
		}
		copy(row, l.g[r*m:])
		l.addDots(row, factors, columns, stride)
	}
	near, far := make([]T, m), make([]T, m)
	for _, v := range c.vertices {
		if matched[l.row(v)] {
			continue
		}
		update(near, l.row(v))
		var defect float64
		p, defect = l.chances(p[:0], c, v, near, matched)
		if !(defect <= maxDefect && l.largestTerm(c, v, factors, columns, stride, matched) <= maxTerm) || ctx.Err() != nil {
			break
		}
		e := c.adj.Edges(v)[pick(p, rng.Float64())]
		mate := l.row(c.Other(e, v))
		edges, matched[l.row(v)], matched[mate] = append(edges, e), true, true
		update(far, mate)
		d, ok := l.inv(l.neg(near[mate]))
		if !ok {
			break
		}
		for r := range m {
			columns[r*stride+2*len(inverses)], columns[r*stride+2*len(inverses)+1] = near[r], far[r]
		}
		inverses = append(inverses, d)
	}
	return edges, ctx.Err()
}

// pick returns the index into whose share of [0, 1) x falls. What rounding leaves
// over goes to the likeliest.
func pick(p []float64, x float64) int {
	for i, share := range p {
		x -= share
		if x < 0 {
			return i
		}
	}
	return slices.Index(p, slices.Max(p))
}
