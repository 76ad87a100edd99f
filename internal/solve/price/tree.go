package price

import (
	"context"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// A node of a tree has as many children as vector code measures at once.
const (
	fan     = vec.Lanes
	fanBits = 4
)

// A tree is a k-d tree whose points are renumbered to suit it. They are its level 0, and
// node k of each level above holds the nodes from k × fan on of the level below.
type tree struct {
	*metric.Points
	names  []int32 // each point's number in the input
	levels []level // the last has at most fan nodes
	extent float64 // bounds every distance in Space
}

// A level holds the boxes of its nodes, in panels for a vec.Probe.
type level struct {
	nodes     int
	low, high []float64 // the same at level 0
}

type span struct{ from, to int32 }

func newTree(ctx context.Context, p *metric.Points, threads int) (*tree, error) {
	names, err := spatialOrder(ctx, p, threads)
	if err != nil {
		return nil, err
	}
	t := &tree{Points: p.Reordered(names), names: names}
	panels := make([]float64, padded(p.N)*p.SpaceDim)
	for v := range p.N {
		for axis, x := range t.point(int32(v)) {
			panels[t.slot(v)+axis*fan] = x
		}
	}
	t.levels = []level{{p.N, panels, panels}}
	for below := t.levels[0]; ; below = t.levels[len(t.levels)-1] {
		above := t.enclose(below)
		if above.nodes <= 1 {
			for k := 0; k < len(above.low); k += fan {
				t.extent += above.high[k] - above.low[k]
			}
			return t, nil
		}
		t.levels = append(t.levels, above)
	}
}

func padded(n int) int { return (n + fan - 1) / fan * fan }

// slot returns where the first coordinate of node k lies, among the panels of its level.
func (t *tree) slot(k int) int { return k/fan*fan*t.SpaceDim + k%fan }

// enclose returns the level above another.
func (t *tree) enclose(below level) level {
	nodes := padded(below.nodes) / fan
	above := level{nodes, make([]float64, padded(nodes)*t.SpaceDim), make([]float64, padded(nodes)*t.SpaceDim)}
	for k := range nodes {
		children := min(fan, below.nodes-k*fan)
		for axis := range t.SpaceDim {
			from, to := t.slot(k*fan)+axis*fan, t.slot(k)+axis*fan
			above.low[to], above.high[to] = slices.Min(below.low[from:][:children]), slices.Max(below.high[from:][:children])
		}
	}
	return above
}

// holds returns the points of node k of a level.
func (t *tree) holds(level, k int) span {
	return span{int32(k << (level * fanBits)), int32(min((k+1)<<(level*fanBits), t.N))}
}

// spatialOrder lists the points so that each aligned run, whose length is a power of two,
// is a cell: half of a cell of twice that length, cut across the axis of most spread.
func spatialOrder(ctx context.Context, p *metric.Points, threads int) ([]int32, error) {
	names, keys := make([]int32, p.N), make([]float64, p.N)
	for i := range names {
		names[i] = int32(i)
	}
	for size := 1 << bits.Len(uint(p.N)); size > fan; size /= 2 {
		const piece = 1 << 14 // points: enough to pay for a goroutine
		err := par.Ranges(ctx, threads, p.N, max(size, piece), func(_, from, to int) {
			for ; from+size/2 < to; from += size {
				cell := names[from:min(from+size, to)]
				axis := widestAxis(p, cell)
				for i, v := range cell {
					keys[from+i] = p.Space[int(v)*p.SpaceDim+axis]
				}
				partition(keys[from:][:len(cell)], cell, size/2)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return names, nil
}

// widestAxis returns the axis of greatest variance. Unlike the range, that sees a
// covariate with two values, and is not led by one far point.
func widestAxis(p *metric.Points, cell []int32) (widest int) {
	const sample = 64 // points tell two variances apart that differ by a third
	for _, stride := range [...]int{1 + len(cell)/sample, 1} {
		most := 0.0
		for axis := range p.SpaceDim {
			var count, sum, squares float64
			for i, origin := 0, p.Space[int(cell[0])*p.SpaceDim+axis]; i < len(cell); i += stride {
				x := p.Space[int(cell[i])*p.SpaceDim+axis] - origin
				count, sum, squares = count+1, sum+x, squares+float64(x*x)
			}
			if variance := squares - float64(sum/count*sum); variance > most {
				most, widest = variance, axis
			}
		}
		if most > 0 { // or the sample was all one point
			break
		}
	}
	return widest
}

// partition moves the k least keys to the front, and their names with them.
func partition(keys []float64, names []int32, k int) {
	random := uint64(len(keys))
	for low, high := 0, len(keys)-1; low < high; {
		random = random*6364136223846793005 + 1442695040888963407 // Knuth's 64-bit generator
		pivot := keys[low+int((random>>32)*uint64(high-low+1)>>32)]
		i, j := low, high
		for i <= j {
			for keys[i] < pivot {
				i++
			}
			for keys[j] > pivot {
				j--
			}
			if i <= j {
				keys[i], keys[j], names[i], names[j] = keys[j], keys[i], names[j], names[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case k >= i:
			low = i
		case k <= j:
			high = j
		default:
			return
		}
	}
}

func (t *tree) point(v int32) []float64 { return t.Space[int(v)*t.SpaceDim:][:t.SpaceDim] }

// leastCost returns a lower bound on the costs, negated to maximise, from x to the
// points of node k of a level. Unlike that of a probe, it is exact for repeated points.
func (t *tree) leastCost(x []float64, level, k int, maximize bool) int64 {
	norm, low, high := 0.0, t.levels[level].low[t.slot(k):], t.levels[level].high[t.slot(k):]
	if maximize {
		low, high = high, low
	}
	for axis, at := range x {
		norm = t.Extend(norm, max(low[axis*fan]-at, at-high[axis*fan], 0))
	}
	if maximize {
		return -t.AtMost(norm)
	}
	return t.AtLeast(norm)
}

// runLength is the points of a node at level 2.
const runLength = fan * fan

// forRuns calls do for runs of points, which are spread over the threads and ranks. What
// the runs return is joined in their order.
func (t *tree) forRuns(ctx context.Context, threads int, do func(run span) []Edge) ([]Edge, error) {
	found := make([][]Edge, (t.N+runLength-1)/runLength)
	if err := cluster.Ranges(ctx, threads, len(found), 1, func(_, k, _ int) { found[k] = do(t.holds(2, k)) }); err != nil {
		return nil, err
	}
	return cluster.Concat(ctx, found)
}
