package blossom

import "context"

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
	// matched counts the augmentations.
	matched int

	confined bool // a border vertex ends the search
	relaxed  bool // an odd cycle ends its tree, as in the relaxation
	stopped  bool
	overflow bool

	ring, side []child // scratch for a blossom's cycle
}

// An entry records that a node joined a tree. It may since have left.
type entry struct{ node, next int32 }

// limits end a search early.
type limits struct {
	visits int   // how many it may make
	time   int64 // events from this time on are left
	trees  int   // it ends when no more than these are left
}

// An outcome says why a search ended.
type outcome int

const (
	finished outcome = iota // few enough trees are left, or the time is up
	paused                  // it ran out of visits or reached a border
	stuck                   // the trees can grow for ever, so they never meet
)

// hubDegree is the degree above which a vertex has its neighbours book the
// visits, because scanning all its arcs for each event would take quadratic time.
const hubDegree = 48

// begin starts a timeline with no trees.
func (s *search) begin() {
	s.now, s.live, s.spare, s.stopped = 0, 0, none, false
	s.trees, s.log = s.trees[:0], s.log[:0]
}

// plant makes an unmatched node the root of a tree.
func (s *search) plant(root int32) {
	s.trees = append(s.trees, none)
	s.live++
	s.join(root, int32(len(s.trees)-1), plus)
}

// run handles events until a limit is reached. The trees that are left stand.
func (s *search) run(lim limits) outcome {
	last := s.stats.Visits + lim.visits
	for s.live > lim.trees {
		switch {
		case s.stopped || s.overflow || s.stats.Visits >= last:
			return paused
		case !s.present.empty():
			s.visit(s.present.pop())
		case !s.cycles.empty():
			s.closeCycle(s.cycles.pop())
		case len(s.future) == 0 && lim.time == never:
			return stuck
		case len(s.future) == 0 || s.future[0].time >= lim.time:
			s.now = lim.time
			return finished
		default:
			s.advance()
		}
	}
	return finished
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

// runAll is run without a limit on visits. It polls ctx and reports progress.
func (s *search) runAll(ctx context.Context, lim limits, progress func(trees int)) (outcome, error) {
	for lim.visits = 1 << 14; ; progress(s.live) {
		out := s.run(lim)
		switch {
		case s.overflow:
			return out, ErrOverflow
		case out != paused:
			return out, nil
		case ctx.Err() != nil:
			return out, ctx.Err()
		}
	}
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

// visit acts on the tight edges of v and books a visit for the next to tighten.
func (s *search) visit(v int32) {
	vertices, now := s.vertices, s.now
	x := &vertices[v]
	x.due = never
	head := x.head
	node := &vertices[head]
	if node.sign == minus {
		if v == head && node.blossom != none {
			s.visitBlossom(head)
		}
		return
	}
	if x.border && s.confined {
		s.stopped = true
		return
	}
	s.stats.Visits++
	sign := int64(node.sign)
	dual := x.offset + node.dual + sign*now
	wait, inner := int64(never), true
	arcs := s.arcs[x.first:x.last]
	for i := range arcs {
		a := &arcs[i]
		y := &vertices[a.to]
		if y.head == head {
			continue
		}
		inner = false
		other := &vertices[y.head]
		rate := sign + int64(other.sign)
		if rate <= 0 {
			continue
		}
		// All plus vertices have duals of one parity, so a rate of 2 divides the slack.
		delay := (a.cost() - dual - y.offset - other.dual - int64(other.sign)*now) >> ((rate - 1) & 1)
		switch {
		case delay == 0:
			if !s.tighten(link{v, a.to}) {
				return
			}
		case len(arcs) > hubDegree && y.last-y.first <= hubDegree && sign == plus && other.sign == neutral && false:
			s.book(a.to, now+delay)
		default:
			wait = min(wait, delay)
		}
	}
	if wait != never {
		s.book(v, now+wait)
	} else if inner && node.blossom != none {
		s.bury(v)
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

// check notes a value that is too large to compute with.
func (s *search) check(value int64) {
	if uint64(value+dualLimit) > 2*dualLimit {
		s.overflow = true
	}
}
