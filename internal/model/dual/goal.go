package dual

import "github.com/dimer-go/dimer/internal/model/decimal"

// A Goal widens a [Problem]. The zero value leaves it as it is.
type Goal struct {
	// Capacity, if not nil, has the most pairs that each vertex may be in. Under Perfect it
	// must be in just so many. No pair is made twice.
	Capacity []int32
	// Ratio, if positive, is the capacity of each vertex of the smaller of two sides, or of
	// the first if they are equal. Perfect then asks only that those be filled.
	Ratio int
	// UnmatchedCost, for Any, is what each place left empty worsens the total by.
	UnmatchedCost *decimal.Decimal
	// Bottleneck lets only those matchings compete whose worst pair is as good as can be.
	Bottleneck bool
}

// Evidence is what a proof holds for a [Goal], in place of its Mate and Barrier.
//
// The proof's layers may give a pair of the matching negative slack, since it cannot be
// made twice. They have blossoms only if no capacity exceeds 1.
type Evidence struct {
	Goal
	// Pairs is the matching. Each pair is two successive vertices.
	Pairs []int32
	// Size proves that Maximum can have no more pairs, or that a problem is infeasible.
	Size Cut
	// Floor, for a bottleneck, proves that the pairs better than the worst are too few.
	Floor Cut
	// Gadget, if not nil, is the graph that the proof's Mate and Layers are about.
	Gadget *Gadget
}

// A Cut limits the number of pairs. Those that touch Full are at most its capacity, and
// those within Spare at most its edges. The others touch a component of what is left, which
// takes at most half the sum of its capacity and its edges to Spare.
type Cut struct {
	Full, Spare []int32
}

// A Gadget turns capacities into a plain matching (Tutte, 1954). docs/certificates.md
// defines its graph.
type Gadget struct {
	// Seats names each vertex once for each pair that it may be in.
	Seats []int32
	// Pairs are those that the graph has edges for, each as two successive vertices.
	Pairs []int32
}
