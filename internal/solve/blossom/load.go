package blossom

import (
	"context"
	"math"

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
	e.fill(g)
	if e.regions() > 1 && !e.isLocal() && e.renumber() {
		e.moveArcs()
	} else {
		e.eachRegion((*Engine).keepArcs)
	}
}

// LoadInOrder is Load for a graph that the caller has renumbered, so that
// neighbours have nearby numbers. Later calls know its vertex i as names[i].
func (e *Engine) LoadInOrder(g *graph.Graph, names []int32) {
	e.allocate(g)
	e.fill(g)
	e.eachRegion((*Engine).keepArcs)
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
	e.members, e.blossoms = resize(e.members, g.N), resize(e.blossoms, g.N)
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

// fill writes the arcs, vertex after vertex in the caller's order.
func (e *Engine) fill(g *graph.Graph) {
	e.starts = resize(e.starts, g.N+1)
	first := int32(0)
	for v := range g.N {
		e.starts[v] = first
		for i := range e.batches {
			c := &e.batches[i].cursors[v]
			*c, first = first, first+*c
		}
	}
	e.starts[g.N] = first
	e.eachBatch(g, (*Engine).writeArcs)
}

func (e *Engine) writeArcs(g *graph.Graph, s *batch) {
	cursors := s.cursors
	for i := s.from; i < s.to; i++ {
		if e.isLarge() && i%edgesLead == 0 && i+2*edgesLead <= s.to {
			prefetchPlaces(e.arcs, cursors, g.U[i+edgesLead:][:edgesLead])
			prefetchPlaces(e.arcs, cursors, g.V[i+edgesLead:][:edgesLead])
		}
		if u, v := g.U[i], g.V[i]; u != v {
			var cost int64
			if g.Cost != nil {
				cost = g.Cost[i]
			}
			e.setArc(cursors[u], v, cost)
			e.setArc(cursors[v], u, cost)
			cursors[u]++
			cursors[v]++
		}
	}
}

// eachRegion calls do for every region, on all threads.
func (e *Engine) eachRegion(do func(*Engine, region)) {
	if e.regions() == 1 {
		do(e, e.region(0)) // without the allocation that threads cost
		return
	}
	_ = par.For(context.Background(), e.Threads, e.regions(), func(_, i int) { do(e, e.region(i)) })
}

// keepArcs gives the vertices of a region their arcs where fill wrote them.
func (e *Engine) keepArcs(r region) {
	for v := r.from; v < r.to; v++ {
		e.vertices[v].first, e.vertices[v].last = e.starts[v], e.starts[v+1]
	}
}

// moveArcs puts the arcs into the engine's order of the vertices.
func (e *Engine) moveArcs() {
	ends := make([]int32, e.regions()+1)
	e.eachRegion(func(e *Engine, r region) {
		arcs := int32(0)
		for i, v := range e.names[r.from:r.to] {
			x := &e.vertices[int(r.from)+i]
			x.first, x.last, e.places[v] = e.starts[v], e.starts[v+1], r.from+int32(i)
			arcs += x.last - x.first
		}
		ends[1+r.from/regionSize] = arcs
	})
	for i := range e.regions() {
		ends[i+1] += ends[i]
	}
	arcs, wide := e.arcs, e.wide
	e.arcs, e.wide = resize[arc](nil, len(arcs)), resize[int64](nil, len(wide))
	e.eachRegion(func(e *Engine, r region) {
		first := ends[r.from/regionSize]
		next := first
		for v := r.from; v < r.to; v++ {
			x := &e.vertices[v]
			if len(wide) > 0 {
				copy(e.wide[next:], wide[x.first:x.last])
			}
			x.first, next = next, next+int32(copy(e.arcs[next:], arcs[x.first:x.last]))
			x.last = next
		}
		for i := first; i < next; i++ {
			e.arcs[i].to = e.places[e.arcs[i].to]
		}
	})
}
