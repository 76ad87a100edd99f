package meaning

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A denseReader fills a grid from a table.
type denseReader struct {
	*sheet
	g               build.Grid
	hasTop, hasSide bool
	diagonal        bool // matters, so a bare triangle is taken to have one
	spans           []span
}

// A span is a row of the table without its name.
type span struct {
	line, start int
	length      int // up to the last cell that is not empty
	padded      int // with the empty cells after that
}

func (s *sheet) readDense() error {
	g, err := s.readGrid(false)
	if err != nil {
		return err
	}
	return s.AddMatrix(g)
}

func (s *sheet) readGrid(diagonal bool) (*build.Grid, error) {
	d := &denseReader{sheet: s, diagonal: diagonal}
	if err := d.findNames(); err != nil {
		return nil, err
	}
	if d.hasTop {
		s.takeHeader()
	}
	for _, row := range s.body {
		for _, cell := range row.Cells[d.nameCells():] {
			s.Numbers.Learn(cell)
		}
	}
	d.reserveCells()
	if err := s.Each(s.from(), d.row); err != nil {
		return nil, err
	}
	if len(d.spans) == 0 {
		return nil, text.Errorf(s.header.Line, "the matrix has names but no rows")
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

func (d *denseReader) nameCells() int {
	if d.hasSide {
		return 1
	}
	return 0
}

func (d *denseReader) row(cells [][]byte, line int) error {
	if d.hasSide {
		if len(cells[0]) == 0 {
			return text.Errorf(line, "the row has no name")
		}
		d.g.Side, cells = append(d.g.Side, string(table.Name(cells[0]))), cells[1:]
	}
	length := table.Width(cells)
	d.spans = append(text.Room(d.spans), span{line, len(d.g.Kinds), length, len(cells)})
	if err := cmp.Or(d.CheckCellsSoFar(max(len(d.g.Kinds)+length, len(d.spans)), line), d.g.StartRow(length, line)); err != nil {
		return err
	}
	for j, cell := range cells[:length] {
		if err := d.g.PushCell(cell, &d.Numbers); err != nil {
			return text.Errorf(line, "the entry %s in column %d: %v", text.Show(cell), j+1+d.nameCells()+d.Margin, err)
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
	return d.checkForNumberNames()
}

// takeTop takes the names of the columns, without the corner if there is one.
func (d *denseReader) takeTop(longest int) {
	for _, name := range d.header.Cells {
		d.g.Top = append(d.g.Top, string(table.Name([]byte(name))))
	}
	if top := d.g.Top; d.hasTop && d.hasSide {
		if top[0] == "" || top[0] != d.g.Side[0] && len(top) != longest || len(top) > 1 && top[1] == d.g.Side[0] && len(top) > len(d.spans) {
			d.g.Top = top[1:]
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
	case !d.hasTop && !d.hasSide && !zeros && !square && !d.diagonal:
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
