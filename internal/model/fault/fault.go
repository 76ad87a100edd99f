// Package fault holds the errors that package dimer exports and documents, so that
// the layers below it can return them.
package fault

import (
	"errors"
	"fmt"
)

// Each of these is the error of the same name in package dimer.
var (
	ErrInvalid    = errors.New("invalid input")
	ErrInfeasible = errors.New("no such matching exists")
	ErrDeadEnd    = errors.New("the bootstrap method reached a dead end")
	ErrLimit      = errors.New("limit exceeded")
	ErrRejected   = errors.New("the certificate does not hold")
)

// A Witness is a barrier and odd components that it leaves.
type Witness struct {
	Remove        []int
	OddComponents [][]int
}

// An InfeasibleError is ErrInfeasible with a checked witness.
type InfeasibleError struct {
	Witness Witness
	Cause   string
}

func (e *InfeasibleError) Error() string { return ErrInfeasible.Error() + ": " + e.Cause }

func (e *InfeasibleError) Unwrap() error { return ErrInfeasible }

// Invalid returns an error that matches ErrInvalid.
func Invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// Limit returns an error that matches ErrLimit.
func Limit(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrLimit, fmt.Sprintf(format, args...))
}

// Rejected returns an error that matches ErrRejected.
func Rejected(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrRejected, fmt.Sprintf(format, args...))
}
