package minsum

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/heap"
	"github.com/dimer-go/dimer/internal/base/par"
)

const (
	// sweepShare makes a sweep 1/32 of the waiting nodes, and all that tie for the least key.
	// Larger sweeps are easier to split, but more of their nodes have to send again: at 1/4 a
	// sparse random graph took a fifth more messages, and at 1/64 hardly fewer.
	sweepShare = 32
	// arcsPerThread is the least work that is worth a goroutine.
	arcsPerThread = 1 << 14
	// arcsToShare is the least sweep that is split among ranks. Each rank makes a smaller one
	// whole, which is quicker than the exchange.
	arcsToShare = 1 << 15
	// pollSweeps is the small sweeps between looks at the context: milliseconds at most.
	pollSweeps = 64
)

// A note is a message that may change its receiver, or a meeting.
type note struct {
	value                int64
	from, edge, to, wave int32
	meeting              bool
}

// A sender appends the notes of one node. It changes nothing else.
type sender func(i int32, notes []note) []note

// A team splits the senders of a sweep among threads and ranks. Every rank holds all the
// nodes and delivers all the notes, in the order of their senders.
type team struct {
	senders   []int32
	parts     [][]note // by thread
	shareFrom int      // arcsToShare, except in tests
}

// pass sweeps until no node waits. The nodes with the least keys send first, so that few
// have to send twice. Entries that are no longer current are dropped.
func (s *Solver) pass(ctx context.Context, current func(heap.Entry) bool, send sender, deliver func(note)) error {
	t := &s.team
	for len(s.waiting) > 0 && !s.spent() {
		t.senders = t.senders[:0]
		least := s.waiting[0].Key
		quota := min(len(s.waiting), len(s.reached)) / sweepShare // a node may have many old entries
		for ; len(s.waiting) > 0 && (quota > 0 || s.waiting[0].Key == least); quota-- {
			if e := s.waiting.Pop(); current(e) {
				t.senders = append(t.senders, e.Node)
			}
		}
		if err := s.sweep(ctx, send, deliver); err != nil {
			return err
		}
	}
	return nil
}

// sweep lets the team's senders send at once, and then delivers their notes.
func (s *Solver) sweep(ctx context.Context, send sender, deliver func(note)) (err error) {
	t := &s.team
	senders, arcs := t.senders, len(t.senders)
	if arcs == 0 {
		return nil
	}
	for _, i := range senders {
		arcs += len(s.lp.Arcs(i))
	}
	if s.Stats.Sweeps%pollSweeps == 0 || arcs >= arcsPerThread {
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	s.Stats.Sweeps++
	s.Stats.Messages += int64(arcs)
	var parts [][]note
	if arcs < t.shareFrom || cluster.From(ctx).Size() == 1 {
		parts, err = t.compute(ctx, senders, arcs, send)
	} else {
		s.Stats.Shared++
		parts, err = t.share(ctx, senders, arcs, send)
	}
	if err != nil {
		return err
	}
	for _, notes := range parts {
		for _, m := range notes {
			deliver(m)
		}
	}
	return nil
}

// stretch returns the kth of n equal parts.
func stretch(senders []int32, k, n int) []int32 {
	return senders[int64(len(senders))*int64(k)/int64(n) : int64(len(senders))*int64(k+1)/int64(n)]
}

// compute returns the notes of the senders, by thread.
func (t *team) compute(ctx context.Context, senders []int32, arcs int, send sender) ([][]note, error) {
	parts := t.parts[:max(1, min(len(t.parts), arcs/arcsPerThread))]
	if len(parts) == 1 { // most sweeps are tiny, and must not allocate
		parts[0] = sendAll(senders, send, parts[0])
		return parts, nil
	}
	return parts, par.For(ctx, len(parts), len(parts), func(_, k int) {
		parts[k] = sendAll(stretch(senders, k, len(parts)), send, parts[k])
	})
}

func sendAll(senders []int32, send sender, room []note) []note {
	notes := room[:0]
	for _, i := range senders {
		notes = send(i, notes)
	}
	return notes
}

// share returns the notes of the senders, by rank.
func (t *team) share(ctx context.Context, senders []int32, arcs int, send sender) ([][]note, error) {
	comm := cluster.From(ctx)
	parts, err := t.compute(ctx, stretch(senders, comm.Rank(), comm.Size()), arcs/comm.Size(), send)
	if err != nil {
		return nil, err
	}
	return cluster.Broadcast(ctx, comm, slices.Concat(parts...))
}
