package blossom

// A search grows alternating trees on one timeline: as time passes, the duals of
// plus nodes rise and those of minus nodes fall, all at the same rate, so no dual
// is ever updated in bulk.
//
// Its invariant: if an edge is losing slack, one of its ends has a visit booked
// no later than the moment it becomes tight. A visit that comes too early is
// harmless, so nothing is ever cancelled.
type search struct {
	state
	stats Stats

	now     int64
	future  heap
	present fifo[int32] // the vertices to visit now, and ^t for a tree t at its deadline
	fetched int         // how many items of present have had their arcs fetched
	closers fifo[link]  // tight edges within one tree, which wait until no tree can grow

	trees  []tree
	joined []entry
	spare  int32 // the unused entries of joined
	live   int   // the trees still growing

	// roots holds the base of every unmatched node in the search's care, and
	// vertices that have since ceased to be one.
	roots   []int32
	waiting []int32 // roots that skip the remaining passes

	horizon   int64 // no tree will outlast this time
	alone     bool  // only one tree is planted
	allowance int   // the count of visits at which the search stops
	confined  bool  // to a group: a vertex on its border stops the search
	tier      uint8 // of that group
	relaxed   bool  // an odd cycle ends its tree, as in the relaxation
	stopped   bool
	overflow  bool

	// touched holds a vertex of each node that has changed since the last proof,
	// unless there are too many to be worth tracking.
	touched  []int32
	tracking bool

	// boundChange is the change in the duals' bound. It stays at never once it overflows.
	boundChange int64

	// audit, which tests set, checks the invariants between steps.
	audit func(*search)

	delays      []uint64 // scratch for a visit
	cycle, side []child  // scratch for a blossom's cycle
}

// A tree is the nodes that have joined one root.
type tree struct {
	latest int32 // its last entry in joined; none once it is dissolved
	// Of its plus vertices, peak is the first to reach the ceiling, at the deadline.
	peak     int32
	deadline int64
}

// An entry records that a node joined a tree. It may since have left.
type entry struct{ node, next int32 }

// An outcome says why run returned.
type outcome int

const (
	reached outcome = iota
	paused          // it has taken its steps, or was stopped
	stuck           // the trees can grow for ever, so they never meet
)

// isBarred reports whether a vertex has a neighbour that the search may not read.
func (s *search) isBarred(x *vertex) bool { return s.confined && x.border > s.tier }

// begin starts a timeline with no trees, which may make so many visits.
func (s *search) begin(visits int, alone bool) {
	s.alone, s.horizon = alone, never
	s.allowance = s.stats.Visits + visits
	s.now, s.live, s.spare, s.stopped = 0, 0, none, false
	s.trees, s.joined = s.trees[:0], s.joined[:0]
}

// plant makes the unmatched node of v the root of a tree.
func (s *search) plant(v int32) {
	s.trees = append(s.trees, tree{latest: none, deadline: never})
	s.live++
	s.joinTree(s.vertices[v].head, int32(len(s.trees)-1), plus)
}

// run takes up to the given number of steps, until so many trees are left. They stand.
func (s *search) run(left, steps int) outcome {
	for ; s.live > left; steps-- {
		if s.audit != nil {
			s.audit(s)
		}
		switch {
		case s.stopped || steps == 0:
			return paused
		case !s.present.empty():
			if s.isLarge() {
				s.fetchForQueue()
			}
			if v := s.present.pop(); v >= 0 {
				s.visit(v)
			} else {
				s.onDeadline(^v)
			}
		case !s.closers.empty():
			s.onClosedCycle(s.closers.pop())
		case len(s.future) == 0:
			return stuck
		default:
			s.advanceClock()
		}
	}
	return reached
}

// advanceClock moves to the next event, and queues all that fall at that time.
func (s *search) advanceClock() {
	time := s.future[0].time
	for len(s.future) > 0 && s.future[0].time == time {
		if v := s.future.pop().vertex; v < 0 && s.trees[^v].latest != none || v >= 0 && s.vertices[v].due == time {
			s.present.push(v)
			s.now = time
		}
	}
	s.guardOverflow(s.now)
}

// end dissolves the trees that are left and forgets the booked visits.
func (s *search) end() {
	if s.audit != nil {
		s.audit(s)
	}
	s.live = 0
	for tree := range s.trees {
		s.dissolve(int32(tree))
	}
	for _, e := range s.future {
		s.cancel(e.vertex)
	}
	for _, v := range s.present.items[s.present.next:] {
		s.cancel(v)
	}
	s.future = s.future[:0]
	s.present.clear()
	s.closers.clear()
}

func (s *search) cancel(v int32) {
	if v >= 0 {
		s.vertices[v].due = never
	}
}

// wake books a visit of v for now.
func (s *search) wake(v int32) {
	if x := &s.vertices[v]; x.due != s.now {
		x.due = s.now
		s.present.push(v)
	}
}

// book makes sure that v is visited by a time in the future.
func (s *search) book(v int32, time int64) {
	if x := &s.vertices[v]; time < x.due && time <= s.horizon {
		x.due = time
		s.future.push(event{time, v})
	}
}

// touch notes a change to the node of v.
func (s *search) touch(v int32) {
	if s.tracking {
		s.touched = append(s.touched, v)
		s.tracking = len(s.touched) < len(s.vertices)
	}
}

// addToBound adds to the duals' bound.
func (s *search) addToBound(amount int64) {
	if s.boundChange == never {
		return
	}
	s.boundChange += amount
	if max(s.boundChange, -s.boundChange) > 4*dualLimit {
		s.boundChange = never
	}
}

// guardOverflow notes a value that is too large to compute with.
func (s *search) guardOverflow(value int64) {
	if uint64(value+dualLimit) > 2*dualLimit {
		s.stopped, s.overflow = true, true
	}
}
