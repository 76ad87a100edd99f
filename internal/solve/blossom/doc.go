// Package blossom is the exact engine: Edmonds's primal-dual algorithm for the
// cheapest matching. It follows Kolmogorov's Blossom V (2009) in growing many
// trees with lazy duals, and Higgott and Gidney's sparse blossom (2023) in driving
// them by one timeline of visits to vertices.
//
// On the sparse graphs of the benchmark it scans each vertex three to eight times.
// It has no such bound in general, and hard dense graphs take far more.
//
// A perfect matching is found in these passes:
//
//  1. Renumber the vertices into compact regions that fit the cache (regions.go,
//     load.go).
//  2. Give each vertex half its cheapest edge, and match greedily (start.go).
//  3. Within each region, on all threads, grow one tree at a time, giving up at a
//     border or after a budget of visits. The first trees work on the relaxation.
//     Repeat with larger budgets, and then without borders (stages.go).
//  4. Grow all the trees that are left at once, until they meet (stages.go).
//  5. Match the insides of the blossoms, and list the duals (extract.go).
//
// Passes 3 and 4 are the same search (search.go, visit.go), which grows, augments, contracts
// and expands (tree.go). Blossoms are stored so that neither their size nor their
// depth is paid for at each step (nest.go, rim.go). After edits (edit.go), passes 3
// to 5 go on from the last duals. Matchings that need not be perfect take pass 4
// alone, from equal duals.
//
// A vertex's dual here includes those of the blossoms around it, as in
// [github.com/dimer-go/dimer/internal/model/dual.Layer]. So the slack of an edge between
// two nodes is its cost less the duals of its ends.
package blossom
