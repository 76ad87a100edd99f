package main

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer"
)

// The exit statuses.
const (
	exitAnswer  = 0
	exitNo      = 1 // no such matching exists, or the certificate does not hold
	exitUsage   = 2 // bad usage or bad input
	exitUnknown = 3 // time-out, interrupt, limit or dead end
)

// A statusError chooses its own exit status.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

// withStatus makes err end the program with the given status.
func withStatus(status int, err error) error { return statusError{err, status} }

// errExplained marks a failure that the summary has already put into words.
var errExplained = errors.New("see the summary")

func exitStatus(err error) int {
	if chosen, ok := errors.AsType[statusError](err); ok {
		return chosen.status
	}
	switch {
	case err == nil:
		return exitAnswer
	case errors.Is(err, dimer.ErrInfeasible), errors.Is(err, dimer.ErrRejected):
		return exitNo
	case errors.Is(err, dimer.ErrDeadEnd), errors.Is(err, dimer.ErrLimit),
		errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return exitUnknown
	}
	return exitUsage
}

// report prints err, even with --quiet, and returns its exit status.
func (a *app) report(err error) int {
	if err != nil && !errors.Is(err, errExplained) {
		a.printErr("dimer: " + err.Error())
	}
	return exitStatus(err)
}
