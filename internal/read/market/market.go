// Package market reads and writes Matrix Market files.
package market

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A market is a Matrix Market file whose header has been read.
type market struct {
	*build.Parser
	sparse          bool
	field, symmetry string
	rows, cols      int
	sizeLine        int
	imag            []float64 // of each entry of a sparse complex matrix
}

func open(p *build.Parser) (*market, error) {
	line, ok := p.Lines.Next()
	for ok && len(text.Trim(line)) == 0 {
		line, ok = p.Lines.Next()
	}
	var banner []string
	for _, word := range p.Split(bytes.TrimLeft(text.Trim(line), "%")) {
		banner = append(banner, strings.ToLower(string(word)))
	}
	if len(banner) != 5 || banner[0] != "matrixmarket" || banner[1] != "matrix" {
		return nil, text.Errorf(p.Lines.Number, `expected a line like "%%%%MatrixMarket matrix coordinate real general"`)
	}
	for k, choices := range []string{"coordinate array", "real double integer unsigned-integer pattern complex", "general symmetric skew-symmetric hermitian"} {
		if !slices.Contains(strings.Fields(choices), banner[k+2]) {
			return nil, text.Errorf(p.Lines.Number, "%s is none of: %s", text.Show(banner[k+2]), choices)
		}
	}
	m := &market{Parser: p, sparse: banner[2] == "coordinate", field: banner[3], symmetry: banner[4]}
	return m, m.readSize()
}

func (m *market) readSize() (err error) {
	words, counts := m.NextWords(), []*int{&m.rows, &m.cols}
	m.sizeLine = m.Lines.Number
	if m.sparse {
		counts = append(counts, &m.Promised)
	}
	switch {
	case words == nil:
		return m.EndedBefore("the size of the matrix")
	case len(words) != len(counts):
		return text.Errorf(m.sizeLine, "the size of the matrix takes %d numbers, not %d", len(counts), len(words))
	}
	for k, count := range counts {
		limit := []int{instance.MaxVertices / 2, instance.MaxVertices / 2, instance.MaxEdges}[k]
		*count, err = build.ParseCount(words[k], []string{"rows", "columns", "entries"}[k], limit, m.sizeLine)
		if err != nil {
			return err
		}
	}
	if m.symmetry != "general" && m.rows != m.cols {
		return text.Errorf(m.sizeLine, "a %s matrix must be square", m.symmetry)
	}
	return nil
}

// valueWords is how many words a value takes.
func (m *market) valueWords() int {
	switch m.field {
	case "pattern":
		return 0
	case "complex":
		return 2
	}
	return 1
}

func parseImag(word []byte, line int) (float64, error) {
	x, ok := text.Float(word)
	if !ok {
		return 0, text.Errorf(line, "the imaginary part %s is not a finite number", text.Show(word))
	}
	return x, nil
}

// readEntries reads a sparse matrix as edges from rows to columns, both from 0.
func (m *market) readEntries() error {
	want := 2 + m.valueWords()
	line := func(words [][]byte, line int) error {
		switch {
		case len(m.In.U) == m.Promised:
			return m.tooMany(int64(m.Promised), line)
		case len(words) != want:
			return text.Errorf(line, "an entry of a %s matrix takes %d numbers, not %d", m.field, want, len(words))
		case want == 4:
			x, err := parseImag(words[3], line)
			m.imag = append(m.imag, x)
			if err != nil {
				return err
			}
		}
		return m.AddWords(words[:min(want, 3)], 1, m.rows, m.cols, line)
	}
	run := func(r edgescan.Run, line int) bool {
		return want < 4 && len(m.In.U)+len(r.U) <= m.Promised && build.Within(r.U, 1, m.rows) && build.Within(r.V, 1, m.cols) && m.AddRun(r, line)
	}
	if err := m.ScanWords(0, min(want, 3), run, line); err != nil {
		return err
	}
	if len(m.In.U) != m.Promised {
		return text.Errorf(m.sizeLine, "the header promises %d entries, but there are %d", m.Promised, len(m.In.U))
	}
	m.Shift(-1, -1)
	return nil
}

func (m *market) tooMany(promised int64, line int) error {
	return text.Errorf(m.sizeLine, "the header promises %d entries, but there are more, from line %d on", promised, line)
}

// readArray reads a dense matrix, which is stored by columns. Unless it is
// general, the grid mirrors its lower triangle without changing a sign.
func (m *market) readArray() (*build.Grid, error) {
	g, want := new(build.Grid), int64(m.rows)*int64(m.cols)
	g.ByColumns(m.rows, m.cols)
	if m.symmetry != "general" {
		want = g.ByTriangle(m.rows, false, m.symmetry != "skew-symmetric")
	}
	for words := m.NextWords(); words != nil; words = m.NextWords() {
		line := m.Lines.Number
		if int64(len(g.Kinds)) == want {
			return nil, m.tooMany(want, line)
		}
		if len(words) != m.valueWords() {
			return nil, text.Errorf(line, "an entry of a %s array takes %s, not %d", m.field, text.Plural(m.valueWords(), "number"), len(words))
		}
		if err := g.PushWords(words[:1], want, line); err != nil {
			return nil, err
		}
		if len(words) == 2 {
			x, err := parseImag(words[1], line)
			g.SetImag(x)
			if err != nil {
				return nil, err
			}
		}
	}
	if err := m.Lines.Err(); err != nil {
		return nil, err
	}
	if int64(len(g.Kinds)) != want {
		return nil, text.Errorf(m.sizeLine, "the header promises %d entries, but there are %d", want, len(g.Kinds))
	}
	return g, build.CheckClaim(m.rows+m.cols, len(g.Kinds), m.sizeLine)
}

// Read reads a matrix as a graph.
func Read(p *build.Parser) error {
	m, err := open(p)
	switch {
	case err != nil:
		return err
	case m.field == "complex":
		return text.Errorf(1, "the matrix is complex, and a cost cannot be")
	case m.symmetry == "skew-symmetric":
		return text.Errorf(1, "a skew-symmetric matrix gives an edge two costs: save it as general and say --bipartite")
	case !m.sparse:
		g, err := m.readArray()
		if err != nil {
			return err
		}
		p.QuestionZeros(g.Rows, g.Cols, g.Float)
		return p.AddGrid(g, false)
	}
	if err := m.readEntries(); err != nil {
		return err
	}
	repeat := -1
	p.EachRepeat(func(_, e int) {
		if repeat < 0 || e < repeat {
			repeat = e
		}
	})
	if repeat >= 0 {
		p.Warn("line %d repeats a row and column, and is read as a parallel edge; SciPy and MATLAB add repeated entries up, so if that is meant, sum them before saving", p.LineOf.At(repeat))
	}
	return p.AddSparse(m.rows, m.cols, m.symmetry == "general", m.sizeLine)
}

// Write writes a sparse matrix, which is symmetric unless the graph has two sides.
func Write(w *emit.Writer) error {
	in, field := w.In, "integer"
	if in.Exp() < 0 || in.Costs.IsWide() {
		field = "real"
	}
	if build.HasParallelEdges(w.In) {
		w.Note("parallel edges are written as repeated entries, which other programs add up")
	}
	if right := in.N - in.Left; in.Left > 0 {
		w.NoteRowsAndColumns()
		if right == in.Left {
			w.NoteSidesLost()
		}
		w.Printf("%%%%MatrixMarket matrix coordinate %s general\n%d %d %d\n", field, in.Left, right, in.Edges())
		return w.NumberedEdges(w.Edges(), "", 1, 1-in.Left)
	}
	w.NoteNumbering(1)
	w.Printf("%%%%MatrixMarket matrix coordinate %s symmetric\n%d %d %d\n", field, in.N, in.N, in.Edges())
	lower := func(yield func(emit.Edge) bool) {
		for e := range w.Edges() {
			if !yield(emit.Edge{U: max(e.U, e.V), V: min(e.U, e.V), Cost: e.Cost}) {
				return
			}
		}
	}
	return w.NumberedEdges(lower, "", 1, 1)
}
