package blossom

import "github.com/dimer-go/dimer/internal/graph"

// renumberFrom is the number of vertices from which a graph outgrows the caches,
// so that giving neighbours nearby numbers pays.
const renumberFrom = 1 << 14

// Load gives the engine a graph, which it does not keep. Without costs, all are 0.
func (e *Engine) Load(g *graph.Graph) {
	e.names, e.places = e.names[:0], e.places[:0]
	if g.N >= renumberFrom {
		e.renumber(g)
	}
	e.loadArcs(g)
}

// LoadInOrder is Load for a graph that the caller has renumbered, so that
// neighbours have nearby numbers. Later calls know its vertex i as names[i].
func (e *Engine) LoadInOrder(g *graph.Graph, names []int32) {
	e.names, e.places = e.names[:0], e.places[:0]
	e.loadArcs(g)
	e.names, e.places = append(e.names, names...), resize(e.places, g.N)
	for i, v := range names {
		e.places[v] = int32(i)
	}
}

func (e *Engine) loadArcs(g *graph.Graph) {
	e.stats, e.warm = Stats{}, false
	e.vertices = resize(e.vertices, g.N)
	e.members = resize(e.members, g.N)
	e.blossoms = resize(e.blossoms, g.N)
	next := resize(e.scratch, g.N)
	e.scratch = next
	clear(next)
	for i, u := range g.U {
		if v := g.V[i]; u != v {
			next[u]++
			next[v]++
		}
	}
	total := int32(0)
	for i := range e.vertices {
		v := e.nameOf(int32(i))
		e.vertices[i] = vertex{first: total, last: total + next[v]}
		next[v], total = total, total+next[v]
	}
	e.arcs = resize(e.arcs, int(total))
	for i, u := range g.U {
		if v := g.V[i]; u != v {
			var cost int64
			if g.Cost != nil {
				cost = g.Cost[i]
			}
			e.arcs[next[u]], e.arcs[next[v]] = newArc(e.placeOf(v), cost), newArc(e.placeOf(u), cost)
			next[u]++
			next[v]++
		}
	}
}

// renumber puts the vertices in breadth-first order.
func (e *Engine) renumber(g *graph.Graph) {
	adj := g.Adjacency()
	names, places := resize(e.names, g.N)[:0], resize(e.places, g.N)
	for v := range places {
		places[v] = none
	}
	for root, i := 0, 0; i < g.N; i++ {
		if i == len(names) {
			for places[root] != none {
				root++
			}
			places[root], names = int32(i), append(names, int32(root))
		}
		v := names[i]
		for _, w := range adj.To[adj.Start[v]:adj.Start[v+1]] {
			if places[w] == none {
				places[w], names = int32(len(names)), append(names, w)
			}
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
