package graphio

import (
	"iter"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// maxWrittenCells bounds a dense matrix that is written.
const maxWrittenCells = 1 << 28

// A record is a row on its way out: some names, then numbers.
type record struct {
	names, numbers []string
}

func (w *writer) writeRecords(records iter.Seq[record]) error {
	for _, name := range w.in.Names {
		if name == "" || len(text.Trim([]byte(name))) != len(name) {
			return invalid("a table cannot keep the name %q, which is empty or has blanks around it: write json", name)
		}
	}
	if w.ext == ".xlsx" {
		return w.writeWorkbook(records)
	}
	var line []byte
	for r := range records {
		line = line[:0]
		for _, name := range r.names {
			line = append(table.AppendCell(line, table.Protect(name)), w.sep())
		}
		for _, number := range r.numbers {
			line = append(append(line, number...), w.sep())
		}
		line[len(line)-1] = '\n'
		if _, err := w.out.Write(line); err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

func (w *writer) sep() byte {
	if w.ext == ".tsv" {
		return '\t'
	}
	return ','
}

// writeEdgeList keeps a vertex without edges by a row of infinite cost.
func (w *writer) writeEdgeList() error {
	in := w.in
	w.noteSidesLost()
	return w.writeRecords(func(yield func(record) bool) {
		r := record{names: []string{"u", "v", "cost"}}
		if !yield(r) {
			return
		}
		r = record{r.names[:2], r.names[2:]}
		touched := make([]bool, in.N)
		for e := range w.edges() {
			touched[e.u], touched[e.v] = true, true
			r.names[0], r.names[1], r.numbers[0] = in.Name(e.u), in.Name(e.v), e.cost.String()
			if !yield(r) {
				return
			}
		}
		for v, seen := range touched {
			if seen {
				continue
			}
			w.note("a vertex without edges is kept by a row whose cost is inf")
			r.names[0], r.names[1], r.numbers[0] = in.Name(v), in.Name(v), "inf"
			if v < in.Left {
				r.names[1] = in.Name(in.Left)
			} else if in.Left > 0 {
				r.names[0] = in.Name(0)
			}
			if w.ctx.Err() != nil || !yield(r) {
				return
			}
		}
	})
}

// toGrid lays the edges out as a symmetric matrix, or as one of the left side by
// the right.
func (w *writer) toGrid(bySides bool) (*grid, error) {
	in := w.in
	g, offset := &grid{rows: in.N, cols: in.N}, 0
	if bySides && in.Left > 0 {
		g.rows, g.cols, offset = in.Left, in.N-in.Left, in.Left
	}
	if int64(g.rows)*int64(g.cols) > maxWrittenCells {
		return nil, invalid("a %d×%d matrix is beyond the limit of %d cells: write a list of edges", g.rows, g.cols, maxWrittenCells)
	}
	if offset > 0 && g.rows == g.cols && w.format != Assignment {
		w.noteSidesLost()
	}
	cells := make([]int32, g.rows*g.cols) // one more than the index
	for e := range w.edges() {
		if e.u == e.v {
			continue
		}
		at := e.u*g.cols + e.v - offset
		if cells[at] != 0 {
			return nil, invalid("%s cannot hold the parallel edges between %s and %s", w.format, in.Name(e.u), in.Name(e.v))
		}
		if err := g.push(table.Number, e.cost, 0); err != nil {
			return nil, err
		}
		if cells[at] = int32(len(g.kinds)); offset == 0 {
			cells[e.v*g.cols+e.u] = cells[at]
		}
	}
	g.index = func(i, j int) int { return int(cells[i*g.cols+j]) - 1 }
	return g, w.ctx.Err()
}

// texts returns row i, with the given word where there is no edge.
func (g *grid) texts(i int, absent string) []string {
	row := slices.Repeat([]string{absent}, g.cols)
	for j := range row {
		if k := g.index(i, j); k >= 0 {
			row[j] = g.values.At(k).String()
		}
	}
	return row
}

func (w *writer) writeDense() error {
	g, err := w.toGrid(true)
	switch {
	case err != nil:
		return err
	case w.ext == ".npy":
		return w.writeNumPy(g)
	case w.in.N == 0:
		return invalid("a table cannot hold a matrix without rows")
	}
	return w.writeRecords(func(yield func(record) bool) {
		top := []string{""}
		for v := w.in.N - g.cols; v < w.in.N; v++ {
			top = append(top, w.in.Name(v))
		}
		if w.in.Left > 0 && (hasUsualHeadings(table.Row{Cells: top}) || slices.ContainsFunc(top[1:], isValue) || isValue(w.in.Name(0))) {
			w.note("the names are like numbers or headings: read the file with --format matrix --header both")
		}
		more := yield(record{names: top})
		for i := 0; more && i < g.rows && w.ctx.Err() == nil; i++ {
			more = yield(record{[]string{w.in.Name(i)}, g.texts(i, "inf")})
		}
	})
}

func isValue(cell string) bool { return table.KindOf(cell) != table.Text }

func (w *writer) writePoints() error {
	in, points := w.in, w.in.Points
	if points == nil || !points.Rounds() {
		return invalid("the format points holds only a point set with real distances: write edges, matrix or tsplib")
	}
	header := []string{"name"}
	if in.Left > 0 {
		header = append(header, "group")
		w.note("read the file with --group group")
	}
	switch {
	case points.Kind == metric.Haversine:
		header = append(header, "lat", "lon")
	case points.Dim == 2 || points.Dim == 3:
		header = append(header, []string{"x", "y", "z"}[:points.Dim]...)
	default:
		header = append(header, numbered("x", points.Dim)...)
	}
	if points.Kind == metric.Euclidean && len(w.coords) > 0 && w.coords[0][0] != points.Coords[0] {
		w.note("the coordinates are transformed, so that their Euclidean distances are the costs")
	}
	if points.Kind == metric.Manhattan {
		w.note("read the file with --metric manhattan")
	} else if points.Dim != 2 && points.Dim != 3 {
		w.note("read the file with --metric euclidean")
	}
	return w.writeRecords(func(yield func(record) bool) {
		more := yield(record{names: header})
		for v := 0; more && v < in.N && w.ctx.Err() == nil; v++ {
			r := record{[]string{in.Name(v)}, w.coordinates(v)}
			if in.Left > 0 {
				r.names = append(r.names, strconv.Itoa(w.side(v)))
			}
			more = yield(r)
		}
	})
}

// side is 0 for a left vertex and 1 for a right one.
func (w *writer) side(v int) int {
	if v < w.in.Left {
		return 0
	}
	return 1
}

func (w *writer) coordinates(v int) []string {
	points := w.in.Points
	texts := make([]string, points.Dim)
	for k := range texts {
		texts[k] = formatFloat(points.Coords[v*points.Dim+k])
	}
	return texts
}

func formatFloat(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
