package lists

import (
	"bytes"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadAssignment reads an OR-Library assignment problem: the number n, then
// either n×n costs in lines of any length, or lines of "row column cost".
func ReadAssignment(p *build.Parser) error {
	head, whole := p.Lines.Head()
	lines, triples := countTriples(head)
	words := p.NextWords()
	header := p.Lines.Number
	if words == nil {
		return p.EndedBefore("the size of the assignment problem")
	}
	n, err := build.ParseCount(words[0], "rows", instance.MaxVertices/2, header)
	if err != nil {
		return err
	}
	if p.Opts.Format == "" {
		p.Note("read as a %d×%d assignment problem, which pairs rows with columns", n, n)
	}
	fills := whole && int64(3*triples) == int64(n)*int64(n)
	if len(words) == 1 && lines > 0 && triples == lines && !fills {
		return readSparseAssignment(p, n, header)
	}
	g := new(build.Grid)
	for words = words[1:]; words != nil; words = p.NextWords() {
		if err := g.PushWords(words, int64(n)*int64(n), p.Lines.Number); err != nil {
			return err
		}
		if int64(len(g.Kinds)) > int64(n)*int64(n) {
			return text.Errorf(header, "a %d×%d assignment problem takes %d costs, but there are more, from line %d on", n, n, int64(n)*int64(n), p.Lines.Number)
		}
	}
	if err := p.Lines.Err(); err != nil {
		return err
	}
	if int64(len(g.Kinds)) != int64(n)*int64(n) {
		return text.Errorf(header, "a %d×%d assignment problem takes %d costs, but there are %d", n, n, int64(n)*int64(n), len(g.Kinds))
	}
	g.ByRows(n, n)
	return p.AddGrid(g, true)
}

// countTriples counts the lines after the first, and those with three words.
func countTriples(head []byte) (lines, triples int) {
	var words [][]byte
	lines = -1
	for line := range bytes.Lines(head) {
		words = text.Fields(words[:0], line)
		if !text.IsRemark(words) {
			lines++
			if len(words) == 3 {
				triples++
			}
		}
	}
	return lines, triples
}

func readSparseAssignment(p *build.Parser, n, header int) error {
	line := func(words [][]byte, line int) error {
		if len(words) != 3 {
			return text.Errorf(line, "expected a row, a column and a cost, but found %s", text.Plural(len(words), "value"))
		}
		return p.AddWords(words, 1, n, n, line)
	}
	p.In.N, p.In.Base = n, 1
	if err := p.ScanWords(0, 3, p.NumberedRun, line); err != nil {
		return err
	}
	if err := build.CheckClaim(2*n, len(p.In.U), header); err != nil {
		return err
	}
	p.DropZeros()
	p.Shift(-1, int32(n-1))
	p.SetSides(build.Numbered("r", n), build.Numbered("c", n))
	return nil
}

// WriteAssignment writes the matrix of a complete graph, and the edges of most others.
func WriteAssignment(w *emit.Writer) error {
	in, n := w.In, int64(w.In.Left)
	if n == 0 || in.N != 2*in.Left {
		return text.Errorf(0, "the format assignment holds only a bipartite graph with equal sides")
	}
	w.NoteRowsAndColumns()
	w.Printf("%d\n", n)
	// A sparse list with as many numbers as the matrix would be taken for it.
	if m := in.Edges(); m > 0 && 3*m != n*n && (m != n*n || build.HasParallelEdges(w.In)) {
		return w.NumberedEdges(w.Edges(), "", 1, 1-in.Left)
	}
	g, err := w.ToGrid(true)
	for i := 0; err == nil && i < g.Rows; i++ {
		for _, cost := range g.Texts(i, "inf") {
			w.Printf(" %s", cost)
		}
		w.Printf("\n")
		err = w.Ctx.Err()
	}
	return err
}
