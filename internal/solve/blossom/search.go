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
	present fifo[int32] // the vertices to visit now
	cycles  fifo[link]  // tight edges within one tree, which wait until no tree can grow

	trees []int32 // per tree, its latest entry in log
	log   []entry
	spare int32 // the unused entries of log
	live  int   // the trees still growing

	// roots holds the base of every unmatched node in the search's care, and
	// vertices that have since ceased to be one.
	roots   []int32
	waiting []int32 // roots that skip the remaining passes

	allowance int  // the count of visits at which the search stops
	confined  bool // a border vertex stops the search
	relaxed   bool // an odd cycle ends its tree, as in the relaxation
	stopped   bool
	overflow  bool

	// touched holds a vertex of each node that has changed since the last proof,
	// unless there are too many to be worth tracking.
	touched  []int32
	tracking bool

	// gain is the change in the duals' bound. It stays at never once it overflows.
	gain int64

	delays     []uint64 // scratch for a visit
	ring, side []child  // scratch for a blossom's cycle
}

// An entry records that a node joined a tree. It may since have left.
type entry struct{ node, next int32 }

// A goal says when a search has done its work.
type goal struct {
	trees int   // no more than these are left
	time  int64 // or the clock has reached this
}

// An outcome says why run returned.
type outcome int

const (
	reached outcome = iota
	paused          // it has taken its steps, or was stopped
	stuck           // the trees can grow for ever, so they never meet
)

// begin starts a timeline with no trees, which may make so many visits.
func (s *search) begin(visits int) {
	s.allowance = s.stats.Visits + visits
	s.now, s.live, s.spare, s.stopped = 0, 0, none, false
	s.trees, s.log = s.trees[:0], s.log[:0]
}

// plant makes the unmatched node of v the root of a tree.
func (s *search) plant(v int32) {
	s.trees = append(s.trees, none)
	s.live++
	s.join(s.vertices[v].head, int32(len(s.trees)-1), plus)
}

// run takes up to the given number of steps. The trees that are left stand.
func (s *search) run(g goal, steps int) outcome {
	for ; s.live > g.trees; steps-- {
		switch {
		case s.stopped || steps == 0:
			return paused
		case !s.present.empty():
			s.visit(s.present.pop())
		case !s.cycles.empty():
			s.closeCycle(s.cycles.pop())
		case len(s.future) == 0 && g.time == never:
			return stuck
		case len(s.future) == 0 || s.future[0].time >= g.time:
			s.now = g.time
			return reached
		default:
			s.advance()
		}
	}
	return reached
}

// advance moves to the next event, and queues all that fall at that time.
func (s *search) advance() {
	time := s.future[0].time
	for len(s.future) > 0 && s.future[0].time == time {
		if v := s.future.pop().vertex; s.vertices[v].due == time {
			s.present.push(v)
			s.now = time
		}
	}
	s.check(s.now)
}

// end dissolves the trees that are left and forgets the booked visits.
func (s *search) end() {
	s.live = 0
	for tree := range s.trees {
		s.dissolve(int32(tree))
	}
	for _, e := range s.future {
		s.vertices[e.vertex].due = never
	}
	for _, v := range s.present.items[s.present.next:] {
		s.vertices[v].due = never
	}
	s.future = s.future[:0]
	s.present.clear()
	s.cycles.clear()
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
	if x := &s.vertices[v]; time < x.due {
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

// earn adds to the duals' bound.
func (s *search) earn(amount int64) {
	if s.gain += amount; s.gain-amount == never || max(s.gain, -s.gain) > 4*dualLimit {
		s.gain = never
	}
}

// check notes a value that is too large to compute with.
func (s *search) check(value int64) {
	if uint64(value+dualLimit) > 2*dualLimit {
		s.stopped, s.overflow = true, true
	}
}
