package check

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/metric"
)

const leafSize = 8

// A tree is a k-d tree, or two for the sides of a bipartite set. It numbers the
// points afresh, so that each node holds a range of them.
type tree struct {
	points *metric.Points
	dim    int
	vertex []int32   // per point: its number in the instance
	space  []float64 // per point: its place
	nodes  []node    // parents come before their children
	boxes  []float64 // per node: the low corner, then the high one
}

type node struct {
	from, to int32
	child    int32 // the first of two; 0 in a leaf
	single   bool  // all its points were given the same coordinates
}

// newTree makes node 0 the root of all points or, if left is positive, nodes 0
// and 1 the roots of the two sides.
func newTree(ctx context.Context, points *metric.Points, left, threads int) (*tree, error) {
	t := &tree{points: points, dim: points.SpaceDim, vertex: make([]int32, points.N), space: slices.Clone(points.Space)}
	for i := range t.vertex {
		t.vertex[i] = int32(i)
	}
	t.nodes = []node{{to: int32(points.N)}}
	if left > 0 {
		t.nodes = []node{{to: int32(left)}, {from: int32(left), to: int32(points.N)}}
	}
	levels := []int{0} // where each depth begins
	for start := 0; start < len(t.nodes); start = levels[len(levels)-1] {
		levels = append(levels, len(t.nodes))
		for i, n := range t.nodes[start:] {
			if n.to-n.from > leafSize {
				middle := (n.from + n.to) / 2
				t.nodes[start+i].child = int32(len(t.nodes))
				t.nodes = append(t.nodes, node{from: n.from, to: middle}, node{from: middle, to: n.to})
			}
		}
	}
	t.boxes = make([]float64, 2*t.dim*len(t.nodes))
	for depth, start := range levels[:len(levels)-1] {
		count := levels[depth+1] - start
		tasks := min(count, 1+points.N/4096)
		err := inParallel(ctx, tasks, threads, func(task int) error {
			for i := task * count / tasks; i < (task+1)*count/tasks; i++ {
				t.arrange(int32(start + i))
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *tree) place(i int32) []float64 { return t.space[int(i)*t.dim:][:t.dim] }

func (t *tree) box(n int32) box {
	corners := t.boxes[2*int(n)*t.dim:]
	return box{corners[:t.dim], corners[t.dim : 2*t.dim]}
}

// arrange finds the box of node i, and shares its points among its children.
// Only the speed of the check depends on how they are shared.
func (t *tree) arrange(i int32) {
	n := &t.nodes[i]
	low, high := t.box(i).low, t.box(i).high
	widest := 0
	for axis := range low {
		least, most := t.place(n.from)[axis], t.place(n.from)[axis]
		for at := int(n.from)*t.dim + axis; at < int(n.to)*t.dim; at += t.dim {
			if x := t.space[at]; x < least {
				least = x
			} else if x > most {
				most = x
			}
		}
		low[axis], high[axis] = least, most
		if most-least > high[widest]-low[widest] {
			widest = axis
		}
	}
	given := func(v int32) []float64 { return t.points.Coords[int(v)*t.points.Dim:][:t.points.Dim] }
	n.single = low[widest] == high[widest] && !slices.ContainsFunc(t.vertex[n.from:n.to], func(v int32) bool {
		return !slices.Equal(given(v), given(t.vertex[n.from]))
	})
	if n.child != 0 && !n.single {
		t.selectNth(n.from, n.to-1, t.nodes[n.child].to, widest)
	}
}

// selectNth is Hoare's selection: it orders the points first to last so that
// none before nth lies beyond it on the axis, and none after it short of it.
func (t *tree) selectNth(first, last, nth int32, axis int) {
	key := func(i int32) float64 { return t.space[int(i)*t.dim+axis] }
	for random := uint64(nth); first < last; {
		random = random*6364136223846793005 + 1442695040888963407
		pivot := key(first + int32((random>>32)*uint64(last-first+1)>>32))
		i, j := first, last
		for i <= j {
			for key(i) < pivot {
				i++
			}
			for key(j) > pivot {
				j--
			}
			if i <= j {
				t.swap(i, j)
				i, j = i+1, j-1
			}
		}
		if j < nth {
			first = i
		}
		if nth < i {
			last = j
		}
	}
}

func (t *tree) swap(i, j int32) {
	t.vertex[i], t.vertex[j] = t.vertex[j], t.vertex[i]
	a, b := t.place(i), t.place(j)
	for k := range a {
		a[k], b[k] = b[k], a[k]
	}
}

// site returns the site of node n. Those of the points are their numbers.
func (t *tree) site(n int32) int32 { return int32(len(t.vertex)) + n }

// spread returns d over the sites of the tree. A node has the largest Y of its
// points and only the blossoms that hold them all, so its slack with another
// site is at most that of any of its points at the same cost.
func (t *tree) spread(d *duals) *duals {
	spread := &duals{maximize: d.maximize, fine: d.fine}
	for _, old := range d.layers {
		l := old
		l.y, l.in = make([]int64, len(t.vertex)+len(t.nodes)), make([]int32, len(t.vertex)+len(t.nodes))
		for i, v := range t.vertex {
			l.y[i], l.in[i] = old.y[v], old.in[v]
		}
		for i, n := range slices.Backward(t.nodes) {
			from, to := n.from, n.to
			if n.child != 0 {
				from, to = t.site(n.child), t.site(n.child+2)
			}
			in := l.in[from]
			for _, b := range l.in[from+1 : to] {
				in = l.meet(in, b)
			}
			l.y[t.site(int32(i))], l.in[t.site(int32(i))] = slices.Max(l.y[from:to]), in
		}
		spread.layers = append(spread.layers, l)
	}
	if d.narrow != nil {
		spread.narrow = &spread.layers[0]
	}
	return spread
}
