package capacity

import (
	"math/big"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
)

// A nest has the blossoms of a gadget, as the vertices see them. The duals of a cluster with
// an odd number of places rise until it reaches another, and only the blossom around it shows
// that the pairs within it are not wanted.
type nest struct {
	in     []int32 // per vertex: the smallest blossom with all its seats
	parent []int32
	// Per blossom: its depth, and an ancestor to skip to, such that a walk up takes
	// O(log n) steps (Myers, 1983).
	depth, skip []int32
	reliefs     []relief
}

// A relief is what a blossom and those around it add to the slack of a pair within it.
type relief struct {
	exact big.Int // in the scale of the duals
	float float64 // in that of the costs
}

// newNest returns nil unless the duals are one layer with blossoms. Shift is that of the pool's duals.
func (g *gadget) newNest(layers []dual.Layer, shift int) *nest {
	if len(layers) != 1 || len(layers[0].Z) == 0 || len(layers[0].In) == 0 {
		return nil
	}
	// Blossom b becomes b+1 here, and 0 is the whole graph.
	l, count := layers[0], len(layers[0].Z)+1
	n := &nest{in: make([]int32, g.in.N), parent: make([]int32, count), depth: make([]int32, count), skip: make([]int32, count), reliefs: make([]relief, count)}
	for b := count - 1; b > 0; b-- {
		p := l.Parent[b-1] + 1
		n.parent[b], n.depth[b], n.skip[b] = p, n.depth[p]+1, p
		if next := n.skip[p]; n.depth[p]-n.depth[next] == n.depth[next]-n.depth[n.skip[next]] {
			n.skip[b] = n.skip[next]
		}
		r := &n.reliefs[b]
		r.exact.Lsh(r.exact.SetInt64(l.Z[b-1]), uint(l.Shift-shift)) // twice Z, in halves of a unit
		r.exact.Add(&r.exact, &n.reliefs[p].exact)
		r.float = decimal.FromBinary(&r.exact, shift, g.in.Exp()).Float64()
	}
	for seat, v := range g.owner {
		if b := l.In[seat] + 1; int32(seat) == g.first[v] {
			n.in[v] = b
		} else {
			n.in[v] = n.meet(n.in[v], b)
		}
	}
	return n
}

// meet returns the smallest blossom that holds a and b.
func (n *nest) meet(a, b int32) int32 {
	if n.depth[a] < n.depth[b] {
		a, b = b, a
	}
	for n.depth[a] > n.depth[b] {
		if n.depth[n.skip[a]] >= n.depth[b] {
			a = n.skip[a]
		} else {
			a = n.parent[a]
		}
	}
	for a != b {
		if n.skip[a] != n.skip[b] {
			a, b = n.skip[a], n.skip[b]
		} else {
			a, b = n.parent[a], n.parent[b]
		}
	}
	return a
}

// shared returns the relief of a pair of vertices, or nil if there is no nest.
func (n *nest) shared(u, v int32) *relief {
	if n == nil {
		return nil
	}
	return &n.reliefs[n.meet(n.in[u], n.in[v])]
}
