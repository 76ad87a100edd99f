package blossom

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/dual"
)

// passes are those that lone trees make over the roots. Lone trees stay in the
// cache and most end soon. The few that outlast every budget are far apart, and
// meet sooner if they all grow at once.
//
// Budgets grow eightfold, so the work of a tree that is given up is a small part
// of its next try. Visits per vertex, on graphs of 100,000 vertices:
//
//	budgets                       Delaunay  sparse random
//	none: all trees at once            6.0            8.3
//	up to 16                           4.6            4.7
//	these                              4.3            2.7
//	the last without limit             5.2            2.7
//	the relaxation without limit       4.2           28.0
var passes = [...]struct {
	visits  int  // that a tree may make
	relaxed bool // an odd cycle ends its tree, as a half cycle
	// A tree that spends its visits without raising a dual is in a large tight
	// graph. It waits for the end, where trees meet halfway.
	impatient bool
}{
	{visits: 8, relaxed: true},
	{visits: 16},
	{visits: 128, impatient: true},
	{visits: 1024, impatient: true},
	{visits: 8192},
}

const (
	// wastePerVertex bounds the visits that a pass spends on trees that it gives up.
	wastePerVertex = 2
	unlimited      = 1 << 62
	// Between looks at the context: each is about a millisecond of work.
	pollSteps = 1 << 14
	pollTrees = 64
)

// settle grows trees until only so many roots are left, or they are stuck. It goes
// on from the last duals if it can.
func (e *Engine) settle(ctx context.Context, left int) error {
	if !e.warm {
		if err := e.matchRegions(ctx); err != nil {
			return err
		}
		e.warm = true
	} else if e.ceiling != never {
		e.listRoots()
	}
	if err := e.growAlone(ctx, len(e.vertices)); err != nil {
		return err
	}
	// Trees on one clock need roots whose duals are of one parity.
	for _, v := range e.roots {
		e.lowerDual(v, e.dualOf(v)&1)
	}
	return e.growTogether(ctx, left, true)
}

// matchRegions starts afresh and matches what it can inside each region, and then inside
// ever larger groups of them.
func (e *Engine) matchRegions(ctx context.Context) error {
	e.roots, e.boundChange, e.tracking = e.roots[:0], never, false
	e.eachRegion((*Engine).reset)
	switch {
	case e.ceiling != never && e.problem.Match != dual.Exactly && e.hasSurplus():
		e.raiseSurplus()
	case len(e.suggested) > 0:
		e.followSuggestion()
	}
	if e.regions() == 1 {
		e.matchInterior(e.region(0))
		return nil
	}
	for v := range e.vertices {
		e.fetchForGreedy(v)
		if e.vertices[v].border > 0 {
			e.matchGreedily(int32(v))
		}
	}
	for tier := uint8(0); e.groups(tier) > 1; tier++ {
		if err := e.matchGroups(ctx, tier); err != nil {
			return err
		}
	}
	return nil
}

// matchGroups grows lone trees inside each group of a tier. No group reads what another
// writes, so threads do not change the outcome.
func (e *Engine) matchGroups(ctx context.Context, tier uint8) error {
	groups := e.groups(tier)
	workers, left := make([]search, par.Workers(e.Threads, groups)), make([][]int32, groups)
	slices.Sort(e.roots)
	err := par.For(ctx, e.Threads, groups, func(w, i int) {
		s, r := &workers[w], e.group(tier, i)
		from, _ := slices.BinarySearch(e.roots, r.from)
		to, _ := slices.BinarySearch(e.roots, r.to)
		s.state, s.confined, s.tier, s.roots = e.state, true, tier, slices.Clone(e.roots[from:to])
		if tier == 0 {
			s.matchInterior(r)
		}
		_ = s.growAlone(ctx, int(r.to-r.from)) // For reports the context's error, and the flag an overflow
		left[i] = s.roots
	})
	for w := range workers {
		e.stats.add(workers[w].stats)
		e.overflow = e.overflow || workers[w].overflow
	}
	e.roots = slices.Concat(left...)
	return err
}

// matchInterior matches greedily inside a region, and lists its roots.
func (s *search) matchInterior(r region) {
	for v := r.from; v < r.to; v++ {
		if s.vertices[v].border == 0 {
			s.matchGreedily(v)
		}
		if s.vertices[v].mate() == none {
			s.roots = append(s.roots, v)
		}
	}
}

// growAlone grows a tree from each root in turn, within each budget in turn.
// A tree that is given up leaves its duals and blossoms behind.
func (s *search) growAlone(ctx context.Context, vertices int) error {
	s.waiting = s.waiting[:0]
	for _, pass := range passes {
		s.relaxed = pass.relaxed
		s.siftRoots()
		// Where most trees are too large for the pass, it is cut short.
		allowed := wastePerVertex * vertices
		for i, v := range s.roots {
			if allowed < 0 {
				break
			}
			if s.isLarge() {
				s.fetchForRoots(s.roots[i:])
			}
			if !s.isRoot(v) || s.isBarred(&s.vertices[v]) {
				continue
			}
			s.begin(pass.visits, true)
			s.plant(v)
			if before := s.stats.Visits; s.run(0, unlimited) != reached {
				allowed -= s.stats.Visits - before
				if s.now == 0 && pass.impatient {
					s.roots[i], s.waiting = none, append(s.waiting, v)
				}
			}
			s.end()
			if s.overflow {
				return ErrOverflow
			}
			if i%pollTrees == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	s.roots = append(s.roots, s.waiting...)
	s.siftRoots()
	return nil
}

// isRoot reports whether v is the base of an unmatched node, and below the ceiling.
func (s *state) isRoot(v int32) bool {
	return s.nodeOf(v).match == link{v, none} && s.dualOf(v) < s.ceiling
}

// listRoots finds the roots among all vertices.
func (s *search) listRoots() {
	s.roots = s.roots[:0]
	for v := range int32(len(s.vertices)) {
		if s.isRoot(v) {
			s.roots = append(s.roots, v)
		}
	}
}

// siftRoots leaves in s.roots just the roots, in order.
func (s *search) siftRoots() {
	s.roots = slices.DeleteFunc(s.roots, func(v int32) bool { return v == none || !s.isRoot(v) })
	if !slices.IsSorted(s.roots) {
		slices.Sort(s.roots)
	}
	s.roots = slices.Compact(s.roots)
}

// growTogether grows a tree from every root until so many are left. If the
// trees get stuck first, their minus vertices are a barrier.
func (e *Engine) growTogether(ctx context.Context, left int, required bool) error {
	e.begin(unlimited, len(e.roots) == 1)
	defer e.end()
	for _, v := range e.roots {
		e.plant(v)
	}
	out := e.run(left, pollSteps)
	for ; out == paused && !e.overflow; out = e.run(left, pollSteps) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if n := int64(len(e.vertices)); e.Progress != nil {
			e.Progress(n-int64(e.live), n)
		}
	}
	if e.overflow {
		return ErrOverflow
	}
	if out == stuck {
		e.infeasible = required
		for v := range e.vertices {
			if e.vertices[v].sign == minus {
				e.barrier = append(e.barrier, e.nameOf(int32(v)))
			}
		}
	}
	return nil
}
