package blossom

// An arc is one direction of an edge.
type arc struct {
	to     int32
	narrow int32 // the edge's cost, unless the costs are wide
}

// cost returns the cost of arc i, in the engine's unit.
func (s *state) cost(i int32) int64 {
	if len(s.wide) > 0 {
		return s.wide[i] << -Shift
	}
	return int64(s.arcs[i].narrow) << -Shift
}

func (s *state) setArc(i, to int32, cost int64) {
	s.arcs[i] = arc{to, int32(cost)}
	if len(s.wide) > 0 {
		s.wide[i] = cost
	}
}

func (s *state) moveArc(from, to int32) {
	s.setArc(to, s.arcs[from].to, s.cost(from)>>-Shift)
	s.arcs[from].to = none
}

// addArc appends an arc to those of v. A slot that leads nowhere is free for
// whichever vertex's arcs end just before it. Without one, the arcs move to the
// end of the array, with as many free slots again.
func (s *state) addArc(v, to int32, cost int64) {
	x := &s.vertices[v]
	if int(x.last) == len(s.arcs) || s.arcs[x.last].to != none {
		first, degree := int32(len(s.arcs)), x.last-x.first
		for range 2*degree + 1 {
			s.arcs = append(s.arcs, arc{to: none})
			if len(s.wide) > 0 {
				s.wide = append(s.wide, 0)
			}
		}
		for k := range degree {
			s.moveArc(x.first+k, first+k)
		}
		x.first, x.last = first, first+degree
	}
	if len(s.wide) == 0 && cost != int64(int32(cost)) {
		for _, a := range s.arcs {
			s.wide = append(s.wide, int64(a.narrow))
		}
	}
	s.setArc(x.last, to, cost)
	x.last++
}

// dropArc takes out an arc of v, if it has it.
func (s *state) dropArc(v, to int32, cost int64) {
	x := &s.vertices[v]
	for i := x.first; i < x.last; i++ {
		if s.arcs[i].to == to && s.cost(i) == cost<<-Shift {
			x.last--
			s.moveArc(x.last, i)
			return
		}
	}
}
