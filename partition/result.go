package partition

import (
	"math/big"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/count"
)

// ErrFrozen reports that the Bethe minimum has a belief of 1, or too near 1, where
// the loop series and the bootstrap identity divide by zero. Bootstrap always works
// with a Gamma of 0. The error also matches [dimer.ErrLimit].
var ErrFrozen error = count.ErrFrozen

// A WeightError reports an edge whose cost gives no weight. It matches
// [dimer.ErrInvalid].
type WeightError struct {
	Edge  int    // its number in the graph
	Cause string // names the edge by its ends
}

func (e *WeightError) Error() string { return e.Cause }

// Unwrap returns [dimer.ErrInvalid].
func (e *WeightError) Unwrap() error { return dimer.ErrInvalid }

// A Kind says how far to trust a result.
type Kind int

// The kinds, from the most trusted to the least.
const (
	KindExact         Kind = iota // true up to the rounding of floats
	KindEstimate                  // random, and right on average
	KindApproximation             // with an error that only proven bounds limit
)

func (k Kind) String() string { return nameOf("Kind", int(k), "exact", "estimate", "approximation") }

// A Source says how a result was found.
type Source struct {
	// Kind is that of the least trusted component.
	Kind Kind
	// Algorithm names the algorithms that the components needed, joined by "+":
	// "bootstrap", "bp", "frontier", "hafnian", "mcmc", "particles",
	// "permanent" and "pfaffian". It is "reduction" if none was needed.
	Algorithm string
	// Degenerate says that Monte Carlo was tried and cannot vouch for its result, which
	// is then only an approximation.
	Degenerate bool
	// Warning, unless empty, says why the result is less than the method promises: it is
	// degenerate, an estimate without an error bar, or an approximation that Auto chose.
	Warning string
	// Mixing is set if the Markov chains ran.
	Mixing *Mixing
}

// A Mixing says how well the Markov chains did, on the worst component.
type Mixing struct {
	// Mixed says that chains from scattered starts came to agree.
	Mixed bool
	// EffectiveSamples is the number of independent matchings that the run is worth.
	EffectiveSamples float64
	// StdError is the largest standard error of an edge's probability, as the run gives it.
	StdError float64
}

// A Size is the total weight of the matchings with some number of pairs.
type Size struct {
	Count *big.Int // nil unless the weights are whole
	Log   float64
}

func newSource(s count.Source) Source {
	return Source{Kind(s.Kind), s.Algorithm, s.Degenerate, s.Warning, (*Mixing)(s.Mixing)}
}

// A Result is a partition function.
type Result struct {
	Source
	// LogZ is log Z, or log Z_γ for the BP method. It is -Inf, by any method, if
	// there is no perfect matching.
	LogZ float64
	// Count is Z, if that is exact, the weights are whole and its digits could be
	// had at a modest cost. Otherwise it is nil.
	Count *big.Int
	// LogLower and LogUpper are proven bounds on the true log Z.
	LogLower, LogUpper float64
	// StdError is the standard error of LogZ for a KindEstimate, and otherwise 0.
	StdError float64
	// Bethe is set by the BP and Bootstrap methods.
	Bethe *Convergence
	// Terms is set by the Bootstrap method, unless Z is 0.
	Terms *Terms
	// Witness is set if Z is 0, and was checked. Edges of weight 0 count as absent.
	Witness *dimer.Witness
}

// A Convergence describes a minimisation of the Bethe free energy. Its numbers are
// the greatest over the components.
type Convergence struct {
	Gamma float64
	// Converged says that Residual is at most 1e-8.
	Converged bool
	// Residual bounds both the disagreement between the ends of any edge on its
	// belief, and each vertex's share of the duality gap.
	Residual float64
	// Sweeps counts rounds of messages. NewtonSteps counts the steps of the
	// interior-point method that takes over where those are slow.
	Sweeps, NewtonSteps int
}

// Terms are the logarithms of the factors of the bootstrap identity. They sum to
// log Z.
type Terms struct {
	LogZGamma        float64
	LogFactor        float64 // γ Σ log(1−β)
	LogZBootstrapped float64 // log Z for the weights β(1−β)^−γ
}

// A Pair is two vertices that one edge or more join.
type Pair struct{ U, V int }

func pairsOf(m *count.Model, edges []int32) []Pair {
	pairs := make([]Pair, len(edges))
	for i, e := range edges {
		pairs[i].U, pairs[i].V = m.Ends(e)
	}
	return pairs
}

// Probabilities are the chances that pairs are matched.
type Probabilities struct {
	Source
	// Pairs lists the joined vertices, in the order of their first edge. Parallel
	// edges make one pair; self-loops and edges of weight 0 make none.
	Pairs []Pair
	// P holds the probability of each pair. For the BP method it is the belief β.
	P []float64
	// Potentials holds the chemical potential μ of each vertex, for the BP method:
	// β(1−β)^−γ = w·exp((μ_u + μ_v)/T), where T is 1 if there is no temperature. It
	// is NaN at the ends of a forced edge.
	Potentials []float64
	// Bethe is set wherever a Bethe minimum was used.
	Bethe *Convergence
}

// Samples are independent random matchings.
type Samples struct {
	// Source has KindExact if each matching comes with a probability in proportion to
	// its weight, KindEstimate if they come from chains that mixed, and otherwise
	// KindApproximation.
	Source
	// Matchings lists the pairs of each, in the order of the graph's edges.
	Matchings [][]Pair
}

// A Series is the loop series Z = Z_BP·(1 + Σ r_C), or its first terms. The sum is
// over generalised loops: sets C of edges that touch no vertex exactly once. Forced
// and useless edges are in none.
type Series struct {
	LogZBP float64
	// Loops counts the terms, and Complete says that none was left out.
	Loops    int64
	Complete bool
	// Sum is 1 + Σ r_C. Terms differ in sign, and Rounding estimates the error that
	// this leaves in it.
	Sum, Rounding float64
	// LogZ is LogZBP + log Sum. It is NaN unless Sum exceeds Rounding.
	LogZ float64
	// BySize has the sizes that occur, ascending.
	BySize []LoopSize
	// Largest has the ten terms of greatest magnitude, descending.
	Largest []Loop
}

// A LoopSize is the share of the loops with one number of edges.
type LoopSize struct {
	Edges int
	Loops int64
	Sum   float64
}

// A Loop is one generalised loop and its term r_C.
type Loop struct {
	Pairs []Pair
	Term  float64
}
