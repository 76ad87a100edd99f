package minsum

import (
	"context"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// setPrices turns distances into messages. A wave that met nothing, as when others took all its
// nodes, gets the highest price. If none met anything there is no solution, and it reports false.
func (s *Solver) setPrices() bool {
	longest := int64(none)
	for _, w := range s.waves {
		if w.length < far {
			longest = max(longest, w.length)
		}
	}
	for _, i := range s.reached {
		n := &s.nodes[i]
		n.rise = max(0, min(s.waves[n.wave].length, longest)/2-n.dist)
	}
	return longest != none
}

// inward lowers each message to the least term of its sender's other edges, after which no
// margin is negative. One wave alone has a single price, and nothing to lower.
func (s *Solver) inward(ctx context.Context) error {
	if len(s.waves) == 1 {
		return nil
	}
	senders := s.team.senders[:0]
	for _, i := range s.reached {
		if s.nodes[i].rise > 0 {
			senders = append(senders, i)
		}
	}
	s.team.senders = senders
	if err := s.sweep(ctx, s.ask, s.lower); err != nil {
		return err
	}
	current := func(e heap.Entry) bool { return s.nodes[s.lp.Next[e.Node]].rise == e.Key }
	return s.pass(ctx, current, s.answer, s.lower)
}

// ask applies the rule at node i. A neighbour sends it the negative of its own mate's message.
func (s *Solver) ask(i int32, notes []note) []note {
	lp, rise := s.lp, s.nodes[i].rise
	for _, a := range lp.Arcs(i) {
		if j, slack := lp.Follow(i, a); slack < rise {
			rise = min(rise, slack+s.nodes[lp.Next[j]].rise)
		}
	}
	if rise < s.nodes[i].rise {
		notes = append(notes, note{value: rise, to: i})
	}
	return notes
}

// answer tells the neighbours of node j that the message of its mate has fallen.
func (s *Solver) answer(j int32, notes []note) []note {
	lp := s.lp
	fall := s.nodes[lp.Next[j]].rise
	for _, a := range lp.Arcs(j) {
		if i, slack := lp.Follow(j, a); slack+fall < s.nodes[i].rise {
			notes = append(notes, note{value: slack + fall, to: i})
		}
	}
	return notes
}

// lower delivers a note of ask or answer.
func (s *Solver) lower(m note) {
	if n := &s.nodes[m.to]; m.value < n.rise {
		n.rise = m.value
		if mate := s.lp.Next[m.to]; mate != m.to {
			s.waiting.Push(heap.Entry{Key: m.value, Node: mate})
		}
	}
}
