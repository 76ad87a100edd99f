package dimer

import "github.com/dimer-go/dimer/internal/model/fault"

// Errors of this package match one of these under [errors.Is], or the error of
// the context that ended the work.
var (
	// ErrInvalid reports a malformed graph, number, option or certificate file.
	ErrInvalid = fault.ErrInvalid
	// ErrInfeasible reports that no matching of the kind asked for exists.
	ErrInfeasible = fault.ErrInfeasible
	// ErrDeadEnd reports that the Bootstrap method contracted itself into a graph
	// with no perfect matching. The graph itself has one.
	ErrDeadEnd = fault.ErrDeadEnd
	// ErrLimit reports a problem beyond a stated limit of the method asked for.
	ErrLimit = fault.ErrLimit
	// ErrRejected reports a certificate that does not prove its claim.
	ErrRejected = fault.ErrRejected
)

// An InfeasibleError comes from a function that has no result in which to put the
// witness that there is no perfect matching. It matches [ErrInfeasible].
type InfeasibleError struct {
	Witness Witness // the checker has accepted it
	Cause   string
}

func (e *InfeasibleError) Error() string { return ErrInfeasible.Error() + ": " + e.Cause }

// Unwrap returns [ErrInfeasible].
func (e *InfeasibleError) Unwrap() error { return ErrInfeasible }
