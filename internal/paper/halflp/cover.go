package halflp

import "slices"

// A Cover is a half-integral solution, written as a permutation of the nodes,
// which is a matching of the bipartite double cover. Node i is one of:
//
//   - exposed: Next[i] is i and Edge[i] is -1;
//   - paired with Next[i] by Edge[i], which has x = 1;
//   - on an odd cycle, where Edge[i] leads to Next[i] and has x = ½;
//   - leaning: Next[i] is i, and Edge[i] has x = 1 and leads to a blossom that is
//     covered without it.
type Cover struct {
	Next, Edge []int32
}

// A Step is a node and the edge by which a path leaves it.
type Step struct{ Node, Edge int32 }

// Reset makes c a cover of n exposed nodes.
func (c *Cover) Reset(n int) {
	c.Next, c.Edge = slices.Grow(c.Next[:0], n)[:n], slices.Grow(c.Edge[:0], n)[:n]
	for i := range int32(n) {
		c.Expose(i)
	}
}

// IsExposed reports whether node i is not covered.
func (c *Cover) IsExposed(i int32) bool { return c.Edge[i] < 0 }

// IsPaired reports whether node i has a mate.
func (c *Cover) IsPaired(i int32) bool { return c.Next[i] != i && c.Next[c.Next[i]] == i }

// Expose marks node i as not covered.
func (c *Cover) Expose(i int32) { c.Next[i], c.Edge[i] = i, -1 }

// Pair makes i and j mates by edge e.
func (c *Cover) Pair(i, j, e int32) {
	c.Next[i], c.Edge[i], c.Next[j], c.Edge[j] = j, e, i, e
}

// Open exposes node i, which has no mate. If it is on an odd cycle, the rest of
// the cycle is paired off.
func (c *Cover) Open(i int32) {
	for j := c.Next[i]; j != i; {
		k := c.Next[j]
		after := c.Next[k]
		c.Pair(j, k, c.Edge[j])
		j = after
	}
	c.Expose(i)
}

// The three methods below take an alternating path from an exposed node. The path
// lists its even nodes, each with the edge to the mate of the next one, and the
// last with the edge that ends the path. Each method covers the exposed node.

// EndAt ends the path at node j, which has no mate.
func (c *Cover) EndAt(path []Step, j int32) {
	last := c.flip(path)
	c.Open(j)
	c.Pair(last.Node, j, last.Edge)
}

// EndLeaning ends the path at a blossom that may be covered once more.
func (c *Cover) EndLeaning(path []Step) {
	last := c.flip(path)
	c.Next[last.Node], c.Edge[last.Node] = last.Node, last.Edge
}

// EndInCycle ends the path at its own node path[base]. The odd cycle that this
// closes gets x = ½.
func (c *Cover) EndInCycle(path []Step, base int) {
	c.flip(path[:base+1])
	next := path[base].Node
	for k := len(path) - 1; k > base; k-- {
		s := path[k]
		mate := c.Next[s.Node] // it keeps pointing at s.Node
		c.Next[s.Node], c.Edge[s.Node] = next, s.Edge
		next = mate
	}
	c.Next[path[base].Node], c.Edge[path[base].Node] = next, path[base].Edge
}

// flip swaps the used and unused edges up to the last node, which it leaves for
// the caller to cover.
func (c *Cover) flip(path []Step) (last Step) {
	for k, s := range path[1:] {
		c.Pair(path[k].Node, c.Next[s.Node], path[k].Edge)
	}
	return path[len(path)-1]
}
