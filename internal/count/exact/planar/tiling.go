package planar

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A tiling guesses the faces of a mesh: it lays short cycles, the shortest first,
// wherever they fit beside those already laid. The faces laid at a vertex form
// fans of darts, which must in the end close into one ring.
type tiling struct {
	g       *graph.Graph
	adj     graph.Adjacency
	out     []int32 // per slot of adj: the dart that leaves
	sides   []uint8 // per edge: the faces laid along it
	far     []int32 // per dart at the end of a fan: the dart at the other end
	missing []int32 // per vertex: the corners still open
	faces   [][]int32

	from, seen, visited []int32 // of the search: per dart, per dart and per vertex
	queue               []int32
	stamp               int32
	work                int // darts that the searches may still look at
}

// searchEffort is the work allowed per edge. The hexagonal and kagome lattices take
// about 100; a graph that is no mesh is given up after some microseconds an edge.
const searchEffort = 600

func newTiling(g *graph.Graph) *tiling {
	darts := 2 * len(g.U)
	t := &tiling{
		g: g, adj: g.Adjacency(), sides: make([]uint8, len(g.U)), far: make([]int32, darts),
		from: make([]int32, darts), seen: make([]int32, darts), visited: make([]int32, g.N), work: searchEffort * len(g.U),
	}
	t.missing = t.adj.Degrees()
	t.out = make([]int32, len(t.adj.Edge))
	for i, e := range t.adj.Edge {
		t.out[i] = 2 * e
		if g.U[e] == t.adj.To[i] {
			t.out[i]++
		}
	}
	for d := range t.far {
		t.far[d] = int32(d)
	}
	return t
}

// tailOf returns the vertex that a dart leaves.
func tailOf(g *graph.Graph, d int32) int32 {
	if d%2 == 0 {
		return g.U[d/2]
	}
	return g.V[d/2]
}

// cycle returns the darts of a shortest cycle through e that could be a face, or nil
// if it finds none of at most limit edges.
func (t *tiling) cycle(e int32, limit int) []int32 {
	t.stamp++
	t.queue = append(t.queue[:0], 2*e)
	for head, length := 0, 1; length <= limit && head < len(t.queue) && t.work > 0; length++ {
		for end := len(t.queue); head < end; head++ {
			d := t.queue[head]
			v := tailOf(t.g, d^1)
			if length == limit && v != t.g.U[e] {
				continue
			}
			leaving := t.out[t.adj.Start[v]:t.adj.Start[v+1]]
			t.work -= len(leaving)
			for _, next := range leaving {
				closesEarly := t.far[d^1] == next && t.missing[v] > 1
				if next == d^1 || t.sides[next/2] == 2 || closesEarly || t.seen[next] == t.stamp {
					continue
				}
				if next == 2*e {
					return t.trace(d, next)
				}
				t.seen[next], t.from[next] = t.stamp, d
				t.queue = append(t.queue, next)
			}
		}
	}
	return nil
}

// trace returns the walk that the search took from first to last, or nil if it
// passes a vertex twice.
func (t *tiling) trace(last, first int32) (darts []int32) {
	for d := last; t.visited[tailOf(t.g, d)] != t.stamp; d = t.from[d] {
		t.visited[tailOf(t.g, d)] = t.stamp
		darts = append(darts, d)
		if d == first {
			slices.Reverse(darts)
			return darts
		}
	}
	return nil
}

func (t *tiling) lay(face []int32) {
	t.faces = append(t.faces, face)
	for i, d := range face {
		a, b := t.far[d^1], t.far[face[(i+1)%len(face)]]
		t.far[a], t.far[b] = b, a
		t.sides[d/2]++
		t.missing[tailOf(t.g, d)]--
	}
}

// triangles returns the number of triangles on each edge.
func (t *tiling) triangles() []int32 {
	count, near := make([]int32, len(t.g.U)), filled(t.g.N)
	for u := range int32(t.g.N) {
		for _, v := range t.adj.Near(u) {
			near[v] = u
		}
		for i, v := range t.adj.Near(u) {
			if spare := len(t.adj.Near(u)) - len(t.adj.Near(v)); spare < 0 || spare == 0 && u < v {
				continue // the edge is counted from its busier end
			}
			for _, x := range t.adj.Near(v) {
				if near[x] == u {
					count[t.adj.Edges(u)[i]]++
				}
			}
		}
	}
	return count
}

// complete lays faces until every edge has two, and reports whether it got there.
func (t *tiling) complete(ctx context.Context) bool {
	// A triangle that encloses something is no face. All its edges lie on a third
	// triangle, so such edges wait until the true faces have been laid.
	var open, crowded []int32
	for e, count := range t.triangles() {
		if count > 2 {
			crowded = append(crowded, int32(e))
		} else {
			open = append(open, int32(e))
		}
	}
	open = append(open, crowded...)
	for limit := 3; len(open) > 0; limit += max(1, limit/4) {
		if t.work <= 0 || limit > 2*t.g.N || ctx.Err() != nil {
			return false
		}
		for _, e := range open {
			for t.sides[e] < 2 {
				face := t.cycle(e, limit)
				if face == nil {
					break
				}
				t.lay(face)
			}
		}
		open = slices.DeleteFunc(open, func(e int32) bool { return t.sides[e] == 2 })
	}
	return true
}

// orient turns the faces so that neighbours run along their edge in opposite
// directions, and returns the dart that follows each. On a one-sided surface that
// cannot be done, and some darts are left with none.
func (t *tiling) orient() (next []int32) {
	beside := make([]int32, len(t.g.U)) // the exclusive-or of an edge's two faces
	for f, face := range t.faces {
		for _, d := range face {
			beside[d/2] ^= int32(f)
		}
	}
	next = filled(2 * len(t.g.U))
	reached := make([]bool, len(t.faces))
	reached[0] = true
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		face := t.faces[queue[0]]
		if slices.ContainsFunc(face, func(d int32) bool { return next[d] != none }) {
			slices.Reverse(face)
			for i := range face {
				face[i] ^= 1
			}
		}
		for i, d := range face {
			next[d] = face[(i+1)%len(face)]
			if f := beside[d/2] ^ queue[0]; !reached[f] {
				reached[f] = true
				queue = append(queue, f)
			}
		}
	}
	return next
}
