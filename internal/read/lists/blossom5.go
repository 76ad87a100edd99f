package lists

import (
	"cmp"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadBlossomV reads "VERTICES EDGES" and then "u v cost" with vertices from 0.
func ReadBlossomV(p *build.Parser) error {
	words := p.NextWords()
	header := p.Lines.Number
	switch {
	case words == nil:
		return p.EndedBefore("the numbers of vertices and edges")
	case len(words) != 2:
		return text.Errorf(header, "expected the numbers of vertices and edges, but found %s", text.Plural(len(words), "value"))
	}
	if err := p.ReadCounts(words[0], words[1]); err != nil {
		return err
	}
	width := 0 // of the first edge; a later line without its cost is a cut-off file
	line := func(words [][]byte, line int) error {
		if width != 0 && len(words) != width {
			return text.Errorf(line, "the line has %s, but the first edge has %d", text.Plural(len(words), "value"), width)
		}
		width = len(words)
		return p.AddWords(words, 0, p.In.N-1, p.In.N-1, line)
	}
	run := func(r edgescan.Run, line int) bool {
		width = cmp.Or(width, 3)
		return width == 3 && p.NumberedRun(r, line)
	}
	if err := p.ScanWords(0, 3, run, line); err != nil {
		return err
	}
	return p.FinishNumbered(header)
}

// WriteBlossomV numbers the vertices from 0.
func WriteBlossomV(w *emit.Writer) error {
	w.Printf("%d %d\n", w.In.N, w.In.Edges())
	w.NoteNumbering(0)
	w.NoteSidesLost()
	if w.In.Exp() < 0 {
		w.Note("the costs have decimals, which Blossom V itself reads only if built for them")
	}
	return w.NumberedEdges(w.Edges(), "", 0, 0)
}
