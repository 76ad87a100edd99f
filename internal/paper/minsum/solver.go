// Package minsum solves the half-integral relaxation by min-sum messages,
//
//	a(i→j) = min over k ≠ j of ε(ik) − a(k→i),
//
// undamped and without noise. Costs ε are slacks under the LP's duals, so a message of 0
// stands for its sender's dual.
//
// From an arbitrary start such messages swing for long. So a run starts from the present
// solution, and stops before any node would change its mate. Until then a paired node tells
// its mate its least other term, and everyone else the negative of what its mate told it.
// Two steps of the rule are then one of Bellman's equation on alternating paths, so messages
// move one way, any order of sending gives the same distances, and ties do no harm. A run is:
//
//  1. Outward (outward.go). Each exposed node offers a price for a mate, and the offer spreads
//     as a wave, less the slack on the way. The price is set where an edge's margin
//     ε(ij) − a(i→j) − a(j→i) first falls to 0, which is called a meeting.
//  2. Inward (inward.go). Nodes answer with what they can do without their mates, which lowers
//     the offers that had run into the wave of a lower price.
//  3. Round. The messages are added to the duals, and from each meeting the nodes' choices lead
//     back to exposed nodes, which they cover.
//
// The duals stay feasible, so the rounding needs no test. Like the auction algorithm, this is
// min-sum and a primal-dual method at once. Everything is in integers, and a sweep (sweep.go)
// reads only what earlier ones wrote, so the result is the same on any threads or ranks.
package minsum

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
)

// growth is how many sources a run may have for each node that the last one covered. Where all
// want the same mates, only one wave gets through, and the others are wasted. Limits of 4 and
// of 16 both left the work on sparse graphs as it is with none.
const growth = 8

// Stats count the work of a Solver.
type Stats struct {
	Sweeps   int   // batches of nodes that sent at once
	Shared   int   // those of them that were split among ranks
	Messages int64 // one for each sender and each of its arcs
}

// A Solver solves the successive relaxations of one LP.
type Solver struct {
	Stats Stats

	lp      *halflp.LP
	nodes   []node    // by LP node
	reached []int32   // the nodes that this run has changed
	waves   []wave    // one for each source
	waiting heap.Heap // nodes with a message to send, by its size
	salt    uint64    // breaks the ties between meetings
	team    team
	walk    []int32

	budget int64 // the messages that one relaxation may take
	limit  int64 // the count at which the present one is given up
	peeled bool
}

// New returns a solver for lp, which must have no blossom yet. The seed picks among tied
// solutions. The number of threads changes no result.
func New(lp *halflp.LP, seed uint64, threads int) *Solver {
	return &Solver{
		lp: lp, nodes: slices.Repeat([]node{unreached}, lp.Graph().N), budget: budget(lp.Graph()),
		salt: seed * 0xd1342543de82ef95, // odd, so seeds stay distinct
		team: team{parts: make([][]note, max(1, threads)), shareFrom: arcsToShare},
	}
}

// budget returns how many messages one relaxation may send: 1024 for each vertex and each
// end of an edge, where sparse graphs need some tens. A small graph gets as many as one of
// size 2^20, since a dense one may need a run for each pair.
func budget(g *graph.Graph) int64 { return 1024 * max(int64(g.N)+2*int64(len(g.U)), 1<<20) }

// Solve covers the exposed nodes of the LP. It reports false if the budget is spent or there
// is no solution; the LP is then still sound, and shortest paths can finish it. It calls
// progress, if not nil, with the number of nodes done and to do.
//
// A run reads only the nodes within its waves. It aims at the shortest meeting of all, and
// most often covers a large share of the nodes besides.
func (s *Solver) Solve(ctx context.Context, progress func(done, total int64)) (settled bool, err error) {
	if !s.peeled {
		if err := s.lp.Peel(); err != nil {
			return false, err
		}
		s.peeled = true
	}
	s.limit = s.Stats.Messages + s.budget
	exposed := s.lp.Exposed()
	total := len(exposed)
	for sources := total; len(exposed) > 0; {
		if progress != nil {
			progress(int64(total-len(exposed)), int64(total))
		}
		if err := ctx.Err(); err != nil {
			return false, err
		}
		if ok, err := s.run(ctx, exposed[:min(sources, len(exposed))]); !ok {
			return false, err
		}
		before := len(exposed)
		exposed = s.lp.Exposed()
		sources = growth * max(1, before-len(exposed))
	}
	return true, nil
}

func (s *Solver) spent() bool { return s.Stats.Messages > s.limit }

// run passes messages out from exposed nodes and back, and then changes the LP by them.
func (s *Solver) run(ctx context.Context, exposed []int32) (ok bool, err error) {
	s.restart(exposed)
	if err := s.outward(ctx); err != nil || s.spent() || !s.setPrices() {
		return false, err
	}
	if err := s.inward(ctx); err != nil || s.spent() {
		return false, err
	}
	for _, i := range s.reached {
		if rise := s.nodes[i].rise; rise > 0 {
			if err := s.lp.Raise(i, rise); err != nil {
				return false, err
			}
		}
	}
	s.round()
	return true, nil
}

// restart forgets all messages, and starts a wave at those of the nodes whose duals have the
// commoner parity. Any walk between two of these has an even slack, so its middle is whole.
func (s *Solver) restart(exposed []int32) {
	for _, i := range s.reached {
		s.nodes[i] = unreached
	}
	s.reached, s.waves, s.waiting = s.reached[:0], s.waves[:0], s.waiting[:0]
	s.salt += 1 << 32 // past every edge's number, so each run breaks ties anew
	var odd, parity int64
	for _, i := range exposed {
		odd += s.lp.Dual(i) & 1
	}
	if 2*odd > int64(len(exposed)) {
		parity = 1
	}
	for _, i := range exposed {
		if s.lp.Dual(i)&1 == parity {
			s.reach(i, node{wave: int32(len(s.waves)), from: halflp.Step{Node: none}})
			s.waves = append(s.waves, wave{length: far})
		}
	}
}

// round reads a walk off each wave's meeting: from either end, every node names the
// neighbour whose message it chose. Costs serve only to drop a walk that has slack.
func (s *Solver) round() {
	for _, w := range s.waves {
		if w.length == far {
			continue
		}
		s.walk = s.walk[:0]
		source := s.trace(w.near)
		slices.Reverse(s.walk)
		if w.edge != none {
			s.walk = append(s.walk, w.edge)
		}
		if w.other != none {
			s.trace(w.other)
		}
		s.lp.Walk(source, s.walk)
	}
}

// trace appends the chosen edges from node i back to a source, which it returns.
func (s *Solver) trace(i int32) int32 {
	for from := s.nodes[i].from; from.Node != none; from = s.nodes[i].from {
		s.walk, i = append(s.walk, from.Edge), from.Node
	}
	return i
}
