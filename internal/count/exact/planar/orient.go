package planar

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A tester holds the state of the three passes. The first directs tree edges away
// from the root and back edges towards it.
type tester struct {
	g     *graph.Graph
	adj   graph.Adjacency // after the first pass, only the edges that leave each vertex
	roots []int32

	height, parent []int32 // per vertex: depth in the tree, and the edge from above

	tail      []int32 // per edge: where it starts; none until directed
	low, low2 []int32 // the two lowest heights that its return edges reach
	nesting   []int32 // edges with higher values lie inside those with lower
	lowEdge   []int32 // a return edge that reaches low
	ref       []int32 // the edge that its side is relative to
	flipped   []bool  // on the other side from ref; without ref, on the left
	bottom    []int32 // the size of the stack when the edge was entered
	stack     []conflict
}

func filled(n int) []int32 { return slices.Repeat([]int32{none}, n) }

func newTester(g *graph.Graph) *tester {
	n, m := g.N, len(g.U)
	return &tester{
		g: g, adj: g.Adjacency(), height: filled(n), parent: filled(n), tail: filled(m), low: filled(m), low2: filled(m),
		nesting: filled(m), lowEdge: filled(m), ref: filled(m), flipped: make([]bool, m), bottom: filled(m),
	}
}

func (t *tester) head(e int32) int32 { return t.g.Other(e, t.tail[e]) }

// walk searches depth first from root. It calls enter for each edge listed at a
// vertex, descends if that is then the parent edge of its far end, and calls
// leave when it is done with the edge. next is the position in each list.
func (t *tester) walk(ctx context.Context, root int32, next []int32, enter func(v, e int32), leave func(v, e int32) bool) error {
	for v, moves := root, 0; ; moves++ {
		if moves%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		var e int32
		switch {
		case next[v] < t.adj.Start[v+1]:
			e = t.adj.Edge[next[v]]
			next[v]++
			enter(v, e)
			if w := t.g.Other(e, v); t.parent[w] == e {
				v = w
				continue
			}
		case v == root:
			return nil
		default:
			e = t.parent[v]
			v = t.tail[e]
		}
		if !leave(v, e) {
			return ErrNotPlanar
		}
	}
}

// walkAll walks from every root.
func (t *tester) walkAll(ctx context.Context, enter func(v, e int32), leave func(v, e int32) bool) error {
	next := slices.Clone(t.adj.Start)
	for _, root := range t.roots {
		if err := t.walk(ctx, root, next, enter, leave); err != nil {
			return err
		}
	}
	return nil
}

// orient directs the edges and finds their low points and nesting.
func (t *tester) orient(ctx context.Context) error {
	next := slices.Clone(t.adj.Start)
	for root := range int32(t.g.N) {
		if t.height[root] == none {
			t.height[root], t.roots = 0, append(t.roots, root)
			if err := t.walk(ctx, root, next, t.direct, t.passUpLows); err != nil {
				return err
			}
		}
	}
	t.sortByNesting()
	return nil
}

func (t *tester) direct(v, e int32) {
	if t.tail[e] != none {
		return
	}
	t.tail[e], t.low[e], t.low2[e] = v, t.height[v], t.height[v]
	if w := t.head(e); t.height[w] == none {
		t.parent[w], t.height[w] = e, t.height[v]+1
	} else {
		t.low[e] = t.height[w]
	}
}

func (t *tester) passUpLows(v, e int32) bool {
	if t.tail[e] != v {
		return true
	}
	t.nesting[e] = 2*t.low[e] + 1
	if t.low2[e] < t.height[v] {
		t.nesting[e]++ // it returns to two heights, so it must go inside
	}
	switch up := t.parent[v]; {
	case up == none:
	case t.low[e] < t.low[up]:
		t.low[up], t.low2[up] = t.low[e], min(t.low[up], t.low2[e])
	case t.low[e] > t.low[up]:
		t.low2[up] = min(t.low2[up], t.low[e])
	default:
		t.low2[up] = min(t.low2[up], t.low2[e])
	}
	return true
}

// sortByNesting lists the edges that leave each vertex by rising nesting, which
// lies within ±2N, in two stable counting sorts.
func (t *tester) sortByNesting() {
	edges := make([]int32, 0, len(t.tail))
	for e, v := range t.tail {
		if v != none {
			edges = append(edges, int32(e))
		}
	}
	edges, _ = countingSort(edges, t.nesting, -2*t.g.N, 2*t.g.N+1)
	t.adj.Edge, t.adj.Start = countingSort(edges, t.tail, 0, t.g.N)
	t.adj.To = nil
}

// countingSort sorts items by keys in [lo, hi), and returns where each key starts.
func countingSort(items, key []int32, lo, hi int) (sorted, start []int32) {
	start, sorted = make([]int32, hi-lo+2), make([]int32, len(items))
	for _, e := range items {
		start[int(key[e])-lo+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	for _, e := range items {
		at := &start[int(key[e])-lo+1]
		sorted[*at] = e
		*at++
	}
	return sorted, start[:hi-lo+1]
}
