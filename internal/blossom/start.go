package blossom

func (s *state) arcsOf(v int32) []arc { return s.arcs[s.vertices[v].first:s.vertices[v].last] }

// reset makes every vertex a lone, unmatched node.
func (s *state) reset() {
	for i := range s.vertices {
		v, x := int32(i), &s.vertices[i]
		*x = vertex{due: never, first: x.first, last: x.last, head: v, mate: link{v, none}, blossom: none}
		s.members[i] = member{left: v, right: v, buriedIn: none, size: 1, rim: v}
	}
}

// halveCheapest gives each vertex of a range half its cheapest edge as its dual.
func (s *state) halveCheapest(from, to int32) {
	for v := from; v < to; v++ {
		least := int64(never)
		for _, a := range s.arcsOf(v) {
			least = min(least, a.cost())
		}
		if least != never {
			s.vertices[v].dual = least / 2
		}
	}
}

// matchGreedily raises the dual of each unmatched vertex of a range until an
// edge is tight, and matches along it if it can.
func (s *state) matchGreedily(from, to int32) {
	for v := from; v < to; v++ {
		x := &s.vertices[v]
		if x.mate.far != none || x.border || x.first == x.last {
			continue
		}
		// The low bit makes a tie go to an unmatched neighbour.
		least, best := int64(never), int32(none)
		for _, a := range s.arcsOf(v) {
			y := &s.vertices[a.to]
			if key := 2*(a.cost()-y.dual) + 1 + int64(y.mate.far>>31); key < least {
				least, best = key, a.to
			}
		}
		if x.dual = least >> 1; least&1 == 0 {
			s.pair(v, best)
		}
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

// makeEven lowers the dual of the unmatched node with base v to an even number.
// Trees on one timeline need roots of one parity.
func (s *search) makeEven(v int32) {
	if s.dualOf(v)&1 == 1 {
		s.lower(v, 1)
	}
}

// lower reduces the dual of v, which unmatches its node. The blossoms around v
// give up their duals from the outside in, and open when they have none.
func (s *search) lower(v int32, by int64) {
	s.unmatch(v)
	for by > 0 {
		head := s.vertices[v].head
		node := &s.vertices[head]
		step := by
		if node.blossom != none {
			step = min(by, s.blossomDual(head))
		}
		node.dual -= step
		if by -= step; by > 0 {
			s.unwrap(head)
			s.stats.Expansions++
		}
	}
}

// unmatch frees the node of v and its mate, and makes v its base.
func (s *state) unmatch(v int32) {
	node := s.nodeOf(v)
	if node.mate.far != none {
		s.nodeOf(node.mate.far).mate.far = none
	}
	node.mate = link{v, none}
}
