package read

import (
	"cmp"
	"context"
	"io"
	"math"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/market"
	"github.com/dimer-go/dimer/internal/read/meaning"
	"github.com/dimer-go/dimer/internal/read/numpy"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A Matrix is a graphio.Matrix.
type Matrix struct {
	Rows, Cols int
	Int        []*big.Int
	Real       []float64
	Complex    []complex128
	Rat        []*big.Rat
	Epsilon    float64
	Notes      []string
	Warnings   []string
	Summary    string
}

// Numbers reads r as a matrix of numbers or, if stacks are allowed, as any number of them.
// A fault in the content is a [*text.Error].
func Numbers(ctx context.Context, r io.Reader, name string, opts build.Options, stacks bool) (all []*Matrix, stacked bool, err error) {
	p, err := parse(ctx, r, name, opts, func(p *build.Parser) error {
		p.AsNumbers = true
		add := func(g *build.Grid) error {
			m, err := toMatrix(p, g)
			all = append(all, m)
			return cmp.Or(err, ctx.Err())
		}
		array, err := open(p)
		if err != nil {
			return err
		}
		if stack, ok := array.(*numpy.Stack); ok && stacks {
			stacked = true
			return stack.Each(add)
		}
		g, err := readAnyGrid(p, array)
		if err != nil {
			return err
		}
		if err := cmp.Or(build.CheckCells(g.Rows, g.Cols, 0), g.CheckFinite()); err != nil {
			return err
		}
		return add(g)
	})
	if err != nil {
		return nil, false, err
	}
	for _, m := range all {
		m.Notes, m.Warnings, m.Summary = p.Notes, p.Warnings, p.Reading.Summary
	}
	return all, stacked, nil
}

func readAnyGrid(p *build.Parser, array numpy.Matrix) (*build.Grid, error) {
	if array != nil {
		return array.Grid()
	}
	switch p.Format {
	case build.MatrixMarket:
		return market.ReadGrid(p)
	case build.Assignment, build.BlossomV: // what a 1×1 matrix or a short row looks like
		if p.Opts.Format != "" {
			break
		}
		fallthrough
	case "", build.DenseMatrix:
		return meaning.ReadGrid(p)
	}
	return nil, text.Errorf(0, `the format %s is not read as a matrix: write one with "dimer convert --to mtx"`, p.Format)
}

func toMatrix(p *build.Parser, g *build.Grid) (*Matrix, error) {
	cells := cellsInOrder(p, g)
	m := &Matrix{Rows: g.Rows, Cols: g.Cols, Epsilon: g.Epsilon}
	switch {
	case len(g.Imag) > 0:
		m.Complex = make([]complex128, len(cells))
	case g.Values.Exp < 0:
		m.Real = make([]float64, len(cells))
	default:
		m.Int = make([]*big.Int, len(cells))
	}
	for at, k := range cells {
		var value decimal.Decimal
		if k >= 0 {
			value = g.Values.At(k)
		}
		switch x := value.Float64(); {
		case m.Int != nil:
			m.Int[at] = value.BigUnits(new(big.Int), 0)
		case math.IsInf(x, 0) || x == 0 && value.Sign() != 0:
			return nil, text.Errorf(g.Origin.At(k), "an entry is beyond the range of 64-bit floats")
		case m.Real != nil:
			m.Real[at] = x
		default:
			m.Complex[at] = complex(x, build.ImagAt(g.Imag, k))
		}
	}
	if m.Real != nil && len(g.Fractions) > 0 {
		m.Rat = fractions(g, cells)
	}
	return m, nil
}

// fractions returns the exact values of the cells, which are within the range of floats.
func fractions(g *build.Grid, cells []int) []*big.Rat {
	all := make([]*big.Rat, len(cells))
	for at, k := range cells {
		all[at] = new(big.Rat)
		if r := g.Fractions[k]; r != nil {
			all[at].Set(r)
		} else if k >= 0 {
			all[at].SetString(g.Values.At(k).String())
		}
	}
	return all
}

// cellsInOrder returns the cell of each entry, row by row, or -1 for a zero.
func cellsInOrder(p *build.Parser, g *build.Grid) []int {
	filled := func(k int) bool { return g.Kind(k) == table.Number }
	mirror := g.Rows == g.Cols && g.OneSided(filled)
	if mirror || g.Triangle {
		p.Note("only one triangle is given, and the matrix is taken to be symmetric")
	}
	cells := make([]int, 0, g.Rows*g.Cols)
	empty := false
	for i := range g.Rows {
		for j := range g.Cols {
			k := g.Index(i, j)
			if mirror && !filled(k) {
				k = g.Index(j, i)
			}
			cells, empty = append(cells, k), empty || !filled(k)
		}
	}
	if empty {
		p.Note("empty cells are read as 0")
	}
	return cells
}
