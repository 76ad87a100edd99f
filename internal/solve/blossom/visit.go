package blossom

// hubDegree is the degree above which a vertex is a hub: scanning all its arcs
// again for each of their events would take quadratic time. The value is above
// the degrees of geometric graphs and of candidates, where a scan beats booking each arc.
const hubDegree = 48

// visit acts on the tight edges of v and books a visit for the next to tighten.
func (s *search) visit(v int32) {
	x := &s.vertices[v]
	x.due = never
	node := &s.vertices[x.head]
	if node.sign == minus {
		if v == x.head && node.blossom != none {
			s.visitBlossom(v)
		}
		return
	}
	arcs := s.arcs[x.first:x.last]
	s.stats.Visits += 1 + len(arcs)/hubDegree
	if s.isBarred(x) || s.stats.Visits > s.allowance {
		s.stopped = true
		return
	}
	wait, tight, inner := s.scanArcs(x, node)
	if tight > 0 {
		for i, delay := range s.delays[:tight] {
			if delay == 0 && !s.onTightEdge(link{v, arcs[i].to}) {
				return
			}
		}
	}
	switch {
	case wait == never:
		if inner && node.blossom != none {
			s.bury(v)
		}
	case len(arcs) > hubDegree:
		s.bookAtNeighbours(v, arcs)
	default:
		s.book(v, s.now+wait)
	}
}

// bookAtNeighbours has the lesser neighbours of a hub book the visits for its arcs.
func (s *search) bookAtNeighbours(hub int32, arcs []arc) {
	wait := uint64(never)
	for i, delay := range s.delays {
		switch y := &s.vertices[arcs[i].to]; {
		case delay-1 >= never:
		case 2*int(y.last-y.first) < len(arcs):
			s.book(arcs[i].to, s.now+int64(delay))
		default:
			wait = min(wait, delay)
		}
	}
	if wait != never {
		s.book(hub, s.now+int64(wait))
	}
}

// visitBlossom expands a minus blossom whose dual is spent, or books that.
func (s *search) visitBlossom(head int32) {
	if z := s.blossomDual(head); z > 0 {
		s.book(head, s.now+z)
	} else {
		s.expand(head)
	}
}
