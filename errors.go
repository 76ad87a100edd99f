package dimer

import "errors"

// Errors of this package match one of these under [errors.Is], or the error of
// the context that ended the work.
var (
	// ErrInvalid reports a malformed graph, number, option or certificate file.
	ErrInvalid = errors.New("invalid input")
	// ErrInfeasible reports that no matching of the kind asked for exists.
	ErrInfeasible = errors.New("no such matching exists")
	// ErrDeadEnd reports that the Bootstrap method contracted itself into a graph
	// with no perfect matching. The graph itself has one.
	ErrDeadEnd = errors.New("the bootstrap method reached a dead end")
	// ErrLimit reports a problem beyond a stated limit of the method asked for.
	ErrLimit = errors.New("limit exceeded")
	// ErrRejected reports a certificate that does not prove its claim.
	ErrRejected = errors.New("the certificate does not hold")
)
