package ldl

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// A quotient is a graph under elimination, after Amestoy, Davis and Duff (1996).
// An eliminated node stays as a clique, which stands for the fill it made. Nodes
// with the same neighbours are merged, and degrees are upper bounds.
type quotient struct {
	nodes []node
	heap  *heap.Indexed
	clock int32
	left  int32 // weight not yet eliminated
}

type node struct {
	near    []int32 // neighbouring nodes; for a clique, its members
	cliques []int32
	weight  int32 // nodes merged into it; 0 once it is merged, eliminated or set aside
	size    int32 // the degree; for a clique, the weight of its members, or 0 once absorbed
	outside int32 // for a clique: the weight outside the newest clique
	seen    int32 // the clock when last visited
	twins   []int32
	hash    uint32
}

// MinimumDegree returns a fill-reducing order of a simple graph.
func MinimumDegree(ctx context.Context, adj [][]int32) ([]int32, error) {
	q := quotient{nodes: make([]node, len(adj)), heap: heap.NewIndexed(len(adj))}
	var hubs []int32 // updating these at every step would take quadratic time
	for v, near := range adj {
		if float64(len(near)) > 16+10*math.Sqrt(float64(len(adj))) {
			hubs = append(hubs, int32(v))
			continue
		}
		q.nodes[v] = node{near: slices.Clone(near), weight: 1, size: int32(len(near))}
		q.left++
		q.rank(int32(v))
	}
	order := make([]int32, 0, len(adj))
	for q.heap.Len() > 0 {
		if q.clock%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		p := q.heap.Pop()
		order = append(append(order, p), q.nodes[p].twins...)
		q.eliminate(p)
	}
	return append(order, hubs...), nil
}

func (q *quotient) rank(v int32) { q.heap.Set(v, int64(q.nodes[v].size)<<32-int64(q.clock)) }

func (q *quotient) eliminate(p int32) {
	q.clock++
	members := q.gather(p)
	for _, v := range members {
		for _, c := range q.nodes[v].cliques {
			clique := &q.nodes[c]
			if clique.seen != q.clock {
				clique.seen, clique.outside = q.clock, clique.size
			}
			clique.outside -= q.nodes[v].weight
		}
	}
	for _, v := range members {
		q.prune(&q.nodes[v], p)
	}
	q.mergeTwins(members)
	for _, v := range members {
		if x := &q.nodes[v]; x.weight > 0 {
			x.size = min(x.size+q.nodes[p].size, q.left) - x.weight
			q.rank(v)
		}
	}
}

// gather turns p into the clique of its neighbours, absorbing the cliques it was in.
func (q *quotient) gather(p int32) (members []int32) {
	pivot := &q.nodes[p]
	q.left -= pivot.weight
	pivot.weight = 0
	size := int32(0)
	for _, c := range append(pivot.cliques, p) {
		for _, v := range q.nodes[c].near {
			if x := &q.nodes[v]; x.weight > 0 && x.seen != q.clock {
				x.seen, size, members = q.clock, size+x.weight, append(members, v)
			}
		}
		q.nodes[c].near, q.nodes[c].size = nil, 0
	}
	*pivot = node{near: members, size: size}
	return members
}

// prune drops from x's lists what the new clique p covers, and bounds its degree
// outside p.
func (q *quotient) prune(x *node, p int32) {
	degree, hash := int64(0), uint32(0)
	cliques, near := x.cliques[:0], x.near[:0]
	for _, c := range x.cliques {
		if clique := &q.nodes[c]; clique.outside > 0 {
			cliques, degree, hash = append(cliques, c), degree+int64(clique.outside), hash+uint32(c)
		} else {
			clique.near, clique.size = nil, 0
		}
	}
	for _, v := range x.near {
		if y := &q.nodes[v]; y.weight > 0 && y.seen != q.clock {
			near, degree, hash = append(near, v), degree+int64(y.weight), hash+uint32(v)
		}
	}
	cliques = append(cliques, p)
	x.cliques, x.near, x.hash, x.size = cliques, near, hash, int32(min(int64(x.size), degree))
}

// mergeTwins merges members whose lists are equal. The lists keep a fixed order:
// nodes rising, and cliques by age.
func (q *quotient) mergeTwins(members []int32) {
	slices.SortFunc(members, func(u, v int32) int { return cmp.Or(cmp.Compare(q.nodes[u].hash, q.nodes[v].hash), int(u-v)) })
	for i, u := range members {
		x := &q.nodes[u]
		for _, v := range members[i+1:] {
			y := &q.nodes[v]
			if x.weight == 0 || y.hash != x.hash {
				break
			}
			if y.weight > 0 && slices.Equal(x.cliques, y.cliques) && slices.Equal(x.near, y.near) {
				x.weight, x.twins = x.weight+y.weight, append(append(x.twins, v), y.twins...)
				*y = node{hash: y.hash}
				q.heap.Remove(v)
			}
		}
	}
}
