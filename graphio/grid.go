package graphio

import (
	"math"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

const maxGridCells = 2_000_000_000

// A grid is a dense matrix as a file gave it. Every format with one fills a
// grid, so that all follow the same rules.
type grid struct {
	rows, cols int
	top, side  []string // names, or nil
	// index finds the cell in row i and column j, or gives -1 if there is none.
	index    func(i, j int) int
	triangle bool // each cell stands on both sides of the diagonal

	kinds  []table.Kind // of each cell
	values decimal.Column
	imag   []float64 // as far as the last cell with an imaginary part
	origin lineTable // the line of each cell
}

// push adds a cell, whose value is 0 unless it is a number.
func (g *grid) push(kind table.Kind, value decimal.Decimal, line int) error {
	if len(g.kinds) == maxGridCells {
		return tooManyCells(line)
	}
	g.origin.add(len(g.kinds), line)
	g.kinds = append(g.kinds, kind)
	g.values.Append(value)
	return nil
}

// startRow announces cells on one line, which the caller then appends.
func (g *grid) startRow(cells, line int) error {
	if len(g.kinds) > maxGridCells-cells {
		return tooManyCells(line)
	}
	g.origin = append(g.origin, lineRun{first: int32(len(g.kinds)), line: line})
	return nil
}

func tooManyCells(line int) error {
	return text.Limitf(line, "the matrix has more than %d cells, which is the limit", maxGridCells)
}

// pushWord adds a cell that is written in the plain way.
func (g *grid) pushWord(word []byte, line int) error {
	if kind := table.Absence(word); kind != table.Number {
		return g.push(kind, decimal.Decimal{}, line)
	}
	value, err := parseCost(word, line)
	if err != nil {
		return err
	}
	return g.push(table.Number, value, line)
}

// setImag gives the last cell an imaginary part.
func (g *grid) setImag(x float64) {
	if x != 0 {
		g.imag = append(append(g.imag, make([]float64, len(g.kinds)-1-len(g.imag))...), x)
	}
}

// byRows says that the cells fill the matrix row by row.
func (g *grid) byRows(rows, cols int) {
	g.rows, g.cols, g.index = rows, cols, func(i, j int) int { return i*cols + j }
}

// byColumns says that the cells fill the matrix column by column.
func (g *grid) byColumns(rows, cols int) {
	g.rows, g.cols, g.index = rows, cols, func(i, j int) int { return j*rows + i }
}

// byTriangle says that the cells are one triangle of a symmetric matrix, row by
// row, and returns how many that takes.
func (g *grid) byTriangle(n int, lower, diagonal bool) int64 {
	skip := 1
	if diagonal {
		skip = 0
	}
	side := n - skip
	g.triangle = true
	g.rows, g.cols, g.index = n, n, func(i, j int) int {
		low, high := min(i, j), max(i, j)-skip
		switch {
		case high < low:
			return -1
		case lower:
			return high*(high+1)/2 + low
		}
		return low*side - low*(low+1)/2 + high
	}
	return int64(side) * int64(side+1) / 2
}

func (g *grid) kind(k int) table.Kind {
	if k < 0 {
		return table.Empty
	}
	return g.kinds[k]
}

func (g *grid) isZero(k int) bool {
	if g.values.IsWide() {
		return g.values.Wide[k].Sign() == 0
	}
	return g.values.Units[k] == 0
}

// oneSided reports whether the cells that pass the test lie only above the
// diagonal or only below it.
func (g *grid) oneSided(test func(k int) bool) bool {
	var above, below bool
	for i := 0; i < g.rows && (!above || !below); i++ {
		for j := range i {
			above, below = above || test(g.index(j, i)), below || test(g.index(i, j))
		}
	}
	return above != below
}

// A gridGraph turns a grid into edges.
type gridGraph struct {
	*parser
	*grid
	run int // in the grid's lines, of the last cell that became an edge
}

func (p *parser) addGrid(g *grid, bipartite bool) error {
	if len(g.imag) > 0 {
		return text.Errorf(g.origin.at(len(g.imag)-1), "a cost cannot be complex")
	}
	if g.rows+g.cols > instance.MaxVertices {
		return text.Limitf(0, "more than %d vertices, which is the limit", instance.MaxVertices)
	}
	m := &gridGraph{parser: p, grid: g}
	p.in.Costs.Exp = g.values.Exp
	if g.values.IsWide() {
		p.in.Costs.Wide = []decimal.Decimal{}
	}
	edges := 0
	for k := range g.kinds {
		if m.isEdge(k) {
			edges++
		}
	}
	if p.opts.Bipartite || bipartite || g.rows != g.cols {
		p.reserve(edges)
		return m.addBipartite()
	}
	p.reserve(int(min(int64(edges), int64(g.rows)*int64(g.rows-1)/2)))
	return m.addSymmetric()
}

func (m *gridGraph) isEdge(k int) bool {
	return m.kind(k) == table.Number && (!m.opts.ZeroAbsent || !m.isZero(k))
}

func (m *gridGraph) addCell(u, v, k int) error {
	in, lines := &m.in, m.origin
	if len(in.U) == instance.MaxEdges {
		return tooManyEdges(0)
	}
	if k < int(lines[m.run].first) || m.run+1 < len(lines) && k >= int(lines[m.run+1].first) {
		m.run = lines.find(k)
	}
	m.lineOf.add(len(in.U), lines[m.run].at(k))
	in.U, in.V = append(in.U, int32(u)), append(in.V, int32(v))
	if m.values.IsWide() {
		in.Costs.Wide = append(in.Costs.Wide, m.values.Wide[k])
	} else {
		in.Costs.Units = append(in.Costs.Units, m.values.Units[k])
	}
	return nil
}

func (m *gridGraph) addBipartite() error {
	for i := range m.rows {
		if err := m.ctx.Err(); err != nil {
			return err
		}
		for j := range m.cols {
			if k := m.index(i, j); m.isEdge(k) {
				if err := m.addCell(i, m.rows+j, k); err != nil {
					return err
				}
			}
		}
	}
	if m.side == nil {
		m.side = numbered("r", m.rows)
	}
	if m.top == nil {
		m.top = numbered("c", m.cols)
	}
	m.setSides(m.side, m.top)
	return nil
}

func (m *gridGraph) addSymmetric() error {
	m.in.N, m.in.Base = m.rows, 1
	if m.in.Names = m.side; m.side == nil {
		m.in.Names = m.top
	}
	triangle := m.oneSided(func(k int) bool { return m.isEdge(k) || m.kind(k) == table.Infinite })
	diagonal := false
	for i := range m.rows {
		if err := m.ctx.Err(); err != nil {
			return err
		}
		k := m.index(i, i)
		diagonal = diagonal || m.isEdge(k) && !m.isZero(k)
		for j := i + 1; j < m.rows; j++ {
			k, err := m.cellOfPair(i, j, triangle)
			if err == nil && m.isEdge(k) {
				err = m.addCell(i, j, k)
			}
			if err != nil {
				return err
			}
		}
	}
	if triangle {
		m.noteTriangle()
	}
	if diagonal {
		m.note("ignored the diagonal")
	}
	return nil
}

// cellOfPair returns the cell that speaks for vertices i and j.
func (m *gridGraph) cellOfPair(i, j int, triangle bool) (int, error) {
	a, b := m.index(i, j), m.index(j, i)
	switch hasA, hasB := m.isEdge(a), m.isEdge(b); {
	case a == b || !hasB && (triangle || !hasA):
		return a, nil
	case triangle:
		return b, nil
	case hasA && hasB && !m.values.IsWide() && m.values.Units[a] == m.values.Units[b]:
		return a, nil
	case hasA && hasB:
		x, y := m.values.At(a), m.values.At(b)
		order := x.Cmp(y)
		if order == 0 {
			return a, nil
		}
		if nearlyEqual(x, y) {
			m.noteRounding()
			if order < 0 {
				return a, nil
			}
			return b, nil
		}
	}
	cure := ""
	if m.oneSided(func(k int) bool { return m.isEdge(k) && !m.isZero(k) }) {
		cure = "; if the zeros only fill a triangle, say --zero-absent"
	}
	return 0, notSymmetric(m.origin.at(max(a, b)), m.in.Name(i), m.in.Name(j), m.show(a), m.show(b), cure)
}

func (m *gridGraph) show(k int) string {
	if m.kind(k) != table.Number {
		return "no edge"
	}
	return m.values.At(k).String()
}

func notSymmetric(line int, i, j, a, b, cure string) error {
	return text.Errorf(line, "the matrix is not symmetric: row %s, column %s has %s, but row %s, column %s has %s; to pair rows with columns, say --bipartite%s",
		i, j, a, j, i, b, cure)
}

func (p *parser) noteTriangle() {
	p.note("only one triangle of the matrix is filled, and stands for both; to pair rows with columns, say --bipartite")
}

func (p *parser) noteRectangle(g *grid) {
	if g.rows != g.cols && !p.opts.Bipartite {
		p.note("read as a %d×%d matrix that pairs rows with columns; for points, say --metric, and for edges, --columns", g.rows, g.cols)
	}
}

func (p *parser) noteRounding() {
	if !p.rounded {
		p.rounded = true
		p.note("the matrix is symmetric only up to rounding; the smaller of two entries is used")
	}
}

// nearlyEqual reports whether two numbers differ as two roundings of one number
// might: in the seventh digit or later, and not as whole numbers that a float
// holds exactly.
func nearlyEqual(x, y decimal.Decimal) bool {
	a, b := x.Float64(), y.Float64()
	size, tolerance := max(math.Abs(a), math.Abs(b)), 1e-6
	if x.Exp() >= 0 && y.Exp() >= 0 {
		if size < 1<<53 {
			return false
		}
		tolerance = 1e-15
	}
	return math.Abs(a-b) <= tolerance*size && math.Abs(a-b) < max(0.5, 1e-15*size)
}

// fromFloat is the shortest decimal that reads back as a float of the given size.
func fromFloat(x float64, bits int) (table.Kind, decimal.Decimal) {
	var buf [32]byte
	switch value, err := decimal.Parse(strconv.AppendFloat(buf[:0], x, 'e', -1, bits)); {
	case err == nil:
		return table.Number, value
	case math.IsNaN(x):
		return table.Missing, value
	default:
		return table.Infinite, value
	}
}
