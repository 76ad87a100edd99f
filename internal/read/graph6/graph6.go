// Package graph6 reads and writes Brendan McKay's formats graph6 and sparse6.
//
// Each byte, less 63, holds six bits. A line is one graph: its number of vertices,
// then for graph6 the upper triangle by columns, and for sparse6 (after a colon) a
// list of edges.
package graph6

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

const maxGraphs = 1_000_000

func trimGraph6(line []byte) []byte {
	return bytes.TrimPrefix(bytes.TrimPrefix(text.Trim(line), []byte(">>graph6<<")), []byte(">>sparse6<<"))
}

// Detect reports whether the first lines are graph6 or sparse6.
func Detect(head []byte, hint build.Format) bool {
	head = text.Trim(head)
	if bytes.HasPrefix(head, []byte(">>graph6<<")) || bytes.HasPrefix(head, []byte(">>sparse6<<")) {
		return true
	}
	if len(head) == 0 || bytes.ContainsAny(head, ",0123456789") {
		return hint == build.Graph6 && len(head) > 0 && !bytes.ContainsAny(head, ", ")
	}
	first, _, _ := bytes.Cut(head, []byte("\n"))
	first = text.Trim(first)
	body := bytes.TrimLeft(first[:1], ":&;")
	if len(body) == 0 {
		return sixBits(first[1:]) < 0
	}
	n, data, ok := cutOrder(first)
	return sixBits(first) < 0 && (hint == build.Graph6 || ok && int64(len(data)) == triangleBytes(n))
}

// sixBits returns the index of a byte that holds no six bits, or -1.
func sixBits(data []byte) int {
	return slices.IndexFunc(data, func(c byte) bool { return c-63 > 63 })
}

func triangleBytes(n int64) int64 { return (n*(n-1)/2 + 5) / 6 }

// cutOrder reads the number of vertices, which takes 1, 4 or 8 bytes.
func cutOrder(data []byte) (n int64, rest []byte, ok bool) {
	skip, width := 0, 1
	if bytes.HasPrefix(data, []byte("~~")) {
		skip, width = 2, 6
	} else if bytes.HasPrefix(data, []byte("~")) {
		skip, width = 1, 3
	}
	if len(data) < skip+width {
		return 0, nil, false
	}
	for _, c := range data[skip : skip+width] {
		n = n<<6 | int64(c-63)
	}
	return n, data[skip+width:], true
}

// Read reads a graph from each line.
func Read(p *build.Parser) error {
	checked, err := checkLines(p)
	if err != nil {
		return err
	}
	graphs, loops, number := 0, 0, 0
	for line := range bytes.Lines(checked) {
		number++
		if len(line) == 1 {
			continue
		}
		var b build.Builder
		if err := decodeGraph6(p, &b, line[:len(line)-1], number); err != nil {
			return err
		}
		loops += b.DropLoops()
		graphs++
		if graphs == 1 {
			p.Builder = b
		} else {
			p.More = append(p.More, instance.Wrap(b.In))
		}
	}
	p.NoteLoops(loops)
	return nil
}

// checkLines returns the lines, trimmed. All are checked before any is decoded, since a
// graph takes a hundred times the memory of its line.
func checkLines(p *build.Parser) ([]byte, error) {
	var checked bytes.Buffer
	graphs := 0
	for line, ok := p.Lines.Next(); ok; line, ok = p.Lines.Next() {
		line = trimGraph6(line)
		if len(line) > 0 {
			if graphs == maxGraphs {
				return nil, text.Limitf(p.Lines.Number, "more than %d graphs, which is the limit: split the file", maxGraphs)
			}
			if err := checkLine(line, p.Lines.Number); err != nil {
				return nil, err
			}
			graphs++
		}
		checked.Write(line)
		checked.WriteByte('\n')
	}
	if graphs == 0 {
		return nil, p.EndedBefore("the first graph")
	}
	return checked.Bytes(), p.Lines.Err()
}

func checkLine(line []byte, number int) error {
	if line[0] == '&' || line[0] == ';' {
		return text.Errorf(number, "digraph6 and incremental sparse6 are not read: convert the file to sparse6")
	}
	line, sparse := bytes.CutPrefix(line, []byte(":"))
	if i := sixBits(line); i >= 0 {
		return text.Errorf(number, "%q cannot occur in graph6 or sparse6", line[i])
	}
	n, data, ok := cutOrder(line)
	switch {
	case !ok:
		return text.Errorf(number, "the line ends within the number of vertices")
	case n > instance.MaxVertices:
		return text.Errorf(number, "the line claims %d vertices, and the limit is %d", n, instance.MaxVertices)
	case !sparse && int64(len(data)) != triangleBytes(n):
		return text.Errorf(number, "a graph of %d vertices takes %d characters after its size, but there are %d", n, triangleBytes(n), len(data))
	}
	return nil
}

func decodeGraph6(p *build.Parser, b *build.Builder, line []byte, number int) error {
	line, sparse := bytes.CutPrefix(line, []byte(":"))
	n, data, _ := cutOrder(line) // the line is checked
	b.In.N = int(n)
	if sparse {
		return decodeSparse(p, b, data, number)
	}
	at := 0
	for v := range int32(n) {
		if err := p.Ctx.Err(); err != nil {
			return err
		}
		for u := range v {
			at++
			if bitsAt(data, at-1, 1) == 0 {
				continue
			}
			if err := b.Add(u, v, build.One(), number); err != nil {
				return err
			}
		}
	}
	return nil
}

// decodeSparse reads pairs of a bit, which advances the current vertex, and a
// vertex, which either becomes the current one or is joined to it.
func decodeSparse(p *build.Parser, b *build.Builder, data []byte, number int) error {
	n := b.In.N
	width := bits.Len(uint(max(n-1, 0)))
	for at, v := 0, 0; at+1+width <= 6*len(data); at += 1 + width {
		v += bitsAt(data, at, 1)
		u := bitsAt(data, at+1, width)
		if u > v {
			v = u
		} else if v < n {
			if err := cmp.Or(b.Add(int32(u), int32(v), build.One(), number), p.Ctx.Err()); err != nil {
				return err
			}
		}
	}
	return build.CheckClaim(n, len(b.In.U), number)
}

func bitsAt(data []byte, at, width int) (x int) {
	for end := at + width; at < end; at++ {
		x = x<<1 | int((data[at/6]-63)>>(5-at%6)&1)
	}
	return x
}

// A sixWriter packs bits into bytes of six.
type sixWriter struct {
	data []byte
	free int // in the last byte
}

func (s *sixWriter) put(x, width int) {
	for k := width - 1; k >= 0; k-- {
		if s.free == 0 {
			s.data, s.free = append(s.data, 63), 6
		}
		s.free--
		s.data[len(s.data)-1] += byte(x>>k&1) << s.free
	}
}

func (s *sixWriter) putOrder(n int) {
	switch {
	case n < 63:
		s.put(n, 6)
	case n < 63<<12:
		s.put(63, 6)
		s.put(n, 18)
	default:
		s.put(1<<12-1, 12)
		s.put(n, 36)
	}
}

// Write writes graph6 only where the extension asks for it, since sparse6
// holds every graph.
func Write(w *emit.Writer) error {
	for _, g := range w.Graphs {
		w.In = g
		w.NoteNumbering(0)
		w.NoteSidesLost()
		var edges [][2]int // the higher end first
		for e := range w.Edges() {
			if e.Cost != build.One() {
				return text.Errorf(0, "graph6 holds no costs, and the edge from %s to %s costs %v", w.In.Name(e.U), w.In.Name(e.V), e.Cost)
			}
			if e.U != e.V {
				edges = append(edges, [2]int{max(e.U, e.V), min(e.U, e.V)})
			}
		}
		slices.SortFunc(edges, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
		var line []byte
		switch {
		case w.Ext != ".g6" && w.Ext != ".graph6":
			line = encodeSparse(w.In.N, edges)
		case build.HasParallelEdges(w.In) || triangleBytes(int64(w.In.N)) > text.MaxLine-8:
			return text.Errorf(0, "the graph has parallel edges or is too large for graph6: write sparse6 (.s6)")
		default:
			line = encodeDense(w.In.N, edges)
		}
		if len(line) > text.MaxLine {
			return text.Errorf(0, "the graph takes a line of over %d MiB, which could not be read back: write dimacs", text.MaxLine>>20)
		}
		if _, err := w.Out.Write(append(line, '\n')); err != nil || w.Ctx.Err() != nil {
			return cmp.Or(err, w.Ctx.Err())
		}
	}
	return nil
}

func encodeDense(n int, edges [][2]int) []byte {
	var s sixWriter
	s.putOrder(n)
	triangle := bytes.Repeat([]byte{63}, int(triangleBytes(int64(n))))
	for _, e := range edges {
		at := e[0]*(e[0]-1)/2 + e[1]
		triangle[at/6] += 32 >> (at % 6)
	}
	return append(s.data, triangle...)
}

func encodeSparse(n int, edges [][2]int) []byte {
	s := sixWriter{data: []byte(":")}
	s.putOrder(n)
	width, v := bits.Len(uint(max(n-1, 0))), 0
	for _, e := range edges {
		if e[0] > v+1 {
			s.put(1<<width|e[0], 1+width)
			v = e[0]
		}
		s.put((e[0]-v)<<width|e[1], 1+width)
		v = e[0]
	}
	if n == 1<<width && v == n-2 && s.free > width {
		s.put(0, 1) // padding of ones alone would read as a loop at the last vertex
	}
	s.put(-1, s.free)
	return s.data
}
