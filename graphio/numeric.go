package graphio

import (
	"context"
	"io"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// maxMatrixCells bounds a Matrix, which a short sparse file could make any size.
const maxMatrixCells = 1 << 20

// A Matrix is a dense matrix of numbers, with its diagonal. The entry in row i
// and column j is at index i×Cols+j.
type Matrix struct {
	Rows, Cols int
	// Exactly one of these is not nil: Int if every entry is a whole number,
	// otherwise Real if none has an imaginary part, otherwise Complex.
	Int     []*big.Int
	Real    []float64
	Complex []complex128
	// Notes tell the user what was ignored or assumed, a sentence each.
	Notes []string
}

// ReadMatrix reads a matrix of up to 2^20 entries from a table, a Matrix Market
// file or a NumPy array. A file without entries is the 0×0 matrix. An empty cell
// is 0, except that a triangle with nothing across from it is mirrored.
func ReadMatrix(ctx context.Context, r io.Reader, name string, opts Options) (*Matrix, error) {
	var m *Matrix
	p, err := parse(ctx, r, name, opts, func(p *parser) error {
		g, err := p.readAnyGrid()
		if err == nil {
			m, err = p.toMatrix(g)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	m.Notes = p.notes
	return m, nil
}

func (p *parser) readAnyGrid() (*grid, error) {
	if isNumPy(p.src.Start()) {
		return p.readNumPy()
	}
	if err := p.openText(); err != nil {
		return nil, err
	}
	switch p.format {
	case MatrixMarket:
		m, err := p.openMarket()
		if err != nil {
			return nil, err
		}
		return m.denseGrid()
	case Assignment, BlossomV: // what a 1×1 matrix or a short row looks like
		if p.opts.Format != "" {
			break
		}
		fallthrough
	case "", DenseMatrix:
		return p.readTableGrid()
	}
	return nil, text.Errorf(0, `the format %s is not read as a matrix: write one with "dimer convert --to mtx"`, p.format)
}

func (p *parser) readTableGrid() (*grid, error) {
	s, err := p.openSheet()
	switch {
	case err != nil:
		return nil, err
	case len(s.Sample) == 0 && s.Whole:
		return new(grid), nil
	case len(s.Sample) == 0:
		return nil, p.endedBefore("the first row")
	}
	if _, _, ends := findEnds(s.Sample[0]); ends && s.width <= 3 && p.opts.Format == "" && !s.namesAgree() {
		return nil, text.Errorf(s.Sample[0].Line, `this is a list of edges: write its matrix with "dimer convert --to mtx", or say --format matrix`)
	}
	defer s.noteGuess()
	return s.readGrid(true)
}

func checkCells(rows, cols, line int) error {
	if int64(rows)*int64(cols) > maxMatrixCells || max(rows, cols) > maxMatrixCells {
		return text.Limitf(line, "a %d×%d matrix is beyond the limit of %d entries", rows, cols, maxMatrixCells)
	}
	return nil
}

func (g *grid) checkFinite() error {
	if k := slices.IndexFunc(g.kinds, func(kind table.Kind) bool { return kind == table.Missing || kind == table.Infinite }); k >= 0 {
		return text.Errorf(g.origin.at(k), "an entry is infinite or not a number: write 0 for no edge")
	}
	return nil
}

func (p *parser) toMatrix(g *grid) (*Matrix, error) {
	if err := checkCells(g.rows, g.cols, 0); err != nil {
		return nil, err
	}
	if err := g.checkFinite(); err != nil {
		return nil, err
	}
	cells := p.cellsInOrder(g)
	m := &Matrix{Rows: g.rows, Cols: g.cols}
	switch {
	case len(g.imag) > 0:
		m.Complex = make([]complex128, len(cells))
	case g.values.Exp < 0:
		m.Real = make([]float64, len(cells))
	default:
		m.Int = make([]*big.Int, len(cells))
	}
	for at, k := range cells {
		var value decimal.Decimal
		if k >= 0 {
			value = g.values.At(k)
		}
		switch x := value.Float64(); {
		case m.Int != nil:
			m.Int[at] = value.BigUnits(new(big.Int), 0)
		case math.IsInf(x, 0) || x == 0 && value.Sign() != 0:
			return nil, text.Errorf(g.origin.at(k), "an entry is beyond the range of 64-bit floats")
		case m.Real != nil:
			m.Real[at] = x
		default:
			m.Complex[at] = complex(x, imagAt(g.imag, k))
		}
	}
	return m, nil
}

// cellsInOrder returns the cell of each entry, row by row, or -1 for a zero.
func (p *parser) cellsInOrder(g *grid) []int {
	filled := func(k int) bool { return g.kind(k) == table.Number }
	mirror := g.rows == g.cols && g.oneSided(filled)
	if mirror || g.triangle {
		p.note("only one triangle is given, and the matrix is taken to be symmetric")
	}
	cells := make([]int, 0, g.rows*g.cols)
	empty := false
	for i := range g.rows {
		for j := range g.cols {
			k := g.index(i, j)
			if mirror && !filled(k) {
				k = g.index(j, i)
			}
			cells, empty = append(cells, k), empty || !filled(k)
		}
	}
	if empty {
		p.note("empty cells are read as 0")
	}
	return cells
}
