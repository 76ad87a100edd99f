package minsum

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/base/heap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
)

const (
	none = -1
	// far stands for infinity, and leaves room to add a slack or another distance to it.
	far = math.MaxInt64 / 4
)

// A node holds the message that it sends to every neighbour but its mate. The price of its
// wave is not known on the way out, so the message is first kept as dist, its distance below
// that price, and afterwards as rise. A message of 0 or less is never sent.
type node struct {
	dist, rise int64
	from       halflp.Step // the neighbour of its mate whose message that one chose
	wave       int32
}

var unreached = node{dist: far, wave: none}

// A wave is the messages of one exposed node, its source, and their best meeting so far.
type wave struct {
	// length is twice the price at which they meet. It is 1 more if the meeting leans on a
	// blossom, which costs an expansion and so loses ties.
	length int64
	// The meeting leads from near by an edge to other. The edge is none if it is that to the
	// mate of near, and other is none unless a wave has reached it.
	near, edge, other int32
}

// reach gives node i a better message to send.
func (s *Solver) reach(i int32, n node) {
	if s.nodes[i].wave == none {
		s.reached = append(s.reached, i)
	}
	s.nodes[i] = n
	s.waiting.Push(heap.Entry{Key: n.dist, Node: i})
}

// outward spreads each wave until its messages would be 0 at the price of its meeting.
func (s *Solver) outward(ctx context.Context) error {
	current := func(e heap.Entry) bool {
		n := &s.nodes[e.Node]
		return n.dist == e.Key && 2*n.dist < s.waves[n.wave].length
	}
	return s.pass(ctx, current, s.offer, s.hear)
}

// offer sends the message of node i. A paired neighbour takes it from the edge's slack, and hands
// that term to its own mate. Any other neighbour, or one with a message of its own, is a meeting.
func (s *Solver) offer(i int32, notes []note) []note {
	lp, n := s.lp, s.nodes[i]
	length := s.waves[n.wave].length
	meet := func(total int64, edge, other int32) {
		if total <= length || other != none && total <= s.waves[s.nodes[other].wave].length {
			length = min(length, total)
			notes = append(notes, note{value: total, from: i, edge: edge, to: other, wave: n.wave, meeting: true})
		}
	}
	if mate := lp.Next[i]; mate != i {
		if d := s.nodes[mate].dist; d < far {
			meet(n.dist+d, none, mate)
		}
		if floor := lp.Floor(mate); floor != halflp.NoFloor { // a blossom's message stops at its floor
			meet(2*(n.dist+lp.Dual(mate)-floor)+1, none, none)
		}
	}
	for _, a := range lp.Arcs(i) {
		j, slack := lp.Follow(i, a)
		d := n.dist + slack
		if j == lp.Next[i] {
			continue
		}
		if back := s.nodes[j].dist; back < far {
			meet(d+back, a.Edge, j)
		} else if !lp.IsPaired(j) {
			meet(2*d, a.Edge, none)
		}
		if mate := lp.Next[j]; 2*d < length && d < s.nodes[mate].dist && lp.IsPaired(j) {
			notes = append(notes, note{value: d, from: i, edge: a.Edge, to: mate, wave: n.wave})
		}
	}
	return notes
}

// hear delivers a note of offer. A node keeps the least term.
func (s *Solver) hear(m note) {
	switch {
	case m.meeting:
		s.meet(m.wave, wave{m.value, m.from, m.edge, m.to})
		if m.to != none {
			s.meet(s.nodes[m.to].wave, wave{m.value, m.to, m.edge, m.from})
		}
	case m.value < s.nodes[m.to].dist && 2*m.value < s.waves[m.wave].length:
		s.reach(m.to, node{dist: m.value, from: halflp.Step{Node: m.from, Edge: m.edge}, wave: m.wave})
	}
}

func (s *Solver) meet(k int32, w wave) {
	if old := &s.waves[k]; w.length < old.length || w.length == old.length && s.lot(w.edge) < s.lot(old.edge) {
		*old = w
	}
}

// lot ranks tied meetings at random. In a fixed order all waves would pick the same neighbour.
func (s *Solver) lot(edge int32) uint64 {
	// Odd multipliers scramble the number of the edge, and lose none of its bits.
	h := (uint64(edge) + s.salt) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xd6e8feb86659fd93
}
