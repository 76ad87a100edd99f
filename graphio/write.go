package graphio

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// WriteOptions choose how a graph is written. The zero value writes DIMACS.
type WriteOptions struct {
	// Name is the name of the file. Its extension picks the format unless Format
	// does, and also compression (.gz, .zst) and variants (.tsv, .xlsx, .npy, .s6).
	Name string
	// Format overrides the extension.
	Format Format
}

// Write writes f.Graph, or f.Graphs if there are several, with f.Coords where
// the format has a place for them. To write a graph g, pass &File{Graph: g}.
//
// The notes say what the format could not keep, such as names. If it cannot hold
// the edges and their costs, the error matches [dimer.ErrInvalid].
func Write(ctx context.Context, out io.Writer, f *File, opts WriteOptions) (notes []string, err error) {
	if f == nil || out == nil {
		return nil, invalid("the file or the writer is nil")
	}
	graphs := f.Graphs
	if len(graphs) <= 1 {
		graphs = []*dimer.Graph{f.Graph}
	}
	for _, g := range graphs {
		if err := g.Err(); err != nil {
			return nil, err
		}
	}
	w := &writer{ctx: ctx, in: open(graphs[0]), graphs: graphs}
	if len(f.Coords) == w.in.N && !slices.ContainsFunc(f.Coords, func(at [2]float64) bool { return at[0]*0+at[1]*0 != 0 }) { // all finite
		w.coords = f.Coords
	}
	var packing string
	w.ext, packing = extensions(opts.Name)
	w.format = w.pickFormat(opts.Format, f.Format)
	if len(graphs) > 1 && w.format != Graph6 {
		return nil, invalid("there are %d graphs, and only graph6 holds more than one", len(graphs))
	}
	if err := w.writePacked(out, packing); err != nil {
		return nil, err
	}
	return w.notes, nil
}

// A writer is the state of writing one file. Its output keeps the first error,
// which the last flush returns.
type writer struct {
	ctx    context.Context
	out    *bufio.Writer
	in     *instance.Instance
	graphs []*dimer.Graph
	coords [][2]float64
	format Format
	ext    string
	notes  []string
}

// extensions returns the extension of a name, and that of its compression.
func extensions(name string) (ext, packing string) {
	name = strings.ToLower(name)
	if ext = filepath.Ext(name); ext == ".gz" || ext == ".zst" || ext == ".bz2" {
		return filepath.Ext(strings.TrimSuffix(name, ext)), ext
	}
	return ext, ""
}

// formatOf returns the format that an extension stands for, or "".
func formatOf(ext string) Format {
	switch ext {
	case ".dimacs", ".dmx", ".col", ".gr", ".asn":
		return DIMACS
	case ".blossom5", ".b5":
		return BlossomV
	case ".tsp", ".tsplib":
		return TSPLIB
	case ".csv", ".tsv", ".xlsx", ".edges", ".edgelist":
		return EdgeList
	case ".npy":
		return DenseMatrix
	case ".mtx":
		return MatrixMarket
	case ".g6", ".s6", ".graph6", ".sparse6":
		return Graph6
	case ".graphml", ".xml":
		return GraphML
	case ".json":
		return JSON
	}
	return ""
}

func (w *writer) pickFormat(asked, source Format) Format {
	format := formatOf(w.ext)
	switch {
	case asked != "":
		return Format(strings.ToLower(string(asked)))
	case format == "":
		if w.ext != "" {
			w.note("the extension %s names no format, so the file is DIMACS", w.ext)
		}
		return DIMACS
	case format == EdgeList && source == Points && !strings.HasPrefix(w.ext, ".edge"):
		return Points
	}
	return format
}

func (w *writer) writePacked(out io.Writer, packing string) (err error) {
	var packer io.WriteCloser
	switch packing {
	case ".gz":
		packer = gzip.NewWriter(out)
	case ".zst":
		if packer, err = zstd.NewWriter(out, zstd.WithEncoderConcurrency(1)); err != nil {
			return err
		}
	case ".bz2":
		return invalid("bzip2 is read but not written: use .gz or .zst")
	}
	if packer != nil {
		out = packer
	}
	w.out = bufio.NewWriterSize(out, 256<<10)
	if err := w.write(); err != nil {
		return err
	}
	if err := w.out.Flush(); err != nil || packer == nil {
		return err
	}
	return packer.Close()
}

func (w *writer) write() error {
	if w.in.Edges() > instance.MaxEdges && w.format != Points && w.format != TSPLIB {
		return invalid("the points have %d pairs, and a file may list %d: write points or tsplib", w.in.Edges(), instance.MaxEdges)
	}
	switch w.format {
	case DIMACS:
		return w.writeDIMACS()
	case BlossomV:
		return w.writeBlossomV()
	case TSPLIB:
		return w.writeTSPLIB()
	case EdgeList:
		return w.writeEdgeList()
	case DenseMatrix:
		return w.writeDense()
	case Points:
		return w.writePoints()
	case MatrixMarket:
		return w.writeMarket()
	case Assignment:
		return w.writeAssignment()
	case Graph6:
		return w.writeGraph6()
	case GraphML:
		return w.writeGraphML()
	case JSON:
		return w.writeNodeLink()
	}
	return invalid("the format is %q, but must be one of %s", w.format, strings.Join(formatNames(), ", "))
}

func (w *writer) printf(format string, args ...any) { _, _ = fmt.Fprintf(w.out, format, args...) }

func (w *writer) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(w.notes, note) {
		w.notes = append(w.notes, note)
	}
}

// noteNumbering says so if numbering the vertices from base changes a name.
func (w *writer) noteNumbering(base int) {
	for v := range w.in.N {
		if w.in.Name(v) != strconv.Itoa(v+base) {
			w.note("%s holds no names: the vertices are numbered from %d, and %q becomes %d", w.format, base, w.in.Name(v), v+base)
			return
		}
		if w.in.Names == nil {
			return
		}
	}
}

// noteRowsAndColumns says so if calling the sides r1... and c1... changes a name.
func (w *writer) noteRowsAndColumns() {
	if in := w.in; !slices.Equal(in.Names, slices.Concat(numbered("r", in.Left), numbered("c", in.N-in.Left))) {
		w.note("%s holds no names: the left vertices become rows and the right ones columns, in order", w.format)
	}
}

func (w *writer) hasParallelEdges() bool {
	order := byEnds(w.in)
	for k := 1; k < len(order); k++ {
		if sameEnds(w.in, order[k-1], order[k]) {
			return true
		}
	}
	return false
}

func (w *writer) noteSidesLost() {
	if w.in.Left > 0 {
		w.note("%s does not mark the two sides: read the file with --bipartite", w.format)
	}
}

// An edge is an edge on its way out.
type edge struct {
	u, v int
	cost decimal.Decimal
}

// edges yields every edge, stored or implied, until the context ends. A left
// vertex comes first, and edges that could be taken for the two directions of
// half as many are turned the same way.
func (w *writer) edges() iter.Seq[edge] {
	in := w.in
	if in.Points != nil {
		return w.pairs
	}
	turn := in.Left > 0 || balanced(in)
	return func(yield func(edge) bool) {
		for e, u := range in.U {
			v := in.V[e]
			if turn && u > v {
				u, v = v, u
			}
			if e%4096 == 0 && w.ctx.Err() != nil || !yield(edge{int(u), int(v), in.Costs.At(e)}) {
				return
			}
		}
	}
}

func (w *writer) pairs(yield func(edge) bool) {
	in := w.in
	for u := 0; u < in.N && (u < in.Left || in.Left == 0) && w.ctx.Err() == nil; u++ {
		for v := max(u+1, in.Left); v < in.N; v++ {
			if !yield(edge{u, v, decimal.New(in.Points.Cost(u, v), in.Points.Exp)}) {
				return
			}
		}
	}
}

// numberedEdges writes a line for each edge, adding du and dv to its ends.
func (w *writer) numberedEdges(edges iter.Seq[edge], tag string, du, dv int) error {
	var line []byte
	for e := range edges {
		line = strconv.AppendInt(append(line[:0], tag...), int64(e.u+du), 10)
		line = strconv.AppendInt(append(line, ' '), int64(e.v+dv), 10)
		line = append(appendNumber(append(line, ' '), e.cost), '\n')
		if _, err := w.out.Write(line); err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

func appendNumber(dst []byte, d decimal.Decimal) []byte {
	if n, ok := d.Units(0); ok {
		return strconv.AppendInt(dst, n, 10)
	}
	return append(dst, d.String()...)
}
