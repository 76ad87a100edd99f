package graphio

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A market is a Matrix Market file whose header has been read.
type market struct {
	*parser
	sparse          bool
	field, symmetry string
	rows, cols      int
	sizeLine        int
	imag            []float64 // of each entry of a sparse complex matrix
}

func (p *parser) openMarket() (*market, error) {
	line, ok := p.lines.Next()
	for ok && len(text.Trim(line)) == 0 {
		line, ok = p.lines.Next()
	}
	var banner []string
	for _, word := range p.split(bytes.TrimLeft(text.Trim(line), "%")) {
		banner = append(banner, strings.ToLower(string(word)))
	}
	if len(banner) != 5 || banner[0] != "matrixmarket" || banner[1] != "matrix" {
		return nil, text.Errorf(p.lines.Number, `expected a line like "%%%%MatrixMarket matrix coordinate real general"`)
	}
	for k, choices := range []string{"coordinate array", "real double integer unsigned-integer pattern complex", "general symmetric skew-symmetric hermitian"} {
		if !slices.Contains(strings.Fields(choices), banner[k+2]) {
			return nil, text.Errorf(p.lines.Number, "%s is none of: %s", text.Show(banner[k+2]), choices)
		}
	}
	m := &market{parser: p, sparse: banner[2] == "coordinate", field: banner[3], symmetry: banner[4]}
	return m, m.readSize()
}

func (m *market) readSize() (err error) {
	words, counts := m.nextWords(), []*int{&m.rows, &m.cols}
	if m.sizeLine = m.lines.Number; m.sparse {
		counts = append(counts, &m.promised)
	}
	switch {
	case words == nil:
		return m.endedBefore("the size of the matrix")
	case len(words) != len(counts):
		return text.Errorf(m.sizeLine, "the size of the matrix takes %d numbers, not %d", len(counts), len(words))
	}
	for k, count := range counts {
		limit := []int{instance.MaxVertices / 2, instance.MaxVertices / 2, instance.MaxEdges}[k]
		if *count, err = parseCount(words[k], []string{"rows", "columns", "entries"}[k], limit, m.sizeLine); err != nil {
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
	x, ok := parseFloat(word)
	if !ok {
		return 0, text.Errorf(line, "the imaginary part %s is not a finite number", text.Show(word))
	}
	return x, nil
}

// readEntries reads a sparse matrix as edges from rows to columns, both from 0.
func (m *market) readEntries() error {
	want := 2 + m.valueWords()
	line := func(s []byte, line int) error {
		words := m.split(s)
		switch {
		case isRemark(words):
			return nil
		case len(words) != want:
			return text.Errorf(line, "an entry of a %s matrix takes %d numbers, not %d", m.field, want, len(words))
		case want == 4:
			x, err := parseImag(words[3], line)
			if m.imag = append(m.imag, x); err != nil {
				return err
			}
		}
		return m.addWords(words[:min(want, 3)], 1, m.rows, m.cols, line)
	}
	run := func(r edgescan.Run, line int) bool {
		return want < 4 && within(r.U, 1, m.rows) && within(r.V, 1, m.cols) && m.addRun(r, line)
	}
	syntax := edgescan.Syntax{Sep: ' ', Mark: '.', Fields: min(want, 3)}
	if err := syntax.Stream(m.lines, m.opts.Threads, edgescan.Sink{Run: run, Line: line}); err != nil {
		return err
	}
	if len(m.in.U) != m.promised {
		return text.Errorf(m.sizeLine, "the header promises %d entries, but there are %d", m.promised, len(m.in.U))
	}
	m.shift(-1, -1)
	return nil
}

// readArray reads a dense matrix, which is stored by columns. Unless it is
// general, the grid mirrors its lower triangle without changing a sign.
func (m *market) readArray() (*grid, error) {
	g := new(grid)
	for words := m.nextWords(); words != nil; words = m.nextWords() {
		line := m.lines.Number
		if len(words) != m.valueWords() {
			return nil, text.Errorf(line, "an entry of a %s array takes %s, not %d", m.field, plural(m.valueWords(), "number"), len(words))
		}
		if err := g.pushWord(words[0], line); err != nil {
			return nil, err
		}
		if len(words) == 2 {
			x, err := parseImag(words[1], line)
			if g.setImag(x); err != nil {
				return nil, err
			}
		}
	}
	if err := m.lines.Err(); err != nil {
		return nil, err
	}
	want := int64(m.rows) * int64(m.cols)
	if g.byColumns(m.rows, m.cols); m.symmetry != "general" {
		want = g.byTriangle(m.rows, false, m.symmetry != "skew-symmetric")
	}
	if int64(len(g.kinds)) != want {
		return nil, text.Errorf(m.sizeLine, "the header promises %d entries, but there are %d", want, len(g.kinds))
	}
	return g, checkClaim(m.rows+m.cols, len(g.kinds), m.sizeLine)
}

func (p *parser) readMarketGraph() error {
	m, err := p.openMarket()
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
		return p.addGrid(g, false)
	}
	if err := m.readEntries(); err != nil {
		return err
	}
	bipartite, vertices := p.opts.Bipartite || m.rows != m.cols, m.rows
	if bipartite {
		vertices += m.cols
	}
	if err := checkClaim(vertices, len(p.in.U), m.sizeLine); err != nil {
		return err
	}
	p.dropZeros()
	if bipartite {
		return m.bySides()
	}
	p.in.N, p.in.Base = m.rows, 1
	if u, v := p.in.U, p.in.V; p.keep(func(e int) bool { return u[e] != v[e] }) > 0 {
		p.note("ignored the diagonal")
	}
	return m.fold()
}

func (p *parser) dropZeros() {
	if p.opts.ZeroAbsent {
		costs := p.in.Costs
		p.keep(func(e int) bool { return costs.At(e).Sign() != 0 })
	}
}

func (m *market) bySides() error {
	in := &m.in
	if m.symmetry != "general" {
		for e := range len(in.U) {
			if in.U[e] == in.V[e] {
				continue
			}
			if err := m.add(in.V[e], in.U[e], in.Costs.At(e), m.lineOf.at(e)); err != nil {
				return err
			}
		}
	}
	m.shift(0, int32(m.rows))
	m.setSides(numbered("r", m.rows), numbered("c", m.cols))
	return nil
}

// fold keeps one of each two mirrored entries, unless only one triangle is there.
func (m *market) fold() error {
	in := &m.in
	var above, below bool
	for e, u := range in.U {
		above, below = above || u < in.V[e], below || u > in.V[e]
	}
	if !above || !below {
		if m.symmetry == "general" && above != below {
			m.noteTriangle()
		}
		return nil
	}
	if m.symmetry != "general" {
		m.tidyList()
		return nil
	}
	second := make([]bool, len(in.U))
	odd := pairOff(in, second, func(e, f int32) bool {
		order := compareCosts(in, e, f)
		if order == 0 || !nearlyEqual(in.Costs.At(int(e)), in.Costs.At(int(f))) {
			return order == 0
		}
		m.noteRounding()
		if order > 0 {
			e, f = f, e
		}
		in.Costs.Set(int(f), in.Costs.At(int(e)))
		return true
	})
	if odd >= 0 {
		return m.blame(int(odd))
	}
	m.keep(func(e int) bool { return !second[e] })
	return nil
}

// blame reports the entry e, which has no equal across the diagonal.
func (m *market) blame(e int) error {
	in, other := &m.in, "no entry"
	for f, u := range in.U {
		if u == in.V[e] && in.V[f] == in.U[e] {
			other = in.Costs.At(f).String()
		}
	}
	return notSymmetric(m.lineOf.at(e), in.Name(int(in.U[e])), in.Name(int(in.V[e])), in.Costs.At(e).String(), other, "")
}

func (w *writer) writeMarket() error {
	in, field := w.in, "integer"
	if in.Exp() < 0 || in.Costs.IsWide() {
		field = "real"
	}
	if w.hasParallelEdges() {
		w.note("parallel edges are written as repeated entries, which other programs add up")
	}
	if right := in.N - in.Left; in.Left > 0 {
		if w.noteRowsAndColumns(); right == in.Left {
			w.noteSidesLost()
		}
		w.printf("%%%%MatrixMarket matrix coordinate %s general\n%d %d %d\n", field, in.Left, right, in.Edges())
		return w.numberedEdges(w.edges(), "", 1, 1-in.Left)
	}
	w.noteNumbering(1)
	w.printf("%%%%MatrixMarket matrix coordinate %s symmetric\n%d %d %d\n", field, in.N, in.N, in.Edges())
	lower := func(yield func(edge) bool) {
		for e := range w.edges() {
			if !yield(edge{max(e.u, e.v), min(e.u, e.v), e.cost}) {
				return
			}
		}
	}
	return w.numberedEdges(lower, "", 1, 1)
}
