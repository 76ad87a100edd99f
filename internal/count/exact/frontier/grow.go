package frontier

import (
	"context"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// A rule says which vertex to sweep next. Most take the one that widens the
// frontier least, and differ in how they break ties.
type rule uint8

const (
	oldest   rule = iota // keeps a straight front on lattices
	newest               // finishes one branch of a tree-like graph before the next
	enclosed             // prefers many neighbours on the frontier; suits expanders
	levels               // goes by distance from the root first
	oneSide              // as oldest, but on a bipartite graph sweeps only the root's side
	rules
)

// A growth is one order in the making.
type growth struct {
	*search
	rule   rule
	root   int32
	status []status
	fresh  []int32 // unseen neighbours
	met    []int32 // when the vertex became a candidate, or its level; 0 before
	luck   []uint8
	heap   *heap.Indexed
	order  []int32
}

// grow builds an order, starting each component at the first root that lies in it.
func (s *search) grow(ctx context.Context, roots []int32, r rule, rng *rand.Rand) ([]int32, error) {
	g := growth{
		search: s, rule: r, status: make([]status, s.n), fresh: s.adj.Degrees(), met: make([]int32, s.n),
		luck: make([]uint8, s.n), heap: heap.NewIndexed(s.n), order: make([]int32, 0, s.n),
	}
	for v := range int32(s.n) {
		g.luck[v] = uint8(rng.Uint32())
	}
	for _, g.root = range roots {
		if g.status[g.root] == swept {
			continue
		}
		if r == levels {
			s.farthest(g.root, g.met)
		}
		for g.offer(g.root); g.heap.Len() > 0; {
			if len(g.order)%256 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			g.sweep(g.heap.Pop())
		}
	}
	return g.order, nil
}

func (g *growth) sweep(v int32) {
	wasUnseen := g.status[v] == unseen
	g.status[v] = swept
	g.order = append(g.order, v)
	if wasUnseen {
		g.reveal(v)
	}
	for _, u := range g.adj.Near(v) {
		if g.status[u] == unseen {
			g.status[u] = frontier
			g.offer(u)
			g.reveal(u)
		}
	}
}

// reveal tells the neighbours of v that it is no longer unseen.
func (g *growth) reveal(v int32) {
	for _, u := range g.adj.Near(v) {
		g.fresh[u]--
		if g.status[u] != swept {
			g.offer(u)
		}
	}
}

// offer makes v a candidate, or updates its rank.
func (g *growth) offer(v int32) {
	if g.met[v] == 0 || g.rule == newest {
		g.met[v] = int32(len(g.order)) + 1
	}
	const most = 1<<24 - 1
	widening := int64(min(g.fresh[v], most-1)) + 1
	if g.status[v] == frontier {
		widening--
	}
	met := int64(g.met[v])
	rank := widening<<31 | met
	switch g.rule {
	case newest:
		rank = widening<<31 | (int64(g.n) + 1 - met)
	case enclosed:
		rank = widening<<31 | int64(g.n-len(g.adj.Near(v))+int(g.fresh[v]))
	case levels:
		rank = met<<24 | widening
	case oneSide:
		if g.side[v] != g.side[g.root] && g.fresh[v] > 0 {
			rank = most<<31 | met
		}
	case oldest, rules:
	}
	g.heap.Set(v, rank<<8|int64(g.luck[v]))
}
