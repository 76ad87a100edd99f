// Package dual is the data that solvers hand to the checker. It has no code, so
// that the two share none.
package dual

// A Match says which matchings compete.
type Match uint8

// The kinds of Match.
const (
	Perfect Match = iota // those that cover every vertex
	Maximum              // those with the most pairs
	Any                  // all of them
	Exactly              // those with Problem.Pairs pairs
)

// A Problem says what is asked of a graph.
type Problem struct {
	Match Match
	Pairs int
	// Maximize asks for the dearest matching. Duals then refer to negated costs.
	Maximize bool
}

// A Layer is a set of vertex and blossom duals. Its integers count units of
// 2^Shift times the unit of the costs.
//
// The blossoms are odd vertex sets that form a forest. The slack of an edge uv is
//
//	cost − Y[u] − Y[v] + 2 Σ Z[B] over the blossoms B that hold both u and v.
//
// If no slack and no Z is negative, a matching that leaves k vertices out costs
// at least
//
//	Σ Y[v] − Σ Z[B]·(|B|−1) − k·max Y.
//
// If also no Y is positive, the first two terms bound matchings of every size.
type Layer struct {
	Shift  int
	Y      []int64 // per vertex
	In     []int32 // per vertex: the smallest blossom that holds it, or -1
	Z      []int64 // per blossom
	Parent []int32 // per blossom: the next larger one, which has a higher index, or -1
}

// A Proof is a solver's claim, with the evidence for it.
type Proof struct {
	Problem Problem
	// Infeasible claims that no matching of the size asked for exists. Barrier is
	// then the only evidence.
	Infeasible bool
	// Mate gives each vertex's partner, or -1. Of parallel edges, the best is meant.
	Mate []int32
	// The duals are the sum of the layers. Costs that an engine takes whole need one.
	Layers []Layer
	// Barrier is a Tutte–Berge set: if taking it out leaves q odd components,
	// every matching misses at least q − len(Barrier) vertices. It proves the size
	// for Maximum, and may be empty.
	Barrier []int32
	// Evidence is nil unless the problem has a goal.
	Evidence *Evidence
}
