package blossom

// Most vertices of a large blossom have no edge that leaves it. A visit that
// finds such a vertex buries it, and from then on the blossom changes sign at the
// cost of its rim alone.

// wakeRim books a visit for now of each vertex that may have an edge leaving
// the node.
func (s *search) wakeRim(head int32) {
	if s.vertices[head].blossom == none {
		s.wake(head)
		return
	}
	first := s.members[head].rim
	for v := first; v != none; {
		s.wake(v)
		v = s.members[v].right
		if v == first {
			return
		}
	}
}

// bury takes v off the rim of its node, until the node's outer blossom opens.
func (s *state) bury(v int32) {
	if m := &s.members[v]; m.buriedIn == none {
		head := s.vertices[v].head
		m.buriedIn = s.vertices[head].blossom
		s.unlink(&s.members[head].rim, v)
		s.splice(&s.blossoms[m.buriedIn].buried, v)
	}
}

// unbury puts v back on the rim of its node.
func (s *state) unbury(v int32) {
	if m := &s.members[v]; s.nodeOf(v).blossom != none && m.buriedIn != none {
		s.unlink(&s.blossoms[m.buriedIn].buried, v)
		s.splice(&s.members[s.vertices[v].head].rim, v)
		m.buriedIn = none
	}
}

// exhume moves all that is buried in b to a rim.
func (s *state) exhume(b *blossom, rim *int32) {
	for v := b.buried; v != none && s.members[v].buriedIn != none; v = s.members[v].right {
		s.members[v].buriedIn = none
	}
	s.splice(rim, b.buried)
}

// splice joins the ring through v, if there is one, to another.
func (s *state) splice(ring *int32, v int32) {
	switch u := *ring; {
	case v == none:
	case u == none:
		*ring = v
	default:
		m := s.members
		endU, endV := m[u].left, m[v].left
		m[endU].right, m[v].left = v, endU
		m[endV].right, m[u].left = u, endV
	}
}

// unlink takes v out of a ring, and leaves it a ring of its own.
func (s *state) unlink(ring *int32, v int32) {
	m := &s.members[v]
	if m.right == v {
		*ring = none
		return
	}
	*ring = m.right
	s.members[m.left].right, s.members[m.right].left = m.right, m.left
	m.left, m.right = v, v
}
