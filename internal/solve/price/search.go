package price

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// A tariff bounds the prices of a tree's points from below, for each node.
type tariff struct {
	lowest [][]float64 // by level; a point at the price +Inf does not exist
	// planes, if there are any, has panels for vec.Probe.Planes, by level from 1 on.
	//
	// Where two sides lie apart, prices fall as fast as distances grow, and the least of
	// each are at opposite ends of a box. A plane lets the two cancel.
	planes [][]float64
}

func newTariff(t *tree) *tariff {
	f := new(tariff)
	for _, l := range t.levels {
		f.lowest = append(f.lowest, slices.Repeat([]float64{math.Inf(1)}, padded(l.nodes)))
	}
	return f
}

// spread sets the lowest price of each node, from those of the points.
func (f *tariff) spread() {
	for level, below := range f.lowest[:len(f.lowest)-1] {
		for k := range len(below) / fan {
			least := math.Inf(1)
			for _, price := range below[k*fan:][:fan] {
				if price < least {
					least = price
				}
			}
			f.lowest[level+1][k] = least
		}
	}
}

// A visitor is told of the points that a search cannot rule out.
type visitor interface {
	// excludes is a closer look at a node than the probe's, which gave the bound. It must
	// be exact if that is tied with the bar. It may raise the toll, for that node alone.
	excludes(level, k int, bound float64) bool
	// offer may lower the bar of the search.
	offer(v int32)
}

// A search goes through the points whose cost from one point, plus their price, may be
// below a bar. It takes the most promising nodes first.
type search struct {
	tree     *tree
	tariff   *tariff
	visitor  visitor
	probe    vec.Probe
	prices   []float64 // of the points; none is below the tariff
	maximize bool
	fence    *fence // nil without rules
	vertex   int32  // the one that is searched from, as the fence knows it
	// If limited is set, limit is a second probe, at the prices of free, which are 0.
	limited bool
	limit   vec.Probe
	free    vec.Group
	// Of nodes that tie, the one in the direction of home comes first. So repeated
	// points do not all pick the same few.
	home  int32
	picks int  // how many nodes of a panel are taken best first
	rough bool // costs are not in proportion to distances
	// All points of the node at hand cost a toll beyond their prices, which comes off the bar.
	bar  float64
	toll int64
	// The margin bounds the probe's errors. It grows with both, at the rate blur.
	margin, leastMargin, blur float64
	panels                    int // counts those measured
}

// Picking the best node takes a pass, and pays only while the bar is still falling.
const fallingPicks = 3

func newSearch(t *tree, maximize bool, v visitor) search {
	low, high, squares := t.Slopes()
	slope := low
	if maximize {
		slope = -high
	}
	// Each axis adds a few roundings, of numbers no greater than the bar and the greatest cost.
	blur := float64(t.SpaceDim+16) * 0x1p-50
	return search{
		tree: t, visitor: v, probe: vec.NewProbe(squares, slope), maximize: maximize, rough: low != high, picks: fallingPicks,
		blur: blur, leastMargin: 2 + float64(blur*high*t.extent),
	}
}

// run searches from x.
func (s *search) run(x []float64, bar float64) {
	s.probe.X = x
	s.setBar(bar)
	s.aimAtLimit()
	s.descend(len(s.tree.levels)-1, 0)
}

func (s *search) setBar(bar float64) {
	s.bar = bar
	s.setToll(s.toll)
}

func (s *search) setToll(toll int64) {
	s.toll = toll
	s.margin = s.leastMargin + float64(s.blur*(math.Abs(s.bar)+float64(toll)))
	s.probe.Bar = s.bar - float64(toll) + s.margin
}

// isTied reports whether a bound of the probe is too near the bar, or too rough, to trust.
func (s *search) isTied(bound float64) bool { return s.rough || bound >= s.probe.Bar-2*s.margin }

// descend searches the nodes of a level from first on, which fill one panel.
func (s *search) descend(level, first int) {
	s.panels++
	start, l := first*len(s.probe.X), &s.tree.levels[level]
	turn := int(s.home>>(level*fanBits)) & (fan - 1)
	at := func(bit int) int { return (bit + turn) & (fan - 1) }
	if level == 0 {
		found := s.probe.Points(l.low[start:], s.pricesFrom(first))
		if found != 0 && s.limited {
			found &= s.limit.Points(l.low[start:], &s.free)
		}
		for marks := rotated(found, turn); marks != 0; marks &= marks - 1 {
			s.visitor.offer(int32(first + at(bits.TrailingZeros16(marks))))
		}
		return
	}
	var bounds vec.Group
	found := s.probe.Boxes(&bounds, l.low[start:], l.high[start:], (*vec.Group)(s.tariff.lowest[level][first:]))
	if found != 0 && s.tariff.planes != nil {
		found = s.probe.Planes(&bounds, l.low[start:], l.high[start:], s.tariff.planes[level][start+first:])
	}
	if found != 0 && s.limited {
		var costs vec.Group
		found &= s.limit.Boxes(&costs, l.low[start:], l.high[start:], &s.free)
	}
	for marks, taken := rotated(found, turn), 0; marks != 0; taken++ {
		bit := bits.TrailingZeros16(marks)
		for rest := marks & (marks - 1); rest != 0 && taken < s.picks; rest &= rest - 1 {
			switch other := bits.TrailingZeros16(rest); {
			case bounds[at(other)] >= s.probe.Bar:
				marks &^= 1 << other
			case bounds[at(other)] < bounds[at(bit)]:
				bit = other
			}
		}
		marks &^= 1 << bit
		i := at(bit)
		if bounds[i] >= s.probe.Bar || s.fence != nil && s.shutsOut(level, first+i) {
			continue
		}
		toll := s.toll
		if !s.visitor.excludes(level, first+i, bounds[i]) {
			s.descend(level-1, (first+i)*fan)
		}
		if s.toll != toll {
			s.setToll(toll)
		}
	}
}

func rotated(marks uint32, turn int) uint16 { return bits.RotateLeft16(uint16(marks), -turn) }

// pricesFrom returns the prices of a panel. The last may have to do with the tariff's.
func (s *search) pricesFrom(first int) *vec.Group {
	if first+fan > len(s.prices) {
		return (*vec.Group)(s.tariff.lowest[0][first:])
	}
	return (*vec.Group)(s.prices[first:])
}

// A shortlist is a search for the few points of least cost + price.
type shortlist struct {
	search
	points *metric.Points
	from   int // the point that is searched from, in points
	offset int // where the tree's points begin there
	length int
	found  int
	rest   float64
	best   [longestList]listed // the worst last
}

type listed struct {
	value, cost float64
	point       int32
}

// longestList is at least the neighbours of a point, and the length of a row's list.
const longestList = 24

// fill returns the list of a point, of values below a bar, and a bound on all others.
func (q *shortlist) fill(x []float64, bar float64) (list []listed, rest float64) {
	q.found, q.rest = 0, bar
	q.run(x, q.rest)
	return q.best[:q.found], q.rest
}

func (q *shortlist) excludes(level, k int, bound float64) bool {
	return q.isTied(bound) && float64(q.tree.leastCost(q.probe.X, level, k, q.maximize))+max(q.tariff.lowest[level][k], q.probe.Floor) >= q.rest
}

func (q *shortlist) offer(v int32) {
	if !q.admits(v) {
		return
	}
	distance := q.points.Cost(q.from, q.offset+int(v))
	cost := float64(distance)
	if q.maximize {
		cost = -cost
	}
	value := cost + max(q.prices[v], q.probe.Floor)
	if !(value < q.rest) || q.offset+int(v) == q.from || !q.affords(distance) {
		return
	}
	q.found = min(q.found+1, q.length)
	at := q.found - 1
	for ; at > 0 && value < q.best[at-1].value; at-- {
		q.best[at] = q.best[at-1]
	}
	q.best[at] = listed{value, cost, v}
	if q.found == q.length {
		q.rest = q.best[q.length-1].value
		q.setBar(q.rest)
	}
}
