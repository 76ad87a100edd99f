// Package numpy reads and writes NumPy's arrays of two dimensions, and reads SciPy's
// sparse matrices.
package numpy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Detect reports whether a file starts as a NumPy array.
func Detect(start []byte) bool { return bytes.HasPrefix(start, []byte(magic)) }

// A Matrix is a dense or sparse one that is yet to be read, in one of two ways.
type Matrix interface {
	// Grid reads it as numbers, for a hafnian or a permanent.
	Grid() (*build.Grid, error)
	// Graph reads it as costs or as points. If the options pick columns, it only sets
	// the parser's lines, to be read as any other table.
	Graph() error
}

// Open opens a file of one array.
func Open(p *build.Parser) (Matrix, error) {
	a, err := openArray(p.Src.Reader, p.Src.Size)
	if err != nil {
		return nil, err
	}
	return newDense(p, a)
}

type dense struct {
	*build.Parser
	*array
	rows, cols int
}

func newDense(p *build.Parser, a *array) (Matrix, error) {
	switch {
	case !a.isNumeric():
		return nil, errEntryType()
	case len(a.shape) == 3 && p.AsNumbers:
		return newStack(p, a)
	case len(a.shape) != 2:
		return nil, errDimensions()
	case max(a.shape[0], a.shape[1]) > instance.MaxVertices/2:
		return nil, text.Errorf(0, "the header claims a %d×%d array, and the limit is %d rows or columns", a.shape[0], a.shape[1], instance.MaxVertices/2)
	}
	return &dense{p, a, a.shape[0], a.shape[1]}, nil
}

func (d *dense) Grid() (*build.Grid, error) {
	if err := build.CheckCells(d.rows, d.cols, 0); err != nil {
		return nil, err
	}
	return d.entries(nil)
}

// entries returns the floats that have been read, and the rest of the array.
func (d *dense) entries(read []float64) (*build.Grid, error) {
	g := &build.Grid{Epsilon: d.epsilon()}
	g.ByRows(d.rows, d.cols)
	if d.byColumns {
		g.ByColumns(d.rows, d.cols)
	}
	for _, x := range read {
		kind, value := table.FromFloat(x, 64)
		if err := g.Push(kind, value, 0); err != nil {
			return nil, err
		}
	}
	for range d.count() - int64(len(read)) {
		n, err := d.number()
		if err == nil {
			err = g.Push(n.kind, n.re, 0)
		}
		if err != nil {
			return nil, err
		}
		g.SetImag(n.im)
	}
	return g, d.finish()
}

func (d *dense) finish() error {
	alone, err := d.atEnd()
	if err != nil {
		return err
	}
	if !alone {
		d.Warn("more data follows the first array, and is ignored: save each array in a file of its own")
	}
	return build.CheckClaim(d.rows+d.cols, int(d.count()), 0)
}

func (d *dense) Graph() error {
	p := d.Parser
	if !slices.Contains([]build.Format{"", build.DenseMatrix, build.Points, build.EdgeList}, p.Format) {
		return text.Errorf(0, "a NumPy array is read as edges, a matrix or points, not as %s", p.Format)
	}
	isTable := p.Format != build.DenseMatrix && (p.Format == build.EdgeList || len(p.Opts.Columns)+len(p.Opts.SubjectColumns()) > 0 || p.Opts.Group != "" ||
		p.Opts.Metric != "" && (p.Opts.Missing != "" || p.Opts.KeepRows))
	isPoints := !isTable && (p.Format == build.Points || p.Format == "" && p.Opts.Metric != "")
	if !isTable && !isPoints {
		p.Format = build.DenseMatrix
		if d.class == 'b' && !p.Opts.ZeroAbsent {
			p.Opts.ZeroAbsent = true
			p.Note("False is no edge, and True an edge of cost 1")
		}
	}
	if err := build.CheckGrid(d.count(), 0); err != nil {
		return err
	}
	values, err := d.floats(p.Src.Size)
	if err != nil {
		return err
	}
	if int64(len(values)) == d.count() && !isTable {
		if d.byColumns {
			values, d.byColumns = matrix.Transpose(nil, values, d.cols, d.rows), false
		}
		if err := d.finish(); err != nil {
			return err
		}
		if isPoints {
			return asPoints(p, d.cols, values)
		}
		if p.AddFloats(d.rows, d.cols, values) {
			return nil
		}
	}
	g, err := d.entries(values)
	switch {
	case err != nil:
		return err
	case len(g.Imag) > 0:
		return text.Errorf(0, "a cost or coordinate cannot be complex")
	case isTable:
		asTable(p, g)
		return nil
	case isPoints:
		return asPoints(p, d.cols, roundedRows(g))
	}
	return p.AddMatrix(g)
}

// asTable makes each row a line.
func asTable(p *build.Parser, g *build.Grid) {
	p.Opts.Header, p.Opts.Delimiter, p.Opts.Decimal, p.Size = "none", "tab", "point", 0
	p.Lines = text.LinesOf(g.Rows, func(line []byte, i int) ([]byte, error) {
		for j := 0; j < g.Cols && len(line) <= text.MaxLine; j++ {
			if j > 0 {
				line = append(line, '\t')
			}
			switch k := g.Index(i, j); g.Kind(k) {
			case table.Number:
				line = append(line, g.Values.At(k).String()...)
			case table.Infinite:
				line = append(line, "inf"...)
			default:
				line = append(line, "NaN"...)
			}
		}
		return line, p.Ctx.Err()
	})
}

// roundedRows returns the floats nearest to the cells, row after row, or NaN.
func roundedRows(g *build.Grid) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(g.Kinds))
	for at := range values {
		if k := g.Index(at/g.Cols, at%g.Cols); g.Kind(k) == table.Number {
			values[at] = g.Values.At(k).Float64()
		}
	}
	return values
}

func asPoints(p *build.Parser, dim int, values []float64) error {
	if dim == 0 {
		return text.Errorf(0, "the points have no coordinates")
	}
	if k := slices.IndexFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); k >= 0 {
		return text.Errorf(0, "coordinate %d of point %d is not finite", k%dim+1, k/dim+1)
	}
	p.Format = build.Points
	return p.SetPoints(p.Opts.Metric, dim, values)
}

// Write writes floats, with infinity where there is no edge.
func Write(w *emit.Writer, g *build.Grid) error {
	for k := range g.Kinds {
		cost := g.Values.At(k)
		if _, back := table.FromFloat(cost.Float64(), 64); back.Cmp(cost) != 0 {
			return text.Errorf(0, "a NumPy array of floats cannot hold the cost %v exactly", cost)
		}
	}
	if w.In.Left > 0 {
		w.NoteRowsAndColumns()
	} else {
		w.NoteNumbering(1)
	}
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", g.Rows, g.Cols)
	header += strings.Repeat(" ", 128-10-1-len(header)) + "\n"
	w.Printf("%s\x01\x00%c\x00%s", magic, len(header), header)
	var row []byte
	for i := 0; i < g.Rows && w.Ctx.Err() == nil; i++ {
		row = row[:0]
		for j := range g.Cols {
			x := math.Inf(1)
			if k := g.Index(i, j); k >= 0 {
				x = g.Values.At(k).Float64()
			}
			row = binary.LittleEndian.AppendUint64(row, math.Float64bits(x))
		}
		w.Out.Write(row)
	}
	return w.Ctx.Err()
}
