package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/paper/minsum"
)

// spareRounds, plus the number of vertices, is the default of Options.Patience.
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
	m.out.Bound = m.lp.Value()
	if opts.Messages {
		m.messages = minsum.New(m.lp, opts.Seed, opts.Threads)
	}
	return m
}

// relax solves the relaxation of the master system, starting from what is left of
// the last solution.
func (m *master) relax(ctx context.Context) (round Round, err error) {
	settled := false
	if m.messages != nil {
		settled, err = m.messages.Solve(ctx, m.progress())
		round.Sweeps, m.out.Stats.Sweeps = m.messages.Stats.Sweeps-m.out.Stats.Sweeps, m.messages.Stats.Sweeps
		if round.Fallback = !settled && err == nil; round.Fallback {
			m.out.Stats.Fallbacks++
		}
	}
	if !settled && err == nil {
		err = m.lp.Augment(ctx, m.progress())
	}
	// The duals stay feasible throughout, so even an unfinished round gives a bound.
	value := m.lp.Value()
	if !errors.Is(err, halflp.ErrRange) && m.lp.Bounds() && value.Cmp(m.out.Bound) > 0 {
		m.out.Bound, m.idle = value, 0
	}
	if err != nil {
		return round, err
	}
	m.out.Stats.LPs++
	round.Number, round.Energy = m.out.Stats.LPs, value
	if m.opts.Trace != nil {
		round.Nodes, round.Edges = m.lp.Size()
	}
	return round, nil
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
