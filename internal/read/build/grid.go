package build

import (
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

const maxGridCells = 2_000_000_000

// A Grid is a dense matrix as a file gave it. Every format with one fills a
// grid, so that all follow the same rules.
type Grid struct {
	Rows, Cols int
	Top, Side  []string // names, or nil
	// Index finds the cell in row i and column j, or gives -1 if there is none.
	Index    func(i, j int) int
	Triangle bool // each cell stands on both sides of the diagonal

	Kinds  []table.Kind // of each cell
	Values decimal.Column
	Imag   []float64 // as far as the last cell with an imaginary part
	// Fractions holds the first maxMatrixCells cells that were written as such, by their place.
	Fractions map[int]*big.Rat
	Origin    LineTable // the line of each cell
	// Epsilon is the precision of cells that were floats of under 64 bits, or else 0.
	Epsilon float64
}

// Push adds a cell, whose value is 0 unless it is a number.
func (g *Grid) Push(kind table.Kind, value decimal.Decimal, line int) error {
	if len(g.Kinds) == maxGridCells {
		return tooManyCells(line)
	}
	g.Origin.Add(len(g.Kinds), line)
	g.Kinds = append(g.Kinds, kind)
	g.Values.Append(value)
	return nil
}

// StartRow announces cells on one line, for PushCell.
func (g *Grid) StartRow(cells, line int) error {
	if len(g.Kinds) > maxGridCells-cells {
		return tooManyCells(line)
	}
	if cells > 0 {
		g.Origin = append(g.Origin, lineRun{first: int32(len(g.Kinds)), line: line})
	}
	return nil
}

// PushCell adds a cell of a table to the row that was started.
func (g *Grid) PushCell(cell []byte, numbers *table.Numbers) error {
	if units, places, ok := numbers.Quick(cell); ok {
		g.Kinds = append(g.Kinds, table.Number)
		appendScaled(&g.Values, units, places)
		return nil
	}
	if len(g.Kinds) < maxMatrixCells && slices.Contains(cell, '/') {
		if r := table.Fraction(string(cell)); r != nil {
			if g.Fractions == nil {
				g.Fractions = map[int]*big.Rat{}
			}
			g.Fractions[len(g.Kinds)] = r
		}
	}
	kind, value, im, err := numbers.Entry(cell)
	g.Kinds = append(g.Kinds, kind)
	g.Values.Append(value)
	g.SetImag(im)
	return err
}

// CheckGrid refuses from its header a matrix that [Grid.Push] would refuse in the end.
func CheckGrid(cells int64, line int) error {
	if cells > maxGridCells {
		return tooManyCells(line)
	}
	return nil
}

func tooManyCells(line int) error {
	return text.Limitf(line, "the matrix has more than %d cells, which is the limit", maxGridCells)
}

// PushWords adds cells that are written in the plain way. It stops once the grid has
// more than most, which is for the caller to refuse.
func (g *Grid) PushWords(words [][]byte, most int64, line int) (err error) {
	for word := range text.AllWords(words) {
		if int64(len(g.Kinds)) > most {
			break
		}
		kind, value := table.Absence(word), decimal.Decimal{}
		if kind == table.Number {
			value, err = ParseCost(word, line)
		}
		if err == nil {
			err = g.Push(kind, value, line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// SetImag gives the last cell an imaginary part.
func (g *Grid) SetImag(x float64) {
	if x != 0 {
		g.Imag = append(append(g.Imag, make([]float64, len(g.Kinds)-1-len(g.Imag))...), x)
	}
}

// ByRows says that the cells fill the matrix row by row.
func (g *Grid) ByRows(rows, cols int) {
	g.Rows, g.Cols, g.Index = rows, cols, func(i, j int) int { return i*cols + j }
}

// ByColumns says that the cells fill the matrix column by column.
func (g *Grid) ByColumns(rows, cols int) {
	g.Rows, g.Cols, g.Index = rows, cols, func(i, j int) int { return j*rows + i }
}

// ByTriangle says that the cells are one triangle of a symmetric matrix, row by
// row, and returns how many that takes.
func (g *Grid) ByTriangle(n int, lower, diagonal bool) int64 {
	skip := 1
	if diagonal {
		skip = 0
	}
	side := n - skip
	g.Triangle = true
	g.Rows, g.Cols, g.Index = n, n, func(i, j int) int {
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

// Kind returns the kind of cell k, which may be -1.
func (g *Grid) Kind(k int) table.Kind {
	if k < 0 {
		return table.Empty
	}
	return g.Kinds[k]
}

// IsZero reports whether cell k has the value 0.
func (g *Grid) IsZero(k int) bool {
	if g.Values.IsWide() {
		return g.Values.Wide[k].Sign() == 0
	}
	return g.Values.Units[k] == 0
}

// Float returns the entry in row i and column j roughly, or NaN if it is no number.
func (g *Grid) Float(i, j int) float64 {
	k := g.Index(i, j)
	if g.Kind(k) != table.Number {
		return math.NaN()
	}
	return g.Values.At(k).Float64()
}

// OneSided reports whether the cells that pass the test lie only above the
// diagonal or only below it.
func (g *Grid) OneSided(test func(k int) bool) bool {
	var above, below bool
	for i := 0; i < g.Rows && (!above || !below); i++ {
		for j := range i {
			above, below = above || test(g.Index(j, i)), below || test(g.Index(i, j))
		}
	}
	return above != below
}

// ImagAt returns imaginary part k, which is 0 beyond those stored.
func ImagAt(parts []float64, k int) float64 {
	if k < 0 || k >= len(parts) {
		return 0
	}
	return parts[k]
}

// maxMatrixCells bounds a Matrix, which a short sparse file could make any size.
const maxMatrixCells = 1 << 20

// CheckCells refuses a matrix of numbers that is beyond the limit.
func CheckCells(rows, cols, line int) error {
	if int64(rows)*int64(cols) > maxMatrixCells || max(rows, cols) > maxMatrixCells {
		return text.Limitf(line, "a %d×%d matrix is beyond the limit of %d entries", rows, cols, maxMatrixCells)
	}
	return nil
}

// CheckCellsSoFar refuses a table that is read as a matrix of numbers, once it is known
// to have more entries than the limit.
func (p *Parser) CheckCellsSoFar(entries, line int) error {
	if p.AsNumbers && entries > maxMatrixCells {
		return text.Limitf(line, "the matrix is beyond the limit of %d entries", maxMatrixCells)
	}
	return nil
}

// CheckFinite refuses a cell that is infinite or not a number.
func (g *Grid) CheckFinite() error {
	if k := slices.IndexFunc(g.Kinds, func(kind table.Kind) bool { return kind == table.Missing || kind == table.Infinite }); k >= 0 {
		return text.Errorf(g.Origin.At(k), "an entry is infinite or not a number: write 0 for no edge")
	}
	return nil
}

// Texts returns row i, with the given word where there is no edge.
func (g *Grid) Texts(i int, absent string) []string {
	row := slices.Repeat([]string{absent}, g.Cols)
	for j := range row {
		if k := g.Index(i, j); k >= 0 {
			row[j] = g.Values.At(k).String()
		}
	}
	return row
}

// A gridGraph turns a grid into edges.
type gridGraph struct {
	*Parser
	*Grid
	run int // in the grid's lines, of the last cell that became an edge
}

// AddGrid makes a matrix the graph. A square one is symmetric, unless bipartite.
func (p *Parser) AddGrid(g *Grid, bipartite bool) error {
	if len(g.Imag) > 0 {
		return text.Errorf(g.Origin.At(len(g.Imag)-1), "a cost cannot be complex")
	}
	if g.Rows+g.Cols > instance.MaxVertices {
		return text.Limitf(0, "more than %d vertices, which is the limit", instance.MaxVertices)
	}
	m := &gridGraph{Parser: p, Grid: g}
	p.In.Costs.Exp = g.Values.Exp
	if g.Values.IsWide() {
		p.In.Costs.Wide = []decimal.Decimal{}
	}
	edges := 0
	for k := range g.Kinds {
		if m.isEdge(k) {
			edges++
		}
	}
	if p.Opts.Bipartite || bipartite || g.Rows != g.Cols {
		p.Reserve(edges)
		return m.addBipartite()
	}
	p.Reserve(int(min(int64(edges), int64(g.Rows)*int64(g.Rows-1)/2)))
	return m.addSymmetric()
}

func (m *gridGraph) isEdge(k int) bool {
	return m.Kind(k) == table.Number && (!m.Opts.ZeroAbsent || !m.IsZero(k))
}

func (m *gridGraph) addCell(u, v, k int) error {
	in, lines := &m.In, m.Origin
	if len(in.U) == instance.MaxEdges {
		return tooManyEdges(0)
	}
	if k < int(lines[m.run].first) || m.run+1 < len(lines) && k >= int(lines[m.run+1].first) {
		m.run = lines.find(k)
	}
	m.LineOf.Add(len(in.U), lines[m.run].at(k))
	in.U, in.V = append(in.U, int32(u)), append(in.V, int32(v))
	if m.Values.IsWide() {
		in.Costs.Wide = append(in.Costs.Wide, m.Values.Wide[k])
	} else {
		in.Costs.Units = append(in.Costs.Units, m.Values.Units[k])
	}
	return nil
}

func (m *gridGraph) addBipartite() error {
	for i := range m.Rows {
		if err := m.Ctx.Err(); err != nil {
			return err
		}
		for j := range m.Cols {
			if k := m.Index(i, j); m.isEdge(k) {
				if err := m.addCell(i, m.Rows+j, k); err != nil {
					return err
				}
			}
		}
	}
	if m.Side == nil {
		m.Side = Numbered("r", m.Rows)
	}
	if m.Top == nil {
		m.Top = Numbered("c", m.Cols)
	}
	m.SetSides(m.Side, m.Top)
	return nil
}

func (m *gridGraph) addSymmetric() error {
	m.In.N, m.In.Base = m.Rows, 1
	m.In.Names = m.Side
	if m.Side == nil {
		m.In.Names = m.Top
	}
	if m.Opts.JoinsDirections() {
		return m.addArcs()
	}
	triangle := m.OneSided(func(k int) bool { return m.isEdge(k) || m.Kind(k) == table.Infinite })
	diagonal := false
	for i := range m.Rows {
		if err := m.Ctx.Err(); err != nil {
			return err
		}
		k := m.Index(i, i)
		diagonal = diagonal || m.isEdge(k) && !m.IsZero(k)
		for j := i + 1; j < m.Rows; j++ {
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
		m.noteDiagonal()
	}
	return nil
}

// cellOfPair returns the cell that speaks for vertices i and j.
func (m *gridGraph) cellOfPair(i, j int, triangle bool) (int, error) {
	a, b := m.Index(i, j), m.Index(j, i)
	switch hasA, hasB := m.isEdge(a), m.isEdge(b); {
	case a == b || !hasB && (triangle || !hasA):
		return a, nil
	case triangle:
		return b, nil
	case hasA && hasB && !m.Values.IsWide() && m.Values.Units[a] == m.Values.Units[b]:
		return a, nil
	case hasA && hasB:
		x, y := m.Values.At(a), m.Values.At(b)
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
	if m.OneSided(func(k int) bool { return m.isEdge(k) && !m.IsZero(k) }) {
		cure = "; if the zeros only fill a triangle, say --zero-absent"
	}
	return 0, notSymmetric(m.Origin.At(max(a, b)), m.In.Name(i), m.In.Name(j), m.show(a), m.show(b), cure)
}

func (m *gridGraph) show(k int) string {
	if m.Kind(k) != table.Number {
		return "no edge"
	}
	return m.Values.At(k).String()
}

func notSymmetric(line int, i, j, a, b, cure string) error {
	return text.Errorf(line, "the matrix is not symmetric: row %s, column %s has %s, but row %s, column %s has %s; to pair rows with columns, say --bipartite; for one cost of both directions, say --combine mean (or sum, min or max)%s",
		i, j, a, j, i, b, cure)
}

func (p *Parser) noteTriangle() {
	p.Note("only one triangle of the matrix is filled, and stands for both; to pair rows with columns, say --bipartite")
}

// AddMatrix is like AddGrid, for a matrix that might have been points or edges.
func (p *Parser) AddMatrix(g *Grid) error {
	p.noteRectangle(g.Rows, g.Cols)
	p.QuestionZeros(g.Rows, g.Cols, g.Float)
	return p.AddGrid(g, false)
}

func (p *Parser) noteRectangle(rows, cols int) {
	if rows != cols && !p.Opts.Bipartite {
		p.Note("read as a %d×%d matrix that pairs rows with columns; for points, say --metric, and for edges, --columns", rows, cols)
	}
}

func (p *Parser) noteDiagonal() { p.Note("ignored the diagonal") }

func (p *Parser) noteRounding() {
	if !p.rounded {
		p.rounded = true
		p.Note("the matrix is symmetric only up to rounding; the smaller of two entries is used")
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
