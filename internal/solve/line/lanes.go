package line

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/model/rules"
)

// A caliper on another column forbids most of the points that a walk would pass. So the line
// is divided into lanes, each for a range of that column, and a point walks only the few lanes
// that its caliper reaches. Two calipers make a grid of lanes.

// Lanes have the points of a side lane by lane, and in each from left to right.
type lanes struct {
	points
	origin []int32 // per point: its number in the side
	starts []int32 // per lane, and where the last ends
	views  []view  // of the other side
	sight  []span  // per point: its views, that of its own lane first
}

type span struct{ from, to int32 }

// A view is a point's window within one lane.
type view struct {
	window
	point int32
}

// A grid gives each vertex its place along two axes, and the places of its partners.
type grid struct {
	axes  [2][]rules.Band
	sizes [2]int32
}

// newGrid takes the two sets of bands that tell the most vertices apart.
func newGrid(bands [][]rules.Band, n int) grid {
	flat := make([]rules.Band, n)
	g := grid{[2][]rules.Band{flat, flat}, [2]int32{1, 1}}
	for _, fine := range bands {
		axis, size := coarsen(fine)
		if size > g.sizes[1] {
			g.axes[1], g.sizes[1] = axis, size
		}
		if g.sizes[1] > g.sizes[0] {
			slices.Reverse(g.axes[:])
			slices.Reverse(g.sizes[:])
		}
	}
	if int(g.sizes[0])*int(g.sizes[1]) > n { // most lanes would be empty
		g.axes[1], g.sizes[1] = flat, 1
	}
	return g
}

// coarsen merges ranks into groups within which all may pair, so that a band meets at most three.
func coarsen(bands []rules.Band) (coarse []rules.Band, groups int32) {
	sorted := slices.Clone(bands)
	slices.SortFunc(sorted, func(a, b rules.Band) int { return cmp.Compare(a.Rank, b.Rank) })
	var ends []int32 // the last rank of each group
	for _, b := range sorted {
		if len(ends) == 0 || b.Rank > ends[len(ends)-1] {
			ends = append(ends, b.High)
		}
	}
	group := func(rank int32) int32 {
		k, _ := slices.BinarySearch(ends, rank)
		return int32(min(k, len(ends)-1))
	}
	for v, b := range bands {
		sorted[v] = rules.Band{Rank: group(b.Rank), Low: group(b.Low), High: group(b.High)}
	}
	return sorted, int32(len(ends))
}

func (g *grid) lane(v int32) int32 { return g.axes[0][v].Rank*g.sizes[1] + g.axes[1][v].Rank }

// divide makes the lanes of both sides, and the views of the rows.
func (l *Line) divide() {
	if l.rowLanes != nil {
		return
	}
	l.grid = newGrid(l.bands, len(l.Order))
	l.rowLanes, l.columnLanes = l.grid.divide(&l.rows), l.grid.divide(&l.columns)
	l.grid.look(&l.rows, l.rowLanes, l.columnLanes)
}

func (g *grid) divide(s *side) *lanes {
	n := len(s.at)
	l := &lanes{origin: make([]int32, n), starts: make([]int32, g.sizes[0]*g.sizes[1]+1)}
	l.points = points{make([]int32, n), make([]int64, n), make([]int32, n), make([]int64, n)}
	for _, v := range s.vertex {
		l.starts[g.lane(v)]++
	}
	for k := 1; k < len(l.starts); k++ {
		l.starts[k] += l.starts[k-1]
	}
	for i, v := range slices.Backward(s.vertex) {
		l.starts[g.lane(v)]--
		k := l.starts[g.lane(v)]
		l.origin[k], l.vertex[k], l.at[k] = int32(i), v, s.at[i]
	}
	return l
}

// places returns for each point of the side its number in the lanes.
func (l *lanes) places() []int32 {
	places := make([]int32, len(l.origin))
	for k, i := range l.origin {
		places[i] = int32(k)
	}
	return places
}

// look gives the points of a side their views.
func (g *grid) look(s *side, own, other *lanes) {
	last := make([]window, len(other.starts)-1) // the latest view of each lane
	for lane := range last {
		last[lane] = window{other.starts[lane], other.starts[lane], other.starts[lane]}
	}
	own.sight = make([]span, len(s.at))
	own.views = make([]view, 0, len(s.at)*int(min(g.sizes[0], 3)*min(g.sizes[1], 3)))
	for i, point := range own.places() {
		v, w, first := s.vertex[i], s.window[i], len(own.views)
		a, b := g.axes[0][v], g.axes[1][v]
		for x := a.Low; x <= a.High; x++ {
			for lane := x*g.sizes[1] + b.Low; lane <= x*g.sizes[1]+b.High; lane++ {
				part, points := &last[lane], other.origin[:other.starts[lane+1]]
				*part = window{seek(points, part.from, w.from), seek(points, part.home, w.home), seek(points, part.to, w.to)}
				own.views = append(own.views, view{*part, point})
				if end := len(own.views) - 1; lane == g.lane(v) {
					own.views[first], own.views[end] = own.views[end], own.views[first]
				}
			}
		}
		own.sight[point] = span{int32(first), int32(len(own.views))}
	}
}

// seek returns the first place from k on that holds at least j.
func seek(points []int32, k, j int32) int32 {
	for int(k) < len(points) && points[k] < j {
		k++
	}
	return k
}

// load takes the mates and duals of a side.
func (l *lanes) load(s *side, other *lanes) {
	places := other.places()
	for k, i := range l.origin {
		l.mate[k], l.dual[k] = none, s.dual[i]
		if j := s.mate[i]; j != none {
			l.mate[k] = places[j]
		}
	}
}

// store gives them back.
func (l *lanes) store(s *side, other *lanes) {
	for k, i := range l.origin {
		s.mate[i], s.dual[i] = none, l.dual[k]
		if j := l.mate[k]; j != none {
			s.mate[i] = other.origin[j]
		}
	}
}
