// Package reduce splits a graph into the parts whose perfect matchings are
// independent of one another.
//
// An edge is useless if it is 0 everywhere on the degree polytope, and forced if
// it is 1 everywhere. The polytope is the image of the perfect matchings of the
// bipartite double cover, so the Dulmage–Mendelsohn decomposition of that cover
// finds both kinds in linear time. Taking them out changes neither Z nor any
// Bethe approximation of it, and leaves a polytope with an interior.
package reduce

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A Part is a connected graph without useless or forced edges. Each of its
// vertices has two edges or more.
type Part struct {
	Graph  *graph.Graph
	Vertex []int32 // the number of each vertex in the whole graph, ascending
	Edge   []int32 // and of each edge
	// Side is a proper 2-colouring, or nil if the part is not bipartite.
	Side []bool
}

// Split returns the forced edges and the parts of g, given any perfect matching.
// The graph must have no parallel edges. Edges in neither list are useless.
func Split(g *graph.Graph, mate []int32) (forced []int32, parts []Part) {
	adj := g.Adjacency()
	class := strongComponents(adj, mate)
	// The edge uv closes an alternating cycle of the cover, or is matched, exactly
	// when u and the mate of v reach one another.
	usable := func(u, v int32) bool { return u != v && class[u] == class[mate[v]] }
	owner, side, sizes, odd := components(adj, usable)

	index := make([]int32, len(sizes)) // into parts, or -1 for a forced edge
	for c, size := range sizes {
		index[c] = -1
		if size > 2 {
			index[c] = int32(len(parts))
			parts = append(parts, Part{Graph: &graph.Graph{N: size}, Vertex: make([]int32, 0, size)})
		}
	}
	local := make([]int32, g.N)
	for v, c := range owner {
		if index[c] < 0 {
			continue
		}
		p := &parts[index[c]]
		local[v] = int32(len(p.Vertex))
		p.Vertex = append(p.Vertex, int32(v))
		if !odd[c] {
			p.Side = append(p.Side, side[v])
		}
	}
	for e, u := range g.U {
		switch v := g.V[e]; {
		case !usable(u, v):
		case index[owner[u]] < 0:
			forced = append(forced, int32(e))
		default:
			p := &parts[index[owner[u]]]
			p.Graph.U, p.Graph.V = append(p.Graph.U, local[u]), append(p.Graph.V, local[v])
			p.Edge = append(p.Edge, int32(e))
		}
	}
	return forced, parts
}

// components labels and 2-colours the components that the usable edges form, and
// reports the size of each and whether it has an odd cycle.
func components(adj graph.Adjacency, usable func(u, v int32) bool) (owner []int32, side []bool, sizes []int, odd []bool) {
	n := len(adj.Start) - 1
	owner, side = slices.Repeat([]int32{-1}, n), make([]bool, n)
	var queue []int32
	for root := range int32(n) {
		if owner[root] >= 0 {
			continue
		}
		c, clash := int32(len(sizes)), false
		owner[root], queue = c, append(queue[:0], root)
		for head := 0; head < len(queue); head++ {
			u := queue[head]
			for _, v := range adj.Near(u) {
				switch {
				case !usable(u, v):
				case owner[v] < 0:
					owner[v], side[v], queue = c, !side[u], append(queue, v)
				case side[v] == side[u]:
					clash = true
				}
			}
		}
		sizes, odd = append(sizes, len(queue)), append(odd, clash)
	}
	return owner, side, sizes, odd
}

// strongComponents labels the strongly connected components of the digraph with
// an arc from u to the mate of each neighbour of u, by Tarjan's algorithm.
func strongComponents(adj graph.Adjacency, mate []int32) []int32 {
	n := len(mate)
	class, found, low := make([]int32, n), make([]int32, n), make([]int32, n) // 0 is "not yet"
	next := append([]int32(nil), adj.Start[:n]...)
	var path, open []int32
	var clock int32
	visit := func(v int32) {
		clock++
		found[v], low[v] = clock, clock
		path, open = append(path, v), append(open, v)
	}
	for root := range int32(n) {
		if found[root] == 0 {
			visit(root)
		}
		for len(path) > 0 {
			u := path[len(path)-1]
			if next[u] < adj.Start[u+1] {
				v := mate[adj.To[next[u]]]
				next[u]++
				if found[v] == 0 {
					visit(v)
				} else if class[v] == 0 {
					low[u] = min(low[u], found[v])
				}
				continue
			}
			path = path[:len(path)-1]
			if len(path) > 0 {
				parent := path[len(path)-1]
				low[parent] = min(low[parent], low[u])
			}
			for low[u] == found[u] && class[u] == 0 {
				class[open[len(open)-1]] = found[u]
				open = open[:len(open)-1]
			}
		}
	}
	return class
}
