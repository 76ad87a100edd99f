package build

import (
	"cmp"
	"fmt"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// maxIsolated bounds how many more vertices a header may claim than its edges
// can touch. Solvers pay for each, so a few bytes could otherwise cost gigabytes.
const maxIsolated = 1_000_000

// Within reports whether all the vertices lie from low to high.
func Within(vertices []int32, low, high int) bool {
	for _, v := range vertices {
		if int(v) < low || int(v) > high {
			return false
		}
	}
	return true
}

// ParseCount reads a header's number of vertices or edges.
func ParseCount(word []byte, what string, limit, line int) (int, error) {
	n, ok := text.Whole(word)
	if ok && n <= int64(limit) {
		return int(n), nil
	}
	if d, err := decimal.Parse(word); err == nil && d.Cmp(decimal.New(int64(limit), 0)) > 0 {
		return 0, text.Errorf(line, "the header claims %s %s, and the limit is %d", word, what, limit)
	}
	return 0, text.Errorf(line, "the number of %s is %s, which is not a whole number", what, text.Show(word))
}

// ParseVertex reads a vertex that is numbered from low to high.
func ParseVertex(word []byte, low, high, line int) (int32, error) {
	v, ok := text.Whole(word)
	switch {
	case !ok:
		return 0, text.Errorf(line, "the vertex %s is not a whole number", text.Show(word))
	case v < int64(low) || v > int64(high):
		return 0, text.Errorf(line, "there is no vertex %d: the header allows %d to %d", v, low, high)
	}
	return int32(v), nil
}

// ParseCost reads a cost that is written in the plain way.
func ParseCost(word []byte, line int) (decimal.Decimal, error) {
	cost, err := decimal.Parse(word)
	if err != nil {
		return cost, text.Errorf(line, "the cost %s: %v", text.Show(word), err)
	}
	return cost, nil
}

// AddWords adds the edge "u v" or "u v cost", whose ends are numbered from low
// to highU and highV.
func (b *Builder) AddWords(words [][]byte, low, highU, highV, line int) error {
	if len(words) != 2 && len(words) != 3 {
		return text.Errorf(line, "an edge is two vertices and a cost, but here are %s", text.Plural(len(words), "value"))
	}
	u, err := ParseVertex(words[0], low, highU, line)
	if err != nil {
		return err
	}
	v, err := ParseVertex(words[1], low, highV, line)
	if err != nil {
		return err
	}
	cost := One()
	if len(words) == 3 {
		cost, err = ParseCost(words[2], line)
		if err != nil {
			return err
		}
	}
	return b.Add(u, v, cost, line)
}

// CheckClaim refuses a header whose vertices the file comes nowhere near using.
func CheckClaim(vertices, edges, line int) error {
	if vertices-maxIsolated > 2*edges {
		return text.Errorf(line, "the header claims %d vertices, but the file has only %s; the limit is %d vertices beyond two for each edge",
			vertices, text.Plural(edges, "edge"), maxIsolated)
	}
	return nil
}

// FinishNumbered ends a list of edges whose header, on the given line, counted
// the vertices and edges.
func (p *Parser) FinishNumbered(header int) error {
	if err := CheckClaim(p.In.N, len(p.In.U), header); err != nil {
		return err
	}
	listed := len(p.In.U)
	p.Shift(int32(-p.In.Base), int32(-p.In.Base))
	p.TidyList()
	switch warning := CutShort(p.Promised, listed); {
	case p.Promised == listed || p.Promised == len(p.In.U):
	case warning != "":
		p.Warn("%s", warning)
	default:
		p.Note("the header promises %s, but the file lists %d", text.Plural(p.Promised, "edge"), listed)
	}
	return nil
}

// CutShort returns a warning if a file lists too few of the edges that its header promises, or "".
func CutShort(promised, listed int) string {
	if promised <= listed || promised == 2*listed { // some headers count both directions
		return ""
	}
	return fmt.Sprintf("the header promises %s, but the file lists %d: it may be cut short", text.Plural(promised, "edge"), listed)
}

// ReadCounts reads a header's numbers of vertices and edges.
func (p *Parser) ReadCounts(vertices, edges []byte) error {
	n, badVertices := ParseCount(vertices, "vertices", instance.MaxVertices, p.Lines.Number)
	m, badEdges := ParseCount(edges, "edges", instance.MaxEdges, p.Lines.Number)
	p.In.N, p.Promised = n, m
	return cmp.Or(badVertices, badEdges)
}

// NumberedRun takes scanned edges if the header allows all their vertices.
func (p *Parser) NumberedRun(r edgescan.Run, line int) bool {
	low, high := p.In.Base, p.In.Base+p.In.N-1
	return Within(r.U, low, high) && Within(r.V, low, high) && p.AddRun(r, line)
}

// ScanWords reads the remaining lines of a list of numbered edges, whose lines
// start with the tag and have as many fields as [edgescan.Syntax] says. It offers
// plain lines to run, and visits the words of any other but a comment.
func (p *Parser) ScanWords(tag byte, fields int, run func(edgescan.Run, int) bool, visit func(words [][]byte, line int) error) error {
	syntax := edgescan.Syntax{Tag: tag, Sep: ' ', Mark: '.', Fields: fields}
	return syntax.Stream(p.Lines, p.Opts.Threads, edgescan.Sink{Run: run, Line: func(s []byte, line int) error {
		if words := p.Split(s); !text.IsRemark(words) {
			return visit(words, line)
		}
		return nil
	}})
}
