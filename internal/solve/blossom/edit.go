package blossom

// The edges may change between runs. The engine gives up just enough of its
// matching and duals to be feasible again, and the next run of the same problem
// goes on from there.

// Dual returns the dual of v with those of its blossoms, in the engine's unit.
func (e *Engine) Dual(v int32) int64 { return e.dualOf(e.placeOf(v)) }

// Shared returns the sum of the duals of the blossoms that hold both u and v,
// which must differ.
func (e *Engine) Shared(u, v int32) int64 { return e.shared(e.placeOf(u), e.placeOf(v)) }

// Held returns the sum of the duals of the blossoms that hold v: all that it has gained
// since it was a lone vertex.
func (e *Engine) Held(v int32) int64 {
	v = e.placeOf(v)
	alone := e.vertices[v].dual
	for id := e.vertices[v].blossom; id != none; id = e.blossoms[id].heavy {
		alone = e.blossoms[id].born
	}
	return e.dualOf(v) - alone
}

// Change returns how much the least cost has changed since the last call. Both
// calls must follow a feasible perfect run. It reports false if it has lost
// count, because of an overflow or a fresh start.
func (e *Engine) Change() (cost int64, known bool) {
	gain := e.boundChange
	e.boundChange = 0
	return gain >> -Shift, gain != never
}

// Insert adds an edge.
func (e *Engine) Insert(u, v int32, cost int64) {
	if u == v {
		return
	}
	u, v = e.placeOf(u), e.placeOf(v)
	e.addArc(u, v, cost)
	e.addArc(v, u, cost)
	if !e.warm {
		return
	}
	e.unbury(u)
	e.unbury(v)
	if excess := -e.slack(u, v, cost); excess > 0 {
		e.separate(u, v)
		if e.sizeOf(e.vertices[u].head) > e.sizeOf(e.vertices[v].head) {
			u = v
		}
		e.lowerDual(u, excess)
	}
}

// Remove takes out an edge that was loaded or inserted with this cost.
func (e *Engine) Remove(u, v int32, cost int64) {
	if u == v {
		return
	}
	u, v = e.placeOf(u), e.placeOf(v)
	e.dropArc(u, v, cost)
	e.dropArc(v, u, cost)
	if !e.warm || e.slack(u, v, cost) != 0 {
		return
	}
	if e.onCycle(u, v) {
		e.separate(u, v)
	}
	if e.nodeOf(u).match == (link{u, v}) {
		e.unmatch(u)
	}
}

func (s *state) slack(u, v int32, cost int64) int64 {
	return cost<<-Shift - s.dualOf(u) - s.dualOf(v) + 2*s.shared(u, v)
}

// lowerDual reduces the dual of v, which unmatches its node. The blossoms around v
// give up their duals from the outside in, and open when they have none.
func (s *search) lowerDual(v int32, by int64) {
	s.unmatch(v)
	for by > 0 {
		head := s.vertices[v].head
		node := &s.vertices[head]
		step := by
		if node.blossom != none {
			step = min(by, s.blossomDual(head))
		}
		node.dual -= step
		s.addToBound(-step)
		by -= step
		if by > 0 {
			s.openBlossom(head)
			s.stats.Expansions++
		}
	}
}

// unmatch frees the node of v and its mate, and makes v its base.
func (s *search) unmatch(v int32) {
	node := s.nodeOf(v)
	s.touch(v)
	if far := node.mate(); far != none {
		s.nodeOf(far).match.far = none
		s.roots = append(s.roots, far)
		s.touch(far)
	}
	if node.match != (link{v, none}) {
		node.match = link{v, none}
		s.roots = append(s.roots, v)
	}
}

// separate opens the blossoms that hold both u and v, giving up their duals.
func (s *search) separate(u, v int32) {
	for head := s.vertices[u].head; head == s.vertices[v].head; head = s.vertices[u].head {
		s.unmatch(u)
		z := s.blossomDual(head)
		s.vertices[head].dual -= z
		s.addToBound(-z)
		s.openBlossom(head)
		s.stats.Expansions++
	}
}

// onCycle reports whether an edge between u and v is part of a blossom's cycle.
func (s *state) onCycle(u, v int32) bool {
	if s.vertices[u].head != s.vertices[v].head {
		return false
	}
	for _, l := range [...]link{{u, v}, {v, u}} {
		for c := l.near; c != s.vertices[u].head; {
			b := &s.blossoms[s.members[c].owner]
			if s.members[c].onward == l || b.onward == l.reversed() {
				return true
			}
			c = b.head
		}
	}
	return false
}
