package price

import (
	"context"
	"math"
)

// pointPicks is how many violated pairs each point may add in a round.
const pointPicks = 3

// empty is the highest dual of no points.
const empty = math.MinInt64

// A summary bounds the duals in a node of the tree.
type summary struct {
	highest [2]int64 // per side
	shared  int64    // the duals of the blossoms that hold all its points
}

// summarise reads the duals from source, or takes them as 0 if it is nil.
func (s *PointSet) summarise(source Duals) {
	shared := func(u, v int32) int64 {
		if source == nil {
			return 0
		}
		return source.Shared(s.names[u], s.names[v])
	}
	for k := len(s.nodes) - 1; k > 0; k-- {
		r := s.ranges[k]
		if k < s.leaves {
			a, b := s.nodes[2*k], s.nodes[2*k+1]
			s.nodes[k] = summary{
				highest: [2]int64{max(a.highest[0], b.highest[0]), max(a.highest[1], b.highest[1])},
				shared:  min(a.shared, b.shared, shared(r.from, r.to-1)),
			}
			continue
		}
		sum := summary{highest: [2]int64{empty, empty}, shared: math.MaxInt64}
		for v := r.from; v < r.to; v++ {
			if source != nil {
				s.duals[v] = source.Dual(s.names[v])
			}
			sum.highest[s.side(v)] = max(sum.highest[s.side(v)], s.duals[v])
			if v > r.from && sum.shared > 0 {
				sum.shared = min(sum.shared, shared(r.from, v))
			}
		}
		s.nodes[k] = sum
	}
}

// Violated returns, for each point, its most violated pairs with points of a
// lower dual. So every violated pair is open to one of its ends. The duals must be
// feasible for the first candidates.
func (s *PointSet) Violated(ctx context.Context, source Duals) ([]Edge, error) {
	s.summarise(source)
	return s.forLeaves(ctx, s.threads, func(leaf int, out []Edge) []Edge {
		for u := s.ranges[leaf].from; u < s.ranges[leaf].to; u++ {
			if 2*s.duals[u] <= s.reach[u] {
				continue
			}
			q := slackQuery{PointSet: s, source: source, u: u, x: s.point(u), side: s.partners(u), dual: s.duals[u]}
			q.search(leaf, q.bound(leaf))
			for k := leaf; k > 1; k /= 2 {
				q.search(k^1, q.bound(k^1))
			}
			for _, p := range q.best {
				if p.key < 0 {
					out = append(out, Edge{s.names[u], s.names[p.item], s.cost(u, p.item)})
				}
			}
		}
		return out
	})
}

// A slackQuery holds the pairs of u with the most negative slack so far.
type slackQuery struct {
	*PointSet
	source Duals
	u      int32
	x      []float64
	side   int
	dual   int64
	best   [pointPicks]pick
}

func (q *slackQuery) limit() int64 { return q.best[pointPicks-1].key }

// bound returns a lower bound on the slack between u and the points of node k.
func (q *slackQuery) bound(k int) int64 {
	node := &q.nodes[k]
	if node.highest[q.side] == empty {
		return 0
	}
	var cost int64
	if q.maximize {
		cost = -q.AtMost(q.farthest(q.x, k))
	} else {
		cost = q.AtLeast(q.nearest(q.x, k))
	}
	slack := scaled(cost) - q.dual - min(q.dual, node.highest[q.side])
	if slack >= q.limit() || node.shared == 0 {
		return slack
	}
	// Blossoms are nested: u shares with every point of the node the lesser of what
	// they all share and what it shares with any one of them.
	r := q.ranges[k]
	if r.from <= q.u && q.u < r.to {
		return slack + 2*min(node.shared, 1<<60)
	}
	return slack + 2*min(node.shared, q.source.Shared(q.names[q.u], q.names[r.from]))
}

func (q *slackQuery) search(k int, bound int64) {
	switch {
	case bound >= q.limit():
	case k < q.leaves:
		a, b := q.bound(2*k), q.bound(2*k+1)
		if a <= b {
			q.search(2*k, a)
			q.search(2*k+1, b)
		} else {
			q.search(2*k+1, b)
			q.search(2*k, a)
		}
	default:
		for v := q.ranges[k].from; v < q.ranges[k].to; v++ {
			y := q.duals[v]
			if y > q.dual || y == q.dual && v >= q.u || q.PointSet.side(v) != q.side {
				continue
			}
			slack := scaled(q.cost(q.u, v)) - q.dual - y
			if slack < q.limit() {
				slack += 2 * q.source.Shared(q.names[q.u], q.names[v])
			}
			if slack < q.limit() {
				offer(q.best[:], pick{key: slack, item: v})
			}
		}
	}
}
