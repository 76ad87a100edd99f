// Package lists reads and writes the formats that count their vertices in a header
// and then list edges by number: DIMACS, Blossom V and OR-Library's assignments.
package lists

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A dimacsReader reads the lines that follow "p KIND VERTICES EDGES".
type dimacsReader struct {
	*build.Parser
	kind    string
	sources []int32 // the left side of an assignment problem
	placed  build.Placements
	// The first lines of an edge with a cost and of one without, or 0.
	withCost, withoutCost int
}

// ReadDIMACS reads a problem of the kind edge, col, sp or asn.
func ReadDIMACS(p *build.Parser) error {
	d := dimacsReader{Parser: p}
	if err := d.header(); err != nil {
		return err
	}
	header := p.Lines.Number
	tag := byte('e')
	if d.kind == "sp" || d.kind == "asn" {
		tag = 'a'
	}
	if err := d.edges(tag); err != nil {
		return err
	}
	listed := len(p.In.U)
	if err := p.FinishNumbered(header); err != nil {
		return err
	}
	if d.kind == "sp" && len(p.In.U) > listed/2 {
		p.NoteArcs()
	}
	p.Coords = d.placed.OfAll(p.In.N)
	if len(d.sources) == 0 {
		return nil
	}
	left := make([]bool, p.In.N)
	for _, v := range d.sources {
		left[v-1] = true
	}
	return p.PutLeftFirst(left, "lies within one side of the assignment")
}

// edges leaves to the scanner only the lines that are like the first edge in having a
// cost or none, so that any other is noticed.
func (d *dimacsReader) edges(tag byte) error {
	for len(d.In.U) == 0 {
		words := d.NextWords()
		if words == nil {
			return d.Lines.Err()
		}
		if err := d.line(words, d.Lines.Number); err != nil {
			return err
		}
	}
	fields := 3
	if d.withCost == 0 {
		fields = 2
	}
	if err := d.ScanWords(tag, fields, d.NumberedRun, d.line); err != nil {
		return err
	}
	if d.withCost > 0 && d.withoutCost > 0 {
		d.Warn("the edge on line %d has no cost and so costs 1, though that on line %d has one: the file may be cut short or damaged", d.withoutCost, d.withCost)
	}
	return nil
}

func (d *dimacsReader) header() error {
	words := d.NextWords()
	for words != nil && IsDIMACSComment(words[0]) {
		words = d.NextWords()
	}
	line := d.Lines.Number
	switch {
	case words == nil:
		return d.EndedBefore(`the line "p edge VERTICES EDGES"`)
	case len(words) != 4 || !text.Is(words[0], "p"):
		return text.Errorf(line, `expected "p edge VERTICES EDGES", but found %s`, text.Show(bytes.Join(words, []byte(" "))))
	}
	d.kind = strings.ToLower(string(words[1]))
	if !IsDIMACSKind(d.kind) {
		return text.Errorf(line, "the problem %s is not read: it must be edge, col, sp or asn", text.Show(words[1]))
	}
	d.In.Base = 1
	return d.ReadCounts(words[2], words[3])
}

// IsDIMACSKind reports whether a p line's kind of problem is read.
func IsDIMACSKind(kind string) bool {
	return slices.Contains([]string{"edge", "edges", "col", "sp", "asn", "mat"}, kind)
}

// IsDIMACSComment reports whether the first word of a line starts a comment.
func IsDIMACSComment(word []byte) bool { return word[0]|0x20 == 'c' }

func (d *dimacsReader) line(words [][]byte, line int) error {
	switch {
	case IsDIMACSComment(words[0]):
	case text.Is(words[0], "e") || text.Is(words[0], "a"):
		if len(words) == 3 {
			d.withoutCost = cmp.Or(d.withoutCost, line)
		} else {
			d.withCost = cmp.Or(d.withCost, line)
		}
		return d.AddWords(words[1:], 1, d.In.N, d.In.N, line)
	case text.Is(words[0], "n") && d.kind == "asn" && len(words) > 1:
		v, err := build.ParseVertex(words[1], 1, d.In.N, line)
		d.sources = append(d.sources, v)
		return err
	case text.Is(words[0], "n"):
		d.Note("ignored the values of the vertices (the n lines)")
	case text.Is(words[0], "v") && len(words) > 3:
		v, err := build.ParseVertex(words[1], 1, d.In.N, line)
		d.placed.Place(v-1, words[2], words[3])
		return err
	case text.Is(words[0], "v") || text.Is(words[0], "d") || text.Is(words[0], "x"): // how a geometric graph was made
	case text.Is(words[0], "p"):
		return text.Errorf(line, "a second p line: a DIMACS file holds one graph")
	default:
		return text.Errorf(line, "a line starts with e, a, n or c, not with %s", text.Show(words[0]))
	}
	return nil
}

// WriteDIMACS writes an asn problem if the graph has two sides.
func WriteDIMACS(w *emit.Writer) error {
	in := w.In
	tag := "e "
	if in.Left > 0 {
		tag = "a "
		w.Printf("p asn %d %d\n", in.N, in.Edges())
		for v := range in.Left {
			w.Printf("n %d\n", v+1)
		}
	} else {
		w.Printf("p edge %d %d\n", in.N, in.Edges())
	}
	w.NoteNumbering(1)
	return w.NumberedEdges(w.Edges(), tag, 1, 1)
}
