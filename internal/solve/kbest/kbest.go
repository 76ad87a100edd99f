// Package kbest lists the largest matchings from the cheapest up, by the binary
// partition of Chegireddy and Hamacher ("Algorithms for finding K-best perfect
// matchings", 1987).
//
// The matchings are split into cells, each holding one that is listed already.
// The next to list is the cheapest runner-up of any cell. Its cell then splits on
// an edge that only the listed one uses. A runner-up lacks some edge of its cell's
// best, so it is found by probing: solving without each such edge in turn. A probe
// never gets cheaper in a smaller cell, so after the first cell most are skipped.
package kbest

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// An Oracle solves a graph some of whose edges are blocked.
type Oracle interface {
	// Block takes an edge out, or puts it back.
	Block(edge int32, blocked bool)
	// Cheapest returns the least cost of a matching as large as the first, if there is one.
	Cheapest(ctx context.Context) (cost decimal.Decimal, feasible bool, err error)
	// Matching returns the edges of a cheapest one, checked to be so at this cost.
	Matching(ctx context.Context, cost decimal.Decimal) ([]int32, error)
}

// A probe is an edge of a cell's best, with a lower bound on the cell's matchings
// that lack it.
type probe struct {
	edge  int32
	bound decimal.Decimal
}

type cell struct {
	blocked []int32
	best    []int32
	// probes leaves out the edges that every matching of the cell uses. Once the
	// cell is settled, the first is exact and gives the runner-up.
	probes []probe
}

type ranking struct {
	Oracle
	g       *graph.Graph
	adj     graph.Adjacency
	blocks  []int32 // per edge: how many reasons block it
	current []int32
}

// List returns the edges of the k cheapest largest matchings of g, in order, or of
// all if there are fewer. The graph has no parallel edges; the first matching
// and its cost are given. With an error it returns those found so far.
func List(ctx context.Context, g *graph.Graph, o Oracle, first []int32, cost decimal.Decimal, k int, progress func(found int)) ([][]int32, error) {
	r := ranking{Oracle: o, g: g, adj: g.Adjacency(), blocks: make([]int32, len(g.U))}
	list := [][]int32{first}
	fresh := []*cell{{best: first, probes: inherit(nil, first, cost)}}
	// No heap: the keys are decimals, and an insertion is nothing beside a cell's solves.
	var open []*cell // settled, with the cheapest runner-up last
	for len(list) < k {
		progress(len(list))
		for _, c := range fresh {
			if err := r.settle(ctx, c); err != nil {
				return list, err
			}
			if len(c.probes) > 0 {
				at, _ := slices.BinarySearchFunc(open, c, func(a, b *cell) int { return byBound(b.probes[0], a.probes[0]) })
				open = slices.Insert(open, at, c)
			}
		}
		if len(open) == 0 {
			break
		}
		with, without, err := r.split(ctx, open[len(open)-1])
		if err != nil {
			return list, err
		}
		list, open, fresh = append(list, without.best), open[:len(open)-1], []*cell{without, with}
	}
	return list, nil
}

func byBound(a, b probe) int { return a.bound.Cmp(b.bound) }

// enter blocks just the given edges.
func (r *ranking) enter(blocked []int32) {
	for _, e := range blocked {
		r.blocks[e]++
		if r.blocks[e] == 1 {
			r.Block(e, true)
		}
	}
	for _, e := range r.current {
		r.blocks[e]--
		if r.blocks[e] == 0 {
			r.Block(e, false)
		}
	}
	r.current = blocked
}

// settle probes a cell, lowest bound first, until no bound is below the cheapest.
func (r *ranking) settle(ctx context.Context, c *cell) error {
	r.enter(c.blocked)
	slices.SortStableFunc(c.probes, byBound)
	kept := c.probes[:0]
	for _, p := range c.probes {
		if len(kept) > 0 && byBound(p, kept[0]) >= 0 {
			kept = append(kept, p)
			continue
		}
		r.Block(p.edge, true)
		cost, feasible, err := r.Cheapest(ctx)
		r.Block(p.edge, false)
		if err != nil {
			return err
		}
		p.bound = cost
		if feasible {
			kept = append(kept, p)
			if byBound(p, kept[0]) < 0 {
				kept[0], kept[len(kept)-1] = p, kept[0]
			}
		}
	}
	c.probes = kept
	return nil
}

// split divides a settled cell on the edge that its runner-up lacks.
func (r *ranking) split(ctx context.Context, c *cell) (with, without *cell, err error) {
	edge, cost := c.probes[0].edge, c.probes[0].bound
	without = &cell{blocked: append(slices.Clone(c.blocked), edge)}
	r.enter(without.blocked)
	without.best, err = r.Matching(ctx, cost)
	if err != nil {
		return nil, nil, err
	}
	without.probes = inherit(c, without.best, cost)

	// An edge is forced by blocking the others at its ends: a matching without it could
	// then be larger. If the matchings are perfect, one end is enough.
	with = &cell{blocked: slices.Clone(c.blocked), best: c.best, probes: c.probes[1:]}
	rivals := r.adj.Edges(r.g.U[edge])
	if 2*len(c.best) < r.g.N {
		rivals = slices.Concat(rivals, r.adj.Edges(r.g.V[edge]))
	}
	for _, e := range rivals {
		if e != edge {
			with.blocked = append(with.blocked, e)
		}
	}
	return with, without, nil
}

// inherit returns the probes of a new cell inside parent, which may be nil, given
// its best and the cost of that.
func inherit(parent *cell, best []int32, cost decimal.Decimal) (probes []probe) {
	known := map[int32]*probe{}
	if parent != nil {
		for _, e := range parent.best {
			known[e] = nil
		}
		for i, p := range parent.probes {
			known[p.edge] = &parent.probes[i]
		}
	}
	for _, e := range best {
		if p, old := known[e]; !old {
			probes = append(probes, probe{e, cost})
		} else if p != nil {
			probes = append(probes, *p)
		}
	}
	return probes
}
