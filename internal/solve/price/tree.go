package price

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// leafSize bounds the points of a leaf, so that a box is kept for a group, not a point.
const leafSize = 12

// A tree is a balanced k-d tree. Node k has the children 2k and 2k+1, the root is
// 1, and every node holds a range of the points, which are renumbered to suit.
type tree struct {
	*metric.Points
	names  []int32 // each point's number in the input
	leaves int     // the first leaf; a power of two
	ranges []span
	boxes  []float64 // per node: the least and the greatest value on each axis
}

type span struct{ from, to int32 }

func newTree(ctx context.Context, p *metric.Points, threads int) (*tree, error) {
	t := &tree{names: make([]int32, p.N), leaves: 1}
	for t.leaves*leafSize < p.N {
		t.leaves *= 2
	}
	for i := range t.names {
		t.names[i] = int32(i)
	}
	t.ranges, t.boxes = make([]span, 2*t.leaves), make([]float64, 4*t.leaves*p.SpaceDim)
	t.ranges[1] = span{0, int32(p.N)}
	keys := make([]float64, p.N)
	for level := 1; level <= t.leaves; level *= 2 {
		// Deep nodes are small, so a piece of work takes enough for about 2^14 points.
		err := par.Ranges(ctx, threads, level, max(1, (level<<14)/(p.N+1)), func(_, from, to int) {
			for k := level + from; k < level+to; k++ {
				t.split(p, k, keys)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	t.Points = p.Reordered(t.names)
	return t, nil
}

// split finds the box of node k, and halves its points along the longest side.
func (t *tree) split(p *metric.Points, k int, keys []float64) {
	r, dim := t.ranges[k], p.SpaceDim
	names, box := t.names[r.from:r.to], t.boxes[2*k*dim:][:2*dim]
	longest := 0
	for axis := range dim {
		low, high := math.Inf(1), math.Inf(-1)
		for _, v := range names {
			x := p.Space[int(v)*dim+axis]
			if x < low {
				low = x
			}
			if x > high {
				high = x
			}
		}
		box[2*axis], box[2*axis+1] = low, high
		if high-low > box[2*longest+1]-box[2*longest] {
			longest = axis
		}
	}
	if k >= t.leaves {
		return
	}
	keys = keys[r.from:r.to]
	for i, v := range names {
		keys[i] = p.Space[int(v)*dim+longest]
	}
	partition(keys, names, len(names)/2)
	middle := r.from + int32(len(names)/2)
	t.ranges[2*k], t.ranges[2*k+1] = span{r.from, middle}, span{middle, r.to}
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

// norm returns the norm of the gaps between x and point v.
func (t *tree) norm(x []float64, v int32) float64 {
	norm := 0.0
	for axis, y := range t.point(v) {
		norm = t.Extend(norm, math.Abs(x[axis]-y))
	}
	return norm
}

// nearest returns the least norm from x to the box of node k.
func (t *tree) nearest(x []float64, k int) float64 {
	norm, box := 0.0, t.boxes[2*k*len(x):][:2*len(x)]
	for axis, at := range x {
		if gap := box[2*axis] - at; gap > 0 {
			norm = t.Extend(norm, gap)
		} else if gap := at - box[2*axis+1]; gap > 0 {
			norm = t.Extend(norm, gap)
		}
	}
	return norm
}

// farthest returns the greatest norm from x to the box of node k.
func (t *tree) farthest(x []float64, k int) float64 {
	norm, box := 0.0, t.boxes[2*k*len(x):][:2*len(x)]
	for axis, at := range x {
		norm = t.Extend(norm, max(at-box[2*axis], box[2*axis+1]-at))
	}
	return norm
}

// forLeaves calls do for each leaf, in runs that are spread over the threads.
// What the runs return is joined in the order of the leaves.
func (t *tree) forLeaves(ctx context.Context, threads int, do func(leaf int, out []Edge) []Edge) ([]Edge, error) {
	const run = 32
	found := make([][]Edge, (t.leaves+run-1)/run)
	err := par.Ranges(ctx, threads, t.leaves, run, func(_, from, to int) {
		var out []Edge
		for leaf := t.leaves + from; leaf < t.leaves+to && ctx.Err() == nil; leaf++ {
			out = do(leaf, out)
		}
		found[from/run] = out
	})
	return slices.Concat(found...), err
}
