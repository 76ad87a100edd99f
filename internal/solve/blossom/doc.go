// Package blossom is the exact engine: Edmonds's primal-dual algorithm for the
// cheapest matching. docs/algorithm.md defines its terms, works an example, and
// lists its invariants and its stages.
//
// A search (search.go) grows alternating trees on one clock. It visits vertices
// (visit.go, scan.go), and grows, augments, contracts and expands (tree.go).
// Blossoms are stored so that no step costs their size or depth (nest.go, rim.go).
// stages.go decides which trees grow when.
//
// A vertex's dual includes those of the blossoms around it, as in
// [github.com/dimer-go/dimer/internal/model/dual.Layer]. So the slack of an edge
// between two nodes is its cost less the duals of its ends.
package blossom
