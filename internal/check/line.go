package check

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
)

// A stop is a vertex on a line.
type stop struct {
	position int64
	vertex   int32
}

func stopsOf(in *instance.Instance, skipped []bool) []stop {
	stops := make([]stop, 0, in.N)
	for v := range in.N {
		if skipped == nil || !skipped[v] {
			stops = append(stops, stop{in.Points.Position(v), int32(v)})
		}
	}
	slices.SortFunc(stops, func(a, b stop) int { return cmp.Compare(a.position, b.position) })
	return stops
}

// sidesOf returns the number of a vertex's side, and that of its partners' side.
func sidesOf(in *instance.Instance, v int32) (own, other int) {
	if int(v) < in.Left {
		return 1, 0
	}
	return 0, min(in.Left, 1)
}

// sweep checks the pairs of a line in O(n log n) steps, however many are tight. Costs
// add up along it, so of the points passed so far, the same one has the least slack with
// all that are to come. That leaves out the blossoms, which only add slack: the sweep
// is undecided if it meets a pair that needs them.
func (s *pairScan) sweep(ctx context.Context) (decided bool, err error) {
	stops := stopsOf(s.in, nil)
	g, plain := gauge{duals: s.duals}, gauge{duals: s.duals.withoutBlossoms()}
	tightest := [2]stop{{vertex: -1}, {vertex: -1}} // of each side
	for i, here := range stops {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return true, ctx.Err()
		}
		v := here.vertex
		side, otherSide := sidesOf(s.in, v)
		own, other := &tightest[side], &tightest[otherSide]
		if u, cost := other.vertex, here.position-other.position; u >= 0 && plain.slack(cost, u, v) < 0 {
			if !s.allows(u, v, cost) {
				err := s.sweepRuled(ctx, stops, &plain)
				return !errors.Is(err, errSpent), err
			}
			return g.slack(cost, u, v) < 0, negativeSlack(s.in, min(u, v), max(u, v))
		}
		if own.vertex < 0 || plain.outweighs(v, own.vertex, here.position-own.position) {
			*own = here
		}
	}
	return true, nil
}

// joinNeighbours connects the points of a line whose only rule is a greatest cost. Each need
// only be joined to the nearest of its partners on either hand.
func (c *components) joinNeighbours(in *instance.Instance, most int64) {
	stops := stopsOf(in, c.removed)
	for range 2 {
		last := [2]stop{{vertex: -1}, {vertex: -1}} // of each side
		for _, here := range stops {
			own, other := sidesOf(in, here.vertex)
			if p := last[other]; p.vertex >= 0 && max(here.position-p.position, p.position-here.position) <= most {
				c.join(p.vertex, here.vertex)
			}
			last[own] = here
		}
		slices.Reverse(stops)
	}
}

// withoutBlossoms returns the vertex duals of d alone.
func (d *duals) withoutBlossoms() *duals {
	plain := *d
	plain.layers = slices.Clone(d.layers)
	var none []int32
	for i := range plain.layers {
		if none == nil {
			none = slices.Repeat([]int32{-1}, len(plain.layers[i].in))
		}
		plain.layers[i].in = none
	}
	if d.narrow != nil {
		plain.narrow = &plain.layers[0]
	}
	return &plain
}

// outweighs reports whether v has less slack than u with a point that is nearer to v
// by the given distance.
func (g *gauge) outweighs(v, u int32, nearer int64) bool {
	if g.maximize {
		nearer = -nearer
	}
	if l := g.narrow; l != nil {
		return (l.y[u]-l.y[v])>>g.fine < nearer
	}
	g.sum.Lsh(g.sum.SetInt64(nearer), g.fine)
	for i := range g.layers {
		l := &g.layers[i]
		g.add(l, int128{}.plus(l.y[v], 1), 1)
		g.add(l, int128{}.plus(l.y[u], 1), -1)
	}
	return g.sum.Sign() > 0
}
