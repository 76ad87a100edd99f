package planar

import "context"

// An interval is a run of back edges that must share a side, chained by ref from
// the one that returns highest to the one that returns lowest.
type interval struct{ low, high int32 }

func (i interval) empty() bool { return i.high == none }

// A conflict is two intervals that must lie on opposite sides.
type conflict struct{ left, right interval }

func noConflict() conflict { return conflict{interval{none, none}, interval{none, none}} }

func (c conflict) swapped() conflict { return conflict{c.right, c.left} }

// chooseSides fixes the side of every edge relative to another, or fails with
// ErrNotPlanar.
func (t *tester) chooseSides(ctx context.Context) error {
	enter := func(_, e int32) {
		t.bottom[e] = int32(len(t.stack))
		if t.parent[t.head(e)] != e {
			t.lowEdge[e] = e
			t.stack = append(t.stack, conflict{interval{none, none}, interval{e, e}})
		}
	}
	leave := func(v, e int32) bool {
		if t.parent[t.head(e)] == e {
			t.retire(v, e)
		}
		switch {
		case t.low[e] >= t.height[v]:
		case e == t.adj.Edge[t.adj.Start[v]]:
			t.lowEdge[t.parent[v]] = t.lowEdge[e]
		default:
			return t.constrain(e, t.parent[v])
		}
		return true
	}
	return t.walkAll(ctx, enter, leave)
}

func (t *tester) pop() conflict {
	c := t.stack[len(t.stack)-1]
	t.stack = t.stack[:len(t.stack)-1]
	return c
}

// extend chains below under the interval i.
func (t *tester) extend(i *interval, below interval) {
	switch {
	case below.empty():
	case i.empty():
		*i = below
	default:
		t.ref[i.low], i.low = below.high, below.low
	}
}

// constrain puts the return edges of e on one side, and on the other those of its
// earlier siblings that they would cross. up is the tree edge above them all.
func (t *tester) constrain(e, up int32) bool {
	merged := noConflict()
	for len(t.stack) > int(t.bottom[e]) {
		c := t.pop()
		if !c.left.empty() {
			c = c.swapped()
		}
		switch {
		case !c.left.empty():
			return false
		case t.low[c.right.low] > t.low[up]:
			t.extend(&merged.right, c.right)
		default:
			t.ref[c.right.low] = t.lowEdge[up]
		}
	}
	crosses := func(i interval) bool { return !i.empty() && t.low[i.high] > t.low[e] }
	for len(t.stack) > 0 {
		c := t.stack[len(t.stack)-1]
		if crosses(c.right) {
			c = c.swapped()
		}
		if crosses(c.right) {
			return false
		}
		if !crosses(c.left) {
			break
		}
		t.pop()
		t.extend(&merged.right, c.right)
		t.extend(&merged.left, c.left)
	}
	if merged != noConflict() {
		t.stack = append(t.stack, merged)
	}
	return true
}

// retire drops the back edges that end at v, as the search returns there along
// the tree edge e, and ties e to its highest remaining return edge.
func (t *tester) retire(v, e int32) {
	for len(t.stack) > 0 {
		c := &t.stack[len(t.stack)-1]
		if t.lowest(*c) < t.height[v] {
			t.trim(&c.left, c.right, v)
			t.trim(&c.right, c.left, v)
			break
		}
		if left := t.pop().left; !left.empty() {
			t.flipped[left.low] = true
		}
	}
	if t.low[e] < t.height[v] {
		c := t.stack[len(t.stack)-1]
		t.ref[e] = c.right.high
		if !c.left.empty() && (c.right.empty() || t.low[c.left.high] > t.low[c.right.high]) {
			t.ref[e] = c.left.high
		}
	}
}

func (t *tester) lowest(c conflict) int32 {
	switch {
	case c.left.empty():
		return t.low[c.right.low]
	case c.right.empty():
		return t.low[c.left.low]
	}
	return min(t.low[c.left.low], t.low[c.right.low])
}

// trim removes from i the edges that end at v. If none is left, they stay
// opposite to the other interval.
func (t *tester) trim(i *interval, other interval, v int32) {
	for !i.empty() && t.head(i.high) == v {
		i.high = t.ref[i.high]
	}
	if i.empty() && i.low != none {
		t.ref[i.low], t.flipped[i.low], i.low = other.low, true, none
	}
}
