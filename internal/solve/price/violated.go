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
	for v := range int32(s.N) {
		if source != nil {
			s.duals[v] = source.Dual(s.names[v])
		}
		s.tariffs[s.side(v)].lowest[0][v] = -float64(s.duals[v]) / 2
	}
	for _, f := range s.tariffs {
		f.spread()
	}
	for level := 1; level < len(s.nodes); level++ {
		for k := range s.nodes[level] {
			sum, first := summary{highest: [2]int64{empty, empty}, shared: math.MaxInt64}, s.holds(level, k).from
			for child := k * fan; child < min((k+1)*fan, s.levels[level-1].nodes); child++ {
				part := s.summaryOf(level-1, child)
				sum = summary{[2]int64{max(sum.highest[0], part.highest[0]), max(sum.highest[1], part.highest[1])}, min(sum.shared, part.shared)}
				if child > k*fan && sum.shared > 0 {
					sum.shared = min(sum.shared, shared(first, s.holds(level-1, child).from))
				}
			}
			s.nodes[level][k] = sum
		}
	}
}

func (s *PointSet) summaryOf(level, k int) summary {
	if level > 0 {
		return s.nodes[level][k]
	}
	sum := summary{highest: [2]int64{empty, empty}, shared: math.MaxInt64}
	sum.highest[s.side(int32(k))] = s.duals[k]
	return sum
}

// Violated returns, for each point, its most violated pairs with points of a
// lower dual. So every violated pair is open to one of its ends. The duals must be
// feasible for the first candidates.
func (s *PointSet) Violated(ctx context.Context, source Duals) ([]Edge, error) {
	s.summarise(source)
	return s.forRuns(ctx, s.threads, func(run span) (out []Edge) {
		q := &slackQuery{set: s, source: source}
		q.search = newSearch(s.tree, s.maximize, q)
		for u := run.from; u < run.to && ctx.Err() == nil; u++ {
			if 2*s.duals[u] <= s.reach[u] {
				continue
			}
			q.u, q.dual, q.best = u, s.duals[u], [pointPicks]pick{}
			q.probe.Floor = -float64(q.dual) / 2
			q.picks = 0 // Most points have no violated pair, so their bars never fall.
			s.aim(&q.search, u)
			q.run(s.point(u), -q.probe.Floor)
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
	search
	set    *PointSet
	source Duals
	u      int32
	dual   int64
	best   [pointPicks]pick
}

func (q *slackQuery) limit() int64 { return q.best[pointPicks-1].key }

// excludes bounds the slack between u and the points of a node. The duals of the blossoms
// that hold them all are the toll: without it, a probe rules out little in a large blossom.
func (q *slackQuery) excludes(level, k int, bound float64) bool {
	s := q.set
	node := &s.nodes[level][k]
	if shared := min(node.shared, 1<<60); shared > q.toll {
		// Blossoms are nested: u shares with every point of the node the lesser of what
		// they all share and what it shares with any one of them.
		if r := s.holds(level, k); q.u < r.from || q.u >= r.to {
			shared = min(shared, q.source.Shared(s.names[q.u], s.names[r.from]))
		}
		q.setToll(shared)
	}
	if bound >= q.probe.Bar {
		return true
	}
	if !q.isTied(bound) {
		return false
	}
	cost := scaled(s.leastCost(q.probe.X, level, k, q.maximize))
	return cost-q.dual-min(q.dual, node.highest[s.partners(q.u)])+2*q.toll >= q.limit()
}

func (q *slackQuery) offer(v int32) {
	s, y := q.set, q.set.duals[v]
	if y > q.dual || y == q.dual && v >= q.u || !q.admits(v) {
		return
	}
	distance := s.Cost(int(q.u), int(v))
	if !q.affords(distance) {
		return
	}
	cost := scaled(s.signed(distance))
	slack := cost - q.dual - y
	isCandidate := cost < max(s.reach[q.u], s.reach[v])
	if isCandidate || slack+2*q.toll >= q.limit() {
		return
	}
	slack += 2 * q.source.Shared(s.names[q.u], s.names[v])
	if slack < q.limit() {
		offer(q.best[:], pick{key: slack, item: v})
		q.setBar(float64(q.dual+q.limit()) / 2)
		q.picks = fallingPicks
	}
}
