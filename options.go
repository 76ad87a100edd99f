package dimer

import (
	"fmt"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/paper"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/solve"
)

// A Method is an algorithm for [Solve].
type Method int

// The methods.
const (
	// Exact is the tuned primal-dual blossom engine.
	Exact Method = iota
	// Bootstrap is the BP-Bootstrap-Contract-Repeat heuristic of Chertkov, Gelfand
	// and Shin. It never expands a blossom, so it may miss the optimum.
	Bootstrap
	// BP contracts and expands blossoms, and solves every relaxation by message
	// passing. It is as exact as Exact.
	BP
)

// String returns the name of the constant, in lower case.
func (m Method) String() string { return enumName("Method", int(m), "exact", "bootstrap", "bp") }

// An LP is an algorithm for the relaxation.
type LP int

// The algorithms for the relaxation.
const (
	Flow     LP = iota // shortest augmenting paths
	Messages           // min-sum message passing
)

// String returns the name of the constant, in lower case.
func (l LP) String() string { return enumName("LP", int(l), "flow", "messages") }

// A Match says which matchings compete.
type Match int

// The kinds of Match.
const (
	Perfect Match = iota // those that cover every vertex
	Maximum              // those with the most pairs
	Any                  // those of any size
	Exactly              // those with Options.Pairs pairs
)

// String returns the name of the constant, in lower case.
func (m Match) String() string {
	return enumName("Match", int(m), "perfect", "maximum", "any", "exactly")
}

// enumName returns the name of a value, or a form such as "Match(7)" if it has none.
func enumName(kind string, value int, names ...string) string {
	if value < 0 || value >= len(names) {
		return fmt.Sprintf("%s(%d)", kind, value)
	}
	return names[value]
}

// Options tune [Solve] and [Relax]. The zero value asks for the cheapest perfect
// matching, by the Exact method, on all cores.
type Options struct {
	Method Method
	// LP picks what solves each relaxation, for Relax and the Bootstrap method.
	LP LP

	Match Match
	// Pairs is the size of the matching when Match is Exactly.
	Pairs int
	// Maximize asks for the dearest matching in place of the cheapest.
	Maximize bool

	// Capacity, if not nil, has the most pairs that each vertex may be in. Under Perfect it
	// must be in just so many. No pair is made twice.
	Capacity []int
	// Ratio, if positive, gives that capacity to the smaller of two sides, or to the first
	// if they are equal. Perfect then fills that side, and may leave some of the other out.
	Ratio int
	// UnmatchedCost, which needs Any, is what each vertex left out worsens the total by.
	// With capacities, it is charged for each place left empty.
	UnmatchedCost *Number
	// Bottleneck makes the worst pair as good as can be, and only then the total.
	Bottleneck bool

	// Threads caps the cores used; 0 means all. It never changes the result.
	Threads int
	// Seed draws the lots that break ties in message passing.
	Seed uint64

	// Progress, if set, is told now and then how much of the work is done. The
	// total is 0 where it is unknown. Calls never overlap.
	Progress func(done, total int64)
	// Trace, if set, is told of each round of Bootstrap and BP.
	Trace func(Round)
}

func (o *Options) check() error {
	switch {
	case o.Method < Exact || o.Method > BP:
		return fault.Invalid("unknown method %d", o.Method)
	case o.LP < Flow || o.LP > Messages:
		return fault.Invalid("unknown algorithm %d for the relaxation", o.LP)
	case o.Match < Perfect || o.Match > Exactly:
		return fault.Invalid("unknown kind of matching %d", o.Match)
	case o.Pairs < 0 || o.Pairs > 0 && o.Match != Exactly:
		return fault.Invalid("%d pairs: the number must not be negative, and Match must be Exactly", o.Pairs)
	case o.Threads < 0:
		return fault.Invalid("%d threads", o.Threads)
	}
	return nil
}

func (o *Options) forSolve() solve.Options {
	problem := dual.Problem{Match: dual.Match(o.Match), Pairs: o.Pairs, Maximize: o.Maximize}
	return solve.Options{Problem: problem, Threads: o.Threads, Progress: o.Progress}
}

func (o *Options) forPaper() paper.Options {
	p := paper.Options{Options: o.forSolve(), Messages: o.LP == Messages, Seed: o.Seed}
	if trace := o.Trace; trace != nil {
		p.Trace = func(r bootstrap.Round, value decimal.Decimal) {
			trace(Round{
				Number: r.Number, Vertices: r.Nodes, Edges: r.Edges, Value: Number(value),
				Contractions: r.Contractions, Expansions: r.Expansions, Sweeps: r.Sweeps, Fallback: r.Fallback,
			})
		}
	}
	return p
}

// A Round is one relaxation of Bootstrap or BP and what was done with it.
type Round struct {
	Number          int    // from 1
	Vertices, Edges int    // the size of the contracted graph; of a point set, its candidate edges
	Value           Number // the energy so far: the sum of the relaxations' values
	Contractions    int
	Expansions      int
	Sweeps          int
	Fallback        bool // the messages did not settle, and shortest paths solved it
}
