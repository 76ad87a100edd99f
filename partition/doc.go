// Package partition counts perfect matchings.
//
// Give each edge a weight w. The partition function Z is the sum, over all
// perfect matchings, of the product of their weights; with every weight 1 it is
// their number. [Count] finds Z, [Marginals] the probability of each edge, and
// [Sample] draws matchings. [Loops] sums the loop series that corrects belief
// propagation. [Hafnian] and [Permanent] take a dense matrix in place of a graph.
//
// Every result says whether it is exact, an unbiased estimate or an
// approximation. Logarithms are natural. Errors match those of package dimer
// under [errors.Is], or the error of the context that ended the work.
package partition
