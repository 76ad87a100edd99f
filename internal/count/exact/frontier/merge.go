package frontier

import (
	"math"
	"math/bits"
	"slices"
)

// A move applies to the states s with s&mask == want, and leads to s^flip. Since
// flip lies within mask, it keeps states in order.
type move struct {
	edge             int32 // -1 if the vertex was matched already
	mask, want, flip []uint64
}

// A moveSet builds the moves of one step after another in the same memory.
type moveSet struct {
	moves []move
	bits  []uint64
}

func (m *moveSet) of(st step, words int) []move {
	size := (3*len(st.links) + 4) * words
	m.bits, m.moves = slices.Grow(m.bits[:0], size)[:size], m.moves[:0]
	clear(m.bits)
	leaving, free := m.bits[:words], m.bits[words:]
	toggle := func(set []uint64, slot int32) {
		if slot >= 0 {
			set[slot/64] ^= 1 << (slot % 64)
		}
	}
	add := func(edge int32) move {
		mv := move{edge, free[:words], free[words : 2*words], free[2*words : 3*words]}
		copy(mv.mask, leaving)
		copy(mv.want, leaving)
		copy(mv.flip, leaving)
		m.moves, free = append(m.moves, mv), free[3*words:]
		return mv
	}
	toggle(leaving, st.slot)
	for _, l := range st.links {
		if l.last {
			toggle(leaving, l.slot)
		}
	}
	if st.slot >= 0 {
		add(-1)
	}
	for _, l := range st.links {
		mv := add(l.edge)
		toggle(mv.want, st.slot)
		toggle(mv.flip, st.slot)
		toggle(mv.flip, l.slot)
		if l.last {
			toggle(mv.want, l.slot)
		} else {
			toggle(mv.mask, l.slot)
		}
	}
	return m.moves
}

// apply writes the state that mv leads to, and reports whether mv applies.
func (mv *move) apply(to, from []uint64) bool {
	for i, x := range from {
		if x&mv.mask[i] != mv.want[i] {
			return false
		}
		to[i] = x ^ mv.flip[i]
	}
	return true
}

// undo is the inverse of apply.
func (mv *move) undo(from, to []uint64) bool {
	for i, x := range to {
		from[i] = x ^ mv.flip[i]
		if from[i]&mv.mask[i] != mv.want[i] {
			return false
		}
	}
	return true
}

// firstReaching returns where, among states of one word, mv begins to reach the
// targets from low upwards.
func (mv *move) firstReaching(keys []uint64, low uint64) int {
	rest, borrow := bits.Sub64(low, mv.want[0]^mv.flip[0], 0)
	if borrow != 0 {
		return 0
	}
	source, carry := bits.Add64(rest, mv.want[0], 0)
	if carry != 0 {
		return len(keys)
	}
	i, _ := slices.BinarySearch(keys, source)
	return i
}

// An arc is one move from a state of a layer to a state of a batch of the next.
type arc struct{ from, to, move int32 }

// A stream runs through the states that one move applies to.
type stream struct {
	move             int32
	at, end          int
	mask, want, flip uint64 // the first word of each
	head             uint64 // the first word of the target of state at
}

// A merger yields the next layer in batches: states in order, and for each its
// arcs in the order of the moves.
type merger struct {
	words   int
	source  []uint64
	moves   []move
	streams []stream
	heads   []uint64 // whole targets, by move, when words > 1
	keys    []uint64
	arcs    []arc
}

const batchArcs = 4096

// open prepares for one of several pieces, which are ranges of targets. Only
// states of one word can be cut into pieces.
func (m *merger) open(source []uint64, words int, moves []move, piece, pieces int) {
	m.words, m.source, m.moves, m.streams = words, source, moves, m.streams[:0]
	m.heads = slices.Grow(m.heads[:0], len(moves)*words)[:len(moves)*words]
	n := len(source) / words
	for i := range moves {
		mv := &moves[i]
		s := stream{move: int32(i), end: n, mask: mv.mask[0], want: mv.want[0], flip: mv.flip[0]}
		if piece > 0 {
			s.at = mv.firstReaching(source, source[piece*(n/pieces)])
		}
		if piece+1 < pieces {
			s.end = mv.firstReaching(source, source[(piece+1)*(n/pieces)])
		}
		if m.seekWide(&s) {
			m.streams = append(m.streams, s)
		}
	}
}

// next fills m.keys and m.arcs with a batch, and reports whether there was one.
func (m *merger) next() bool {
	m.keys, m.arcs = m.keys[:0], m.arcs[:0]
	if m.words == 1 {
		m.mergeNarrow()
	} else {
		m.mergeWide()
	}
	return len(m.keys) > 0
}

func (m *merger) mergeNarrow() {
	source, streams, keys, arcs := m.source, m.streams, m.keys, m.arcs
	least := uint64(math.MaxUint64)
	for i := range streams {
		least = min(least, streams[i].head)
	}
	for len(streams) > 0 && len(arcs) < batchArcs {
		following := uint64(math.MaxUint64)
		for i := 0; i < len(streams); i++ {
			s := &streams[i]
			if s.head == least {
				arcs = append(arcs, arc{int32(s.at), int32(len(keys)), s.move})
				at := s.at + 1
				for at < s.end && source[at]&s.mask != s.want {
					at++
				}
				if at == s.end {
					streams = slices.Delete(streams, i, i+1)
					i--
					continue
				}
				s.at, s.head = at, source[at]^s.flip
			}
			following = min(following, s.head)
		}
		keys, least = append(keys, least), following
	}
	m.streams, m.keys, m.arcs = streams, keys, arcs
}

func (m *merger) head(s *stream) []uint64 { return row(m.heads, int(s.move), m.words) }

// seekWide advances s to a state that its move applies to, if there is one.
func (m *merger) seekWide(s *stream) bool {
	for head := m.head(s); s.at < s.end; s.at++ {
		if m.moves[s.move].apply(head, row(m.source, s.at, m.words)) {
			s.head = head[0]
			return true
		}
	}
	return false
}

func (m *merger) mergeWide() {
	for to := 0; len(m.streams) > 0 && len(m.arcs)*m.words < batchArcs; to++ {
		least := m.head(&m.streams[0])
		for i := range m.streams {
			if head := m.head(&m.streams[i]); slices.Compare(head, least) < 0 {
				least = head
			}
		}
		m.keys = append(m.keys, least...)
		least = row(m.keys, to, m.words)
		live := m.streams[:0]
		for _, s := range m.streams {
			if slices.Equal(m.head(&s), least) {
				m.arcs = append(m.arcs, arc{int32(s.at), int32(to), s.move})
				s.at++
				if !m.seekWide(&s) {
					continue
				}
			}
			live = append(live, s)
		}
		m.streams = live
	}
}

// row returns item i of a flat array of items of the given size.
func row[T any](flat []T, i, size int) []T { return flat[i*size : (i+1)*size] }
