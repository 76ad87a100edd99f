package price

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// largest returns the size of the candidates. With two sides it goes on from mate, a
// matching among them that it overwrites, or nil; and it leaves the barrier to extendPaths.
func (s *sizer) largest(ctx context.Context, wanted int, mate []int32) (*Size, error) {
	if s.isOne() {
		return largestOf(ctx, s.g, wanted)
	}
	if mate == nil {
		mate = slices.Repeat([]int32{-1}, s.g.N)
	}
	a := augmenter{Adjacency: s.g.Adjacency(), mate: mate, depth: make([]int32, s.g.N)}
	var free []int32
	for i := range int32(s.Rows) {
		if u := s.rowVertex(i); mate[u] < 0 {
			free = append(free, u)
		}
	}
	for ctx.Err() == nil && a.layer(free) {
		free = slices.DeleteFunc(free, a.augment)
	}
	return &Size{Mate: mate, Short: s.Rows-len(free) < wanted}, ctx.Err()
}

// An augmenter enlarges a matching between two sides, by many short paths at a time
// (Hopcroft and Karp, 1973).
type augmenter struct {
	graph.Adjacency
	mate  []int32
	depth []int32 // per row, from 1; 0 if it is out of reach or has been tried
	queue []int32
}

// layer gives the rows their depths from the free ones, and reports whether a path augments.
func (a *augmenter) layer(free []int32) (augments bool) {
	clear(a.depth)
	a.queue = append(a.queue[:0], free...)
	for _, u := range free {
		a.depth[u] = 1
	}
	for k := 0; k < len(a.queue); k++ {
		u := a.queue[k]
		for _, v := range a.Near(u) {
			if w := a.mate[v]; w < 0 {
				augments = true
			} else if a.depth[w] == 0 {
				a.depth[w], a.queue = a.depth[u]+1, append(a.queue, w)
			}
		}
	}
	return augments
}

// augment gives row u another column, along ever deeper rows, and reports whether it could.
func (a *augmenter) augment(u int32) bool {
	next := a.depth[u] + 1
	a.depth[u] = 0
	for _, v := range a.Near(u) {
		if w := a.mate[v]; w < 0 || a.depth[w] == next && a.augment(w) {
			a.mate[u], a.mate[v] = v, u
			return true
		}
	}
	return false
}
