package graphio

import (
	"bytes"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// readAssignment reads an OR-Library assignment problem: the number n, then
// either n×n costs in lines of any length, or lines of "row column cost".
func (p *parser) readAssignment() error {
	head, whole := p.lines.Head()
	lines, triples := countTriples(head)
	words := p.nextWords()
	header := p.lines.Number
	if words == nil {
		return p.endedBefore("the size of the assignment problem")
	}
	n, err := parseCount(words[0], "rows", instance.MaxVertices/2, header)
	if err != nil {
		return err
	}
	if p.opts.Format == "" {
		p.note("read as a %d×%d assignment problem, which pairs rows with columns", n, n)
	}
	fills := whole && int64(3*triples) == int64(n)*int64(n)
	if len(words) == 1 && lines > 0 && triples == lines && !fills {
		return p.readSparseAssignment(n, header)
	}
	g := new(grid)
	for words = words[1:]; words != nil; words = p.nextWords() {
		if err := g.pushWords(words, p.lines.Number); err != nil {
			return err
		}
	}
	if err := p.lines.Err(); err != nil {
		return err
	}
	if int64(len(g.kinds)) != int64(n)*int64(n) {
		return text.Errorf(header, "a %d×%d assignment problem takes %d costs, but there are %d", n, n, int64(n)*int64(n), len(g.kinds))
	}
	g.byRows(n, n)
	return p.addGrid(g, true)
}

// countTriples counts the lines after the first, and those with three words.
func countTriples(head []byte) (lines, triples int) {
	var words [][]byte
	lines = -1
	for line := range bytes.Lines(head) {
		if words = text.Fields(words[:0], line); !isRemark(words) {
			if lines++; len(words) == 3 {
				triples++
			}
		}
	}
	return lines, triples
}

func (p *parser) readSparseAssignment(n, header int) error {
	line := func(s []byte, line int) error {
		switch words := p.split(s); {
		case isRemark(words):
			return nil
		case len(words) != 3:
			return text.Errorf(line, "expected a row, a column and a cost, but found %s", plural(len(words), "value"))
		default:
			return p.addWords(words, 1, n, n, line)
		}
	}
	p.in.N, p.in.Base = n, 1
	syntax := edgescan.Syntax{Sep: ' ', Mark: '.', Fields: 3}
	if err := syntax.Stream(p.lines, p.opts.Threads, edgescan.Sink{Run: p.numberedRun, Line: line}); err != nil {
		return err
	}
	if err := checkClaim(2*n, len(p.in.U), header); err != nil {
		return err
	}
	p.dropZeros()
	p.shift(-1, int32(n-1))
	p.setSides(numbered("r", n), numbered("c", n))
	return nil
}

func (w *writer) writeAssignment() error {
	in, n := w.in, int64(w.in.Left)
	if n == 0 || in.N != 2*in.Left {
		return invalid("the format assignment holds only a bipartite graph with equal sides")
	}
	w.noteRowsAndColumns()
	w.printf("%d\n", n)
	// A sparse list with as many numbers as the matrix would be taken for it.
	if m := in.Edges(); m > 0 && 3*m != n*n && (m != n*n || w.hasParallelEdges()) {
		return w.numberedEdges(w.edges(), "", 1, 1-in.Left)
	}
	g, err := w.toGrid(true)
	for i := 0; err == nil && i < g.rows; i++ {
		for _, cost := range g.texts(i, "inf") {
			w.printf(" %s", cost)
		}
		w.printf("\n")
		err = w.ctx.Err()
	}
	return err
}
