// Package flow finds the cheapest matching between two sides whose vertices have
// capacities, by shortest augmenting paths. It makes no copies of a vertex, so a large
// capacity costs no memory.
//
// Each vertex has a dual, which is at most a ceiling: the price of a place left empty.
// The slack of an edge is its cost less the duals of its ends. A matching is the cheapest
// at that price if
//
//   - no chosen edge has positive slack, and no other has negative slack;
//   - every vertex with an empty place is at the ceiling.
//
// The first holds at all times. A search mends the second for one place, in O(m log m)
// steps at worst. Edges may be added between runs, so pricing can feed the engine.
package flow

import (
	"context"
	"math/big"
	"slices"
)

// An Engine holds a graph, its matching and its duals.
type Engine struct {
	vertices []vertex
	chosen   []bool // per edge
	hidden   int    // edges, which Forgo has added
	ceiling  integer
	dearest  integer // no cost is greater in size. It is even if they are, and so then are all duals

	pending queue
	seen    []int32
}

type vertex struct {
	dual       integer
	isRow      bool
	empty      int32 // places
	arcs, used []arc // all its edges, and the chosen ones

	// The shortest path that the present search has found: its length, and its last edge.
	seen     bool
	distance integer
	back     arc
}

// An arc is an edge as one of its ends sees it.
type arc struct {
	cost     integer
	to, edge int32
}

// New returns an engine without edges. It is quickest if the rows are the side with the
// lesser capacity. The ceiling and all costs must lie within ±2^CostBits.
func New(capacity []int32, isRow []bool, ceiling *big.Int) *Engine {
	e := &Engine{vertices: make([]vertex, len(capacity)), ceiling: fromBig(ceiling), dearest: integer{lo: 2}}
	for v := range e.vertices {
		e.vertices[v] = vertex{dual: e.ceiling, isRow: isRow[v], empty: capacity[v]}
	}
	return e
}

// Forgo leaves so many places of the rows empty, where that is cheapest. It must come
// before any edge. The places go to a further column, at a gain that no path can rival.
func (e *Engine) Forgo(places int32) {
	gain, sink := integer{hi: -1 << (CostBits + 32 - 64)}, int32(len(e.vertices))
	e.vertices = append(e.vertices, vertex{dual: e.ceiling, empty: places})
	for v := range sink {
		for k := int32(0); e.vertices[v].isRow && k < e.vertices[v].empty; k++ {
			e.insert(v, sink, gain)
		}
	}
	e.hidden = len(e.chosen)
}

// Insert adds an edge, which takes the next number.
func (e *Engine) Insert(row, column int32, cost *big.Int) {
	c := fromBig(cost)
	for _, size := range [...]integer{c, integer{}.minus(c)} {
		if e.dearest.less(size) {
			e.dearest = size
		}
	}
	e.insert(row, column, c)
}

// insert has the row give up as much of its dual as the edge needs, and the pairs that
// rested on it.
func (e *Engine) insert(row, column int32, cost integer) {
	r, a := &e.vertices[row], arc{cost, column, int32(len(e.chosen))}
	e.chosen, r.arcs = append(e.chosen, false), append(r.arcs, a)
	e.vertices[column].arcs = append(e.vertices[column].arcs, arc{a.cost, row, a.edge})
	slack := e.slack(row, a)
	if slack.hi >= 0 {
		return
	}
	r.dual = r.dual.plus(slack)
	for i := len(r.used) - 1; i >= 0; i-- {
		if (integer{}).less(e.slack(row, r.used[i])) {
			e.flip(row, r.used[i])
		}
	}
}

func (e *Engine) slack(v int32, a arc) integer {
	return a.cost.minus(e.vertices[v].dual).minus(e.vertices[a.to].dual)
}

// flip chooses an edge at v, or gives it up.
func (e *Engine) flip(v int32, a arc) {
	e.chosen[a.edge] = !e.chosen[a.edge]
	for range 2 {
		if x := &e.vertices[v]; e.chosen[a.edge] {
			x.used, x.empty = append(x.used, a), x.empty-1
		} else {
			x.used, x.empty = slices.DeleteFunc(x.used, func(b arc) bool { return b.edge == a.edge }), x.empty+1
		}
		v, a.to = a.to, v
	}
}

// Chosen reports whether an edge is in the matching.
func (e *Engine) Chosen(edge int) bool { return e.chosen[e.hidden+edge] }

// Dual sets z to the dual of v. A row that has forgone all its places rests on no pair, so
// it is given no more than those that have forgone some.
func (e *Engine) Dual(z *big.Int, v int) {
	x := &e.vertices[v]
	y := x.dual
	if e.hidden > 0 && x.isRow && len(x.arcs) > 0 {
		if slack := e.slack(int32(v), x.arcs[0]); slack.hi < 0 {
			y = y.plus(slack)
		}
	}
	y.toBig(z)
}

// Run finds the cheapest matching, with each empty place at the price of the ceiling.
func (e *Engine) Run(ctx context.Context) error {
	for _, rows := range [...]bool{true, false} {
		for v := range e.vertices {
			for x := &e.vertices[v]; x.isRow == rows && x.empty > 0 && x.dual.less(e.ceiling); {
				if err := ctx.Err(); err != nil {
					return err
				}
				e.search(int32(v))
			}
		}
	}
	return nil
}

// Fill finds the cheapest of the largest matchings, by raising the ceiling until no path
// can add a pair. It returns a cover that proves the size: each of its vertices is full,
// no pair lies within it, and every edge that it misses is chosen.
func (e *Engine) Fill(ctx context.Context) (cover []bool, err error) {
	for {
		if err := e.Run(ctx); err != nil {
			return nil, err
		}
		if cover := e.cover(); cover != nil {
			return cover, nil
		}
		rise := e.ceiling.plus(e.dearest)
		e.ceiling = e.ceiling.plus(rise)
		for v := range e.vertices { // The columns keep up, and no slack changes.
			if x := &e.vertices[v]; x.isRow {
				x.dual = x.dual.minus(rise)
			} else {
				x.dual = x.dual.plus(rise)
			}
		}
	}
}

// cover returns the columns that paths reach from rows with an empty place, and the rows
// that they do not; or nil if such a path can add a pair.
func (e *Engine) cover() []bool {
	reached, found := make([]bool, len(e.vertices)), []int32(nil)
	for v := range e.vertices {
		if x := &e.vertices[v]; x.isRow && x.empty > 0 {
			reached[v], found = true, append(found, int32(v))
		}
	}
	for i := 0; i < len(found); i++ {
		x := &e.vertices[found[i]]
		if !x.isRow && x.empty > 0 {
			return nil
		}
		for _, a := range x.arcs {
			if e.chosen[a.edge] != x.isRow && !reached[a.to] {
				reached[a.to], found = true, append(found, a.to)
			}
		}
	}
	for v := range reached {
		reached[v] = reached[v] != e.vertices[v].isRow
	}
	return reached
}

// search is Dijkstra's algorithm from a vertex with an empty place. Its own side goes on
// by edges that are not chosen, and the other by those that are. It ends at an empty place
// on the other side, or when a vertex of its own reaches the ceiling and gives up a pair.
func (e *Engine) search(root int32) {
	side, end, length := e.vertices[root].isRow, root, e.ceiling.minus(e.vertices[root].dual)
	e.pending, e.seen = append(e.pending[:0], entry{vertex: root}), append(e.seen[:0], root)
	e.vertices[root].seen, e.vertices[root].distance = true, integer{}
	for len(e.pending) > 0 && e.pending[0].distance.less(length) {
		next := e.pending.pop()
		x := &e.vertices[next.vertex]
		if next.distance != x.distance {
			continue
		}
		own, arcs := x.isRow == side, x.used
		if own {
			arcs = x.arcs
		}
		for _, a := range arcs {
			y, slack := &e.vertices[a.to], e.slack(next.vertex, a)
			distance := x.distance.minus(slack)
			if own {
				distance = x.distance.plus(slack)
			}
			if !distance.less(length) || y.seen && !distance.less(y.distance) || own && e.chosen[a.edge] {
				continue
			}
			if !y.seen {
				e.seen = append(e.seen, a.to)
			}
			y.seen, y.distance, y.back = true, distance, arc{a.cost, next.vertex, a.edge}
			e.pending.push(entry{distance, a.to})
			if own && y.empty > 0 {
				end, length = a.to, distance
			} else if capped := distance.plus(e.ceiling).minus(y.dual); !own && capped.less(length) {
				end, length = a.to, capped
			}
		}
	}
	e.shiftDuals(side, length)
	for v := end; v != root; v = e.vertices[v].back.to {
		e.flip(v, e.vertices[v].back)
	}
}

// shiftDuals makes the paths of a search tight, up to a length.
func (e *Engine) shiftDuals(side bool, length integer) {
	for _, v := range e.seen {
		x := &e.vertices[v]
		x.seen = false
		switch lead := length.minus(x.distance); {
		case lead.hi < 0:
		case x.isRow == side:
			x.dual = x.dual.plus(lead)
		default:
			x.dual = x.dual.minus(lead)
		}
	}
}
