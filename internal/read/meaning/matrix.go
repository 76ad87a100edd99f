package meaning

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A denseReader fills a grid from a table.
type denseReader struct {
	*sheet
	r               *reading
	g               build.Grid
	hasTop, hasSide bool
	name, start     int      // the columns of the names, or -1, and of the first entries
	picked          []int    // the columns of the entries, if they are not all from start on
	cells           [][]byte // of those in the current row
	spans           []span
}

// A span is a row of the table without its name.
type span struct {
	line, start int
	length      int // up to the last cell that is not empty
	padded      int // with the empty cells after that
}

func (s *sheet) readDense(r *reading) error {
	g, err := s.readGrid(r)
	if err != nil {
		return err
	}
	s.questionMargins(g)
	s.QuestionZeros(g.Rows, g.Cols, g.Float)
	if g.Rows != g.Cols && !s.Opts.Bipartite {
		s.Note("the matrix is %d×%d, so it pairs rows with columns", g.Rows, g.Cols)
	}
	return s.AddGrid(g, false)
}

func (s *sheet) readGrid(r *reading) (*build.Grid, error) {
	d := &denseReader{sheet: s, r: r, hasTop: r.headed(), name: r.columnOf(label), start: r.columnOf(entry)}
	d.hasSide = d.name >= 0
	if d.start < 0 {
		d.start = len(r.roles)
	}
	if len(s.Opts.Columns) > 0 || d.name > d.start || slices.Contains(r.roles[d.start:], unused) {
		d.picked = r.columnsOf(entry)
	}
	if r.indexName > 0 {
		s.Note("skipped line %d, where pandas names the index below a header of several rows", r.indexName)
	}
	for _, row := range r.body {
		for j, cell := range row.Cells {
			if j < len(r.roles) && r.roles[j] == entry {
				s.Numbers.Learn(cell)
			}
		}
	}
	d.reserveCells()
	if err := s.each(r, d.row); err != nil {
		return nil, err
	}
	if len(d.spans) == 0 {
		return nil, text.Errorf(r.header.Line, "the matrix has names but no rows")
	}
	if err := d.shape(); err != nil {
		return nil, err
	}
	return &d.g, d.checkNames()
}

// reserveCells makes room for a square, or for as much of one as the file can hold.
func (d *denseReader) reserveCells() {
	cells := int(min(int64(d.width)*int64(d.width), d.Size/2))
	if d.CheckCellsSoFar(cells, 0) != nil { // the rows will tell
		return
	}
	d.g.Kinds, d.g.Values.Units = make([]table.Kind, 0, cells), make([]int64, 0, cells)
}

// position returns the place in the file, from 1, of column j of the entries.
func (d *denseReader) position(j int) int {
	if d.picked != nil {
		return d.picked[j] + 1 + d.Margin
	}
	return d.start + j + 1 + d.Margin
}

// entries returns those among the cells of a row.
func (d *denseReader) entries(cells [][]byte) [][]byte {
	if d.picked == nil {
		return cells[min(d.start, len(cells)):]
	}
	d.cells = d.cells[:0]
	for _, j := range d.picked {
		d.cells = append(d.cells, cellAt(cells, j))
	}
	return d.cells
}

func (d *denseReader) row(cells [][]byte, line int) error {
	if d.hasSide {
		name := cellAt(cells, d.name)
		if len(bytes.Trim(name, "-–—")) == 0 { // a rule, or a row of units
			return text.Errorf(line, "the row has no name")
		}
		d.g.Side = append(d.g.Side, string(table.Name(name)))
	}
	cells = d.entries(cells)
	length := table.Width(cells)
	d.spans = append(text.Room(d.spans), span{line, len(d.g.Kinds), length, len(cells)})
	if err := cmp.Or(d.CheckCellsSoFar(max(len(d.g.Kinds)+length, len(d.spans)), line), d.g.StartRow(length, line)); err != nil {
		return err
	}
	for j, cell := range cells[:length] {
		if err := d.g.PushCell(cell, &d.Numbers); err != nil {
			return text.Errorf(line, "the entry %s in column %d: %v", text.Show(cell), d.position(j), err)
		}
	}
	return nil
}

// shape finds the place of each cell.
func (d *denseReader) shape() error {
	g, longest := &d.g, 0
	for _, s := range d.spans {
		longest = max(longest, s.length)
	}
	d.takeTop(longest)
	if !d.Opts.Bipartite && d.shapeTriangle() {
		return nil
	}
	g.Rows, g.Cols = len(d.spans), longest
	if d.hasTop {
		g.Cols = len(g.Top)
	}
	for _, s := range d.spans {
		if s.length > g.Cols || s.padded < g.Cols {
			return text.Errorf(s.line, "the row has %s, but the matrix has %s", text.Plural(max(s.length, min(s.padded, g.Cols)), "value"), text.Plural(g.Cols, "column"))
		}
	}
	if !d.hasTop && g.Rows > g.Cols && !slices.ContainsFunc(d.spans, func(s span) bool { return s.padded != g.Rows }) {
		g.Cols = g.Rows // the last columns are empty
	}
	g.Index = func(i, j int) int {
		if i >= len(d.spans) || j >= d.spans[i].length {
			return -1
		}
		return d.spans[i].start + j
	}
	if g.Cols == g.Rows+1 && !d.Opts.Bipartite && d.onlyAboveDiagonal() {
		g.Rows++ // the last row of an upper triangle is blank
		if d.hasSide {
			g.Side = g.Top
		}
	}
	return nil
}

// takeTop takes the names of the columns. A header may lack the corner above the names
// of the rows, which only the whole of a triangle shows.
func (d *denseReader) takeTop(longest int) {
	header := make([][]byte, len(d.r.header.Cells))
	for j, name := range d.r.header.Cells {
		header[j] = table.Name([]byte(name))
	}
	names := d.entries(header)
	if d.hasTop && d.start == 1 && d.picked == nil && len(header[0]) > 0 {
		first := d.g.Side[0]
		cornered := string(header[0]) != first && len(header) != longest || len(header) > 1 && string(header[1]) == first && len(header) > len(d.spans)
		if !cornered {
			names = header
		}
	}
	if d.hasTop {
		for _, name := range names {
			d.g.Top = append(d.g.Top, string(name))
		}
	}
}

func (d *denseReader) onlyAboveDiagonal() bool {
	for i := range d.spans {
		for j := range i + 1 {
			if d.g.Kind(d.g.Index(i, j)) != table.Empty {
				return false
			}
		}
	}
	return len(d.spans) > 1
}

// shapeTriangle reports whether the rows grow or shrink by one cell each, and if
// so takes them as a triangle.
func (d *denseReader) shapeTriangle() bool {
	spans, g := d.spans, &d.g
	rows := len(spans)
	if rows < 2 || d.hasTop && d.hasSide && !slices.Contains(g.Top, g.Side[0]) && !slices.Contains(g.Top, g.Side[1]) {
		return false
	}
	step, tip := spans[1].length-spans[0].length, min(spans[0].length, spans[rows-1].length)
	zeros, square := true, true // the diagonal, if it is one, and the padding
	for i, s := range spans {
		if s.length != spans[0].length+i*step || step*step != 1 || tip > 1 {
			return false
		}
		edge := s.start
		if step > 0 {
			edge += s.length - 1
		}
		if step < 0 && s.length > 0 && g.Kinds[edge] == table.Empty {
			return false // a sparse matrix with an empty diagonal
		}
		zeros, square = zeros && (s.length == 0 || g.IsZero(edge)), square && s.padded == rows
	}
	n := rows
	switch {
	case tip == 0:
	case d.hasTop && d.hasSide && len(g.Top) == rows && slices.Equal(g.Top[1:], g.Side[:rows-1]) && step > 0:
		n, g.Top = rows+1, append(g.Top, g.Side[rows-1]) // as R prints distances
	case d.hasTop && d.hasSide && len(g.Top) == rows && slices.Equal(g.Side[1:], g.Top[:rows-1]) && step < 0:
		n, g.Top = rows+1, append(g.Side[:1:1], g.Top...)
	case d.hasTop && len(g.Top) == rows+1:
		n++
	case !d.hasTop && !d.hasSide && !zeros && !square && !d.AsNumbers:
		n++
		d.Note("read as one triangle of a %d×%d matrix, without its diagonal", n, n)
	}
	if d.hasTop && len(g.Top) != n {
		if len(g.Top) != n-1 || tip != 0 {
			return false
		}
		g.Top = nil // the column without a value has no name
	}
	if n > rows {
		g.Side = nil
	}
	g.ByTriangle(n, step > 0, n == rows && tip == 1)
	return true
}
