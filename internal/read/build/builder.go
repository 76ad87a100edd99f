package build

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A Builder collects edges, and the lines that they came from.
type Builder struct {
	In     instance.Instance
	LineOf LineTable
	// These size the arrays once, where growing them would need several times
	// the memory. Both are 0 if unknown.
	Size     int64 // the bytes of the text
	Promised int   // the edges, according to a header
}

// One is the cost of an edge that is given none.
func One() decimal.Decimal { return decimal.New(1, 0) }

// Add adds an edge that stands on the given line.
func (b *Builder) Add(u, v int32, cost decimal.Decimal, line int) error {
	in := &b.In
	if len(in.U) == instance.MaxEdges {
		return tooManyEdges(line)
	}
	if len(in.U) == cap(in.U) {
		b.Reserve(2*len(in.U) + 4)
	}
	b.LineOf.Add(len(in.U), line)
	in.U, in.V = append(in.U, u), append(in.V, v)
	in.Costs.Append(cost)
	return nil
}

func tooManyEdges(line int) error {
	return text.Limitf(line, "more than %d edges, which is the limit", instance.MaxEdges)
}

// AddRun adds scanned edges, or reports false if they would pass the limit.
func (b *Builder) AddRun(r edgescan.Run, line int) bool {
	in := &b.In
	need := len(in.U) + len(r.U)
	if need > instance.MaxEdges {
		return false
	}
	if need > cap(in.U) {
		b.Reserve(b.forecast(r, need))
	}
	b.LineOf.addRun(lineRun{int32(len(in.U)), 1, line})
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
func (b *Builder) forecast(r edgescan.Run, need int) int {
	guess := int64(2 * need)
	if b.Size > 0 && len(r.U) >= 1000 {
		guess = max(b.Size/int64(len(r.Text))*int64(len(r.U))*21/20+int64(len(r.U)), int64(need+need/4))
	}
	if b.Promised >= need {
		guess = min(guess, int64(b.Promised))
	}
	return int(min(guess, instance.MaxEdges))
}

// Reserve makes room for so many edges in all.
func (b *Builder) Reserve(edges int) {
	in := &b.In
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

// Keep removes the edges that fail the test, and returns how many did. The test
// may look at no edge but the one it is given.
func (b *Builder) Keep(test func(e int) bool) int {
	in, total, n := &b.In, len(b.In.U), 0
	var lines LineTable
	for r, run := range b.LineOf {
		end := total
		if r+1 < len(b.LineOf) {
			end = int(b.LineOf[r+1].first)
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
	b.LineOf, in.U, in.V = lines, in.U[:n], in.V[:n]
	if in.Costs.IsWide() {
		in.Costs.Wide = in.Costs.Wide[:n]
	} else {
		in.Costs.Units = in.Costs.Units[:n]
	}
	return total - n
}

// move copies the edges from start to end, to an earlier place.
func (b *Builder) move(to, start, end int) {
	in := &b.In
	copy(in.U[to:], in.U[start:end])
	copy(in.V[to:], in.V[start:end])
	if in.Costs.IsWide() {
		copy(in.Costs.Wide[to:], in.Costs.Wide[start:end])
	} else {
		copy(in.Costs.Units[to:], in.Costs.Units[start:end])
	}
}

// Shift adds to the numbers of the first and second ends of every edge.
func (b *Builder) Shift(du, dv int32) {
	if du != 0 || dv != 0 {
		for e := range b.In.U {
			b.In.U[e] += du
			b.In.V[e] += dv
		}
	}
}

// DropLoops removes the self-loops, and returns how many there were.
func (b *Builder) DropLoops() int {
	u, v := b.In.U, b.In.V
	return b.Keep(func(e int) bool { return u[e] != v[e] })
}

// TidyList applies the rules for a list of edges: loops go, and so does the
// second copy of each edge if all are listed in both directions.
func (p *Parser) TidyList() {
	p.NoteLoops(p.DropLoops())
	p.DropMirrorCopies()
}

// DropMirrorCopies keeps one of each two edges, if all are listed in both directions
// and the options do not say what to make of that.
func (p *Parser) DropMirrorCopies() {
	if p.Opts.JoinsDirections() {
		return
	}
	if second := mirrorCopies(&p.In); second != nil {
		p.Keep(func(e int) bool { return !second[e] })
		p.Note("every edge is listed in both directions, and counts once")
	}
}

// NoteArcs says that a directed graph was read.
func (p *Parser) NoteArcs() {
	if !p.Opts.JoinsDirections() {
		p.Note("each arc is read as an undirected edge, so two opposite arcs are parallel edges; see --combine and --mutual")
	}
}

// NoteLoops says that n self-loops were dropped, if any were.
func (p *Parser) NoteLoops(n int) {
	if n > 0 {
		p.Note("ignored %s", text.Plural(n, "self-loop"))
	}
}

// DropForbidden removes the listed edges, which are in order.
func (p *Parser) DropForbidden(edges []int32) {
	if len(edges) > 0 {
		p.Keep(func(e int) bool { _, found := slices.BinarySearch(edges, int32(e)); return !found })
		p.Note("ignored %s of infinite cost", text.Plural(len(edges), "edge"))
	}
}

// DropZeros removes the edges of cost 0, if the options say so.
func (p *Parser) DropZeros() {
	if p.Opts.ZeroAbsent {
		costs := p.In.Costs
		p.Keep(func(e int) bool { return costs.At(e).Sign() != 0 })
	}
}
