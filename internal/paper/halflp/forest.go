package halflp

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
)

// A forest records the contractions. A blossom takes over the name of its largest
// child, so that contracting and expanding it relabel only the smaller ones.
type forest struct {
	blossoms []blossom
	free     []int32 // unused entries of blossoms
	outer    []int32 // by node: its blossom, or -1 for a plain vertex
	// The vertices of node i are the first size[i] of the list that starts at i,
	// follows link and ends at last[i].
	size, link, last []int32
	negative         int // blossoms whose dual is below their floor
}

type blossom struct {
	children []child // in the order of the cycle, the largest first
	// floor is the node's dual when it was contracted. The blossom's own dual is
	// what the node has gained since.
	floor int64
	edges int32 // how many the graph had then; the children lack the arcs of later ones
}

type child struct {
	Step        // the child's node, and the edge to the next child
	inner int32 // its blossom, or -1
	last  int32 // its last vertex
}

func newForest(n int) forest {
	f := forest{outer: make([]int32, n), size: make([]int32, n), link: make([]int32, n), last: make([]int32, n)}
	for v := range int32(n) {
		f.outer[v], f.size[v], f.last[v] = -1, 1, v
	}
	return f
}

func (f *forest) add(b blossom) int32 {
	if len(f.free) == 0 {
		f.blossoms = append(f.blossoms, b)
		return int32(len(f.blossoms) - 1)
	}
	id := f.free[len(f.free)-1]
	f.free, f.blossoms[id] = f.free[:len(f.free)-1], b
	return id
}

// Contract replaces a half cycle by one exposed node. The duals of its nodes stay
// subtracted from their edges, so no slack changes.
func (lp *LP) Contract(cycle []int32) {
	f := &lp.forest
	top := slices.MaxFunc(cycle, func(i, j int32) int { return int(f.size[i] - f.size[j]) })
	children := make([]child, len(cycle))
	for k, i := 0, top; k < len(cycle); k, i = k+1, lp.Next[i] {
		children[k] = child{Step{i, lp.Edge[i]}, f.outer[i], f.last[i]}
	}
	for _, c := range children[1:] {
		lp.relabel(c.Node, top, lp.dual[c.Node]-lp.dual[top])
		f.link[f.last[top]], f.last[top] = c.Node, c.last
		f.size[top] += f.size[c.Node]
	}
	arcs := slices.DeleteFunc(lp.arcs[top], func(a Arc) bool { return lp.place[a.to].node == top })
	for _, c := range children[1:] {
		for _, a := range lp.arcs[c.Node] {
			if lp.place[a.to].node != top {
				a.cost -= lp.place[c.Node].offset
				arcs = append(arcs, a)
			}
		}
	}
	lp.arcs[top] = arcs
	f.outer[top] = f.add(blossom{children, lp.dual[top], int32(len(lp.g.U))})
	lp.expose(top)
}

// relabel moves the vertices of node i to another node, and shifts their offsets.
func (lp *LP) relabel(i, node int32, shift int64) {
	for v, k := i, lp.forest.size[i]; k > 0; v, k = lp.forest.link[v], k-1 {
		lp.place[v] = place{lp.place[v].offset + shift, node}
	}
}

// Expand undoes the contraction of node i, whose dual must be at its floor and
// which must be paired or exposed.
func (lp *LP) Expand(i int32) {
	known := lp.forest.blossoms[lp.forest.outer[i]].edges
	children := lp.split(i)
	for _, a := range lp.arcs[i] {
		if near := lp.g.Other(a.Edge, a.to); a.Edge >= known && lp.place[near].node != i {
			lp.addArc(near, a.Edge)
		}
	}
	arcs := slices.DeleteFunc(lp.arcs[i], func(a Arc) bool { return lp.place[lp.g.Other(a.Edge, a.to)].node != i })
	for _, c := range children[1:] {
		for _, a := range lp.arcs[c.Node] {
			if p := lp.place[a.to]; p.node == i {
				arcs = append(arcs, Arc{lp.g.Other(a.Edge, a.to), a.Edge, 2*lp.g.Cost[a.Edge] - p.offset})
			}
		}
	}
	lp.arcs[i] = arcs
}

// split makes the children of blossom i nodes again. Their cycle has no slack, so
// it can be entered at whichever child holds the blossom's edge.
func (lp *LP) split(i int32) []child {
	f := &lp.forest
	id, mate, e := f.outer[i], lp.Next[i], lp.Edge[i]
	children := f.blossoms[id].children
	f.blossoms[id], f.free = blossom{}, append(f.free, id)
	for k, c := range children {
		if k > 0 {
			lp.relabel(c.Node, c.Node, -lp.place[c.Node].offset)
			f.size[i] -= f.size[c.Node]
		}
		f.outer[c.Node], f.last[c.Node] = c.inner, c.last
		lp.Next[c.Node], lp.Edge[c.Node] = children[(k+1)%len(children)].Node, c.Edge
	}
	if e < 0 {
		lp.Open(i)
		lp.exposed = append(lp.exposed, i)
		return children
	}
	entry := lp.place[lp.g.U[e]].node ^ lp.place[lp.g.V[e]].node ^ mate
	lp.Open(entry)
	lp.Pair(entry, mate, e)
	return children
}

// Unwind turns a perfect matching of the nodes into one of the vertices, at the
// cost Value, and returns it with the duals. The LP is of no further use, but Edge
// then holds the edge of each vertex.
func (lp *LP) Unwind() dual.Proof {
	n, f := lp.g.N, &lp.forest
	layer := dual.Layer{Shift: -1, Y: make([]int64, n), In: make([]int32, n)}
	var stack []int32
	for v, p := range lp.place {
		layer.Y[v], layer.In[v] = lp.dual[p.node]+p.offset, -1
		if p.node == int32(v) && f.outer[v] >= 0 {
			stack = append(stack, p.node)
		}
	}
	// Blossoms open from the outside in, so they are numbered downwards.
	count := len(f.blossoms) - len(f.free)
	layer.Z, layer.Parent = make([]int64, count), make([]int32, count)
	for b := int32(count) - 1; b >= 0; b-- {
		i := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		floor := f.blossoms[f.outer[i]].floor
		layer.Z[b], layer.Parent[b], lp.dual[i] = lp.dual[i]-floor, layer.In[i], floor
		for _, c := range lp.split(i) {
			layer.In[c.Node] = b
			if c.inner >= 0 {
				stack = append(stack, c.Node)
			}
		}
	}
	return dual.Proof{Mate: lp.Next, Layers: []dual.Layer{layer}}
}
