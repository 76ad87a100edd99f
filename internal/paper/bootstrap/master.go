package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/paper/minsum"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// spareRounds, plus the number of vertices, is the default of Options.Patience.
// Running out of it is safe, since the caller then falls back.
const spareRounds = 200

// A master is the paper's master system: the contracted graph with its reduced
// costs, and the account of the rounds so far.
type master struct {
	opts     Options
	lp       *halflp.LP
	messages *minsum.Solver
	out      Outcome
	idle     int // rounds with a leaning node since the bound last rose
}

func newMaster(g *graph.Graph, opts Options) *master {
	m := &master{opts: opts, lp: halflp.New(g, opts.Expand)}
	if opts.Points == nil {
		m.out.Bound = m.lp.Value()
	}
	if opts.Messages {
		m.messages = minsum.New(m.lp, opts.Seed, opts.Threads)
	}
	return m
}

// relax solves the relaxation of the master system, starting from what is left of
// the last solution.
func (m *master) relax(ctx context.Context) (round Round, err error) {
	if m.opts.Points != nil {
		err = m.coverPoints(ctx, &round)
	} else {
		err = m.cover(ctx, &round)
	}
	// The duals stay feasible for the graph throughout, so even an unfinished round
	// gives a bound, unless the graph is only a part of a point set.
	if err == nil || m.opts.Points == nil && !errors.Is(err, halflp.ErrRange) {
		m.raise()
	}
	if err != nil {
		return round, err
	}
	m.out.Stats.LPs++
	round.Number, round.Energy = m.out.Stats.LPs, m.lp.Value()
	if m.opts.Trace != nil {
		round.Nodes, round.Edges = m.lp.Size()
	}
	return round, nil
}

// raise takes the value of the duals, which must be feasible, as the bound if it is a
// better one.
func (m *master) raise() {
	if value := m.lp.Value(); m.lp.Bounds() && (m.out.Bound == nil || value.Cmp(m.out.Bound) > 0) {
		m.out.Bound, m.idle = value, 0
	}
}

// cover covers the exposed nodes: by messages if they are asked for and settle, and
// otherwise by shortest paths.
func (m *master) cover(ctx context.Context, round *Round) error {
	if m.messages != nil && !round.Fallback {
		settled, err := m.messages.Solve(ctx, m.progress())
		round.Sweeps += m.messages.Stats.Sweeps - m.out.Stats.Sweeps
		m.out.Stats.Sweeps = m.messages.Stats.Sweeps
		if settled || err != nil {
			return err
		}
		round.Fallback = true
		m.out.Stats.Fallbacks++
	}
	return m.lp.Augment(ctx, m.progress())
}

// coverPoints is cover for the complete graph on a point set. It covers the nodes by
// candidate edges, adds the pairs that the duals violate, and repeats until there are
// none. So each round is one that the algorithm could have made with every pair stored.
func (m *master) coverPoints(ctx context.Context, round *Round) error {
	for m.out.Bound == nil { // the first duals give a bound once they are feasible
		added, err := m.price(ctx, round)
		if err != nil {
			return err
		}
		if !added {
			m.raise()
		}
	}
	if points, ok := m.opts.Points.(*price.PointSet); ok && m.out.Stats.LPs > 0 && !m.opts.Expand {
		// Contractions may lead the candidates to a dead end, but never the complete
		// graph. Edges that pair off the new blossoms keep a way open.
		for ends := range slices.Chunk(m.lp.Exposed(), 2) {
			e := points.Edge(ends[0], ends[1])
			m.lp.Insert(e.U, e.V, e.Cost)
		}
	}
	for {
		if err := m.cover(ctx, round); err != nil {
			return err
		}
		if added, err := m.price(ctx, round); err != nil || !added {
			return err
		}
	}
}

// price adds pairs of points that the duals violate, and reports whether there were any.
func (m *master) price(ctx context.Context, round *Round) (added bool, err error) {
	found, err := m.opts.Points.Violated(ctx, halflp.Duals{LP: m.lp})
	if err != nil || len(found) == 0 {
		return false, err
	}
	_, leaning := m.lp.Defects()
	m.release(leaning)
	for _, e := range found {
		round.Expansions += m.lp.Insert(e.U, e.V, e.Cost)
	}
	return true, nil
}

// progress returns a callback that counts the vertices no longer exposed.
func (m *master) progress() func(done, total int64) {
	if m.opts.Progress == nil {
		return nil
	}
	n := int64(m.lp.Graph().N)
	return func(done, total int64) { m.opts.Progress(n-(total-done), n) }
}

// circling counts a round that leant on a blossom, and reports whether too many have
// done so since the bound last rose. Other rounds shrink the graph, so they must end.
func (m *master) circling() bool {
	m.idle++
	return m.idle >= cmp.Or(m.opts.Patience, spareRounds+m.lp.Graph().N)
}

// release exposes the leaning nodes and returns the blossoms to expand: those they
// leant on, except any that is about to be contracted.
func (m *master) release(leaning []int32) []int32 {
	if len(leaning) == 0 {
		return nil
	}
	hosts := make([]int32, len(leaning))
	for k, i := range leaning {
		hosts[k] = m.lp.Release(i)
	}
	slices.Sort(hosts)
	return slices.DeleteFunc(slices.Compact(hosts), func(i int32) bool { return m.lp.Next[i] != i && !m.lp.IsPaired(i) })
}

func (m *master) record(round Round) {
	m.out.Stats.Contractions += round.Contractions
	m.out.Stats.Expansions += round.Expansions
	if m.opts.Trace != nil {
		m.opts.Trace(round)
	}
}
