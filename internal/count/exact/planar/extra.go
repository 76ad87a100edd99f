package planar

import (
	"cmp"
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

const (
	// longestFace is the length up to which a cycle speaks for the edges on it.
	longestFace = 8
	// rivals is the number of edges near a misfit that are tried in its place: the
	// edges within two or three steps in a mesh.
	rivals = 40
	// misfitsPerEdge is how many sound edges one wrongly kept edge may push out
	// before the graph is taken for hopeless.
	misfitsPerEdge = 4
)

// ExtraEdges returns few edges without which the simple graph g is planar, or
// ErrNotPlanar if it finds no such set within the limit. The least set is NP-hard to
// find. This adds the edges one by one and leaves out the misfits; edges on short
// cycles go first, since those of a mesh lie on short cycles and stray ones seldom do.
func ExtraEdges(ctx context.Context, g *graph.Graph, limit int) ([]int32, error) {
	if limit < 1 || len(g.U)-limit > 3*g.N-6 {
		return nil, ErrNotPlanar
	}
	tiles := newTiling(g)
	var best []int32
	found := false
	for _, order := range byShortestCycle(tiles) {
		s := sieve{g: g, adj: tiles.adj, order: order}
		for _, careful := range []bool{false, true} {
			most := limit
			if !careful {
				most = misfitsPerEdge * (limit + 1)
			}
			extra, ok := s.run(ctx, most, careful)
			if !ok {
				break
			}
			if len(extra) <= limit {
				best, found, limit = extra, true, len(extra)-1
			}
			if limit < 1 {
				return best, ctx.Err()
			}
		}
	}
	if !found {
		return nil, cmp.Or(ctx.Err(), ErrNotPlanar)
	}
	return best, ctx.Err()
}

// byShortestCycle sorts the edges by the shortest cycle through them, and then
// breadth first, so that what has been added is rigid and a misfit shows at once. In
// a second order triangles rank with squares, for diagonals that stray across a grid.
func byShortestCycle(t *tiling) (orders [2][]int32) {
	level := make([]int32, t.g.N)
	var order []int32
	for root := range int32(t.g.N) {
		if level[root] == 0 {
			order = append(order, t.adj.Search(root, level, nil)...)
		}
	}
	place := graph.Places(order)
	edges, later, rank := make([]int32, len(t.g.U)), make([]int32, len(t.g.U)), make([]int32, len(t.g.U))
	for e, triangles := range t.triangles() {
		edges[e], later[e] = int32(e), max(place[t.g.U[e]], place[t.g.V[e]])
		rank[e] = 3
		if triangles == 0 {
			rank[e] = int32(cmp.Or(len(t.cycle(int32(e), longestFace)), longestFace+1))
		}
	}
	edges, _ = countingSort(edges, later, 0, t.g.N)
	orders[0], _ = countingSort(edges, rank, 0, longestFace+2)
	for e := range rank {
		rank[e] = max(rank[e], 4)
	}
	orders[1], _ = countingSort(edges, rank, 0, longestFace+2)
	return orders
}

// A sieve finds the misfits in an order of the edges.
type sieve struct {
	g       *graph.Graph
	adj     graph.Adjacency
	order   []int32
	dropped []bool
}

// run returns the edges that it left out, and false if they passed the limit. If
// careful, it drops whichever edge near a misfit lets it get the furthest.
func (s *sieve) run(ctx context.Context, limit int, careful bool) (extra []int32, ok bool) {
	s.dropped = make([]bool, len(s.order))
	for done := s.reach(ctx, 0); done < len(s.order); {
		if len(extra) == limit || ctx.Err() != nil {
			return nil, false
		}
		suspects := []int32{s.order[done]}
		if careful {
			suspects = s.around(suspects[0])
		}
		culprit := suspects[0]
		for _, e := range suspects {
			s.dropped[e] = true
			if done < len(s.order) && s.fits(ctx, done+1) {
				culprit, done = e, s.reach(ctx, done+1)
			}
			s.dropped[e] = false
		}
		s.dropped[culprit] = true
		extra = append(extra, culprit)
	}
	return extra, true
}

// around returns e and the nearest edges that have not been dropped.
func (s *sieve) around(e int32) []int32 {
	near := []int32{e}
	for i := 0; i < len(near); i++ {
		for _, f := range slices.Concat(s.adj.Edges(s.g.U[near[i]]), s.adj.Edges(s.g.V[near[i]])) {
			if len(near) == rivals {
				return near
			}
			if !s.dropped[f] && !slices.Contains(near, f) {
				near = append(near, f)
			}
		}
	}
	return near
}

// reach returns the length of the longest planar start of the order, which is known
// to be at least from. It gallops, since in a hopeless graph that is not much longer.
func (s *sieve) reach(ctx context.Context, from int) int {
	step := 1
	for from+step <= len(s.order) && s.fits(ctx, from+step) {
		from += step
		step *= 8
	}
	for beyond := min(from+step, len(s.order)+1); beyond-from > 1; {
		if middle := (from + beyond) / 2; s.fits(ctx, middle) {
			from = middle
		} else {
			beyond = middle
		}
	}
	return from
}

// fits reports whether the first edges of the order are planar, less those dropped.
func (s *sieve) fits(ctx context.Context, count int) bool {
	var start graph.Graph
	name := make([]int32, s.g.N) // from 1
	rename := func(v int32) int32 {
		if name[v] == 0 {
			start.N++
			name[v] = int32(start.N)
		}
		return name[v] - 1
	}
	for _, e := range s.order[:count] {
		if !s.dropped[e] {
			start.U = append(start.U, rename(s.g.U[e]))
			start.V = append(start.V, rename(s.g.V[e]))
		}
	}
	t := newTester(&start)
	return t.orient(ctx) == nil && t.chooseSides(ctx) == nil
}
