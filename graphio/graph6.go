package graphio

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/text"
)

// graph6 and sparse6 are Brendan McKay's formats. Each byte, less 63, holds six
// bits. A line is one graph: its number of vertices, then for graph6 the upper
// triangle by columns, and for sparse6 (after a colon) a list of edges.

const maxGraphs = 1_000_000

func trimGraph6(line []byte) []byte {
	return bytes.TrimPrefix(bytes.TrimPrefix(text.Trim(line), []byte(">>graph6<<")), []byte(">>sparse6<<"))
}

func looksLikeGraph6(head []byte, hint Format) bool {
	head = text.Trim(head)
	if bytes.HasPrefix(head, []byte(">>graph6<<")) || bytes.HasPrefix(head, []byte(">>sparse6<<")) {
		return true
	}
	if len(head) == 0 || bytes.ContainsAny(head, ",0123456789") {
		return hint == Graph6 && len(head) > 0 && !bytes.ContainsAny(head, ", ")
	}
	first, _, _ := bytes.Cut(head, []byte("\n"))
	first = text.Trim(first)
	body := bytes.TrimLeft(first[:1], ":&;")
	if len(body) == 0 {
		return sixBits(first[1:]) < 0
	}
	n, data, ok := cutOrder(first)
	return sixBits(first) < 0 && (hint == Graph6 || ok && int64(len(data)) == triangleBytes(n))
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

func (p *parser) readGraph6() error {
	var first builder
	graphs, loops := 0, 0
	for line, ok := p.lines.Next(); ok; line, ok = p.lines.Next() {
		if line = trimGraph6(line); len(line) == 0 {
			continue
		}
		if graphs == maxGraphs {
			return text.Limitf(p.lines.Number, "more than %d graphs, which is the limit: split the file", maxGraphs)
		}
		var b builder
		if err := p.decodeGraph6(&b, line); err != nil {
			return err
		}
		u, v := b.in.U, b.in.V
		loops += b.keep(func(e int) bool { return u[e] != v[e] })
		if graphs++; graphs == 1 {
			first = b
		} else {
			p.more = append(p.more, wrap(b.in))
		}
	}
	if graphs == 0 {
		return p.endedBefore("the first graph")
	}
	if p.builder = first; loops > 0 {
		p.note("ignored %s", plural(loops, "self-loop"))
	}
	return p.lines.Err()
}

func (p *parser) decodeGraph6(b *builder, line []byte) error {
	number := p.lines.Number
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
	b.in.N = int(n)
	if sparse {
		return p.decodeSparse(b, data)
	}
	at := 0
	for v := range int32(n) {
		if err := p.ctx.Err(); err != nil {
			return err
		}
		for u := range v {
			if at++; bitsAt(data, at-1, 1) == 0 {
				continue
			}
			if err := b.add(u, v, one(), number); err != nil {
				return err
			}
		}
	}
	return nil
}

// decodeSparse reads pairs of a bit, which advances the current vertex, and a
// vertex, which either becomes the current one or is joined to it.
func (p *parser) decodeSparse(b *builder, data []byte) error {
	n, number := b.in.N, p.lines.Number
	width := bits.Len(uint(max(n-1, 0)))
	for at, v := 0, 0; at+1+width <= 6*len(data); at += 1 + width {
		v += bitsAt(data, at, 1)
		u := bitsAt(data, at+1, width)
		if u > v {
			v = u
		} else if v < n {
			if err := cmp.Or(b.add(int32(u), int32(v), one(), number), p.ctx.Err()); err != nil {
				return err
			}
		}
	}
	return checkClaim(n, len(b.in.U), number)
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

// writeGraph6 writes graph6 only where the extension asks for it, since sparse6
// holds every graph.
func (w *writer) writeGraph6() error {
	for _, g := range w.graphs {
		w.in = open(g)
		w.noteNumbering(0)
		w.noteSidesLost()
		var edges [][2]int // the higher end first
		for e := range w.edges() {
			if e.cost != one() {
				return invalid("graph6 holds no costs, and the edge from %s to %s costs %v", w.in.Name(e.u), w.in.Name(e.v), e.cost)
			}
			if e.u != e.v {
				edges = append(edges, [2]int{max(e.u, e.v), min(e.u, e.v)})
			}
		}
		slices.SortFunc(edges, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
		var line []byte
		switch {
		case w.ext != ".g6" && w.ext != ".graph6":
			line = encodeSparse(w.in.N, edges)
		case w.hasParallelEdges() || triangleBytes(int64(w.in.N)) > text.MaxLine-8:
			return invalid("the graph has parallel edges or is too large for graph6: write sparse6 (.s6)")
		default:
			line = encodeDense(w.in.N, edges)
		}
		if len(line) > text.MaxLine {
			return invalid("the graph takes a line of over %d MiB, which could not be read back: write dimacs", text.MaxLine>>20)
		}
		if _, err := w.out.Write(append(line, '\n')); err != nil || w.ctx.Err() != nil {
			return cmp.Or(err, w.ctx.Err())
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
