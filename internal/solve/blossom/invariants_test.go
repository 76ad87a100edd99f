package blossom

import (
	"fmt"
	"slices"
	"testing"
)

// audited returns an engine that checks its invariants between all steps.
func audited(t testing.TB) *Engine {
	e := new(Engine)
	e.audit = func(s *search) {
		if s.stopped {
			return // a visit was dropped, and the search is about to end
		}
		defer func() {
			if broken := recover(); broken != nil {
				t.Fatalf("at time %d: %v", s.now, broken)
			}
		}()
		audit(s)
	}
	return e
}

func require(holds bool, format string, args ...any) {
	if !holds {
		panic(fmt.Sprintf(format, args...))
	}
}

// An auditor rebuilds the nest as plain sets, and checks a search against them.
type auditor struct {
	*search
	inside map[link]int64 // per pair of vertices: the duals of the blossoms that hold both
	cycles []link
}

// audit panics unless the invariants of docs/algorithm.md hold.
func audit(s *search) {
	a := &auditor{search: s, inside: map[link]int64{}}
	for v := range int32(len(s.vertices)) {
		if x := &s.vertices[v]; x.head == v {
			members := a.unfold(v, x.blossom, a.y(v))
			a.checkNode(v, members)
			a.checkRim(v, members)
		}
	}
	for _, l := range a.cycles {
		require(a.isTight(l), "the edge %v of a blossom's cycle has slack", l)
	}
	for v := range int32(len(s.vertices)) {
		a.checkArcs(v)
	}
}

func (a *auditor) y(v int32) int64 {
	return a.dualOf(v) + int64(a.nodeOf(v).sign)*a.now
}

func (a *auditor) slackOf(v, arc int32) int64 {
	to := a.arcs[arc].to
	return a.cost(arc) - a.y(v) - a.y(to) + 2*a.inside[link{v, to}]
}

func (a *auditor) isTight(l link) bool {
	for i := a.vertices[l.near].first; i < a.vertices[l.near].last; i++ {
		if a.arcs[i].to == l.far && a.slackOf(l.near, i) == 0 {
			return true
		}
	}
	return false
}

// unfold returns the vertices of a blossom, given its head's dual less those of the
// blossoms around it.
func (a *auditor) unfold(head, id int32, dual int64) []int32 {
	if id == none {
		return []int32{head}
	}
	b := a.blossoms[id]
	require(b.head == head && dual >= b.born, "blossom %d has the head %d and the dual %d", id, b.head, dual-b.born)
	children, links := [][]int32{a.unfold(head, b.heavy, b.born)}, []link{b.onward}
	for light := b.first; light != none; light = a.members[light].sibling {
		x := &a.vertices[light]
		require(x.offset-a.vertices[head].offset == x.dual-b.born, "the offset of %d has drifted", light)
		children, links = append(children, a.unfold(light, x.blossom, x.dual)), append(links, a.members[light].onward)
	}
	require(len(children)%2 == 1 && len(children) > 1, "blossom %d has %d children", id, len(children))
	for i, l := range links {
		require(slices.Contains(children[i], l.near) && slices.Contains(children[(i+1)%len(links)], l.far), "%v is not on the cycle", l)
		require(len(children[i]) <= len(children[0]), "a light child of blossom %d is the largest", id)
	}
	a.cycles = append(a.cycles, links...)
	all := slices.Concat(children...)
	for _, u := range all {
		for _, v := range all {
			a.inside[link{u, v}] += dual - b.born
		}
	}
	return all
}

func (a *auditor) checkNode(head int32, members []int32) {
	node := &a.vertices[head]
	require(int(a.sizeOf(head)) == len(members), "node %d has the wrong size", head)
	for _, v := range members {
		require(a.vertices[v].head == head, "%d does not know its head %d", v, head)
		require(a.y(v) <= a.ceiling, "%d is above the ceiling", v)
		require(a.ceiling == never || node.sign != plus || a.trees[node.tree].deadline <= a.now+a.ceiling-a.y(v), "%d would pass the ceiling", v)
	}
	require(slices.Contains(members, node.base()), "the base of %d lies outside it", head)
	if node.mate() == none {
		require(node.sign != minus, "the minus node %d is unmatched", head)
		return
	}
	other := a.nodeOf(node.mate())
	require(other.match == node.match.reversed() && a.isTight(node.match), "the match %v is one-sided or has slack", node.match)
	require(other.sign == -node.sign && (node.sign == neutral || other.tree == node.tree), "the match %v leaves its tree", node.match)
	if node.sign == minus {
		above := a.nodeOf(node.parent.far)
		require(a.nodeOf(node.parent.near) == node && above.sign == plus && above.tree == node.tree && a.isTight(node.parent),
			"%v is no tight edge to a plus node of the tree", node.parent)
		require(node.blossom == none || node.due <= a.now+a.blossomDual(head) || a.now+a.blossomDual(head) > a.horizon, "the expansion of %d is not booked", head)
	}
}

func (a *auditor) checkRim(head int32, members []int32) {
	if len(members) == 1 {
		return
	}
	var rim []int32
	for v := a.members[head].rim; v != none && !slices.Contains(rim, v); v = a.members[v].right {
		rim = append(rim, v)
		require(slices.Contains(members, v), "%d is on the rim of another node", v)
	}
	for _, v := range members {
		onRim := slices.Contains(rim, v)
		require(onRim == (a.members[v].buriedIn == none), "%d is both buried and on the rim, or neither", v)
		for _, arc := range a.arcs[a.vertices[v].first:a.vertices[v].last] {
			require(onRim || a.vertices[arc.to].head == head, "%d is buried, but an edge leaves its node", v)
		}
	}
}

// checkArcs checks the slacks and bookings of v, and the tuned scan against the plain one.
func (a *auditor) checkArcs(v int32) {
	x := &a.vertices[v]
	delays := a.scanArcsPlainly(x)
	wantWait, wantTight, wantInner := int64(never), 0, true
	for k, delay := range delays {
		i := x.first + int32(k)
		to := a.arcs[i].to
		require(a.slackOf(v, i) >= 0, "the edge %d-%d has negative slack", v, to)
		wantInner = wantInner && a.vertices[to].head == x.head
		switch delay {
		case idle:
			continue
		case 0:
			wantTight = k + 1
		default:
			wantWait = min(wantWait, int64(delay))
		}
		waiting := a.closers.items[a.closers.next:]
		require(min(x.due, a.vertices[to].due) <= a.now+int64(delay) || a.now+int64(delay) > a.horizon || slices.Contains(waiting, link{v, to}) || slices.Contains(waiting, link{to, v}),
			"the edge %d-%d will be tight in %d, and no visit is booked", v, to, delay)
	}
	if node := a.nodeOf(v); node.sign != minus {
		wait, tight, inner := a.scanArcs(x, node)
		require(wait == wantWait && tight == wantTight && inner == wantInner && slices.Equal(a.delays, delays), "the scans of %d differ", v)
		wait, tight, inner = a.scanBranchFree(x, node)
		require(wait == wantWait && tight == wantTight && inner == wantInner && slices.Equal(a.delays, delays), "the scans of %d in Go differ", v)
	}
}
