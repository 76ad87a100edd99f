package minsum

import (
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
)

// A region is the awake part of the graph, with its vertices numbered in the order
// of waking. Prices are slacks under the LP's duals, so a message of 0 stands for
// the sender's dual.
type region struct {
	lp    *halflp.LP
	scale scale
	index []int32 // by LP node: its number here, or asleep

	names     []int32 // the LP node of each vertex
	nodes     []node
	reserve   []heap.Heap // each vertex's sleeping edges, by slack
	old, next []signal
	arcs      int // how many are awake

	queue     []int32
	arcPool   pool[arc]
	entryPool pool[heap.Entry]
}

// A pool hands out slices that all become free at once.
type pool[T any] struct {
	block []T
	used  int
}

// take returns an empty slice with room for n values.
func (p *pool[T]) take(n int) []T {
	if p.used+n > len(p.block) {
		p.block, p.used = make([]T, max(n, 2*len(p.block))), 0
	}
	p.used += n
	return p.block[p.used-n : p.used-n : p.used]
}

// restart puts everything to sleep but the exposed nodes.
func (r *region) restart(exposed []int32) {
	for _, name := range r.names {
		r.index[name] = asleep
	}
	r.names, r.nodes, r.reserve, r.old, r.next = r.names[:0], r.nodes[:0], r.reserve[:0], r.old[:0], r.next[:0]
	r.arcs, r.arcPool.used, r.entryPool.used = 0, 0, 0
	for _, name := range exposed {
		r.add(name)
	}
}

// add makes a vertex of an LP node, with all its edges asleep.
func (r *region) add(name int32) {
	arcs := r.lp.Arcs(name)
	reserve := heap.Heap(r.entryPool.take(len(arcs)))
	for _, a := range arcs {
		if far, slack := r.lp.Follow(name, a); !r.lp.IsForced(far) {
			reserve = append(reserve, heap.Entry{Key: slack, Node: far, Edge: a.Edge})
		}
	}
	reserve.Init()
	v := node{arcs: r.arcPool.take(min(len(arcs), 4)), floor: -maxPrice}
	if floor := r.lp.Floor(name); floor != halflp.NoFloor {
		v.floor = -r.scale.price(r.lp.Dual(name)-floor) - r.scale.leaning()
	}
	i := int32(len(r.names))
	r.index[name] = i
	r.names, r.nodes, r.reserve = append(r.names, name), append(r.nodes, v), append(r.reserve, reserve)
	r.old, r.next = append(r.old, signal{best: asleep}), append(r.next, signal{})
	r.reprice(i)
}

// reprice sets the escape of vertex i. Either end may take a sleeping edge for
// half its price, so a solution that takes none is optimal with them all. An edge
// parallel to an awake one is no cheaper than it, and is dropped.
func (r *region) reprice(i int32) {
	reserve := &r.reserve[i]
	for len(*reserve) > 0 && r.joined(i, r.index[(*reserve)[0].Node]) {
		reserve.Pop()
	}
	if v := &r.nodes[i]; len(*reserve) > 0 {
		v.escape = r.price((*reserve)[0]) / 2
	} else {
		v.escape = max(v.escape, r.scale.typical)
	}
}

func (r *region) price(e heap.Entry) int64 { return r.scale.price(e.Key) + r.scale.noise(e.Edge) }

func (r *region) joined(i, j int32) bool {
	if j == asleep {
		return false
	}
	if len(r.nodes[j].arcs) < len(r.nodes[i].arcs) {
		i, j = j, i
	}
	return slices.ContainsFunc(r.nodes[i].arcs, func(a arc) bool { return a.to == j })
}

// stir answers vertex i, which prefers its escape to every awake edge.
func (r *region) stir(i int32) {
	if len(r.reserve[i]) == 0 {
		// The escape is a fiction, which keeps messages finite along the forced edges
		// that peeling does not find, such as those that contractions make.
		r.nodes[i].escape = min(2*r.nodes[i].escape, r.scale.ceiling)
		return
	}
	e := r.reserve[i][0]
	if r.index[e.Node] == asleep {
		r.wake(e.Node)
	}
	r.join(i, r.index[e.Node], e.Edge, r.price(e))
}

// wake adds a node with its mate or its cycle. The edges in use get no noise, so
// that among equal solutions the present one wins, and ties wake nothing further.
func (r *region) wake(name int32) {
	first := int32(len(r.names))
	for ; r.index[name] == asleep; name = r.lp.Next[name] {
		r.add(name)
	}
	for i := first; i < int32(len(r.names)); i++ {
		name = r.names[i]
		if j := r.index[r.lp.Next[name]]; j != i && !r.joined(i, j) {
			r.join(i, j, r.lp.Edge[name], 0)
		}
	}
}

// join wakes an edge.
func (r *region) join(i, j, edge int32, cost int64) {
	r.attach(i, arc{cost, cost / 2, j, edge})
	r.attach(j, arc{cost, cost / 2, i, edge})
	r.reprice(i)
	r.reprice(j)
}

func (r *region) attach(i int32, a arc) {
	v := &r.nodes[i]
	if len(v.arcs) == cap(v.arcs) {
		v.arcs = append(r.arcPool.take(2*len(v.arcs)), v.arcs...)
	}
	v.arcs = append(v.arcs, a)
	r.arcs++
}

// spread wakes a ball of about size vertices around the exposed ones, and returns
// its radius. Left to themselves the messages wake one edge for each trip to the
// rim and back, which is quadratic along a path.
//
// From each vertex that a change of mates could displace, the ball takes the two
// cheapest edges and a few more if they have no slack.
func (r *region) spread(size int) (radius int) {
	r.queue = r.queue[:0]
	for i := range r.names {
		r.queue = append(r.queue, int32(i))
	}
	for k, rim := 0, 0; k < len(r.queue) && len(r.names) <= size; k++ {
		if k == rim {
			radius, rim = radius+1, len(r.queue)
		}
		i := r.queue[k]
		for n := 0; len(r.reserve[i]) > 0 && (n < 2 || n < 8 && r.reserve[i][0].Key == 0); n++ {
			before := len(r.names)
			r.stir(i)
			if len(r.names) > before {
				r.queue = append(r.queue, int32(len(r.names)-1))
			}
		}
	}
	return radius
}
