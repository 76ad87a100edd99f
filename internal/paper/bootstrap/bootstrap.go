// Package bootstrap is the algorithm BP-Bootstrap-Contract-Repeat of Chertkov,
// Gelfand and Shin, "Loop Calculus and Bootstrap-Belief Propagation for Perfect
// Matchings on Arbitrary Graphs", and its completion by an expand step after Ahn,
// Park, Chertkov and Shin, "Minimum Weight Perfect Matching via Blossom Belief
// Propagation". The comments of [Run] carry the step numbers of the first paper.
//
// It departs from that paper in three ways:
//
//   - Costs are never perturbed. The paper does so to get a solution whose halves
//     form odd cycles, and both solvers of the relaxation return no other kind.
//   - Steps (3c) and (3d) use feasible duals, where the paper allows any split of a
//     pair's cost. The next relaxation has the same solution either way, but can
//     start from this one, and the duals add up to a proof.
//   - The matching comes from unwinding the contractions, not from an auxiliary LP.
package bootstrap

import (
	"context"
	"errors"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/solve"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// ErrCycling reports that contractions and expansions undo each other without
// raising the bound, which only ties can cause.
var ErrCycling = errors.New("contraction and expansion make no progress")

// Options choose the variant. The zero value is the paper's algorithm, with each
// relaxation solved by shortest paths.
type Options struct {
	Messages bool // solve the relaxations by message passing
	Expand   bool // open blossoms again, which makes the result optimal
	// Patience is how many rounds may expand blossoms at one bound, the last of which
	// ends in ErrCycling. 0 means 200 more than there are vertices.
	Patience int
	// Points, if set, is the dense graph of which the graph holds only candidate
	// edges. Those that a relaxation turns out to need are added to the graph.
	Points   Pairs
	Seed     uint64
	Threads  int
	Progress func(done, total int64)
	Trace    func(Round)
}

// Pairs are edges too many to hand over. Without Expand they must be a [price.PointSet].
type Pairs interface {
	Violated(ctx context.Context, duals price.Duals) ([]price.Edge, error)
}

// A Round is one relaxation and what was done with it.
type Round struct {
	Number, Nodes, Edges             int
	Energy                           *big.Int // the paper's E so far, in halves of a unit
	Contractions, Expansions, Sweeps int
	Fallback                         bool
}

// An Outcome is a matching or, beside an error, what was learnt without one.
type Outcome struct {
	// Proof is the matching with its duals. They prove it optimal if Proven is set;
	// otherwise some blossom's dual is negative.
	Proof  dual.Proof
	Proven bool
	// Edge is the edge that covers each vertex.
	Edge []int32
	// Bound is a lower bound on every perfect matching, in halves of a unit. It is
	// nil if the work ended before a point set had been priced.
	Bound *big.Int
	Stats solve.Stats
}

// Run finds a perfect matching of g, whose costs must lie within
// ±2^halflp.MaxBits. An error that matches halflp.ErrInfeasible means that g has
// none or, without Expand, that the contractions led to a dead end.
func Run(ctx context.Context, g *graph.Graph, opts Options) (Outcome, error) {
	m := newMaster(g, opts)
	for {
		// (1) Solve the relaxation. The LP keeps the running sum E.
		round, err := m.relax(ctx)
		if err != nil {
			return m.out, err
		}
		// (3a) Identify the half cycles. Their duals (3b) and those of the pairs (3c)
		// came with the solution, and the LP reads every cost less its duals (3d).
		cycles, leaning := m.lp.Defects()
		// (2) Stop if the solution is integral.
		if len(cycles) == 0 && len(leaning) == 0 {
			m.record(round)
			m.out.Proven = m.lp.Bounds()
			m.out.Proof, m.out.Edge = m.lp.Unwind(), m.lp.Edge
			return m.out, nil
		}
		// The expand step: a blossom that is covered twice has a dual of 0, so opening
		// it loses nothing.
		hosts := m.release(leaning)
		// (3e) Contract each half cycle. Of parallel edges the least counts.
		for _, cycle := range cycles {
			m.lp.Contract(cycle)
		}
		for _, host := range hosts {
			m.lp.Expand(host)
		}
		// (3f) Ties need no new noise here: the messages draw lots.
		round.Contractions = len(cycles)
		round.Expansions += len(hosts)
		m.record(round)
		if len(leaning) > 0 && m.circling() {
			return m.out, ErrCycling
		}
	}
}

// Relax performs step (1) alone, and returns the solved and checked LP. The Outcome
// holds the bound and the counts.
func Relax(ctx context.Context, g *graph.Graph, opts Options) (*halflp.LP, Outcome, error) {
	m := newMaster(g, opts)
	round, err := m.relax(ctx)
	if err == nil {
		m.record(round)
		err = m.lp.Check()
	}
	return m.lp, m.out, err
}
