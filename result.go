package dimer

import (
	"slices"

	"github.com/dimer-go/dimer/internal/solve"
)

// A Status says what is known of a [Result].
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"    // the matching is the best, and its certificate was checked
	Feasible   Status = "feasible"   // the matching is valid, but not proven the best
	Infeasible Status = "infeasible" // no such matching exists, and the witness was checked
	Unknown    Status = "unknown"    // the work ended without an answer
)

// String returns s as it is spelt in JSON.
func (s Status) String() string { return string(s) }

// A Result is the outcome of [Solve].
type Result struct {
	Status Status
	// Pairs is the matching, ordered by each pair's lower vertex, and Cost its sum.
	Pairs     []Pair
	Cost      Number
	Unmatched []int
	// Bound is the proven limit on the best cost: from below, or from above when
	// maximising. It is nil if none is known.
	Bound *Number
	// Tolerance is 0 unless costs were rounded: distances between points, or very
	// wide costs under Bootstrap. It then bounds what the rounding can change in the
	// cost of a matching, so an Optimal Cost is that near the true optimum.
	Tolerance Number
	// Capacity has that of each vertex under Options.Capacity or Options.Ratio. A vertex
	// may then be in several pairs, and is Unmatched only if it is in none.
	Capacity []int
	// Objective is Cost with the penalties of Options.UnmatchedCost, and nil without one.
	// Bound then limits the objective.
	Objective *Number
	// Worst is the cost of the worst pair under Options.Bottleneck, and otherwise nil.
	Worst *Number
	// Witness explains an Infeasible result. With capacities, a ratio or a bottleneck,
	// Shortage does so instead.
	Witness  *Witness
	Shortage *Shortage
	// Certificate proves an Optimal or Infeasible result to [Verify].
	Certificate *Certificate
	Stats       Stats
}

// A Pair is an edge of a matching.
type Pair struct {
	U, V int
	Edge int // which edge of the graph it is; -1 in a point set
	Cost Number
}

// A Witness shows that a matching cannot be large. Once Remove is taken out,
// each odd component must leave a vertex over, and each vertex of Remove can take
// only one of those. So every matching misses at least
// len(OddComponents) − len(Remove) vertices.
type Witness struct {
	Remove        []int
	OddComponents [][]int
}

// Stats count the work of a solver.
type Stats struct {
	LPs          int // relaxations solved
	Contractions int // blossoms formed
	Expansions   int // blossoms opened again
	Sweeps       int // batches of messages sent at once
	Fallbacks    int // relaxations that message passing handed to shortest paths
}

// A resultMemory holds a Result and what it points to, so that a Solver can reuse them.
type resultMemory struct {
	result      Result
	bound       Number
	certificate Certificate
}

// publish returns r, which may be nil, in the public types.
func (m *resultMemory) publish(r *solve.Result) *Result {
	if r == nil {
		return nil
	}
	pairs := m.result.Pairs[:0]
	m.result = Result{
		Status: Status(r.Status), Cost: Number(r.Cost), Unmatched: r.Unmatched,
		Tolerance: Number(r.Tolerance), Witness: (*Witness)(r.Witness), Stats: Stats(r.Stats),
		Objective: copyNumber(r.Objective), Worst: copyNumber(r.Worst), Shortage: (*Shortage)(r.Shortage), Capacity: widen(r.Capacity),
	}
	if r.Pairs != nil {
		m.result.Pairs = slices.Grow(pairs, max(1, len(r.Pairs))) // not nil, even if empty
	}
	for _, p := range r.Pairs {
		m.result.Pairs = append(m.result.Pairs, publicPair(p))
	}
	if r.Bound != nil {
		m.bound, m.result.Bound = Number(*r.Bound), &m.bound
	}
	if r.Certificate != nil {
		m.certificate, m.result.Certificate = Certificate{body: *r.Certificate}, &m.certificate
	}
	return &m.result
}

func publicPair(p solve.Pair) Pair {
	return Pair{U: int(p.U), V: int(p.V), Edge: int(p.Edge), Cost: Number(p.Cost)}
}
