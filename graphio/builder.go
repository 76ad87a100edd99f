package graphio

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// maxIsolated bounds how many more vertices a header may claim than its edges
// can touch. Solvers pay for each, so a few bytes could otherwise cost gigabytes.
const maxIsolated = 1_000_000

// A builder collects edges, and the lines that they came from.
type builder struct {
	in     instance.Instance
	lineOf lineTable
	// These size the arrays once, where growing them would need several times
	// the memory. Both are 0 if unknown.
	size     int64 // the bytes of the text
	promised int   // the edges, according to a header
}

func one() decimal.Decimal { return decimal.New(1, 0) }

func (b *builder) add(u, v int32, cost decimal.Decimal, line int) error {
	in := &b.in
	if len(in.U) == instance.MaxEdges {
		return tooManyEdges(line)
	}
	if len(in.U) == cap(in.U) {
		b.reserve(2*len(in.U) + 4)
	}
	b.lineOf.add(len(in.U), line)
	in.U, in.V = append(in.U, u), append(in.V, v)
	in.Costs.Append(cost)
	return nil
}

func tooManyEdges(line int) error {
	return text.Limitf(line, "more than %d edges, which is the limit", instance.MaxEdges)
}

// addRun adds scanned edges, or reports false if they would pass the limit.
func (b *builder) addRun(r edgescan.Run, line int) bool {
	in := &b.in
	need := len(in.U) + len(r.U)
	if need > instance.MaxEdges {
		return false
	}
	if need > cap(in.U) {
		b.reserve(b.forecast(r, need))
	}
	b.lineOf.addRun(lineRun{int32(len(in.U)), 1, line})
	in.U, in.V = append(in.U, r.U...), append(in.V, r.V...)
	if in.Costs.Exp == 0 && !in.Costs.IsWide() && slices.Max(r.Places) == 0 {
		in.Costs.Units = append(in.Costs.Units, r.Units...)
		return true
	}
	for i, units := range r.Units {
		appendScaled(&in.Costs, units, int(r.Places[i]))
	}
	return true
}

// appendScaled appends units / 10^places.
func appendScaled(c *decimal.Column, units int64, places int) {
	shift, scaled := -c.Exp-places, units
	for ; shift > 0 && -math.MaxInt64/10 <= scaled && scaled <= math.MaxInt64/10; shift-- {
		scaled *= 10
	}
	if shift == 0 && !c.IsWide() {
		c.Units = append(c.Units, scaled)
	} else {
		c.Append(decimal.New(units, -places))
	}
}

// forecast guesses the final number of edges from the density of a run. A header
// is believed only as far as the size of the file bears it out.
func (b *builder) forecast(r edgescan.Run, need int) int {
	guess := int64(2 * need)
	if b.size > 0 && len(r.U) >= 1000 {
		guess = max(b.size/int64(len(r.Text))*int64(len(r.U))*21/20+int64(len(r.U)), int64(need+need/4))
	}
	if b.promised >= need {
		guess = min(guess, int64(b.promised))
	}
	return int(min(guess, instance.MaxEdges))
}

func (b *builder) reserve(edges int) {
	in := &b.in
	in.U, in.V = withRoom(in.U, edges), withRoom(in.V, edges)
	if in.Costs.IsWide() {
		in.Costs.Wide = withRoom(in.Costs.Wide, edges)
	} else {
		in.Costs.Units = withRoom(in.Costs.Units, edges)
	}
}

// withRoom is like slices.Grow, but never touches the spare room, which so takes
// no memory until it is used.
func withRoom[T int32 | int64 | decimal.Decimal](s []T, room int) []T {
	return append(make([]T, 0, room), s...)
}

// keep removes the edges that fail the test, and returns how many did. The test
// may look at no edge but the one it is given.
func (b *builder) keep(test func(e int) bool) int {
	in, total, n := &b.in, len(b.in.U), 0
	var lines lineTable
	for r, run := range b.lineOf {
		end := total
		if r+1 < len(b.lineOf) {
			end = int(b.lineOf[r+1].first)
		}
		for e := int(run.first); e < end; e++ {
			from := e
			for e < end && test(e) {
				e++
			}
			if e > from {
				lines.addRun(lineRun{int32(n), run.step, run.at(from)})
				b.move(n, from, e)
				n += e - from
			}
		}
	}
	b.lineOf, in.U, in.V = lines, in.U[:n], in.V[:n]
	if in.Costs.IsWide() {
		in.Costs.Wide = in.Costs.Wide[:n]
	} else {
		in.Costs.Units = in.Costs.Units[:n]
	}
	return total - n
}

// move copies the edges from start to end, to an earlier place.
func (b *builder) move(to, start, end int) {
	in := &b.in
	copy(in.U[to:], in.U[start:end])
	copy(in.V[to:], in.V[start:end])
	if in.Costs.IsWide() {
		copy(in.Costs.Wide[to:], in.Costs.Wide[start:end])
	} else {
		copy(in.Costs.Units[to:], in.Costs.Units[start:end])
	}
}

// shift adds to the numbers of the first and second ends of every edge.
func (b *builder) shift(du, dv int32) {
	if du != 0 || dv != 0 {
		for e := range b.in.U {
			b.in.U[e] += du
			b.in.V[e] += dv
		}
	}
}

// within reports whether all the vertices lie from low to high.
func within(vertices []int32, low, high int) bool {
	for _, v := range vertices {
		if int(v) < low || int(v) > high {
			return false
		}
	}
	return true
}

// parseCount reads a header's number of vertices or edges.
func parseCount(word []byte, what string, limit, line int) (int, error) {
	n, ok := text.Whole(word)
	if ok && n <= int64(limit) {
		return int(n), nil
	}
	if d, err := decimal.Parse(word); err == nil && d.Cmp(decimal.New(int64(limit), 0)) > 0 {
		return 0, text.Errorf(line, "the header claims %s %s, and the limit is %d", word, what, limit)
	}
	return 0, text.Errorf(line, "the number of %s is %s, which is not a whole number", what, text.Show(word))
}

// parseVertex reads a vertex that is numbered from low to high.
func parseVertex(word []byte, low, high, line int) (int32, error) {
	v, ok := text.Whole(word)
	switch {
	case !ok:
		return 0, text.Errorf(line, "the vertex %s is not a whole number", text.Show(word))
	case v < int64(low) || v > int64(high):
		return 0, text.Errorf(line, "there is no vertex %d: the header allows %d to %d", v, low, high)
	}
	return int32(v), nil
}

func parseCost(word []byte, line int) (decimal.Decimal, error) {
	cost, err := decimal.Parse(word)
	if err != nil {
		return cost, text.Errorf(line, "the cost %s: %v", text.Show(word), err)
	}
	return cost, nil
}

// addWords adds the edge "u v" or "u v cost", whose ends are numbered from low
// to highU and highV.
func (b *builder) addWords(words [][]byte, low, highU, highV, line int) error {
	if len(words) != 2 && len(words) != 3 {
		return text.Errorf(line, "an edge is two vertices and a cost, but here are %s", plural(len(words), "value"))
	}
	u, err := parseVertex(words[0], low, highU, line)
	if err != nil {
		return err
	}
	v, err := parseVertex(words[1], low, highV, line)
	if err != nil {
		return err
	}
	cost := one()
	if len(words) == 3 {
		if cost, err = parseCost(words[2], line); err != nil {
			return err
		}
	}
	return b.add(u, v, cost, line)
}

// checkClaim refuses a header whose vertices the file comes nowhere near using.
func checkClaim(vertices, edges, line int) error {
	if vertices-maxIsolated > 2*edges {
		return text.Errorf(line, "the header claims %d vertices, but the file has only %s; the limit is %d vertices beyond two for each edge",
			vertices, plural(edges, "edge"), maxIsolated)
	}
	return nil
}

// finishNumbered ends a list of edges whose header, on the given line, counted
// the vertices and edges.
func (p *parser) finishNumbered(header int) error {
	if err := checkClaim(p.in.N, len(p.in.U), header); err != nil {
		return err
	}
	listed := len(p.in.U)
	p.shift(int32(-p.in.Base), int32(-p.in.Base))
	p.tidyList()
	if p.promised != listed && p.promised != len(p.in.U) {
		p.note("the header promises %s, but the file lists %d", plural(p.promised, "edge"), listed)
	}
	return nil
}

// tidyList applies the rules for a list of edges: loops go, and so does the
// second copy of each edge if all are listed in both directions.
func (p *parser) tidyList() {
	p.dropLoops()
	if second := mirrorCopies(&p.in); second != nil {
		p.keep(func(e int) bool { return !second[e] })
		p.note("every edge is listed in both directions, and counts once")
	}
}

func (p *parser) noteArcs() {
	p.note("each arc is read as an undirected edge, so two opposite arcs are parallel edges")
}

func (p *parser) dropLoops() {
	u, v := p.in.U, p.in.V
	if n := p.keep(func(e int) bool { return u[e] != v[e] }); n > 0 {
		p.note("ignored %s", plural(n, "self-loop"))
	}
}
