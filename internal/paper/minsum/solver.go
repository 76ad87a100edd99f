// Package minsum solves the half-integral relaxation by damped min-sum messages.
//
// Plain min-sum needs a number of sweeps of about the range of the costs over the
// gap to the second-best solution, and its messages never stop changing. So the
// solver works in short runs, each of which has four steps:
//
//  1. Restart. Every message is set to its sender's dual. That forgets the large
//     early swings, which only the small gap could otherwise undo. All but the
//     exposed nodes sleep, and so do all edges.
//  2. Sweep. An edge wakes when one of its ends prefers it to those awake, so the
//     work follows what changed, and edges that the duals rule out are never read
//     again.
//  3. Round. The vertices' choices give a solution, and the messages a guess at
//     the duals.
//  4. Test. [halflp.LP.Adopt] keeps what it can prove optimal, and exposes the rest
//     for the next run.
//
// Pendant edges are peeled first, since their messages would be infinite. Runs grow
// longer while they achieve little, until a budget of work is spent. Everything is
// in integers and every sweep is synchronous, so the result is the same on any
// number of threads or ranks.
package minsum

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/paper/halflp"
)

// Stats count the work of a Solver.
type Stats struct {
	Sweeps  int   // passes over the awake vertices
	Shared  int   // those of them that were split among ranks
	Updates int64 // messages computed
	Tested  int64 // arcs read by the tests of the roundings
}

// work is what the budget of a relaxation counts.
func (s *Stats) work() int64 { return s.Updates + testWeight*s.Tested }

// A Solver solves the successive relaxations of one LP.
type Solver struct {
	Stats     Stats
	region    region
	rounder   rounder
	restless  [][]int32 // by thread
	shareFrom int       // arcsToShare, except in tests
	team      team
	budget    int64 // the work that one relaxation may take
	limit     int64 // the work at which the present one is given up
	peeled    bool
}

// New returns a solver for lp, which must have no blossom yet. The seed picks the
// noise that breaks ties. The number of threads changes no result.
func New(lp *halflp.LP, seed uint64, threads int) *Solver {
	s := &Solver{restless: make([][]int32, max(1, threads)), shareFrom: arcsToShare, budget: budget(lp.Graph())}
	s.region = region{lp: lp, scale: newScale(lp), index: slices.Repeat([]int32{asleep}, lp.Graph().N)}
	s.region.scale.salt = seed * 0xd1342543de82ef95 // odd, so seeds stay distinct
	return s
}

// Solve covers the exposed nodes of the LP. It reports false if the messages do not
// settle within the budget, as when there is no solution; the LP is then still
// sound, and shortest paths can finish it. It calls progress, if not nil, with the
// number of nodes done and to do.
func (s *Solver) Solve(ctx context.Context, progress func(done, total int64)) (settled bool, err error) {
	lp := s.region.lp
	if !s.peeled {
		if err := lp.Peel(); err != nil {
			return false, err
		}
		s.peeled = true
	}
	total := len(lp.Exposed())
	s.limit = s.Stats.work() + s.budget
	for plan := newSchedule(total); plan.fewest > 0; plan.update(len(lp.Exposed()), &s.region.scale) {
		if plan.stalls == patience {
			return false, nil
		}
		if progress != nil {
			progress(int64(total-plan.fewest), int64(total))
		}
		if err := s.run(ctx, &plan); err != nil || s.spent() {
			return false, err
		}
		s.rounder.wary = plan.sweeps == shortRun
		read, err := lp.Adopt(ctx, s.rounder.round(&s.region), (s.limit-s.Stats.work())/testWeight)
		s.Stats.Tested += read
		if err != nil || s.spent() {
			return false, err
		}
	}
	return true, nil
}

func (s *Solver) spent() bool { return s.Stats.work() > s.limit }

// run wakes the exposed nodes and passes messages.
func (s *Solver) run(ctx context.Context, plan *schedule) error {
	r := &s.region
	r.scale.salt += 1 << 32 // past every edge's number, so each run has new noise
	r.scale.inertia = plan.inertia(&r.scale)
	r.restart(r.lp.Exposed())
	plan.radius = r.spread(plan.ball(len(r.names), len(r.index)))
	comm := cluster.From(ctx)
	ranks, shared := comm.Size(), s.Stats.Shared
	for k := 0; k < plan.sweeps && !s.spent(); k++ {
		if k%64 == 0 || r.arcs >= arcsPerThread {
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		s.Stats.Sweeps++
		s.Stats.Updates += int64(max(r.arcs, len(r.nodes)))
		if ranks > 1 && r.arcs >= s.shareFrom { // and so to the end: arcs only wake
			if s.team.home == nil {
				s.team = team{comm: comm, threads: len(s.restless), home: homes(r.lp.Graph(), ranks)}
			}
			s.Stats.Shared++
			if err := s.team.sweep(ctx, r); err != nil {
				return err
			}
			continue
		}
		if err := s.sweep(ctx); err != nil {
			return err
		}
	}
	if s.Stats.Shared > shared {
		return s.team.finish(ctx, r)
	}
	return nil
}

// arcsPerThread is the least work that is worth a goroutine.
const arcsPerThread = 1 << 14

// sweep gives each thread a range of vertices, and then stirs the restless ones in
// order.
func (s *Solver) sweep(ctx context.Context) error {
	r := &s.region
	n, parts := len(r.nodes), s.restless[:max(1, min(len(s.restless), r.arcs/arcsPerThread))]
	if len(parts) == 1 { // most sweeps are tiny, and must not allocate
		parts[0] = sweep(r.nodes, r.old, r.next, 0, int32(n), parts[0][:0])
	} else if err := par.For(ctx, len(parts), len(parts), func(_, k int) {
		parts[k] = sweep(r.nodes, r.old, r.next, int32(n*k/len(parts)), int32(n*(k+1)/len(parts)), parts[k][:0])
	}); err != nil {
		return err
	}
	r.old, r.next = r.next, r.old
	for _, restless := range parts {
		for _, i := range restless {
			r.stir(i)
		}
	}
	return nil
}
