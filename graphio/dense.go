package graphio

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A denseReader fills a grid from a table.
type denseReader struct {
	*sheet
	g               grid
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
	s.noteRectangle(g)
	return s.addGrid(g, false)
}

func (s *sheet) readGrid(diagonal bool) (*grid, error) {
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
	cells := int(min(int64(d.width)*int64(d.width), d.size/2))
	d.g.kinds, d.g.values.Units = make([]table.Kind, 0, cells), make([]int64, 0, cells)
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
		d.g.side, cells = append(d.g.side, string(table.Name(cells[0]))), cells[1:]
	}
	length := table.Width(cells)
	d.spans = append(d.spans, span{line, len(d.g.kinds), length, len(cells)})
	if length > 0 {
		if err := d.g.startRow(length, line); err != nil {
			return err
		}
	}
	for j, cell := range cells[:length] {
		if units, places, ok := d.Numbers.Quick(cell); ok {
			d.g.kinds = append(d.g.kinds, table.Number)
			appendScaled(&d.g.values, units, places)
			continue
		}
		kind, value, im, err := d.parseCell(cell)
		if err != nil {
			return text.Errorf(line, "the entry %s in column %d: %v", text.Show(cell), j+1+d.nameCells()+d.Margin, err)
		}
		d.g.kinds = append(d.g.kinds, kind)
		d.g.values.Append(value)
		d.g.setImag(im)
	}
	return nil
}

func (d *denseReader) parseCell(cell []byte) (kind table.Kind, value decimal.Decimal, im float64, err error) {
	if kind = table.Absence(cell); kind != table.Number {
		return kind, value, 0, nil
	}
	if value, err = d.Numbers.Parse(cell); err == nil {
		return kind, value, 0, nil
	}
	// NumPy writes (1+2j), MATLAB and R 1+2i, and Julia 1 + 2im.
	spelling := strings.NewReplacer(" +", "+", "+ ", "+", " -", "-", "- ", "-", "im", "i", "j", "i", "I", "i")
	written := spelling.Replace(spelling.Replace(string(cell)))
	if z, fault := strconv.ParseComplex(written, 128); fault == nil && strings.HasSuffix(strings.TrimSuffix(written, ")"), "i") {
		return splitComplex(z)
	}
	return kind, value, 0, err
}

func splitComplex(z complex128) (table.Kind, decimal.Decimal, float64, error) {
	kind, value := fromFloat(real(z), 64)
	if imagKind, _ := fromFloat(imag(z), 64); kind != table.Number || imagKind != table.Number {
		return kind, value, 0, decimal.ErrSyntax
	}
	return kind, value, imag(z), nil
}

// shape finds the place of each cell.
func (d *denseReader) shape() error {
	g, longest := &d.g, 0
	for _, s := range d.spans {
		longest = max(longest, s.length)
	}
	d.takeTop(longest)
	if !d.opts.Bipartite && d.shapeTriangle() {
		return nil
	}
	g.rows, g.cols = len(d.spans), longest
	if d.hasTop {
		g.cols = len(g.top)
	}
	for _, s := range d.spans {
		if s.length > g.cols || s.padded < g.cols {
			return text.Errorf(s.line, "the row has %s, but the matrix has %s", plural(max(s.length, min(s.padded, g.cols)), "value"), plural(g.cols, "column"))
		}
	}
	if !d.hasTop && g.rows > g.cols && !slices.ContainsFunc(d.spans, func(s span) bool { return s.padded != g.rows }) {
		g.cols = g.rows // the last columns are empty
	}
	g.index = func(i, j int) int {
		if i >= len(d.spans) || j >= d.spans[i].length {
			return -1
		}
		return d.spans[i].start + j
	}
	if g.cols == g.rows+1 && !d.opts.Bipartite && d.onlyAboveDiagonal() {
		g.rows++ // the last row of an upper triangle is blank
		if d.hasSide {
			g.side = g.top
		}
	}
	return d.checkForNumberNames()
}

// takeTop takes the names of the columns, without the corner if there is one.
func (d *denseReader) takeTop(longest int) {
	for _, name := range d.header.Cells {
		d.g.top = append(d.g.top, string(table.Name([]byte(name))))
	}
	if top := d.g.top; d.hasTop && d.hasSide {
		if top[0] == "" || top[0] != d.g.side[0] && len(top) != longest || len(top) > 1 && top[1] == d.g.side[0] && len(top) > len(d.spans) {
			d.g.top = top[1:]
		}
	}
}

func (d *denseReader) onlyAboveDiagonal() bool {
	for i := range d.spans {
		for j := range i + 1 {
			if d.g.kind(d.g.index(i, j)) != table.Empty {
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
	if rows < 2 || d.hasTop && d.hasSide && !slices.Contains(g.top, g.side[0]) && !slices.Contains(g.top, g.side[1]) {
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
		if step < 0 && s.length > 0 && g.kinds[edge] == table.Empty {
			return false // a sparse matrix with an empty diagonal
		}
		zeros, square = zeros && (s.length == 0 || g.isZero(edge)), square && s.padded == rows
	}
	n := rows
	switch {
	case tip == 0:
	case d.hasTop && d.hasSide && len(g.top) == rows && slices.Equal(g.top[1:], g.side[:rows-1]) && step > 0:
		n, g.top = rows+1, append(g.top, g.side[rows-1]) // as R prints distances
	case d.hasTop && d.hasSide && len(g.top) == rows && slices.Equal(g.side[1:], g.top[:rows-1]) && step < 0:
		n, g.top = rows+1, append(g.side[:1:1], g.top...)
	case d.hasTop && len(g.top) == rows+1:
		n++
	case !d.hasTop && !d.hasSide && !zeros && !square && !d.diagonal:
		n++
		d.note("read as one triangle of a %d×%d matrix, without its diagonal", n, n)
	}
	if d.hasTop && len(g.top) != n {
		if len(g.top) != n-1 || tip != 0 {
			return false
		}
		g.top = nil // the column without a value has no name
	}
	if n > rows {
		g.side = nil
	}
	g.byTriangle(n, step > 0, n == rows && tip == 1)
	return true
}
