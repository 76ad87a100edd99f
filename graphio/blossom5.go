package graphio

import (
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// readBlossomV reads "VERTICES EDGES" and then "u v cost" with vertices from 0.
func (p *parser) readBlossomV() error {
	words := p.nextWords()
	header := p.lines.Number
	switch {
	case words == nil:
		return p.endedBefore("the numbers of vertices and edges")
	case len(words) != 2:
		return text.Errorf(header, "expected the numbers of vertices and edges, but found %s", plural(len(words), "value"))
	}
	if err := p.counts(words[0], words[1]); err != nil {
		return err
	}
	width := 0 // of the first edge; a later line without its cost is a cut-off file
	line := func(s []byte, line int) error {
		words := p.split(s)
		switch {
		case isRemark(words):
			return nil
		case width != 0 && len(words) != width:
			return text.Errorf(line, "the line has %s, but the first edge has %d", plural(len(words), "value"), width)
		}
		width = len(words)
		return p.addWords(words, 0, p.in.N-1, p.in.N-1, line)
	}
	run := func(r edgescan.Run, line int) bool {
		if width == 0 {
			width = 3
		}
		return width == 3 && p.numberedRun(r, line)
	}
	syntax := edgescan.Syntax{Sep: ' ', Mark: '.', Fields: 3}
	if err := syntax.Stream(p.lines, p.opts.Threads, edgescan.Sink{Run: run, Line: line}); err != nil {
		return err
	}
	return p.finishNumbered(header)
}

func (w *writer) writeBlossomV() error {
	w.printf("%d %d\n", w.in.N, w.in.Edges())
	w.noteNumbering(0)
	w.noteSidesLost()
	if w.in.Exp() < 0 {
		w.note("the costs have decimals, which Blossom V itself reads only if built for them")
	}
	return w.numberedEdges(w.edges(), "", 0, 0)
}
