package blossom

import (
	"context"
	"os"
	"strconv"

	"github.com/dimer-go/dimer/internal/graph"
	"github.com/dimer-go/dimer/internal/par"
)

// regionSize is about as many vertices as fit in a core's own cache.
var regionSize = func() int {
	k, err := strconv.Atoi(os.Getenv("R"))
	if err != nil {
		return 1 << 14
	}
	return 1 << k
}()

// A region is a range of vertices, most of whose neighbours lie in it too.
type region struct{ from, to int32 }

func (s *state) regions() int { return max(1, (len(s.vertices)+regionSize-1)/regionSize) }

func (s *state) region(i int) region {
	return region{int32(i * regionSize), int32(min(len(s.vertices), (i+1)*regionSize))}
}

// Load gives the engine a graph, which it does not keep. Without costs, all are 0.
func (e *Engine) Load(g *graph.Graph) {
	e.loadArcs(g)
	if e.regions() == 1 {
		e.attach(e.region(0))
		return
	}
	e.renumber()
	_ = par.For(context.Background(), e.Threads, e.regions(), func(_, i int) { e.attach(e.region(i)) })
}

// LoadInOrder is Load for a graph that the caller has renumbered, so that
// neighbours have nearby numbers. Later calls know its vertex i as names[i].
func (e *Engine) LoadInOrder(g *graph.Graph, names []int32) {
	e.loadArcs(g)
	e.attach(region{0, int32(g.N)})
	e.names, e.places = append(e.names, names...), resize(e.places, g.N)
	for i, v := range names {
		e.places[v] = int32(i)
	}
}

// loadArcs sorts the arcs by the vertex that they leave, in the caller's numbering.
func (e *Engine) loadArcs(g *graph.Graph) {
	e.stats, e.warm = Stats{}, false
	e.names, e.places = e.names[:0], e.places[:0]
	e.vertices = resize(e.vertices, g.N)
	e.members = resize(e.members, g.N)
	e.blossoms = resize(e.blossoms, g.N)
	e.starts = resize(e.starts, g.N+2)
	starts := e.starts
	clear(starts)
	for i, u := range g.U {
		if v := g.V[i]; u != v {
			starts[u+2]++
			starts[v+2]++
		}
	}
	for v := 2; v < len(starts); v++ {
		starts[v] += starts[v-1]
	}
	e.arcs = resize(e.arcs, int(starts[g.N+1]))
	arcs, next := e.arcs, starts[1:]
	for i, u := range g.U {
		if v := g.V[i]; u != v {
			var cost int64
			if g.Cost != nil {
				cost = g.Cost[i]
			}
			arcs[next[u]], arcs[next[v]] = newArc(v, cost), newArc(u, cost)
			next[u]++
			next[v]++
		}
	}
}

// attach gives the vertices of a region their arcs, and renumbers the far ends.
func (e *Engine) attach(r region) {
	for i := r.from; i < r.to; i++ {
		v := e.nameOf(i)
		e.vertices[i].first, e.vertices[i].last = e.starts[v], e.starts[v+1]
	}
	if places := e.places; len(places) > 0 {
		for i := r.from; i < r.to; i++ {
			arcs := e.arcsOf(i)
			for k := range arcs {
				arcs[k].to = places[arcs[k].to]
			}
		}
	}
}

// renumber fills one region after another with a breadth-first ball, which grows
// from a neighbour of the oldest vertex that has one left.
func (e *Engine) renumber() {
	n := len(e.vertices)
	names, places := resize(e.names, n)[:0], resize(e.places, n)
	for v := range places {
		places[v] = none
	}
	var waiting fifo[int32] // the vertices that a full region left unscanned
	for root, next := int32(0), 0; len(names) < n; {
		var v int32
		switch {
		case next < len(names):
			v = names[next]
			next++
		case !waiting.empty():
			v = waiting.pop()
		default:
			for places[root] != none {
				root++
			}
			places[root], names = int32(len(names)), append(names, root)
			continue
		}
		before := len(names)
		arcs := e.arcs[e.starts[v]:e.starts[v+1]]
		for k := range arcs {
			if w := arcs[k].to; places[w] == none {
				places[w], names = int32(len(names)), append(names, w)
			}
		}
		if before/regionSize != len(names)/regionSize {
			waiting.items = append(waiting.items, names[next:]...)
			next = len(names)
		}
	}
	e.names, e.places = names, places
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
