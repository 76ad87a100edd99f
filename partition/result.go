package partition

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/dimer-go/dimer"
)

// ErrFrozen reports that the Bethe minimum has a belief of 1, or too near 1, where
// the loop series and the bootstrap identity divide by zero. Bootstrap always works
// with a Gamma of 0. The error also matches [dimer.ErrLimit].
var ErrFrozen error = frozenError{}

type frozenError struct{}

func (frozenError) Error() string { return "the minimum is frozen" }
func (frozenError) Unwrap() error { return dimer.ErrLimit }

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

func (k Kind) String() string {
	if names := [...]string{"exact", "estimate", "approximation"}; k >= 0 && int(k) < len(names) {
		return names[k]
	}
	return fmt.Sprintf("Kind(%d)", int(k))
}

// A Source says how a result was found.
type Source struct {
	// Kind is that of the least trusted component.
	Kind Kind
	// Algorithm names the algorithms that the components needed, joined by "+":
	// "bootstrap", "bp", "frontier", "hafnian", "particles", "permanent",
	// "perturbation" and "pfaffian". It is "reduction" if none was needed.
	Algorithm string
	// Degenerate says that Monte Carlo was tried and a few particles took all the
	// weight, so that the result is only an approximation.
	Degenerate bool
}

// include accounts for one more component.
func (s *Source) include(other Source) {
	s.Kind, s.Degenerate = max(s.Kind, other.Kind), s.Degenerate || other.Degenerate
	if s.Algorithm == reduction {
		s.Algorithm = other.Algorithm
	} else if s.Algorithm != other.Algorithm {
		names := strings.Split(s.Algorithm+"+"+other.Algorithm, "+")
		slices.Sort(names)
		s.Algorithm = strings.Join(slices.Compact(names), "+")
	}
}

const reduction = "reduction"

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
