package blossom

import (
	"math"
	"unsafe"

	"github.com/dimer-go/dimer/internal/graph"
)

// regionSize is large enough that few vertices lie on a border, and small enough
// that a region stays in the caches.
const regionSize = 1 << 15

// A region is a range of vertices, most of whose neighbours lie in it too.
type region struct{ from, to int32 }

func (s *state) regions() int { return max(1, (len(s.vertices)+regionSize-1)/regionSize) }

func (s *state) region(i int) region {
	return region{int32(i * regionSize), int32(min(len(s.vertices), (i+1)*regionSize))}
}

// Load gives the engine a graph, which it does not keep. Without costs, all are 0.
func (e *Engine) Load(g *graph.Graph) {
	e.allocate(g)
	if e.regions() > 1 {
		e.renumber(g)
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

// allocate sizes the arrays for g, and counts the degrees.
func (e *Engine) allocate(g *graph.Graph) {
	e.stats, e.warm = Stats{}, false
	e.names, e.places, e.wide = e.names[:0], e.places[:0], e.wide[:0]
	e.vertices = resize(e.vertices, g.N)
	if cap(e.members) < g.N { // not in huge pages, as these may stay untouched
		e.members, e.blossoms = make([]member, g.N), make([]blossom, g.N)
	}
	e.pools, e.cursors = resize(e.pools, e.regions()), resize(e.cursors, g.N+1)
	degree, arcs := e.cursors, 0
	clear(degree)
	for i, u := range g.U {
		if v := g.V[i]; u != v {
			degree[u]++
			degree[v]++
			arcs += 2
		}
	}
	e.arcs = resize(e.arcs, arcs)
	var bits int64
	for _, c := range g.Cost {
		bits |= c ^ c>>63
	}
	if bits > math.MaxInt32 {
		e.wide = resize(e.wide, arcs)
	}
}

// fill writes the arcs of each vertex in turn. It takes the degrees in e.cursors.
func (e *Engine) fill(g *graph.Graph) {
	cursors, total := e.cursors, int32(0)
	for i := range e.vertices {
		v, x := e.nameOf(int32(i)), &e.vertices[i]
		last := total + cursors[v]
		x.first, x.last, cursors[v], total = total, last, total, last
	}
	for i, u := range g.U {
		if v := g.V[i]; u != v {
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

// renumber fills one region after another with a breadth-first ball, which grows
// from a neighbour of the oldest vertex that has one left. It takes the degrees in
// e.cursors, and leaves them there.
func (e *Engine) renumber(g *graph.Graph) {
	n, starts := g.N, e.cursors
	neighbours := e.listNeighbours(g)
	names, places := resize(e.names, n+1), resize(e.places, n)
	seen := make([]uint64, n/64+1)
	var waiting fifo[int32] // the vertices that a full region left unscanned
	for root, next, count, fetched := 0, 0, 0, 0; count < n; {
		var v int32
		switch {
		case next < count:
			// Loads in a row overlap their cache misses; those of the scan do not.
			if next >= fetched {
				fetched = min(count, next+64)
				for _, w := range names[next:fetched] {
					e.sink += neighbours[starts[w]] + neighbours[max(starts[w+1], 1)-1]
				}
			}
			v = names[next]
			next++
		case !waiting.empty():
			v = waiting.pop()
		default:
			for seen[root/64]>>(root%64)&1 == 1 {
				root++
			}
			seen[root/64] |= 1 << (root % 64)
			names[count] = int32(root)
			count++
			continue
		}
		before := count
		for _, w := range neighbours[starts[v]:starts[v+1]] {
			word := &seen[uint32(w)/64]
			names[count] = w
			count += int(^*word >> (uint32(w) % 64) & 1)
			*word |= 1 << (uint32(w) % 64)
		}
		if before/regionSize != count/regionSize {
			waiting.items, next = append(waiting.items, names[next:count]...), count
		}
	}
	for i, v := range names[:n] {
		places[v] = int32(i)
		starts[i] = starts[i+1] - starts[i]
	}
	e.names, e.places = names[:n], places
}

// listNeighbours sorts the far ends by vertex, and turns the degrees in e.cursors
// into the starts of the lists. The lists borrow the memory of the arcs, and have
// one entry to spare.
func (e *Engine) listNeighbours(g *graph.Graph) []int32 {
	ends := e.cursors
	for v := range g.N {
		ends[v+1] += ends[v]
	}
	if len(e.arcs) == 0 {
		return make([]int32, 1)
	}
	neighbours := unsafe.Slice(&e.arcs[0].to, 2*len(e.arcs))
	for i, u := range g.U {
		if v := g.V[i]; u != v {
			ends[u]--
			ends[v]--
			neighbours[ends[u]], neighbours[ends[v]] = v, u
		}
	}
	return neighbours
}

// nameOf returns the caller's number for the vertex at a place.
func (e *Engine) nameOf(place int32) int32 {
	if len(e.names) == 0 {
		return place
	}
	return e.names[place]
}

// placeOf returns where the engine keeps the caller's vertex v.
func (e *Engine) placeOf(v int32) int32 {
	if len(e.places) == 0 {
		return v
	}
	return e.places[v]
}
