package blossom

import "slices"

// onTightEdge acts on a tight edge that was losing slack. It reports whether the node
// at the near end is as it was.
func (s *search) onTightEdge(l link) bool {
	near, far := s.nodeOf(l.near), s.nodeOf(l.far)
	switch {
	case far.sign == minus: // through another tight edge of the same visit
		return true
	case near.sign == plus && far.sign == plus && near.tree == far.tree:
		s.closers.push(l)
		return true
	case far.sign == neutral && far.mate() != none:
		s.grow(l.reversed(), near.tree)
		return true
	case near.sign == neutral && near.mate() != none:
		s.grow(l, far.tree)
	default:
		s.augment(l)
		s.wake(l.near) // its remaining arcs have not been scanned
	}
	return false
}

func (s *state) nodeOf(v int32) *vertex { return &s.vertices[s.vertices[v].head] }

// grow adds the matched node at l.near, and its mate, to the tree at l.far.
func (s *search) grow(l link, tree int32) {
	head := s.vertices[l.near].head
	node := &s.vertices[head]
	if s.isBarred(&s.vertices[node.mate()]) {
		s.stopped = true // the mate may belong to another group
		return
	}
	node.parent = l
	s.joinTree(head, tree, minus)
	s.joinTree(s.vertices[node.mate()].head, tree, plus)
}

// joinTree gives a neutral node its place in a tree.
func (s *search) joinTree(head, tree int32, sign int8) {
	node := &s.vertices[head]
	s.setSign(node, sign)
	node.tree = tree
	s.touch(head)
	at := s.spare
	if at == none {
		at = int32(len(s.joined))
		s.joined = append(s.joined, entry{})
	} else {
		s.spare = s.joined[at].next
	}
	s.joined[at], s.trees[tree].latest = entry{head, s.trees[tree].latest}, at
	if sign == plus {
		s.onPlus(head, tree)
	} else if node.blossom != none {
		s.wake(head)
	}
}

// onPlus books what may come of a node that turns plus.
func (s *search) onPlus(head, tree int32) {
	s.wakeRim(head)
	if s.ceiling != never {
		s.watchCeiling(head, tree)
	}
}

// setSign changes a node's sign and keeps its dual.
func (s *search) setSign(node *vertex, sign int8) {
	node.dual += int64(node.sign-sign) * s.now
	node.sign = sign
	s.guardOverflow(node.dual)
}

// augment matches the ends of l, each of which is in a tree or unmatched.
func (s *search) augment(l link) {
	near, far := s.nodeOf(l.near), s.nodeOf(l.far)
	s.flipPath(l)
	s.flipPath(l.reversed())
	s.live -= int(near.sign + far.sign)
	for _, node := range [...]*vertex{near, far} {
		if node.sign == plus {
			s.dissolve(node.tree)
		}
	}
}

// flipPath matches the node at l.near along l, and swaps matched and unmatched edges
// on the path to its root. The insides of blossoms follow only when they open.
func (s *search) flipPath(l link) {
	for {
		node := s.nodeOf(l.near)
		old := node.mate()
		node.match = l
		if old == none {
			return
		}
		above := s.nodeOf(old)
		above.match = above.parent
		l = above.parent.reversed()
	}
}

// dissolve makes the nodes of a tree neutral.
func (s *search) dissolve(tree int32) {
	if s.trees[tree].latest != none {
		s.addToBound(s.now) // a tree has one more plus node than minus nodes
	}
	ahead := int32(none)
	if s.isLarge() {
		ahead = s.fetchEntries(s.trees[tree].latest, vertexLead)
	}
	for at := s.trees[tree].latest; at != none; {
		if ahead != none {
			ahead = s.fetchEntries(ahead, 1)
		}
		e := s.joined[at]
		if node := &s.vertices[e.node]; node.tree == tree && node.sign != neutral {
			// Edges from a minus node to the plus nodes of other trees now lose slack.
			if node.sign == minus && s.live > 0 {
				s.wakeRim(e.node)
			}
			s.setSign(node, neutral)
		}
		s.joined[at].next, s.spare = s.spare, at
		at = e.next
	}
	s.trees[tree].latest = none
}

// onClosedCycle contracts the cycle that l closed, if it still does.
func (s *search) onClosedCycle(l link) {
	near, far := s.nodeOf(l.near), s.nodeOf(l.far)
	switch {
	case near == far:
	case near.sign != plus || far.sign != plus || near.tree != far.tree:
		s.wake(l.near)
	case s.relaxed:
		node := &s.vertices[s.contract(l)]
		s.flipPath(link{node.base(), none})
		s.roots = append(s.roots, node.base())
		s.live--
		s.dissolve(node.tree)
	default:
		s.contract(l)
	}
}

// contract makes a blossom of the cycle that l closes in a tree, and returns its
// head.
func (s *search) contract(l link) int32 {
	s.traceCycle(l)
	match := s.vertices[s.cycle[0].head].match
	for _, c := range s.cycle {
		node := &s.vertices[c.head]
		if node.sign == minus {
			s.onPlus(c.head, node.tree)
		}
		s.setSign(node, neutral)
	}
	head := s.formBlossom()
	node := &s.vertices[head]
	node.match = match
	s.setSign(node, plus)
	s.stats.Contractions++
	return head
}

// traceCycle lists in s.cycle the cycle that l closes, from its node nearest the
// root. The two ends climb in turn, so the work is bounded by the cycle's length.
func (s *search) traceCycle(l link) {
	const seen = 2 // a passing sign for the plus nodes climbed through
	a, b := s.vertices[l.near].head, s.vertices[l.far].head
	down, up := s.cycle[:0], s.side[:0]
	var top int32
	for path, at := &down, a; ; {
		if at != none {
			node := &s.vertices[at]
			if node.sign == seen {
				top = at
				break
			}
			node.sign = seen
			*path = append(*path, child{at, node.match})
			at = node.mate()
			if at != none {
				odd := s.vertices[at].head
				*path = append(*path, child{odd, s.vertices[odd].parent})
				at = s.vertices[s.vertices[odd].parent.far].head
			}
		}
		if path == &down {
			a, path, at = at, &up, b
		} else {
			b, path, at = at, &down, a
		}
	}
	down, up = s.unmarkPath(top, down), s.unmarkPath(top, up)

	// Turn the first path round: each node then holds the link to the one below it.
	down = append(down, child{head: top})
	for i := len(down) - 1; i > 0; i-- {
		down[i].onward = down[i-1].onward.reversed()
	}
	down[0].onward = l
	slices.Reverse(down)
	down = append(down, up...)
	s.cycle, s.side = down, up
}

// unmarkPath restores the signs on a climbed path, and returns its part below top.
func (s *search) unmarkPath(top int32, path []child) []child {
	end := len(path)
	for i := 0; i < len(path); i += 2 {
		s.vertices[path[i].head].sign = plus
		if path[i].head == top {
			end = i
		}
	}
	return path[:end]
}

// expand opens a minus blossom. The even side of its cycle stays in the tree,
// and the other side leaves it.
func (s *search) expand(head int32) {
	node := &s.vertices[head]
	parent, tree := node.parent, node.tree
	s.setSign(node, neutral)
	base := s.openBlossom(head)
	cycle := s.cycle
	size := len(cycle)
	length, step := modulo(s.cycleIndex(parent.near)-base+size, size), 1
	if length%2 == 1 {
		length, step = size-length, size-1
	}
	for k, i := 0, base; k < size; k, i = k+1, modulo(i+step, size) {
		c := cycle[i]
		switch {
		case k > length:
			s.wakeRim(c.head)
		case k%2 == 1:
			s.joinTree(c.head, tree, plus)
		default:
			up := parent
			if k < length && step == 1 {
				up = c.onward
			} else if k < length {
				up = cycle[modulo(i+step, size)].onward.reversed()
			}
			s.vertices[c.head].parent = up
			s.joinTree(c.head, tree, minus)
		}
	}
	s.stats.Expansions++
}
