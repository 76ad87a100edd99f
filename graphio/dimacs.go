package graphio

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A dimacsReader reads the lines that follow "p KIND VERTICES EDGES".
type dimacsReader struct {
	*parser
	kind    string
	sources []int32 // the left side of an assignment problem
	placed  []placedVertex
}

type placedVertex struct {
	v  int32
	at [2]float64
}

func (p *parser) readDIMACS() error {
	d := dimacsReader{parser: p}
	if err := d.header(); err != nil {
		return err
	}
	header := p.lines.Number
	syntax := edgescan.Syntax{Tag: 'e', Sep: ' ', Mark: '.'}
	if d.kind == "sp" || d.kind == "asn" {
		syntax.Tag = 'a'
	}
	err := syntax.Stream(p.lines, p.opts.Threads, edgescan.Sink{Run: p.numberedRun, Line: d.line})
	if err != nil {
		return err
	}
	listed := len(p.in.U)
	if err := p.finishNumbered(header); err != nil {
		return err
	}
	if d.kind == "sp" && len(p.in.U) > listed/2 {
		p.noteArcs()
	}
	p.coords = allPlaced(d.placed, p.in.N)
	if len(d.sources) == 0 {
		return nil
	}
	left := make([]bool, p.in.N)
	for _, v := range d.sources {
		left[v-1] = true
	}
	return p.putLeftFirst(left, "lies within one side of the assignment")
}

func (d *dimacsReader) header() (err error) {
	words := d.nextWords()
	for words != nil && isDIMACSComment(words[0]) {
		words = d.nextWords()
	}
	line := d.lines.Number
	switch {
	case words == nil:
		return d.endedBefore(`the line "p edge VERTICES EDGES"`)
	case len(words) != 4 || !is(words[0], "p"):
		return text.Errorf(line, `expected "p edge VERTICES EDGES", but found %s`, text.Show(bytes.Join(words, []byte(" "))))
	}
	d.kind = strings.ToLower(string(words[1]))
	if !isDIMACSKind(d.kind) {
		return text.Errorf(line, "the problem %s is not read: it must be edge, col, sp or asn", text.Show(words[1]))
	}
	d.in.Base = 1
	return d.counts(words[2], words[3])
}

// counts reads a header's numbers of vertices and edges.
func (p *parser) counts(vertices, edges []byte) (err error) {
	if p.in.N, err = parseCount(vertices, "vertices", instance.MaxVertices, p.lines.Number); err == nil {
		p.promised, err = parseCount(edges, "edges", instance.MaxEdges, p.lines.Number)
	}
	return err
}

func isDIMACSKind(kind string) bool {
	return slices.Contains([]string{"edge", "edges", "col", "sp", "asn", "mat"}, kind)
}

func isDIMACSComment(word []byte) bool { return word[0]|0x20 == 'c' }

// numberedRun takes scanned edges if the header allows all their vertices.
func (p *parser) numberedRun(r edgescan.Run, line int) bool {
	low, high := p.in.Base, p.in.Base+p.in.N-1
	return within(r.U, low, high) && within(r.V, low, high) && p.addRun(r, line)
}

func (d *dimacsReader) line(s []byte, line int) error {
	words := d.split(s)
	switch {
	case isRemark(words) || isDIMACSComment(words[0]):
	case is(words[0], "e") || is(words[0], "a"):
		return d.addWords(words[1:], 1, d.in.N, d.in.N, line)
	case is(words[0], "n") && d.kind == "asn" && len(words) > 1:
		v, err := parseVertex(words[1], 1, d.in.N, line)
		d.sources = append(d.sources, v)
		return err
	case is(words[0], "n"):
		d.note("ignored the values of the vertices (the n lines)")
	case is(words[0], "v") && len(words) > 3:
		v, err := parseVertex(words[1], 1, d.in.N, line)
		if at, ok := parsePlace(words[2], words[3]); ok {
			d.placed = append(d.placed, placedVertex{v - 1, at})
		}
		return err
	case is(words[0], "v") || is(words[0], "d") || is(words[0], "x"): // how a geometric graph was made
	case is(words[0], "p"):
		return text.Errorf(line, "a second p line: a DIMACS file holds one graph")
	default:
		return text.Errorf(line, "a line starts with e, a, n or c, not with %s", text.Show(words[0]))
	}
	return nil
}

func parsePlace(x, y []byte) (at [2]float64, ok bool) {
	for k, word := range [][]byte{x, y} {
		if at[k], ok = parseFloat(word); !ok {
			break
		}
	}
	return at, ok
}

// allPlaced returns the place of each of n vertices, or nil if one has none.
func allPlaced(placed []placedVertex, n int) [][2]float64 {
	if len(placed) != n || n == 0 {
		return nil
	}
	coords, seen := make([][2]float64, n), make([]bool, n)
	for _, p := range placed {
		if seen[p.v] {
			return nil
		}
		coords[p.v], seen[p.v] = p.at, true
	}
	return coords
}

func (w *writer) writeDIMACS() error {
	in := w.in
	tag := "e "
	if in.Left > 0 {
		tag = "a "
		w.printf("p asn %d %d\n", in.N, in.Edges())
		for v := range in.Left {
			w.printf("n %d\n", v+1)
		}
	} else {
		w.printf("p edge %d %d\n", in.N, in.Edges())
	}
	w.noteNumbering(1)
	return w.numberedEdges(w.edges(), tag, 1, 1)
}
