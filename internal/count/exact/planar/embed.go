package planar

import (
	"context"
	"slices"
)

// resolveSides makes every side absolute, and lists the edges that leave each
// vertex from left to right.
func (t *tester) resolveSides() {
	var chain []int32
	for first := range int32(len(t.ref)) {
		chain = chain[:0]
		for e := first; t.ref[e] != none; e = t.ref[e] {
			chain = append(chain, e)
		}
		for _, e := range slices.Backward(chain) {
			t.flipped[e], t.ref[e] = t.flipped[e] != t.flipped[t.ref[e]], none
		}
		if t.flipped[first] {
			t.nesting[first] = -t.nesting[first]
		}
	}
	t.sortByNesting()
}

// rings keeps the darts that leave each vertex in a circular list.
type rings struct{ next, prev []int32 }

// insert puts d after the given dart, or in a ring of its own after none.
func (r rings) insert(d, after int32) {
	if after == none {
		r.next[d], r.prev[d] = d, d
		return
	}
	before := r.next[after]
	r.next[after], r.prev[d], r.next[d], r.prev[before] = d, after, before, d
}

// dart returns the dart of e that leaves v.
func (t *tester) dart(v, e int32) int32 {
	if t.g.U[e] == v {
		return 2 * e
	}
	return 2*e + 1
}

// embed arranges the darts around each vertex: first the one to the parent, then
// those that leave, each tree edge flanked by the back edges from its subtree.
func (t *tester) embed(ctx context.Context) (*Embedding, error) {
	t.resolveSides()
	darts := 2 * len(t.g.U)
	r := rings{filled(darts), filled(darts)}
	m := &Embedding{g: t.g, Next: filled(darts), Face: filled(darts), tree: make([]bool, len(t.g.U))}
	for v := range int32(t.g.N) {
		last := int32(none)
		if e := t.parent[v]; e != none {
			last, m.tree[e] = t.dart(v, e), true
			r.insert(last, none)
		}
		for _, e := range t.adj.Edges(v) {
			r.insert(t.dart(v, e), last)
			last = t.dart(v, e)
		}
	}
	left, right := filled(t.g.N), filled(t.g.N)
	enter := func(v, e int32) {
		switch d, w := t.dart(v, e), t.head(e); {
		case m.tree[e]:
			left[v], right[v] = d, d
		case t.flipped[e]:
			r.insert(d^1, r.prev[left[w]])
			left[w] = d ^ 1
		default:
			r.insert(d^1, right[w])
		}
	}
	if err := t.walkAll(ctx, enter, func(_, _ int32) bool { return true }); err != nil {
		return nil, err
	}
	for first := range int32(darts) {
		if m.Face[first] != none || r.next[first] == none {
			continue
		}
		for d := first; m.Face[d] == none; d = m.Next[d] {
			m.Face[d], m.Next[d] = int32(m.Faces), r.next[d^1]
		}
		m.Faces++
	}
	return m, nil
}
