package blossom

func (s *state) arcsOf(v int32) []arc { return s.arcs[s.vertices[v].first:s.vertices[v].last] }

// reset makes each vertex of a region a lone, unmatched node, with half its
// cheapest edge as its dual.
func (s *state) reset(r region) {
	for v := r.from; v < r.to; v++ {
		x := &s.vertices[v]
		least, border := int64(never), false
		arcs := s.arcs[x.first:x.last]
		for i := range arcs {
			least = min(least, arcs[i].cost())
			border = border || uint32(arcs[i].to-r.from) >= uint32(r.to-r.from)
		}
		if least == never {
			least = 0
		}
		*x = vertex{due: never, first: x.first, last: x.last, head: v, border: border, dual: least / 2, mate: link{v, none}, blossom: none}
		s.members[v] = member{left: v, right: v, buriedIn: none, size: 1, rim: v}
	}
}

// matchGreedily raises the dual of v until an edge is tight, and matches along it
// if it can. There must be no blossom next to v.
func (s *state) matchGreedily(v int32) {
	x := &s.vertices[v]
	if x.mate.far != none || x.first == x.last {
		return
	}
	// The low bit makes a tie go to an unmatched neighbour.
	least, best := int64(never), int32(none)
	arcs := s.arcs[x.first:x.last]
	for i := range arcs {
		y := &s.vertices[arcs[i].to]
		if key := 2*(arcs[i].cost()-y.dual) + 1 + int64(y.mate.far>>31); key < least {
			least, best = key, arcs[i].to
		}
	}
	if x.dual = least >> 1; least&1 == 0 {
		s.pair(v, best)
	}
}

// matchTight matches up to the given number of tight edges and changes no dual.
// Each vertex takes the free neighbour with the fewest edges.
func (s *state) matchTight(pairs int) {
	for i := 0; i < len(s.vertices) && pairs > 0; i++ {
		x := &s.vertices[i]
		if x.mate.far != none {
			continue
		}
		var best *vertex
		for _, a := range s.arcsOf(int32(i)) {
			y := &s.vertices[a.to]
			if y.mate.far == none && a.cost() == x.dual+y.dual && (best == nil || y.last-y.first < best.last-best.first) {
				best = y
			}
		}
		if best != nil {
			s.pair(int32(i), best.head)
			pairs--
		}
	}
}

// pair matches two lone vertices.
func (s *state) pair(u, v int32) { s.vertices[u].mate.far, s.vertices[v].mate.far = v, u }
