package blossom

// idle is the delay of an arc that is not losing slack.
const idle = ^uint64(0)

// scanArcsPlainly returns the delay of each arc of x: the time until it is tight.
// It is the definition of what scanArcs lists, and tests hold the two equal.
func (s *search) scanArcsPlainly(x *vertex) (delays []uint64) {
	for i := x.first; i < x.last; i++ {
		y := &s.vertices[s.arcs[i].to]
		near, far := &s.vertices[x.head], &s.vertices[y.head]
		rate := int64(near.sign + far.sign)
		if near == far || rate <= 0 {
			delays = append(delays, idle)
			continue
		}
		slack := s.cost(i) - (x.offset + near.dual) - (y.offset + far.dual) - rate*s.now
		delays = append(delays, uint64(slack/rate))
	}
	return delays
}

// scanArcs lists the delays of x's arcs in s.delays. It returns the least positive
// one or never, how many arcs it takes to include all the tight ones, and whether
// no arc leaves the node.
func (s *search) scanArcs(x, node *vertex) (wait int64, tight int, inner bool) {
	degree := int(x.last - x.first)
	if cap(s.delays) < degree {
		s.delays = make([]uint64, 2*degree)
	}
	s.delays = s.delays[:degree]
	return scan(s, x, node)
}

// scanBranchFree does the work of scanArcs. No branch depends on a neighbour, so that all
// their cache misses overlap.
func (s *search) scanBranchFree(x, node *vertex) (wait int64, tight int, inner bool) {
	vertices, arcs, wide, now := s.vertices, s.arcs[x.first:x.last], s.wide, s.now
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
		// The sign bit of either term after the first | makes the delay idle.
		delay := uint64(slack>>(rate>>1&1) | ((rate-1)|(int64(apart)-1))>>63)
		delays[i], least, outer = delay, min(least, delay-1), outer|apart
		if delay == 0 {
			tight = i + 1
		}
	}
	return int64(least + 1), tight, outer == 0
}
