package price

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// neighbours is how many nearest points each point starts with.
const neighbours = 8

// endless is the reach of a point that has no other partner, in units of cost.
const endless = 1 << 61

// candidates returns the first edges, in the tree's numbering: each point's
// nearest neighbours, and a largest matching, since those may not hold one.
func (s *PointSet) candidates(ctx context.Context) (*graph.Graph, error) {
	s.summarise(nil)
	s.reach = make([]int64, s.N)
	near := make([]int32, s.N*neighbours)
	nearTo := func(v int32) []int32 { return near[int(v)*neighbours:][:neighbours] }
	_, err := s.forRuns(ctx, s.threads, func(run span) []Edge {
		q := &shortlist{points: s.Points, length: neighbours}
		q.search = newSearch(s.tree, false, q)
		for u := run.from; u < run.to; u++ {
			s.findNeighbours(q, u, nearTo(u))
		}
		return nil
	})
	if err := cmp.Or(err, cluster.CompleteRanges(ctx, near, runLength*neighbours), cluster.CompleteRanges(ctx, s.reach, runLength)); err != nil {
		return nil, err
	}
	most := s.N*neighbours*2/3 + s.N/2
	g := &graph.Graph{N: s.N, U: make([]int32, 0, most), V: make([]int32, 0, most), Cost: make([]int64, 0, most)}
	for u := range int32(s.N) {
		for _, v := range nearTo(u) {
			if v > u || v >= 0 && !slices.Contains(nearTo(v), u) {
				g.Add(u, v, s.cost(u, v))
			}
		}
	}
	addNew := func(u, v int32) {
		if !slices.Contains(nearTo(u), v) && !slices.Contains(nearTo(v), u) && s.filter.AllowsPair(s.names[u], s.names[v], s.Cost(int(u), int(v))) {
			g.Add(u, v, s.cost(u, v))
		}
	}
	s.pairOff(addNew)
	s.chainRepeats(addNew)
	return g, nil
}

// pairOff finds a largest matching, of points that are close in the tree's order,
// or far apart when maximising.
func (s *PointSet) pairOff(pair func(u, v int32)) {
	var waiting [2][]int32
	for i := range int32(s.N) {
		u := i
		if s.maximize {
			u = i / 2
			if i%2 == 1 {
				u = int32(s.N) - 1 - u
			}
		}
		if other := &waiting[s.partners(u)]; len(*other) > 0 {
			pair(u, (*other)[len(*other)-1])
			*other = (*other)[:len(*other)-1]
		} else {
			waiting[s.side(u)] = append(waiting[s.side(u)], u)
		}
	}
}

// chainRepeats joins each point of a pile of repeated ones to the two before it.
// Such a chain can match the pile less any one point, as the complete graph can;
// nearest neighbours, which all tie, would leave the pile in pieces.
func (s *PointSet) chainRepeats(pair func(u, v int32)) {
	var piled []int32
	for u := range int32(s.N) {
		if s.left == 0 && s.reach[u] <= scaled(s.AtLeast(0)) && !s.maximize {
			piled = append(piled, u)
		}
	}
	slices.SortStableFunc(piled, func(u, v int32) int { return slices.Compare(s.point(u), s.point(v)) })
	for i, u := range piled {
		for _, v := range piled[max(0, i-2):i] {
			pair(u, v)
		}
	}
}

// findNeighbours fills near with the points nearest to u, or -1.
func (s *PointSet) findNeighbours(q *shortlist, u int32, near []int32) {
	for i := range near {
		near[i] = -1
	}
	s.reach[u] = math.MinInt64
	if s.maximize {
		return
	}
	q.from = int(u)
	s.aim(&q.search, u)
	found, rest := q.fill(s.point(u), math.Inf(1))
	s.reach[u] = scaled(int64(min(rest, endless)))
	for i, f := range found {
		near[i] = f.point
	}
}

// aim sets a search to look for the partners of u.
func (s *PointSet) aim(q *search, u int32) {
	q.tariff, q.home = s.tariffs[s.partners(u)], u
	q.prices, q.fence, q.vertex = q.tariff.lowest[0], s.fence, s.names[u]
}
