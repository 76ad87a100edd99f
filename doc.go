// Package dimer finds the cheapest perfect matching of any graph, and proves it.
//
// Build a [Graph] from edges, or from points with [NewPoints], and call [Solve].
// Costs are exact decimals of any size. A result is Optimal only once its
// [Certificate] has been checked, and [Verify] repeats that check on its own.
// [Options] selects other problems: the dearest matching, the largest, or one of
// a given size. A [Solver] solves again after edits, [SolveBest] ranks matchings,
// and [Relax] solves the linear relaxation.
//
// Package partition counts and samples matchings, package graphio reads and
// writes files, and package generate makes test graphs.
package dimer
