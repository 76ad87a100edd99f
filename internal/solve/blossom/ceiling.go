package blossom

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
)

// Matchings that may leave vertices out are found by the same stages as perfect
// ones, under a ceiling on the duals: the price of leaving a vertex out. A tree ends
// when one of its plus vertices reaches the ceiling, and that vertex is left out in
// place of the root. Once every unmatched vertex is at the ceiling, the matching is
// the cheapest of its size. The higher the ceiling, the larger that size.

// highCeiling leaves room for duals that run from minus it to it, and for the clock.
const highCeiling = dualLimit / 8

// watchCeiling brings forward the deadline of a tree, for a node that turns plus.
func (s *search) watchCeiling(head, tree int32) {
	peak, t := s.peakOf(head), &s.trees[tree]
	node := &s.vertices[head]
	headroom := s.ceiling - (s.vertices[peak].offset + node.dual + int64(node.sign)*s.now)
	time := s.now + headroom
	if time >= t.deadline {
		return
	}
	t.deadline, t.peak = time, peak
	if s.alone {
		s.horizon = time
	}
	if time == s.now {
		s.present.push(^tree)
	} else {
		s.future.push(event{time, ^tree})
	}
}

// peakOf returns the vertex of a node that has the highest dual.
func (s *state) peakOf(head int32) int32 {
	if id := s.vertices[head].blossom; id != none {
		return s.blossoms[id].peak
	}
	return head
}

// onDeadline ends a tree, if it still stands, by leaving its peak out.
func (s *search) onDeadline(tree int32) {
	if t := &s.trees[tree]; t.latest != none {
		s.flipPath(link{t.peak, none})
		s.live--
		s.dissolve(tree)
	}
}

// matchSome solves the problems that may leave vertices out.
func (e *Engine) matchSome(ctx context.Context) error {
	n := len(e.vertices)
	switch e.problem.Match {
	case dual.Any:
		e.ceiling = e.Ceiling
		return e.settle(ctx, 0)
	case dual.Exactly:
		if 2*e.problem.Pairs < n-1 {
			return e.matchExactly(ctx, n-2*e.problem.Pairs)
		}
	default:
	}
	if !e.warm {
		// Few augmenting paths cost more than a thousand of the dearest edge.
		e.ceiling = highCeiling
		if e.costBits < highCeiling>>11 {
			e.ceiling = (e.costBits + 1) << 11
		}
	}
	// The last of an odd number of trees would take in the whole graph on its way to a
	// high ceiling. The lowest that the duals allow ends it far sooner.
	if err := e.settle(ctx, n%2); err != nil {
		return err
	}
	e.listRoots()
	if len(e.roots) > 0 {
		e.ceiling = e.highestDual()
		if err := e.settle(ctx, 0); err != nil {
			return err
		}
	}
	if e.problem.Match == dual.Maximum && e.hasSurplus() && e.Unmatched() == max(n-2*e.Left, 2*e.Left-n) {
		for v := range int32(n) {
			if !e.inSurplus(v) {
				e.barrier = append(e.barrier, v)
			}
		}
		return nil
	}
	return e.raiseCeiling(ctx, n%2, e.problem.Match == dual.Exactly)
}

// raiseCeiling grows a tree from every unmatched vertex, with the ceiling rising as
// they do, until only so many are left or they are stuck.
func (e *Engine) raiseCeiling(ctx context.Context, left int, required bool) error {
	ceiling := e.ceiling
	e.ceiling = never
	e.listRoots()
	var err error
	if len(e.roots) > left {
		err = e.growTogether(ctx, left, required)
		ceiling += e.now
	}
	e.ceiling = ceiling
	return err
}

// matchExactly finds the cheapest matching that leaves so many vertices out. It
// searches for a ceiling that leaves out a few more, and raises it from there.
func (e *Engine) matchExactly(ctx context.Context, left int) error {
	if !e.warm {
		e.guessCeiling(left)
	}
	// Each try costs about as much as raising the ceiling past 1/16 of the roots.
	const closeEnough, maxTries = 16, 12
	var low, high trial // the nearest that left out too many, and too few
	step := max(1, (e.ceiling-e.lowestDual())/2)
	for try := 0; ; try++ {
		if err := e.settle(ctx, 0); err != nil {
			return err
		}
		this := trial{e.ceiling, e.Unmatched() - left, true}
		next := this.ceiling
		switch {
		case this.excess < 0:
			high = this
			low.made = low.made && low.ceiling < this.ceiling
			if try >= maxTries && low.made {
				next = low.ceiling
			}
		case closeEnough*this.excess <= left+this.excess || try >= maxTries || high.made && high.ceiling <= this.ceiling+1:
			return e.raiseCeiling(ctx, left, true)
		default:
			low = this
		}
		switch {
		case next != this.ceiling:
		case low.made && high.made:
			next = between(low, high)
		case low.made:
			next, step = min(next+step, highCeiling), min(3*step, highCeiling)
		default:
			next, step = next-step, min(3*step, highCeiling)
		}
		e.moveCeiling(next)
	}
}

// A trial is a ceiling, and how many more vertices it left out than were wanted.
type trial struct {
	ceiling int64
	excess  int
	made    bool
}

// between interpolates, and keeps off the ends so that the interval shrinks.
func between(low, high trial) int64 {
	share := float64(low.excess) / float64(low.excess-high.excess)
	return low.ceiling + int64(min(max(share, 0.25), 0.75)*float64(high.ceiling-low.ceiling))
}

// guessCeiling sets a ceiling at which all but so many vertices have an edge worth taking.
func (e *Engine) guessCeiling(left int) {
	e.ceiling = never
	e.eachRegion((*Engine).reset)
	var sample [255]int64
	count := min(len(sample), len(e.vertices))
	for i := range count {
		sample[i] = e.vertices[i*len(e.vertices)/count].dual
	}
	slices.Sort(sample[:count])
	e.ceiling = sample[(count-1)*(len(e.vertices)-left)/len(e.vertices)]
}

// moveCeiling sets the ceiling, and lowers the duals that it passes.
func (e *Engine) moveCeiling(to int64) {
	if to < e.ceiling {
		for v := range int32(len(e.vertices)) {
			if excess := e.dualOf(v) - to; excess > 0 {
				e.lowerDual(v, excess)
			}
		}
	}
	e.ceiling = to
	e.guardOverflow(to)
}

func (s *state) highestDual() int64 {
	highest := int64(-never)
	for v := range int32(len(s.vertices)) {
		highest = max(highest, s.dualOf(v))
	}
	return highest
}

func (s *state) lowestDual() int64 {
	lowest := int64(never)
	for v := range int32(len(s.vertices)) {
		lowest = min(lowest, s.dualOf(v))
	}
	return lowest
}
