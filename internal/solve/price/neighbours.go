package price

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// neighbours is how many nearest points each point starts with.
const neighbours = 8

// candidates returns the first edges, in the tree's numbering: each point's
// nearest neighbours, and a largest matching, since those may not hold one.
func (s *PointSet) candidates(ctx context.Context) (*graph.Graph, error) {
	s.summarise(nil)
	s.reach = make([]int64, s.N)
	near := make([]int32, s.N*neighbours)
	nearTo := func(v int32) []int32 { return near[int(v)*neighbours:][:neighbours] }
	_, err := s.forLeaves(ctx, s.threads, func(leaf int, _ []Edge) []Edge {
		for u := s.ranges[leaf].from; u < s.ranges[leaf].to; u++ {
			s.findNeighbours(u, leaf, nearTo(u))
		}
		return nil
	})
	if err != nil {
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
		if !slices.Contains(nearTo(u), v) && !slices.Contains(nearTo(v), u) {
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

// A neighbourQuery holds the nearest points found so far. The key of a pick is
// the bit pattern of its norm, which sorts as the norm does.
type neighbourQuery struct {
	*PointSet
	u     int32
	x     []float64
	side  int
	best  []pick
	limit float64
}

// findNeighbours fills near with the points nearest to u, or -1. It searches
// outwards from the leaf of u, so repeated points do not all pick the same few.
func (s *PointSet) findNeighbours(u int32, leaf int, near []int32) {
	var best [neighbours]pick
	q := neighbourQuery{s, u, s.point(u), s.partners(u), best[:], math.Inf(1)}
	for i := range q.best {
		best[i] = pick{key: int64(math.Float64bits(q.limit)), item: -1}
	}
	s.reach[u] = math.MinInt64
	if !s.maximize {
		q.search(leaf, 0)
		for k := leaf; k > 1; k /= 2 {
			q.search(k^1, s.nearest(q.x, k^1))
		}
		s.reach[u] = math.MaxInt64
		if !math.IsInf(q.limit, 1) {
			s.reach[u] = scaled(s.AtLeast(q.limit))
		}
	}
	for i := range near {
		near[i] = best[i].item
	}
}

// search looks in node k, whose box lies at the given norm.
func (q *neighbourQuery) search(k int, norm float64) {
	switch {
	case norm >= q.limit || q.nodes[k].highest[q.side] == empty:
	case k < q.leaves:
		a, b := q.nearest(q.x, 2*k), q.nearest(q.x, 2*k+1)
		if a <= b {
			q.search(2*k, a)
			q.search(2*k+1, b)
		} else {
			q.search(2*k+1, b)
			q.search(2*k, a)
		}
	default:
		for v := q.ranges[k].from; v < q.ranges[k].to; v++ {
			if norm := q.norm(q.x, v); norm < q.limit && v != q.u && q.PointSet.side(v) == q.side {
				offer(q.best, pick{key: int64(math.Float64bits(norm)), item: v})
				q.limit = math.Float64frombits(uint64(q.best[neighbours-1].key))
			}
		}
	}
}
