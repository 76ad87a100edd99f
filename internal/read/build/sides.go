package build

import (
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/read/text"
)

// FindSides two-colours a graph whose file names no sides. The lowest vertex of
// each component goes left.
func (p *Parser) FindSides() error {
	in := &p.In
	if in.Points != nil || len(p.More) > 0 {
		return text.Errorf(0, "--bipartite does not apply to this %s file, which names no sides", p.Format)
	}
	adj := (&graph.Graph{N: in.N, U: in.U, V: in.V}).Adjacency()
	left, seen := make([]bool, in.N), make([]bool, in.N)
	var queue []int32
	for root := range int32(in.N) {
		if seen[root] {
			continue
		}
		seen[root], left[root] = true, true
		for queue = append(queue, root); len(queue) > 0; queue = queue[1:] {
			u := queue[0]
			for _, v := range adj.To[adj.Start[u]:adj.Start[u+1]] {
				if !seen[v] {
					seen[v], left[v], queue = true, !left[u], append(queue, v)
				}
			}
		}
	}
	return p.PutLeftFirst(left, "closes a cycle of odd length, so --bipartite does not fit this graph")
}

// PutLeftFirst renumbers the vertices so that the marked ones come first, and
// keeps their names. An edge within one side is refused with the complaint.
func (p *Parser) PutLeftFirst(left []bool, complaint string) error {
	in := &p.In
	for e, u := range in.U {
		if v := in.V[e]; left[u] == left[v] {
			return text.Errorf(p.LineOf.At(e), "the edge from %s to %s %s", in.Name(int(u)), in.Name(int(v)), complaint)
		}
	}
	place, count := PlacesBySide(left)
	if count < in.N {
		in.Left = count
	}
	if slices.IsSorted(place) {
		return nil
	}
	names, coords := make([]string, in.N), slices.Clone(p.Coords)
	for v, to := range place {
		names[to] = in.Name(v)
		if coords != nil {
			coords[to] = p.Coords[v]
		}
	}
	in.Names, in.Base, p.Coords = names, 0, coords
	for e, u := range in.U {
		in.U[e], in.V[e] = place[u], place[in.V[e]]
	}
	return nil
}

// PlacesBySide returns the place of each vertex when the marked ones go first,
// and how many those are.
func PlacesBySide(left []bool) (place []int32, count int) {
	place = make([]int32, len(left))
	next := 0
	for _, side := range []bool{true, false} {
		count = next
		for v := range left {
			if left[v] == side {
				place[v] = int32(next)
				next++
			}
		}
	}
	return place, count
}

// SetSides makes the vertices the rows, followed by the columns. If the two
// share a name, all get a prefix that tells their side.
func (p *Parser) SetSides(rows, cols []string) {
	names := slices.Concat(rows, cols)
	if _, shared := FirstRepeat(names); shared {
		joint := ""
		if slices.ContainsFunc(names, func(s string) bool { _, ok := text.Whole(s); return !ok }) {
			joint = ":"
		}
		for v, name := range names {
			names[v] = "r" + joint + name
			if v >= len(rows) {
				names[v] = "c" + joint + name
			}
		}
		p.Note("the two sides share names, so they are shown as %s and %s", names[0], names[len(rows)])
	}
	p.In.N, p.In.Names, p.In.Base = len(names), names, 0
	if len(cols) > 0 {
		p.In.Left = len(rows)
	}
}

// Numbered returns the names prefix1 to prefixN.
func Numbered(prefix string, n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = prefix + strconv.Itoa(i+1)
	}
	return names
}

// FirstRepeat returns the index of the first name that occurred before.
func FirstRepeat(names []string) (int, bool) {
	seen := make(map[string]bool, len(names))
	for i, name := range names {
		if seen[name] {
			return i, true
		}
		seen[name] = true
	}
	return 0, false
}
