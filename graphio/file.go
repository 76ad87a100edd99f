package graphio

import (
	"cmp"
	"fmt"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/decimal"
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
	// Warnings say that the graph may not be the one that was meant, and what to do.
	Warnings []string
	// Reading is what the file was taken for, and Others what else fits it.
	Reading Reading
	Others  []Reading
	// Coords places each vertex of Graph for drawing, as x and y, or longitude
	// and latitude. It is nil unless the file places them all.
	Coords [][2]float64
	// Dropped names the rows that Options.Missing has left out.
	Dropped []string

	lines    build.LineTable
	subjects build.Subjects
}

// Line returns the line or row of the file, from 1, that gave edge e of
// f.Graph, or 0 if there is none.
func (f *File) Line(e int) int {
	if e < 0 || f.Graph == nil || int64(e) >= f.Graph.Edges() {
		return 0
	}
	return f.lines.At(e)
}

// FirstEdges returns up to n edges of f.Graph, in its order, that its rules allow. Those
// of a point set, which are not stored, have the Edge -1; under rules only the first
// ten million are tried.
func (f *File) FirstEdges(n int) (edges []dimer.Pair) {
	if f.Graph == nil {
		return nil
	}
	in := open(f.Graph)
	filter := in.Filter()
	add := func(u, v, edge int, cost decimal.Decimal) {
		if filter.Allows(int32(u), int32(v), cost) {
			edges = append(edges, dimer.Pair{U: u, V: v, Cost: dimer.Number(cost), Edge: edge})
		}
	}
	for e := 0; e < len(in.U) && len(edges) < n; e++ {
		add(int(in.U[e]), int(in.V[e]), e, in.Costs.At(e))
	}
	const mostTried = 10_000_000 // pairs, which take a fraction of a second
	for u := 0; in.Points != nil && u < cmp.Or(in.Left, in.N) && len(edges) < n && (in.Rules == nil || u <= mostTried/in.N); u++ {
		for v := max(u+1, in.Left); v < in.N && len(edges) < n; v++ {
			add(u, v, -1, decimal.New(in.Points.Cost(u, v), in.Points.Exp))
		}
	}
	return edges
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
