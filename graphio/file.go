package graphio

import (
	"fmt"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/read/build"
)

// A File is what was read from one file.
type File struct {
	// Graph is the graph, or the first of several.
	Graph *dimer.Graph
	// Graphs holds every graph. Only graph6 has more than one.
	Graphs []*dimer.Graph
	// Format is the format that the file was read as.
	Format Format
	// Notes tell the user what was ignored or assumed, a sentence each.
	Notes []string
	// Coords places each vertex of Graph for drawing, as x and y, or longitude
	// and latitude. It is nil unless the file places them all.
	Coords [][2]float64

	lines build.LineTable
}

// Line returns the line or row of the file, from 1, that gave edge e of
// f.Graph, or 0 if there is none.
func (f *File) Line(e int) int {
	if e < 0 || f.Graph == nil || e >= len(open(f.Graph).U) {
		return 0
	}
	return f.lines.At(e)
}

// A ParseError is a fault in the content of a file. It matches
// [dimer.ErrInvalid], and also [dimer.ErrLimit] if the content is past a limit.
type ParseError struct {
	File  string
	Line  int    // from 1, or 0 if no one line is at fault
	Cause string // what is wrong and, where there is one, the cure

	limit bool
}

func (e *ParseError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %s", e.File, e.Cause)
	}
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, e.Cause)
}

// Unwrap returns [dimer.ErrInvalid].
func (e *ParseError) Unwrap() error { return dimer.ErrInvalid }

// Is reports whether target is [dimer.ErrLimit] and a limit was crossed.
func (e *ParseError) Is(target error) bool { return e.limit && target == dimer.ErrLimit }
