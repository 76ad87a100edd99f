package hafnian

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// none is the index of a weight that is 0.
const none = -2

// A network is a part as lists of neighbours, which may be of any order.
type network struct {
	graph.Graph          // with loops; an edge's number is the index of its weight
	weights     Matrix   // a list
	links       [][]link // by vertex, in the order of the far ends, without loops
	loop        []int32
	side        [2][]int32 // nil unless every edge but the loops joins the two
}

type link struct{ to, weight int32 }

func newNetwork(m Matrix, g subgraph, c component) *network {
	vertices := slices.Sorted(slices.Values(c.vertices))
	place := make([]int32, g.n)
	for k, v := range vertices {
		place[v] = int32(k)
	}
	n := &network{links: make([][]link, len(vertices)), loop: slices.Repeat([]int32{none}, len(vertices))}
	n.N = len(vertices)
	for _, from := range vertices {
		for to := range g.near(from) {
			u, v, e := place[from], place[to], int32(len(n.U))
			switch {
			case u > v:
				continue
			case u == v:
				n.loop[u] = e
			default:
				n.links[u], n.links[v] = append(n.links[u], link{v, e}), append(n.links[v], link{u, e})
			}
			n.U, n.V = append(n.U, u), append(n.V, v)
			n.weights.take(m, g.entry(from, to))
		}
	}
	if c.bipartite {
		for s, side := range c.sides {
			for _, v := range side {
				n.side[s] = append(n.side[s], place[v])
			}
		}
	}
	return n
}

// weight returns the index of the weight between two vertices.
func (n *network) weight(u, v int32) int32 {
	k, found := slices.BinarySearchFunc(n.links[u], v, func(l link, v int32) int { return cmp.Compare(l.to, v) })
	if !found {
		return none
	}
	return n.links[u][k].weight
}

func (n *network) equal(a, b int32) bool {
	switch {
	case a == none || b == none:
		return a == b
	case n.weights.whole():
		return n.weights.Int[a].Cmp(n.weights.Int[b]) == 0
	}
	return n.weights.At(int(a)) == n.weights.At(int(b))
}

// sides returns the two sides, if there are two and only the larger has loops. The network
// is then a rectangular permanent. Padding it with k rows that hold the loops makes it
// square, and multiplies its value by k!.
func (n *network) sides() (small, large []int32, ok bool) {
	small, large = n.side[0], n.side[1]
	if len(small) > len(large) {
		small, large = large, small
	}
	return small, large, len(small) > 0 && !slices.ContainsFunc(small, func(v int32) bool { return n.loop[v] != none })
}
