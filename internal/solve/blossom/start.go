package blossom

// reset makes each vertex of a region a lone, unmatched node, with half its
// cheapest edge as its dual.
func (s *state) reset(r region) {
	s.pools[r.from/regionSize] = pool{fresh: r.from, free: none}
	for v := r.from; v < r.to; v++ {
		x := &s.vertices[v]
		least, farthest := int64(never), uint32(0)
		for i := x.first; i < x.last; i++ {
			least, farthest = min(least, s.cost(i)), max(farthest, uint32(s.arcs[i].to-r.from))
		}
		if least == never {
			least = 0
		}
		x.offset, x.due, x.head, x.border = 0, never, v, farthest >= uint32(r.to-r.from)
		x.sign, x.dual, x.match, x.blossom = neutral, least/2, link{v, none}, none
	}
}

// matchGreedily raises the dual of v until an edge is tight, and matches along it
// if it can. There must be no blossom next to v.
func (s *state) matchGreedily(v int32) {
	x := &s.vertices[v]
	if x.mate() != none || x.first == x.last {
		return
	}
	// The low bit makes a tie go to an unmatched neighbour.
	key := func(i int32) int64 {
		y := &s.vertices[s.arcs[i].to]
		return 2*(s.cost(i)-y.dual) + 1 + int64(y.mate()>>31)
	}
	least := int64(never)
	for i := x.first; i < x.last; i++ {
		least = min(least, key(i))
	}
	x.dual = least >> 1
	if least&1 == 0 {
		best := x.first
		for key(best) != least {
			best++
		}
		s.pair(v, s.arcs[best].to)
	}
}

// matchTight matches up to the given number of tight edges and changes no dual.
// Each vertex takes the free neighbour with the fewest edges.
func (s *state) matchTight(pairs int) {
	for v := 0; v < len(s.vertices) && pairs > 0; v++ {
		x := &s.vertices[v]
		if x.mate() != none {
			continue
		}
		var best *vertex
		for i := x.first; i < x.last; i++ {
			y := &s.vertices[s.arcs[i].to]
			if y.mate() == none && s.cost(i) == x.dual+y.dual && (best == nil || y.last-y.first < best.last-best.first) {
				best = y
			}
		}
		if best != nil {
			s.pair(x.head, best.head)
			pairs--
		}
	}
}

// pair matches two lone vertices.
func (s *state) pair(u, v int32) { s.vertices[u].match.far, s.vertices[v].match.far = v, u }
