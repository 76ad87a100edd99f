// Package graph holds the flat arrays that the engines work on.
package graph

// A Graph is a list of edges over the vertices 0 to N-1. Edges may be parallel.
// Engines ignore an edge from a vertex to itself, and change none of the slices.
type Graph struct {
	N    int
	U, V []int32
	Cost []int64 // nil where only the structure matters
}

// Add appends an edge.
func (g *Graph) Add(u, v int32, cost int64) {
	g.U, g.V, g.Cost = append(g.U, u), append(g.V, v), append(g.Cost, cost)
}

// Other returns the end of edge e that is not v.
func (g *Graph) Other(e, v int32) int32 { return g.U[e] ^ g.V[e] ^ v }

// An Adjacency lists the edges at each vertex: those of v occupy the slots
// Start[v] to Start[v+1]-1, in the order of the edge list.
type Adjacency struct {
	Start []int32
	To    []int32 // the far end
	Edge  []int32 // the index in the edge list
}

// Adjacency returns the adjacency arrays of g, without self-loops.
func (g *Graph) Adjacency() Adjacency {
	start := make([]int32, g.N+2)
	for e, u := range g.U {
		if v := g.V[e]; u != v {
			start[u+2]++
			start[v+2]++
		}
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	a := Adjacency{Start: start[:g.N+1], To: make([]int32, start[g.N+1]), Edge: make([]int32, start[g.N+1])}
	for e, u := range g.U {
		if v := g.V[e]; u != v {
			i, j := start[u+1], start[v+1]
			a.To[i], a.Edge[i], a.To[j], a.Edge[j] = v, int32(e), u, int32(e)
			start[u+1], start[v+1] = i+1, j+1
		}
	}
	return a
}

// Near returns the neighbours of v.
func (a *Adjacency) Near(v int32) []int32 { return a.To[a.Start[v]:a.Start[v+1]] }

// Edges returns the edges at v, in the order of [Adjacency.Near].
func (a *Adjacency) Edges(v int32) []int32 { return a.Edge[a.Start[v]:a.Start[v+1]] }

// Degrees returns the number of edges at each vertex.
func (a *Adjacency) Degrees() []int32 {
	degree := make([]int32, len(a.Start)-1)
	for v := range degree {
		degree[v] = a.Start[v+1] - a.Start[v]
	}
	return degree
}

// Search lists the vertices breadth first from root, through those of level 0, and
// gives them levels from 1. The list overwrites found, which may be nil.
func (a *Adjacency) Search(root int32, level, found []int32) []int32 {
	level[root] = 1
	found = append(found[:0], root)
	for i := 0; i < len(found); i++ {
		for _, u := range a.Near(found[i]) {
			if level[u] == 0 {
				level[u], found = level[found[i]]+1, append(found, u)
			}
		}
	}
	return found
}

// Places returns the index of each vertex in an order of them all.
func Places(order []int32) []int32 {
	place := make([]int32, len(order))
	for i, v := range order {
		place[v] = int32(i)
	}
	return place
}
