package graphio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A NumPy file is this magic, a version, the length of a header, the header as a
// Python dictionary, and the raw entries. It is decoded here because the Go
// library for it allocates whatever a header claims, and panics on a damaged one.
const (
	numPyMagic     = "\x93NUMPY"
	maxNumPyHeader = 1 << 16
)

var (
	numPyType  = regexp.MustCompile(`['"]descr['"]:\s*['"]([<>|=]?)(b1|[iu][1248]|f[48]|c8|c16)['"]`)
	numPyShape = regexp.MustCompile(`['"]shape['"]:\s*\(\s*(\d+)L?\s*,\s*(\d+)L?\s*,?\s*\)`)
	numPyOrder = regexp.MustCompile(`['"]fortran_order['"]:\s*True`)
)

func isNumPy(start []byte) bool { return bytes.HasPrefix(start, []byte(numPyMagic)) }

func (p *parser) readNumPyHeader() ([]byte, error) {
	var start [12]byte
	_, err := io.ReadFull(p.src, start[:10])
	if err == nil && start[6] > 1 {
		_, err = io.ReadFull(p.src, start[10:])
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if err == nil && length <= maxNumPyHeader {
		header := make([]byte, length)
		if _, err = io.ReadFull(p.src, header); err == nil {
			return header, nil
		}
	}
	return nil, text.Errorf(0, "the header of the NumPy array is damaged")
}

func (p *parser) readNumPy() (*grid, error) {
	header, err := p.readNumPyHeader()
	if err != nil {
		return nil, err
	}
	kind, shape := numPyType.FindSubmatch(header), numPyShape.FindSubmatch(header)
	switch {
	case kind == nil:
		return nil, text.Errorf(0, "the array must hold booleans, integers, or real or complex floats of 32 or 64 bits")
	case shape == nil:
		return nil, text.Errorf(0, "the array must have two dimensions")
	}
	var size [2]int
	for k, what := range []string{"rows", "columns"} {
		if size[k], err = parseCount(shape[k+1], what, instance.MaxVertices/2, 0); err != nil {
			return nil, err
		}
	}
	g := new(grid)
	if g.byRows(size[0], size[1]); numPyOrder.Match(header) {
		g.byColumns(size[0], size[1])
	}
	width, _ := text.Whole(kind[2][1:])
	entry := make([]byte, width)
	for range int64(size[0]) * int64(size[1]) {
		if _, err := io.ReadFull(p.src, entry); err != nil {
			return nil, text.Errorf(0, "the %d×%d array ends after %d entries: %v", size[0], size[1], len(g.kinds), err)
		}
		if err := g.pushBinary(kind[2][0], entry, string(kind[1]) == ">"); err != nil {
			return nil, err
		}
	}
	return g, checkClaim(size[0]+size[1], len(g.kinds), 0)
}

func (g *grid) pushBinary(class byte, entry []byte, bigEndian bool) error {
	bits := 8 * len(entry)
	switch x := unsigned(entry, bigEndian); class {
	case 'f':
		kind, value := fromFloat(toFloat(x, bits), bits)
		return g.push(kind, value, 0)
	case 'c':
		half := len(entry) / 2
		err := g.pushBinary('f', entry[:half], bigEndian)
		kind, im := fromFloat(toFloat(unsigned(entry[half:], bigEndian), bits/2), bits/2)
		if g.setImag(im.Float64()); kind != table.Number {
			return text.Errorf(0, "an imaginary part is not finite")
		}
		return err
	case 'i':
		return g.push(table.Number, decimal.New(int64(x)<<(64-bits)>>(64-bits), 0), 0)
	default:
		if x > math.MaxInt64 {
			return g.push(table.Number, decimal.FromBig(new(big.Int).SetUint64(x), 0), 0)
		}
		return g.push(table.Number, decimal.New(int64(x), 0), 0)
	}
}

func unsigned(entry []byte, bigEndian bool) uint64 {
	var word [8]byte
	if n := copy(word[:], entry); bigEndian {
		slices.Reverse(word[:n])
	}
	return binary.LittleEndian.Uint64(word[:])
}

func toFloat(x uint64, bits int) float64 {
	if bits == 32 {
		return float64(math.Float32frombits(uint32(x)))
	}
	return math.Float64frombits(x)
}

func (p *parser) readNumPyGraph() error {
	g, err := p.readNumPy()
	switch {
	case err != nil:
		return err
	case p.format != "" && p.format != DenseMatrix && p.format != Points:
		return text.Errorf(0, "a NumPy array is read as a matrix or as points, not as %s", p.format)
	case p.format == DenseMatrix || p.format == "" && p.opts.Metric == "":
		p.format = DenseMatrix
		p.noteRectangle(g)
		return p.addGrid(g, false)
	case len(p.opts.Columns) > 0 || p.opts.Group != "" || len(g.imag) > 0 || g.cols == 0:
		return text.Errorf(0, "every column of a NumPy array of points must be a real coordinate")
	}
	p.format = Points
	values := make([]float64, 0, len(g.kinds))
	for i := range g.rows {
		for j := range g.cols {
			k := g.index(i, j)
			if g.kind(k) != table.Number {
				return text.Errorf(0, "coordinate %d of point %d is not finite", j+1, i+1)
			}
			values = append(values, g.values.At(k).Float64())
		}
	}
	return p.setPoints(p.opts.Metric, g.cols, values)
}

// writeNumPy writes floats, with infinity where there is no edge.
func (w *writer) writeNumPy(g *grid) error {
	for k := range g.kinds {
		cost := g.values.At(k)
		if _, back := fromFloat(cost.Float64(), 64); back.Cmp(cost) != 0 {
			return invalid("a NumPy array of floats cannot hold the cost %v exactly", cost)
		}
	}
	if w.in.Left > 0 {
		w.noteRowsAndColumns()
	} else {
		w.noteNumbering(1)
	}
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", g.rows, g.cols)
	header += strings.Repeat(" ", 128-10-1-len(header)) + "\n"
	w.printf("%s\x01\x00%c\x00%s", numPyMagic, len(header), header)
	var row []byte
	for i := 0; i < g.rows && w.ctx.Err() == nil; i++ {
		row = row[:0]
		for j := range g.cols {
			x := math.Inf(1)
			if k := g.index(i, j); k >= 0 {
				x = g.values.At(k).Float64()
			}
			row = binary.LittleEndian.AppendUint64(row, math.Float64bits(x))
		}
		w.out.Write(row)
	}
	return w.ctx.Err()
}
