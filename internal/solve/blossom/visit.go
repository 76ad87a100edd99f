package blossom

// hubDegree is the degree above which a vertex is a hub: scanning all its arcs
// again for each of their events would take quadratic time.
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
	if x.border && s.confined || s.stats.Visits > s.allowance {
		s.stopped = true
		return
	}
	wait, tight, inner := s.measure(x, node)
	if tight > 0 {
		for i, delay := range s.delays[:tight] {
			if delay == 0 && !s.tighten(link{v, arcs[i].to}) {
				return
			}
		}
		wait, _, _ = s.measure(x, node) // neighbours have changed sign
	}
	switch {
	case wait == never:
		if inner && node.blossom != none {
			s.bury(v)
		}
	case len(arcs) > hubDegree:
		s.delegate(v, arcs)
	default:
		s.book(v, s.now+wait)
	}
}

// measure lists in s.delays the time until each arc of x is tight: all ones if it
// is not losing slack. It returns the least positive delay, how many arcs it takes
// to include all with none, and whether no arc leaves the node.
//
// No branch depends on a neighbour, so that all their cache misses overlap.
func (s *search) measure(x, node *vertex) (wait int64, tight int, inner bool) {
	vertices, arcs, wide, now := s.vertices, s.arcs[x.first:x.last], s.wide, s.now
	if cap(s.delays) < len(arcs) {
		s.delays = make([]uint64, 2*len(arcs))
	}
	s.delays = s.delays[:len(arcs)]
	delays, head, sign := s.delays, x.head, int64(node.sign)
	dual := x.offset + node.dual + sign*now
	least, outer := uint64(never-1), int32(0)
	for i, a := range arcs {
		y := &vertices[a.to]
		other := &vertices[y.head]
		cost := int64(a.narrow)
		if len(wide) > 0 {
			cost = wide[int(x.first)+i]
		}
		slack := cost<<-Shift - dual - y.offset - other.dual - int64(other.sign)*now
		// All plus vertices have duals of one parity, so a rate of 2 divides the slack.
		rate, apart := sign+int64(other.sign), y.head^head
		delay := uint64(slack>>(rate>>1&1) | ((rate-1)|(int64(apart)-1))>>63)
		delays[i], least, outer = delay, min(least, delay-1), outer|apart
		if delay == 0 {
			tight = i + 1
		}
	}
	return int64(least + 1), tight, outer == 0
}

// delegate has the lesser neighbours of a hub book the visits for its arcs.
func (s *search) delegate(hub int32, arcs []arc) {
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
