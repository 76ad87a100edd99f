// Package line gives each row a column of its own, where both are points on a line and a
// pair costs their distance.
//
// No two pairs need cross, so one sweep finds the optimum (sweep.go). That stays true under
// rules that leave each point a window of the line, as a limit does. Other rules break some
// of the sweep's pairs, but its duals still hold, and shortest paths repair the rest
// (repair.go). Whether all rows can be assigned is settled first (cover.go).
package line

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/model/rules"
)

const none = -1

// A Line is one problem. Its rows and its columns are each numbered from left to right.
type Line struct {
	// Order has all vertices from left to right.
	Order []int32

	isRow         []bool // along Order
	rows, columns side
	// The rules beyond the windows: bands by vertex, and a test that may be nil.
	bands  [][]rules.Band
	allows func(u, v int32, distance int64) bool
	// The sides again, once they are divided into lanes.
	grid                  grid
	rowLanes, columnLanes *lanes
}

// Points are those of one side, in some order.
type points struct {
	vertex []int32
	at     []int64
	mate   []int32
	// The slack of a pair is its distance less both duals. No column's dual is positive.
	dual []int64
}

// A side has its points from left to right.
type side struct {
	points
	window []window
}

// A window is the points of the other side in [from, to). Those before home lie to the left.
// All three rise along the line.
type window struct{ from, home, to int32 }

// New returns the problem in which vertex v lies at positions[v], and the rows are so many
// vertices from firstRow on. It takes O(n log n) time.
func New(positions []int64, firstRow int32, rows int) *Line {
	type stop struct {
		at     int64
		vertex int32
	}
	n := len(positions)
	stops := make([]stop, n)
	for v, at := range positions {
		stops[v] = stop{at, int32(v)}
	}
	slices.SortFunc(stops, func(a, b stop) int {
		if a.at == b.at {
			return int(a.vertex - b.vertex)
		}
		return cmp.Compare(a.at, b.at)
	})
	l := &Line{Order: make([]int32, n), isRow: make([]bool, n), rows: newSide(rows), columns: newSide(n - rows)}
	for k, s := range stops {
		l.Order[k], l.isRow[k] = s.vertex, uint(s.vertex-firstRow) < uint(rows)
		own, other := &l.columns, &l.rows
		if l.isRow[k] {
			own, other = other, own
		}
		own.vertex, own.at = append(own.vertex, s.vertex), append(own.at, s.at)
		own.window = append(own.window, window{0, int32(len(other.at)), int32(len(other.mate))})
	}
	return l
}

func newSide(n int) side {
	return side{points{make([]int32, 0, n), make([]int64, 0, n), make([]int32, n), make([]int64, n)}, make([]window, 0, n)}
}

// Narrow forbids the pairs that are not near. If two vertices are near, so must be any two
// that lie between them in Order.
func (l *Line) Narrow(near func(u, v int32, distance int64) bool) {
	l.rows.narrow(&l.columns, near)
	l.columns.narrow(&l.rows, near)
}

func (s *side) narrow(other *side, near func(u, v int32, distance int64) bool) {
	var from, to int32
	for i, u := range s.vertex {
		w := &s.window[i]
		for from < w.home && !near(u, other.vertex[from], s.at[i]-other.at[from]) {
			from++
		}
		to = max(to, w.home)
		for to < w.to && near(u, other.vertex[to], other.at[to]-s.at[i]) {
			to++
		}
		w.from, w.to = from, to
	}
}

// Restrict forbids the pairs that lie outside some bands, and those that fail allows, unless
// it is nil. Their ends come in either order.
func (l *Line) Restrict(bands [][]rules.Band, allows func(u, v int32, distance int64) bool) {
	l.bands, l.allows = bands, allows
}

// admits reports whether point i may pair with j of the other side, which is in its window.
func (l *Line) admits(own *points, i int32, other *points, j int32) bool {
	u, v := own.vertex[i], other.vertex[j]
	for _, bands := range l.bands {
		if !bands[u].Holds(bands[v].Rank) {
			return false
		}
	}
	return l.allows == nil || l.allows(u, v, distance(own.at[i], other.at[j]))
}

func distance(x, y int64) int64 { return max(x-y, y-x) }

func (p *points) unpairAll() {
	for i := range p.mate {
		p.mate[i] = none
	}
}

func (p *points) pair(i int32, other *points, j int32) { p.mate[i], other.mate[j] = j, i }

// Solution returns each vertex's mate or -1, and its dual. That of a column left over is 0.
func (l *Line) Solution() (mate []int32, dual []int64) {
	mate, dual = make([]int32, len(l.Order)), make([]int64, len(l.Order))
	for j, v := range l.columns.vertex {
		mate[v], dual[v] = none, l.columns.dual[j]
	}
	for i, u := range l.rows.vertex {
		v := l.columns.vertex[l.rows.mate[i]]
		mate[u], mate[v], dual[u] = v, u, l.rows.dual[i]
	}
	return mate, dual
}

func (w window) holds(j int32) bool { return w.from <= j && j < w.to }

// The directions along the line.
const (
	left  = -1
	right = 1
)

// A stock is the points of a side that have not been taken out. It passes over the others
// in nearly constant time.
type stock struct {
	// links has for each direction, and each point from -1 on, itself or a point further on.
	links [2][]int32
}

func newStock(n int) stock {
	s := stock{[2][]int32{make([]int32, n+2), make([]int32, n+2)}}
	for j := int32(-1); int(j) <= n; j++ {
		s.put(j)
	}
	return s
}

func (s *stock) has(j int32) bool { return s.links[0][j+1] == j }
func (s *stock) take(j int32)     { s.links[0][j+1], s.links[1][j+1] = j-1, j+1 }

// put brings a point back. All that were taken must come back before the next search.
func (s *stock) put(j int32) { s.links[0][j+1], s.links[1][j+1] = j, j }

// next returns the first point in stock from j on, or the place just beyond the side.
func (s *stock) next(j, direction int32) int32 {
	links := s.links[(direction+1)>>1&1]
	for links[j+1] != j {
		links[j+1] = links[links[j+1]+1]
		j = links[j+1]
	}
	return j
}
