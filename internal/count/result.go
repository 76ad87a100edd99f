package count

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/count/bethe"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// ErrFrozen reports a Bethe minimum on the boundary of the polytope.
var ErrFrozen error = frozenError{}

type frozenError struct{}

func (frozenError) Error() string { return "the minimum is frozen" }
func (frozenError) Unwrap() error { return fault.ErrLimit }

// A WeightError reports an edge of the instance whose cost gives no weight.
type WeightError struct {
	Edge  int
	Cause string
}

func (e *WeightError) Error() string { return e.Cause }

// A Kind says how far to trust a result.
type Kind int

// The kinds, from the most trusted to the least.
const (
	KindExact Kind = iota
	KindEstimate
	KindApproximation
)

// A Source says how a result was found.
type Source struct {
	Kind       Kind
	Algorithm  string
	Degenerate bool
	Warning    string
	Mixing     *Mixing
}

// A Mixing says how well the Markov chains did, on the worst component.
type Mixing struct {
	Mixed                      bool
	EffectiveSamples, StdError float64
}

var byBP = Source{Kind: KindApproximation, Algorithm: "bp"}

// include accounts for one more component.
func (s *Source) include(other Source) {
	s.Kind, s.Degenerate = max(s.Kind, other.Kind), s.Degenerate || other.Degenerate
	if s.Warning != "" && !strings.Contains(s.Warning, other.Warning) {
		s.Warning += "; and: " + other.Warning
	}
	s.Warning = cmp.Or(s.Warning, other.Warning)
	if a, b := s.Mixing, other.Mixing; a != nil && b != nil {
		s.Mixing = &Mixing{a.Mixed && b.Mixed, min(a.EffectiveSamples, b.EffectiveSamples), max(a.StdError, b.StdError)}
	} else {
		s.Mixing = cmp.Or(a, b)
	}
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
	LogZ, LogLower, LogUpper, StdError float64

	Count *big.Int
	Bethe *Convergence
	Terms *Terms
}

// decline takes back the claim to be an estimate, and says why.
func (r *Result) decline(warning string) {
	r.Kind, r.Degenerate, r.StdError, r.Warning = KindApproximation, true, 0, warning
}

// refutes reports whether an estimate lies outside the bounds. It has then missed the
// matchings that matter, however small its error bar.
func (r *Result) refutes(logZ, stdError float64) bool {
	margin := 4*stdError + 1e-6 + 1e-12*math.Abs(r.LogLower)
	return logZ < r.LogLower-margin || logZ > r.LogUpper+margin
}

// roundingError is the least standard error of a log Z over n vertices.
func roundingError(n int, size float64) float64 { return 1e-13 * (float64(n) + math.Abs(size)) }

// Terms are the logarithms of the factors of the bootstrap identity.
type Terms struct{ LogZGamma, LogFactor, LogZBootstrapped float64 }

// newResult returns the result for the forced edges alone, to which parts are added.
func newResult(opts Options, feasible bool, logForced float64) *Result {
	r := &Result{Source: Source{Algorithm: reduction}, LogZ: logForced, Bethe: opts.convergence()}
	switch {
	case !feasible:
		r.LogZ, r.Count = math.Inf(-1), new(big.Int)
	case opts.Method == Bootstrap:
		r.Terms = &Terms{LogZGamma: r.LogZ}
	}
	r.LogLower, r.LogUpper = r.LogZ, r.LogZ
	return r
}

// add multiplies r by the Z of a part, whose own is that of its rescaled weights.
func (r *Result) add(other Result, shift float64) {
	r.include(other.Source)
	r.LogZ += other.LogZ + shift
	r.LogLower += other.LogLower + shift
	r.LogUpper += other.LogUpper + shift
	r.StdError = math.Hypot(r.StdError, other.StdError)
	if t := other.Terms; t != nil {
		r.Terms.LogZGamma += t.LogZGamma + shift
		r.Terms.LogFactor += t.LogFactor
		r.Terms.LogZBootstrapped += t.LogZBootstrapped
	}
}

// A Convergence describes the minimisations of the Bethe free energy so far.
type Convergence struct {
	Gamma               float64
	Converged           bool
	Residual            float64
	Sweeps, NewtonSteps int
}

func newConvergence(gamma float64) *Convergence { return &Convergence{Gamma: gamma, Converged: true} }

func (c *Convergence) include(residual float64, sweeps, newtonSteps int) {
	c.Residual, c.Sweeps, c.NewtonSteps = max(c.Residual, residual), max(c.Sweeps, sweeps), max(c.NewtonSteps, newtonSteps)
	c.Converged = c.Residual <= bethe.Converged
}
