package planar

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// ErrNoTorus reports that no drawing on the torus was found. There may be one.
var ErrNoTorus = errors.New("the graph is no mesh on a torus")

// A Torus is a drawing on the torus, with two closed curves that cut it open.
type Torus struct {
	Embedding
	// Seam has bit 0 set for the edges that one curve crosses, and bit 1 for the
	// other. Under the Kasteleyn orientation, two perfect matchings have the same
	// sign if the exclusive-or of Seam over their edges is the same.
	Seam []uint8
}

// EmbedTorus draws a connected simple graph on the torus, if its faces are its short
// cycles, as in a lattice. The faces are a guess, but the result has been checked,
// so that a wrong guess gives ErrNoTorus. It takes linear time.
func EmbedTorus(ctx context.Context, g *graph.Graph) (*Torus, error) {
	if len(g.U) <= g.N || len(g.U) > 3*g.N {
		return nil, ErrNoTorus
	}
	tiles := newTiling(g)
	if len(tiles.adj.Search(0, make([]int32, g.N), nil)) < g.N || !tiles.complete(ctx) {
		return nil, cmp.Or(ctx.Err(), ErrNoTorus)
	}
	t := &Torus{Embedding: Embedding{g: g, Next: tiles.orient()}}
	if !t.check() {
		return nil, ErrNoTorus
	}
	t.cutOpen()
	return t, nil
}

// check numbers the faces, and reports whether Next draws the connected graph on a
// torus. It trusts nothing of the search: Next must turn the darts of each vertex
// in one ring, which makes a two-sided surface, and then V − E + F must be 0.
func (t *Torus) check() bool {
	turn := make([]int32, len(t.Next))
	for d := range int32(len(turn)) {
		turn[d] = t.Next[d^1]
		if turn[d] == none || tailOf(t.g, turn[d]) != tailOf(t.g, d) {
			return false
		}
	}
	_, rings := orbits(turn)
	t.Face, t.Faces = orbits(t.Next)
	return rings == t.g.N && t.g.N-len(t.g.U)+t.Faces == 0
}

// orbits numbers the cycles of a permutation. Their count is -1 if it is none.
func orbits(next []int32) (orbit []int32, count int) {
	orbit = filled(len(next))
	for first := range int32(len(next)) {
		if orbit[first] != none {
			continue
		}
		d := first
		for ; orbit[d] == none; d = next[d] {
			orbit[d] = int32(count)
		}
		if d != first {
			return nil, -1
		}
		count++
	}
	return orbit, count
}

// cutOpen finds the shortest two curves through one face (Erickson and Whittlesey,
// 2005). Take a breadth-first tree of the faces, and from the edges that it does not
// cross a spanning tree of the vertices, deepest edges first. Two edges are left
// over, and each closes a curve in the tree of faces.
func (t *Torus) cutOpen() {
	edges := len(t.g.U)
	t.tree = slices.Repeat([]bool{true}, edges)
	entry, depth := filled(t.Faces), make([]int32, t.Faces) // entry is a dart of the face
	entry[t.Face[0]] = 0
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		for d, more := queue[0], true; more; d, more = t.Next[d], t.Next[d] != queue[0] {
			if f := t.Face[d^1]; entry[f] == none {
				entry[f], depth[f], t.tree[d/2] = d^1, depth[t.Face[d]]+1, false
				queue = append(queue, d^1)
			}
		}
	}
	var rest []int32
	length := make([]int32, edges)
	for e := range int32(edges) {
		if t.tree[e] {
			rest = append(rest, e)
			length[e] = depth[t.Face[2*e]] + depth[t.Face[2*e+1]]
		}
	}
	rest, _ = countingSort(rest, length, 0, 2*t.Faces)
	leader := filled(t.g.N)
	find := func(v int32) int32 {
		for leader[v] != none && leader[leader[v]] != none {
			leader[v] = leader[leader[v]]
			v = leader[v]
		}
		if leader[v] != none {
			return leader[v]
		}
		return v
	}
	t.Seam = make([]uint8, edges)
	curve := uint8(1)
	for _, e := range slices.Backward(rest) {
		if u, v := find(t.g.U[e]), find(t.g.V[e]); u != v {
			leader[u] = v
			continue
		}
		t.Seam[e] ^= curve
		for _, f := range t.Face[2*e : 2*e+2] {
			for ; depth[f] > 0; f = t.Face[entry[f]^1] {
				t.Seam[entry[f]/2] ^= curve
			}
		}
		curve *= 2
	}
}
