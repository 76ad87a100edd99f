// Package numpy reads and writes NumPy's arrays of two dimensions.
package numpy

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
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A NumPy file is this magic, a version, the length of a header, the header as a
// Python dictionary, and the raw entries. It is decoded here because the Go
// library for it allocates whatever a header claims, and panics on a damaged one.
const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 16
)

// Detect reports whether a file starts as a NumPy array.
func Detect(start []byte) bool { return bytes.HasPrefix(start, []byte(magic)) }

func readHeader(p *build.Parser) ([]byte, error) {
	var start [12]byte
	_, err := io.ReadFull(p.Src, start[:10])
	if err == nil && start[6] > 1 {
		_, err = io.ReadFull(p.Src, start[10:])
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if err == nil && length <= maxHeader {
		header := make([]byte, length)
		_, err = io.ReadFull(p.Src, header)
		if err == nil {
			return header, nil
		}
	}
	return nil, text.Errorf(0, "the header of the NumPy array is damaged")
}

// ReadGrid reads the entries of an array.
func ReadGrid(p *build.Parser) (*build.Grid, error) {
	header, err := readHeader(p)
	if err != nil {
		return nil, err
	}
	kind := regexp.MustCompile(`['"]descr['"]:\s*['"]([<>|=]?)(b1|[iu][1248]|f[48]|c8|c16)['"]`).FindSubmatch(header)
	shape := regexp.MustCompile(`['"]shape['"]:\s*\(\s*(\d+)L?\s*,\s*(\d+)L?\s*,?\s*\)`).FindSubmatch(header)
	switch {
	case kind == nil:
		return nil, text.Errorf(0, "the array must hold booleans, integers, or real or complex floats of 32 or 64 bits")
	case shape == nil:
		return nil, text.Errorf(0, "the array must have two dimensions")
	}
	var size [2]int
	for k, what := range []string{"rows", "columns"} {
		size[k], err = build.ParseCount(shape[k+1], what, instance.MaxVertices/2, 0)
		if err != nil {
			return nil, err
		}
	}
	g := new(build.Grid)
	g.ByRows(size[0], size[1])
	if regexp.MustCompile(`['"]fortran_order['"]:\s*True`).Match(header) {
		g.ByColumns(size[0], size[1])
	}
	width, _ := text.Whole(kind[2][1:])
	entry := make([]byte, width)
	for range int64(size[0]) * int64(size[1]) {
		if _, err := io.ReadFull(p.Src, entry); err != nil {
			return nil, text.Errorf(0, "the %d×%d array ends after %d entries: %v", size[0], size[1], len(g.Kinds), err)
		}
		if err := pushBinary(g, kind[2][0], entry, string(kind[1]) == ">"); err != nil {
			return nil, err
		}
	}
	return g, build.CheckClaim(size[0]+size[1], len(g.Kinds), 0)
}

func pushBinary(g *build.Grid, class byte, entry []byte, bigEndian bool) error {
	bits := 8 * len(entry)
	switch x := unsigned(entry, bigEndian); class {
	case 'f':
		kind, value := table.FromFloat(toFloat(x, bits), bits)
		return g.Push(kind, value, 0)
	case 'c':
		half := len(entry) / 2
		err := pushBinary(g, 'f', entry[:half], bigEndian)
		kind, im := table.FromFloat(toFloat(unsigned(entry[half:], bigEndian), bits/2), bits/2)
		g.SetImag(im.Float64())
		if kind != table.Number {
			return text.Errorf(0, "an imaginary part is not finite")
		}
		return err
	case 'i':
		return g.Push(table.Number, decimal.New(int64(x)<<(64-bits)>>(64-bits), 0), 0)
	default:
		if x > math.MaxInt64 {
			return g.Push(table.Number, decimal.FromBig(new(big.Int).SetUint64(x), 0), 0)
		}
		return g.Push(table.Number, decimal.New(int64(x), 0), 0)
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

// Read reads an array as a matrix of costs or as points.
func Read(p *build.Parser) error {
	g, err := ReadGrid(p)
	switch {
	case err != nil:
		return err
	case p.Format != "" && p.Format != build.DenseMatrix && p.Format != build.Points:
		return text.Errorf(0, "a NumPy array is read as a matrix or as points, not as %s", p.Format)
	case p.Format == build.DenseMatrix || p.Format == "" && p.Opts.Metric == "":
		p.Format = build.DenseMatrix
		return p.AddMatrix(g)
	case len(p.Opts.Columns) > 0 || p.Opts.Group != "" || len(g.Imag) > 0 || g.Cols == 0:
		return text.Errorf(0, "every column of a NumPy array of points must be a real coordinate")
	}
	p.Format = build.Points
	values := make([]float64, 0, len(g.Kinds))
	for i := range g.Rows {
		for j := range g.Cols {
			k := g.Index(i, j)
			if g.Kind(k) != table.Number {
				return text.Errorf(0, "coordinate %d of point %d is not finite", j+1, i+1)
			}
			values = append(values, g.Values.At(k).Float64())
		}
	}
	return p.SetPoints(p.Opts.Metric, g.Cols, values)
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
