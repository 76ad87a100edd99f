package graphio

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/read/build"
)

// fuzzRead requires a sound graph or a ParseError. The seeds are the examples
// that have the format, or all of them for detection.
func fuzzRead(f *testing.F, format Format) {
	for _, x := range slices.Concat(numberedExamples(), edgeListExamples(), matrixExamples(), pointExamples(), attributedExamples(), gmlExamples(), dictionaryExamples()) {
		if file, err := readString(f, x.content, x.opts); format == "" || err == nil && file.Format == format {
			f.Add([]byte(x.content), uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, content []byte, flags uint8) { checkRead(t, content, format, flags) })
}

func checkRead(t *testing.T, content []byte, format Format, flags uint8) {
	opts := Options{
		Format: format, Threads: 1, Bipartite: flags&1 != 0, ZeroAbsent: flags&2 != 0, CostsUnused: flags&4 != 0,
		Header: []string{"", "", "", "", "none", "top", "side", "both"}[flags>>3&7],
	}
	switch flags >> 6 {
	case 1:
		opts.Combine, opts.Mutual = []string{"mean", ""}[flags>>1&1], flags&4 != 0
	case 2:
		opts.Columns = []string{"2", "1", "3"}
	case 3:
		opts.Metric, opts.Group = "mahalanobis", []string{"", "1"}[flags&1]
	}
	file, err := Read(t.Context(), bytes.NewReader(content), "input", opts)
	if err != nil {
		if _, ok := errors.AsType[*ParseError](err); !ok {
			t.Fatalf("%v is no ParseError", err)
		}
		return
	}
	if file.Coords != nil && len(file.Coords) != file.Graph.Vertices() {
		t.Fatalf("%d places for %d vertices", len(file.Coords), file.Graph.Vertices())
	}
	for _, g := range file.Graphs {
		checkSound(t, g)
	}
}

// checkSound tests what the solvers take for granted.
func checkSound(t *testing.T, g *dimer.Graph) {
	in := open(g)
	if _, repeated := build.FirstRepeat(in.Names); repeated || in.Names != nil && len(in.Names) != in.N {
		t.Fatalf("the names %q do not fit %d vertices", in.Names, in.N)
	}
	if len(in.V) != len(in.U) || in.Costs.Len() != len(in.U) || in.Left < 0 || in.Left > in.N {
		t.Fatalf("inconsistent sizes: %+v", in)
	}
	for e, u := range in.U {
		low, high := int(min(u, in.V[e])), int(max(u, in.V[e]))
		if low < 0 || high >= in.N || low == high || in.Left > 0 && (low >= in.Left || high < in.Left) || in.Costs.At(e).Exp() < in.Costs.Exp {
			t.Fatalf("edge %d is unsound: %+v", e, in)
		}
	}
}

func FuzzDetect(f *testing.F)       { fuzzRead(f, "") }
func FuzzDIMACS(f *testing.F)       { fuzzRead(f, DIMACS) }
func FuzzBlossomV(f *testing.F)     { fuzzRead(f, BlossomV) }
func FuzzTSPLIB(f *testing.F)       { fuzzRead(f, TSPLIB) }
func FuzzEdgeList(f *testing.F)     { fuzzRead(f, EdgeList) }
func FuzzDenseMatrix(f *testing.F)  { fuzzRead(f, DenseMatrix) }
func FuzzPoints(f *testing.F)       { fuzzRead(f, Points) }
func FuzzMatrixMarket(f *testing.F) { fuzzRead(f, MatrixMarket) }
func FuzzAssignment(f *testing.F)   { fuzzRead(f, Assignment) }
func FuzzGraph6(f *testing.F)       { fuzzRead(f, Graph6) }
func FuzzGraphML(f *testing.F)      { fuzzRead(f, GraphML) }
func FuzzJSON(f *testing.F)         { fuzzRead(f, JSON) }

func FuzzGML(f *testing.F) { fuzzRead(f, GML) }

// A changed byte of a zip file fails its checksum, so these two change a member and pack it.

func FuzzSheet(f *testing.F) {
	for _, x := range sheetExamples() {
		f.Add(x.content, uint8(0))
	}
	f.Fuzz(func(t *testing.T, sheet string, flags uint8) { checkRead(t, []byte(rawWorkbook(sheet, "")), "", flags) })
}

func FuzzSparse(f *testing.F) {
	for _, layout := range sparseLayouts() {
		f.Add(layout["format"], layout["data"], layout["indices"]+layout["offsets"]+layout["row"], layout["indptr"]+layout["col"], []byte{2, 4}, uint8(0))
	}
	f.Fuzz(func(t *testing.T, format, data, first, second string, shape []byte, flags uint8) {
		content := zipped(".npy", map[string]string{
			"format": format, "data": data, "shape": numPy("|u1", "False", "2,", string(shape)),
			"indices": first, "offsets": first, "row": first, "indptr": second, "col": second,
		})
		checkRead(t, []byte(content), "", flags)
		if _, err := ReadMatrix(t.Context(), strings.NewReader(content), "input", Options{}); err != nil && !errors.Is(err, dimer.ErrInvalid) {
			t.Fatal(err)
		}
	})
}

func FuzzBinary(f *testing.F) {
	f.Add([]byte(workbook(f, func(*excelize.File) error { return nil })), uint8(0))
	f.Add([]byte(numPy("|i1", "True", "2, 2", "\x01\x02\x02\xff")), uint8(0))
	f.Add([]byte(gzipped("a,b,1\n")), uint8(0))
	f.Fuzz(func(t *testing.T, content []byte, flags uint8) { checkRead(t, content, "", flags) })
}

func FuzzReadMatrix(f *testing.F) {
	for content := range numericExamples() {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		m, err := ReadMatrix(t.Context(), bytes.NewReader(content), "input", Options{})
		if _, ok := errors.AsType[*ParseError](err); err != nil && !ok {
			t.Fatalf("%v is no ParseError", err)
		}
		if err == nil && len(m.Int)+len(m.Real)+len(m.Complex) != m.Rows*m.Cols {
			t.Fatalf("the entries do not fill the matrix: %+v", m)
		}
	})
}
