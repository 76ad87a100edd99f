package spreadsheet

import (
	"iter"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/meaning"
	"github.com/dimer-go/dimer/internal/read/numpy"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A record is a row on its way out: some names, then numbers.
type record struct {
	names, numbers []string
}

func writeRecords(w *emit.Writer, records iter.Seq[record]) error {
	for _, name := range w.In.Names {
		if name == "" || len(text.Trim([]byte(name))) != len(name) {
			return text.Errorf(0, "a table cannot keep the name %q, which is empty or has blanks around it: write json", name)
		}
	}
	if w.Ext == ".xlsx" {
		return writeWorkbook(w, records)
	}
	sep := byte(',')
	if w.Ext == ".tsv" {
		sep = '\t'
	}
	var line []byte
	for r := range records {
		line = line[:0]
		for _, name := range r.names {
			line = append(table.AppendCell(line, table.Protect(name)), sep)
		}
		for _, number := range r.numbers {
			line = append(append(line, number...), sep)
		}
		line[len(line)-1] = '\n'
		if _, err := w.Out.Write(line); err != nil {
			return err
		}
	}
	return w.Ctx.Err()
}

// WriteEdgeList writes a row for each edge.
func WriteEdgeList(w *emit.Writer) error {
	w.NoteSidesLost()
	return writeRecords(w, func(yield func(record) bool) {
		if !yield(record{names: []string{"u", "v", "cost"}}) {
			return
		}
		for row := range w.EdgeRows() {
			if !yield(record{row[:2], row[2:]}) {
				return
			}
		}
	})
}

// WriteMatrix writes a dense matrix with its names, or a NumPy array without them.
func WriteMatrix(w *emit.Writer) error {
	g, err := w.ToGrid(true)
	switch {
	case err != nil:
		return err
	case w.Ext == ".npy":
		return numpy.Write(w, g)
	case w.In.N == 0:
		return text.Errorf(0, "a table cannot hold a matrix without rows")
	}
	return writeRecords(w, func(yield func(record) bool) {
		top := []string{""}
		for v := w.In.N - g.Cols; v < w.In.N; v++ {
			top = append(top, w.In.Name(v))
		}
		mixed := slices.ContainsFunc(top[1:], isValue) && !table.AreWhole(top[1:])
		if mixed || w.In.Left > 0 && (meaning.HasUsualHeadings(table.Row{Cells: top}) || slices.ContainsFunc(top[1:], isValue) || isValue(w.In.Name(0))) {
			w.Note("the names are like numbers or headings: read the file with --format matrix --header both")
		}
		more := yield(record{names: top})
		for i := 0; more && i < g.Rows && w.Ctx.Err() == nil; i++ {
			more = yield(record{[]string{w.In.Name(i)}, g.Texts(i, "inf")})
		}
	})
}

func isValue(cell string) bool { return table.KindOf(cell) != table.Text }

// WritePoints writes a row for each point.
func WritePoints(w *emit.Writer) error {
	in, points := w.In, w.In.Points
	if points == nil || !points.Rounds() {
		return text.Errorf(0, "the format points holds only a point set with real distances: write edges, matrix or tsplib")
	}
	header := []string{"name"}
	if in.Left > 0 {
		header = append(header, "group")
		w.Note("read the file with --group group")
	}
	switch {
	case points.Kind == metric.Haversine:
		header = append(header, "lat", "lon")
	case points.Dim == 2 || points.Dim == 3:
		header = append(header, []string{"x", "y", "z"}[:points.Dim]...)
	default:
		header = append(header, build.Numbered("x", points.Dim)...)
	}
	if (points.Kind == metric.Euclidean || points.Kind == metric.Line) && len(w.Coords) > 0 && w.Coords[0][0] != points.Coords[0] {
		w.Note("the coordinates are transformed, so that their Euclidean distances are the costs")
	}
	if points.Kind == metric.Manhattan {
		w.Note("read the file with --metric manhattan")
	} else if points.Dim != 2 && points.Dim != 3 {
		w.Note("read the file with --metric euclidean")
	}
	return writeRecords(w, func(yield func(record) bool) {
		more := yield(record{names: header})
		for v := 0; more && v < in.N && w.Ctx.Err() == nil; v++ {
			r := record{[]string{in.Name(v)}, w.Coordinates(v)}
			if in.Left > 0 {
				r.names = append(r.names, strconv.Itoa(w.Side(v)))
			}
			more = yield(r)
		}
	})
}
