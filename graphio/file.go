package graphio

import (
	"fmt"
	"sort"

	"github.com/dimer-go/dimer"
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

	lines lineTable
}

// Line returns the line or row of the file, from 1, that gave edge e of
// f.Graph, or 0 if there is none.
func (f *File) Line(e int) int {
	if e < 0 || f.Graph == nil || e >= len(open(f.Graph).U) {
		return 0
	}
	return f.lines.at(e)
}

// A ParseError is a fault in the content of a file. It matches
// [dimer.ErrInvalid].
type ParseError struct {
	File  string
	Line  int    // from 1, or 0 if no one line is at fault
	Cause string // what is wrong and, where there is one, the cure
}

func (e *ParseError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %s", e.File, e.Cause)
	}
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, e.Cause)
}

// Unwrap returns [dimer.ErrInvalid].
func (e *ParseError) Unwrap() error { return dimer.ErrInvalid }

// A lineTable maps edges to lines. It needs one entry for a whole list of edges,
// or for a row of a matrix.
type lineTable []lineRun

// In a lineRun, edge first+k is on line+k×step.
type lineRun struct {
	first, step int32
	line        int
}

func (r lineRun) at(e int) int { return r.line + (e-int(r.first))*int(r.step) }

func (t lineTable) at(e int) int {
	if i := t.find(e); i >= 0 {
		return t[i].at(e)
	}
	return 0
}

// find returns the run that holds edge e, or -1.
func (t lineTable) find(e int) int {
	return sort.Search(len(t), func(i int) bool { return int(t[i].first) > e }) - 1
}

// add records the line of edge e, which follows those recorded.
func (t *lineTable) add(e, line int) {
	if n := len(*t); n > 0 {
		last := &(*t)[n-1]
		if step := line - last.line; e == int(last.first)+1 && step == int(int32(step)) {
			last.step = int32(step)
		}
		if last.at(e) == line {
			return
		}
	}
	*t = append(*t, lineRun{int32(e), 1, line})
}

// addRun records a run of edges that follows those recorded.
func (t *lineTable) addRun(r lineRun) {
	if n := len(*t); n == 0 || (*t)[n-1].step != r.step || (*t)[n-1].at(int(r.first)) != r.line {
		*t = append(*t, r)
	}
}
