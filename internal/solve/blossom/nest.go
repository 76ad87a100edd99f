package blossom

// Blossoms nest deeply, so no step may cost the size or the depth of one. A
// blossom takes over the head of its largest child, the heavy one. Only the
// vertices of the light children are relabelled when it forms or opens, and a
// vertex lies in at most log₂ n light children.

// A member is the part of a vertex that only blossoms need. It is set up when the
// vertex joins one, so a graph with few blossoms never touches that memory.
type member struct {
	next int32 // a node's vertices form a list that starts at its head

	// A vertex is on the rim of its node, or buried in a blossom that holds all
	// its neighbours. Each of these sets is a ring.
	left, right int32
	buriedIn    int32 // none on the rim

	// The fields of a head.
	size int32
	rim  int32 // a vertex of the rim, or none

	// The fields of the head of a light child.
	owner   int32 // the blossom it is a child of
	sibling int32 // the next light child round the cycle, or none
	onward  link  // to the next child round the cycle
}

// A blossom is an odd cycle of children.
type blossom struct {
	// The head's dual when the blossom formed. All that the head has gained since
	// is the dual of this blossom and of those around it.
	born   int64
	head   int32
	heavy  int32 // the blossom that is the heavy child, or none
	first  int32 // the light child that follows it
	onward link  // from the heavy child to that one
	buried int32 // a vertex buried here, or none
	peak   int32 // its vertex with the highest dual
}

// A pool hands out the blossoms whose first light child lies in one region. They
// take the numbers of the region's vertices, and so never run out.
type pool struct {
	fresh int32 // never used
	free  int32 // a list of those that have opened, linked by heavy
}

// A child is a node of a cycle, with the link to the next.
type child struct {
	head   int32
	onward link
}

// blossomDual returns the dual of an outermost blossom.
func (s *search) blossomDual(head int32) int64 {
	node := &s.vertices[head]
	return node.dual + int64(node.sign)*s.now - s.blossoms[node.blossom].born
}

// formBlossom makes a blossom of the neutral nodes in s.cycle, and returns its head.
func (s *search) formBlossom() int32 {
	cycle, heavy := s.cycle, 0
	for i, c := range cycle {
		if v := c.head; s.vertices[v].blossom == none {
			s.members[v] = member{left: v, right: v, buriedIn: none, size: 1, rim: v}
		}
		if s.members[c.head].size > s.members[cycle[heavy].head].size {
			heavy = i
		}
	}
	head := cycle[heavy].head
	node, whole := &s.vertices[head], &s.members[head]
	first := cycle[modulo(heavy+1, len(cycle))].head
	p := &s.pools[first/regionSize]
	id := p.free
	if id != none {
		p.free = s.blossoms[id].heavy
	} else {
		id, p.fresh = p.fresh, p.fresh+1
	}
	peak := s.peakOf(head)
	s.blossoms[id] = blossom{born: node.dual, head: head, heavy: node.blossom, first: first, onward: cycle[heavy].onward, buried: none}
	node.blossom = id

	// Backwards, so that the light children end up in order behind the head.
	sibling := int32(none)
	for i := heavy + len(cycle) - 1; i > heavy; i-- {
		c := cycle[modulo(i, len(cycle))]
		part := &s.members[c.head]
		part.owner, part.sibling, part.onward = id, sibling, c.onward
		sibling = c.head
		shift := s.vertices[c.head].dual - node.dual
		last := c.head
		for v, k := c.head, part.size; k > 0; v, k = s.members[v].next, k-1 {
			x := &s.vertices[v]
			x.head, last = head, v
			x.offset += shift
			s.guardOverflow(x.offset)
		}
		s.members[last].next, whole.next = whole.next, c.head
		whole.size += part.size
		s.splice(&whole.rim, part.rim)
		if s.vertices[s.peakOf(c.head)].offset > s.vertices[peak].offset {
			peak = s.peakOf(c.head)
		}
	}
	s.blossoms[id].peak = peak
	return head
}

// openBlossom opens a neutral blossom whose dual is 0. It lists the children in
// s.cycle and matches them round the cycle. The one whose index it returns takes
// over the blossom's match.
func (s *search) openBlossom(head int32) int {
	node, whole := &s.vertices[head], &s.members[head]
	id, outside := node.blossom, node.match
	b := &s.blossoms[id]
	node.blossom = b.heavy
	s.touch(head)
	s.exhume(b, &whole.rim)
	s.cycle = append(s.cycle[:0], child{head, b.onward})
	for light := b.first; light != none; light = s.members[light].sibling {
		part, top := &s.members[light], &s.vertices[light]
		s.cycle = append(s.cycle, child{light, part.onward})
		s.touch(light)
		shift := top.offset
		top.dual, part.rim = node.dual+shift, none
		v := light
		for range part.size {
			x, m := &s.vertices[v], &s.members[v]
			x.head = light
			x.offset -= shift
			if m.buriedIn == none {
				s.unlink(&whole.rim, v)
				s.splice(&part.rim, v)
			}
			v = m.next
		}
		whole.next = v
		whole.size -= part.size
	}
	p := &s.pools[b.first/regionSize]
	b.heavy, p.free = p.free, id

	cycle, base := s.cycle, s.cycleIndex(outside.near)
	s.vertices[cycle[base].head].match = outside
	for i := base + 1; i < base+len(cycle); i += 2 {
		c := cycle[modulo(i, len(cycle))]
		s.vertices[c.head].match = c.onward
		s.vertices[cycle[modulo(i+1, len(cycle))].head].match = c.onward.reversed()
	}
	return base
}

// modulo is i modulo size, for an i below twice the size.
func modulo(i, size int) int {
	if i >= size {
		return i - size
	}
	return i
}

// sizeOf returns the number of vertices of a node.
func (s *state) sizeOf(head int32) int32 {
	if s.vertices[head].blossom == none {
		return 1
	}
	return s.members[head].size
}

// cycleIndex returns the index in s.cycle of the node that holds v.
func (s *search) cycleIndex(v int32) int {
	i := 0
	for head := s.vertices[v].head; s.cycle[i].head != head; {
		i++
	}
	return i
}

// shared returns the sum of the duals of the blossoms that hold both u and v,
// which differ, while every node is neutral. It takes O(log n) steps.
func (s *state) shared(u, v int32) int64 {
	if s.vertices[u].head != s.vertices[v].head {
		return 0
	}
	// Climb from light child to light child until both reach one head. Of two
	// blossoms with that head, the outer one was born later.
	bornU, bornV := int64(-never), int64(-never)
	for u != v {
		if s.members[u].size > s.members[v].size {
			u, v, bornV = v, u, bornU
		}
		b := &s.blossoms[s.members[u].owner]
		u, bornU = b.head, b.born
	}
	return s.dualOf(u) - max(bornU, bornV)
}
