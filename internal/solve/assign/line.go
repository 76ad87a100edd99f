package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// A stop is a row or a column on a line.
type stop struct {
	at     int64
	vertex int32
	isRow  bool
	used   bool
}

// Line assigns rows to columns where the cost is their distance along a line, in
// O(n log n) time. Vertex v lies at positions[v], and isRow tells the sides apart. It
// returns each vertex's mate or -1, and a level: the value of a row, or the price of a column.
func Line(positions []int64, isRow func(v int) bool) (mate []int32, level []int64) {
	stops := make([]stop, len(positions))
	for v, at := range positions {
		stops[v] = stop{at: at, vertex: int32(v), isRow: isRow(v), used: true}
	}
	slices.SortFunc(stops, func(a, b stop) int { return cmp.Or(cmp.Compare(a.at, b.at), int(a.vertex-b.vertex)) })
	chooseColumns(stops)

	// No two pairs need cross, so the k-th row takes the k-th column in use.
	mate = slices.Repeat([]int32{none}, len(stops))
	next := 0
	for _, s := range stops {
		if s.isRow {
			for stops[next].isRow || !stops[next].used {
				next++
			}
			mate[s.vertex], mate[stops[next].vertex] = stops[next].vertex, s.vertex
			next++
		}
	}
	return mate, levels(stops)
}

// chooseColumns marks the columns that are left over.
//
// Going from left to right, the least cost so far is a convex function of the flow: the
// rows passed, less the columns used. It is kept as its slopes, one for each column, in
// two heaps that meet at the flow 0. A gap adds its length × |flow|, which lowers the
// slopes on one side and raises those on the other. A row moves the meeting point, and a
// column adds a slope of 0. The flow ends at 0, and the slopes below that are those of
// the columns not used.
func chooseColumns(stops []stop) {
	// A slope s is kept under the key −s − x below, and s − x above, at the position x.
	var below, above heap.Heap
	owed := 0 // rows that came before any column could serve them
	for k, s := range stops {
		switch {
		case s.isRow && len(below) == 0:
			owed++
		case s.isRow:
			top := below.Pop()
			above.Push(heap.Entry{Key: -top.Key - 2*s.at, Node: top.Node})
		case owed > 0:
			owed--
			above.Push(heap.Entry{Key: -s.at, Node: int32(k)})
		default:
			above.Push(heap.Entry{Key: -s.at, Node: int32(k)})
			top := above.Pop()
			below.Push(heap.Entry{Key: -top.Key - 2*s.at, Node: top.Node})
		}
	}
	for _, slope := range below {
		stops[slope.Node].used = false
	}
}

// levels returns the least function along the line that is nowhere steeper than 1, falls
// at that rate in the direction of any flow, and is not negative at a column. It is then 0 at
// the columns left over, and so proves the assignment.
func levels(stops []stop) []int64 {
	const low = math.MinInt64 / 2
	height, flow := make([]int64, len(stops)), 0
	count := func(s stop) int {
		switch {
		case s.isRow:
			return 1
		case s.used:
			return -1
		}
		return 0
	}
	for k, s := range stops {
		if s.isRow {
			height[k] = low
		}
		if k > 0 {
			gap := s.at - stops[k-1].at
			if flow < 0 {
				gap = -gap
			}
			height[k] = max(height[k], height[k-1]-gap)
		}
		flow += count(s)
	}
	level := make([]int64, len(stops))
	for k := len(stops) - 1; k >= 0; k-- {
		if k < len(stops)-1 {
			gap := stops[k+1].at - stops[k].at
			if flow > 0 {
				gap = -gap
			}
			height[k] = max(height[k], height[k+1]-gap)
		}
		flow -= count(stops[k])
		level[stops[k].vertex] = height[k]
	}
	return level
}
