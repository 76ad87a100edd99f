//go:build !purego

package blossom

// These ask for memory, and do not wait for it.

//go:noescape
func prefetchVertex(x *vertex)

// prefetchArcs asks for the first and the last of some arcs.
//
//go:noescape
func prefetchArcs(arcs []arc)

// prefetchEnds asks for the vertices that arcs lead to, given the first of all vertices.
//
//go:noescape
func prefetchEnds(first *vertex, arcs []arc)

// prefetchPlaces asks for the arcs at the cursors of some vertices.
//
//go:noescape
func prefetchPlaces(arcs []arc, cursors, vertices []int32)
