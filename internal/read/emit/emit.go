// Package emit holds what the writers of all formats share: the edges of a graph
// as a list or a matrix, and the notes on what a format loses.
package emit

import (
	"bufio"
	"context"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A Writer is the state of writing one file. Its output keeps the first error,
// which the last flush returns.
type Writer struct {
	Ctx    context.Context
	Out    *bufio.Writer
	In     *instance.Instance
	Graphs []*instance.Instance
	Coords [][2]float64
	Format build.Format
	Ext    string
	build.Notes
}

// Printf writes to the output.
func (w *Writer) Printf(format string, args ...any) { _, _ = fmt.Fprintf(w.Out, format, args...) }

// NoteNumbering says so if numbering the vertices from base changes a name.
func (w *Writer) NoteNumbering(base int) {
	for v := range w.In.N {
		if w.In.Name(v) != strconv.Itoa(v+base) {
			w.Note("%s holds no names: the vertices are numbered from %d, and %q becomes %d", w.Format, base, w.In.Name(v), v+base)
			return
		}
		if w.In.Names == nil {
			return
		}
	}
}

// NoteRowsAndColumns says so if calling the sides r1... and c1... changes a name.
func (w *Writer) NoteRowsAndColumns() {
	if in := w.In; !slices.Equal(in.Names, slices.Concat(build.Numbered("r", in.Left), build.Numbered("c", in.N-in.Left))) {
		w.Note("%s holds no names: the left vertices become rows and the right ones columns, in order", w.Format)
	}
}

// NoteSidesLost says so if the graph has two sides.
func (w *Writer) NoteSidesLost() {
	if w.In.Left > 0 {
		w.Note("%s does not mark the two sides: read the file with --bipartite", w.Format)
	}
}

// An Edge is an edge on its way out.
type Edge struct {
	U, V int
	Cost decimal.Decimal
}

// Edges yields every edge, stored or implied, until the context ends. A left
// vertex comes first, and edges that could be taken for the two directions of
// half as many are turned the same way.
func (w *Writer) Edges() iter.Seq[Edge] {
	in := w.In
	if in.Points != nil {
		return w.pairs
	}
	turn := in.Left > 0 || build.Balanced(in)
	return func(yield func(Edge) bool) {
		for e, u := range in.U {
			v := in.V[e]
			if turn && u > v {
				u, v = v, u
			}
			if e%4096 == 0 && w.Ctx.Err() != nil || !yield(Edge{int(u), int(v), in.Costs.At(e)}) {
				return
			}
		}
	}
}

func (w *Writer) pairs(yield func(Edge) bool) {
	in := w.In
	for u := 0; u < in.N && (u < in.Left || in.Left == 0) && w.Ctx.Err() == nil; u++ {
		for v := max(u+1, in.Left); v < in.N; v++ {
			if !yield(Edge{u, v, decimal.New(in.Points.Cost(u, v), in.Points.Exp)}) {
				return
			}
		}
	}
}

// EdgeRows yields the names of the ends and the cost of each edge, in a slice that it
// reuses. It keeps a vertex without edges by a row of infinite cost.
func (w *Writer) EdgeRows() iter.Seq[[]string] {
	in := w.In
	return func(yield func([]string) bool) {
		row, touched := make([]string, 3), make([]bool, in.N)
		for e := range w.Edges() {
			touched[e.U], touched[e.V] = true, true
			row[0], row[1], row[2] = in.Name(e.U), in.Name(e.V), e.Cost.String()
			if !yield(row) {
				return
			}
		}
		for v, seen := range touched {
			if seen {
				continue
			}
			w.Note("a vertex without edges is kept by a row whose cost is inf")
			row[0], row[1], row[2] = in.Name(v), in.Name(v), "inf"
			if v < in.Left {
				row[1] = in.Name(in.Left)
			} else if in.Left > 0 {
				row[0] = in.Name(0)
			}
			if w.Ctx.Err() != nil || !yield(row) {
				return
			}
		}
	}
}

// NumberedEdges writes a line for each edge, adding du and dv to its ends.
func (w *Writer) NumberedEdges(edges iter.Seq[Edge], tag string, du, dv int) error {
	var line []byte
	for e := range edges {
		line = strconv.AppendInt(append(line[:0], tag...), int64(e.U+du), 10)
		line = strconv.AppendInt(append(line, ' '), int64(e.V+dv), 10)
		line = append(appendNumber(append(line, ' '), e.Cost), '\n')
		if _, err := w.Out.Write(line); err != nil {
			return err
		}
	}
	return w.Ctx.Err()
}

func appendNumber(dst []byte, d decimal.Decimal) []byte {
	if n, ok := d.Units(0); ok {
		return strconv.AppendInt(dst, n, 10)
	}
	return append(dst, d.String()...)
}

// maxWrittenCells bounds a dense matrix that is written.
const maxWrittenCells = 1 << 28

// ToGrid lays the edges out as a symmetric matrix, or as one of the left side by
// the right.
func (w *Writer) ToGrid(bySides bool) (*build.Grid, error) {
	in := w.In
	g, offset := &build.Grid{Rows: in.N, Cols: in.N}, 0
	if bySides && in.Left > 0 {
		g.Rows, g.Cols, offset = in.Left, in.N-in.Left, in.Left
	}
	if int64(g.Rows)*int64(g.Cols) > maxWrittenCells {
		return nil, text.Errorf(0, "a %d×%d matrix is beyond the limit of %d cells: write a list of edges", g.Rows, g.Cols, maxWrittenCells)
	}
	if offset > 0 && g.Rows == g.Cols && w.Format != build.Assignment {
		w.NoteSidesLost()
	}
	cells := make([]int32, g.Rows*g.Cols) // one more than the index
	for e := range w.Edges() {
		if e.U == e.V {
			continue
		}
		at := e.U*g.Cols + e.V - offset
		if cells[at] != 0 {
			return nil, text.Errorf(0, "%s cannot hold the parallel edges between %s and %s", w.Format, in.Name(e.U), in.Name(e.V))
		}
		if err := g.Push(table.Number, e.Cost, 0); err != nil {
			return nil, err
		}
		cells[at] = int32(len(g.Kinds))
		if offset == 0 {
			cells[e.V*g.Cols+e.U] = cells[at]
		}
	}
	g.Index = func(i, j int) int { return int(cells[i*g.Cols+j]) - 1 }
	return g, w.Ctx.Err()
}

// Side is 0 for a left vertex and 1 for a right one.
func (w *Writer) Side(v int) int {
	if v < w.In.Left {
		return 0
	}
	return 1
}

// Coordinates returns those of point v as text.
func (w *Writer) Coordinates(v int) []string {
	points := w.In.Points
	texts := make([]string, points.Dim)
	for k := range texts {
		texts[k] = FormatFloat(points.Coords[v*points.Dim+k])
	}
	return texts
}

// FormatFloat writes the shortest decimal that reads back as x, without an exponent.
func FormatFloat(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
