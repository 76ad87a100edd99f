package blossom

import (
	"context"
	"math"
	"unsafe"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/graph"
)

const (
	edgesPerBatch = 1 << 16 // the least that is worth a thread
	maxBatches    = 4       // each costs a counter per vertex
)

// A batch is a run of the edge list, which one thread sorts by vertex. Each
// vertex's arcs end up in the order of the list, however that is shared out.
type batch struct {
	from, to int
	// cursors holds, for each vertex, either its degree in the batch or the place
	// for its next arc.
	cursors []int32
	arcs    int
	bits    int64 // set in any cost
}

// Load gives the engine a graph, which it does not keep. Without costs, all are 0.
func (e *Engine) Load(g *graph.Graph) {
	e.allocate(g)
	if e.regions() > 1 && len(e.arcs) > 0 {
		e.sortNeighbours(g)
	}
	e.fill(g)
}

// LoadInOrder is Load for a graph that the caller has renumbered, so that
// neighbours have nearby numbers. Later calls know its vertex i as names[i].
func (e *Engine) LoadInOrder(g *graph.Graph, names []int32) {
	e.allocate(g)
	e.fill(g)
	e.names, e.places = append(e.names, names...), resize(e.places, g.N)
	for i, v := range names {
		e.places[v] = int32(i)
	}
}

func (e *Engine) eachBatch(g *graph.Graph, do func(*Engine, *graph.Graph, *batch)) {
	if len(e.batches) == 1 {
		do(e, g, &e.batches[0]) // without the allocation that threads cost
		return
	}
	_ = par.For(context.Background(), e.Threads, len(e.batches), func(_, i int) { do(e, g, &e.batches[i]) })
}

// allocate sizes the arrays for g, and counts the degrees.
func (e *Engine) allocate(g *graph.Graph) {
	e.stats, e.warm, e.suggested = Stats{}, false, e.suggested[:0]
	e.names, e.places, e.wide = e.names[:0], e.places[:0], e.wide[:0]
	e.vertices = resize(e.vertices, g.N)
	e.pools = resize(e.pools, e.regions())
	if cap(e.members) < g.N { // not in huge pages, as these may stay untouched
		e.members, e.blossoms = make([]member, g.N), make([]blossom, g.N)
	}
	count := par.Workers(e.Threads, min(len(g.U)/edgesPerBatch, maxBatches))
	e.batches = resize(e.batches, count)
	for i := range e.batches {
		s := &e.batches[i]
		*s = batch{from: len(g.U) / count * i, to: len(g.U) / count * (i + 1), cursors: resize(s.cursors, g.N)}
	}
	e.batches[count-1].to = len(g.U)
	e.eachBatch(g, (*Engine).countDegrees)

	arcs, bits := 0, int64(0)
	for _, s := range e.batches {
		arcs, bits = arcs+s.arcs, bits|s.bits
	}
	e.arcs, e.costBits = resize(e.arcs, arcs), bits
	if bits > math.MaxInt32 {
		e.wide = resize(e.wide, arcs)
	}
}

func (*Engine) countDegrees(g *graph.Graph, s *batch) {
	degree, arcs, bits := s.cursors, 0, int64(0)
	clear(degree)
	for i := s.from; i < s.to; i++ {
		if u, v := g.U[i], g.V[i]; u != v {
			degree[u]++
			degree[v]++
			arcs += 2
		}
		if g.Cost != nil {
			bits |= g.Cost[i] ^ g.Cost[i]>>63
		}
	}
	s.arcs, s.bits = arcs, bits
}

// reserve turns the degrees of v into cursors from first on, and returns the end.
func (e *Engine) reserve(v, first int32) int32 {
	for i := range e.batches {
		c := &e.batches[i].cursors[v]
		*c, first = first, first+*c
	}
	return first
}

// fill writes the arcs, vertex after vertex in the engine's order.
func (e *Engine) fill(g *graph.Graph) {
	first := int32(0)
	for i := range e.vertices {
		x := &e.vertices[i]
		x.first, x.last = first, e.reserve(e.nameOf(int32(i)), first)
		first = x.last
	}
	e.eachBatch(g, (*Engine).writeArcs)
}

func (e *Engine) writeArcs(g *graph.Graph, s *batch) {
	cursors := s.cursors
	for i := s.from; i < s.to; i++ {
		if u, v := g.U[i], g.V[i]; u != v {
			var cost int64
			if g.Cost != nil {
				cost = g.Cost[i]
			}
			e.setArc(cursors[u], e.placeOf(v), cost)
			e.setArc(cursors[v], e.placeOf(u), cost)
			cursors[u]++
			cursors[v]++
		}
	}
}

// neighbours is the memory of the arcs, borrowed before they are written: its
// first half lists the neighbours of each vertex in the caller's order.
func (e *Engine) neighbours() []int32 { return unsafe.Slice(&e.arcs[0].to, 2*len(e.arcs)) }

// sortNeighbours lists the neighbours to renumber the vertices, and leaves the
// degrees as they were.
func (e *Engine) sortNeighbours(g *graph.Graph) {
	starts := make([]int32, g.N+1)
	for v := range int32(g.N) {
		starts[v+1] = e.reserve(v, starts[v])
	}
	e.eachBatch(g, (*Engine).writeNeighbours)
	e.renumber(starts, e.neighbours())
	for v, first := range starts[:g.N] {
		for i := range e.batches {
			c := &e.batches[i].cursors[v]
			*c, first = *c-first, *c
		}
	}
}

func (e *Engine) writeNeighbours(g *graph.Graph, s *batch) {
	cursors, neighbours := s.cursors, e.neighbours()
	for i := s.from; i < s.to; i++ {
		if u, v := g.U[i], g.V[i]; u != v {
			neighbours[cursors[u]], neighbours[cursors[v]] = v, u
			cursors[u]++
			cursors[v]++
		}
	}
}
