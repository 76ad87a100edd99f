// Package planar tests whether a graph can be drawn in the plane without
// crossings, finds such a drawing, and orients it for Kasteleyn's method.
//
// The test is the left-right criterion of de Fraysseix and Rosenstiehl. It takes
// linear time in three depth-first passes, none of them recursive: orient.go
// orders the edges by how deeply their return paths nest, sides.go puts each back
// edge to the left or right of the tree, and embed.go reads off the drawing.
//
// Two searches go beyond the plane: torus.go draws a mesh on the torus, from the
// faces that tiling.go guesses, and extra.go finds the few edges that keep a graph
// from being planar.
package planar

import (
	"context"
	"errors"
	"fmt"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// ErrNotPlanar reports a graph that has no drawing without crossings.
var ErrNotPlanar = errors.New("the graph is not planar")

// An Embedding is a drawing, given by its faces. Edge e has two darts: 2e runs
// from U[e] to V[e], and 2e+1 runs back.
type Embedding struct {
	g *graph.Graph
	// Next is the dart that follows along the same face, and Face the number of
	// that face. Both are -1 for a self-loop. Each component has its own outer face.
	Next, Face []int32
	Faces      int
	tree       []bool // per edge: not crossed by the spanning forest of the faces
}

const none = -1

// Embed returns an embedding of g, which must have no parallel edges, or
// ErrNotPlanar. The embedding has been checked against Euler's formula.
func Embed(ctx context.Context, g *graph.Graph) (*Embedding, error) {
	edges := 0
	for e, u := range g.U {
		if u != g.V[e] {
			edges++
		}
	}
	if g.N > 2 && edges > 3*g.N-6 {
		return nil, ErrNotPlanar
	}
	t := newTester(g)
	if err := t.orient(ctx); err != nil {
		return nil, err
	}
	if err := t.chooseSides(ctx); err != nil {
		return nil, err
	}
	m, err := t.embed(ctx)
	if err != nil {
		return nil, err
	}
	// V − E + F = 2 in each component: a face for each edge outside the forest, and one more.
	want := edges
	for _, inTree := range m.tree {
		if inTree {
			want--
		}
	}
	for _, root := range t.roots {
		if t.adj.Start[root] < t.adj.Start[root+1] {
			want++
		}
	}
	if m.Faces != want {
		return nil, fmt.Errorf("internal error: the embedding has %d faces, and Euler's formula asks for %d", m.Faces, want)
	}
	return m, nil
}

// Kasteleyn returns an orientation, true where an edge runs from U to V, under
// which all perfect matchings have the same sign in the Pfaffian: each face, but
// for one in each component, has an odd number of darts that follow it.
func (m *Embedding) Kasteleyn() []bool {
	forward := make([]bool, len(m.g.U))
	// The edges outside the spanning forest form a spanning forest of the faces.
	// Peel its leaves, each of which has one edge left to mend its parity.
	type face struct {
		open, darts int32 // count and exclusive-or of the darts still undirected
		odd         bool
	}
	faces := make([]face, m.Faces)
	for d, f := range m.Face {
		switch {
		case f == none:
		case !m.tree[d/2]:
			faces[f].open++
			faces[f].darts ^= int32(d)
		case d%2 == 1:
			faces[f].odd = !faces[f].odd
		}
	}
	for i := range faces {
		for f := &faces[i]; f.open == 1; {
			d := f.darts
			forward[d/2] = (d%2 == 0) != f.odd
			beyond := &faces[m.Face[d^1]]
			*beyond = face{beyond.open - 1, beyond.darts ^ d ^ 1, beyond.odd != f.odd}
			f.open, f = 0, beyond
		}
	}
	return forward
}
