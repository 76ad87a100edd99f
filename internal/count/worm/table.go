package worm

import (
	"math"
	"math/bits"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// An arc is an edge as seen from one end. The reservoir is at the far end of a loop.
type arc struct{ to, edge int32 }

// A cell is one of a vertex's equally likely slots, shared by two arcs (Walker's
// alias method). The second is taken if a random fraction exceeds the cut.
type cell struct {
	cut  uint32
	arcs [2]arc
}

// A table picks an arc of any vertex, in proportion to its weight, in constant time.
type table struct {
	start []int32 // of the cells of each vertex, and of the reservoir
	cells []cell
	total []float64 // of the weights at each
}

func newTable(g *graph.Graph, weight []float64) *table {
	open := graph.Graph{N: g.N + 1, U: g.U, V: make([]int32, len(g.V))}
	for e := range open.V {
		open.V[e] = farEnd(g, e)
	}
	adj := open.Adjacency()
	t := &table{start: adj.Start, cells: make([]cell, len(adj.To)), total: make([]float64, open.N)}
	for i := range t.cells {
		t.cells[i].arcs[0] = arc{adj.To[i], adj.Edge[i]}
	}
	t.weigh(weight)
	return t
}

// weigh sets the cuts and the second arcs.
func (t *table) weigh(weight []float64) {
	var fill []float64
	var under, over []int
	for v := range t.total {
		cells := t.cells[t.start[v]:t.start[v+1]]
		t.total[v] = 0
		for _, c := range cells {
			t.total[v] += weight[c.arcs[0].edge]
		}
		fill, under, over = fill[:0], under[:0], over[:0]
		for i := range cells {
			cells[i].cut, cells[i].arcs[1] = math.MaxUint32, cells[i].arcs[0]
			fill = append(fill, weight[cells[i].arcs[0].edge]/t.total[v]*float64(len(cells)))
			if fill[i] < 1 {
				under = append(under, i)
			} else {
				over = append(over, i)
			}
		}
		for len(under) > 0 && len(over) > 0 {
			small, large := under[len(under)-1], over[len(over)-1]
			under = under[:len(under)-1]
			cells[small].cut, cells[small].arcs[1] = uint32(max(0, fill[small])*math.MaxUint32), cells[large].arcs[0]
			fill[large] -= 1 - fill[small]
			if fill[large] < 1 {
				under, over = append(under, large), over[:len(over)-1]
			}
		}
	}
}

// pick returns an arc of v, given random bits. It has no branch to mispredict.
func (t *table) pick(v int32, random uint64) arc {
	slot, fraction := bits.Mul64(random, uint64(t.start[v+1]-t.start[v]))
	c := &t.cells[uint64(t.start[v])+slot]
	return c.arcs[(uint64(c.cut)-1-fraction>>32)>>63]
}

// A stream is Wang Yi's generator wyrand. It fits in a register and is inlined, where
// a call to math/rand would take as long as the rest of a step.
type stream uint64

func (s *stream) next() uint64 {
	*s += 0xa0761d6478bd642f
	hi, lo := bits.Mul64(uint64(*s), uint64(*s)^0xe7037ed1a0b428db)
	return hi ^ lo
}

// below returns a number from 0 to n−1.
func (s *stream) below(n int) int32 {
	hi, _ := bits.Mul64(s.next(), uint64(n))
	return int32(hi)
}

// fraction returns a number in [0, 1).
func (s *stream) fraction() float64 { return float64(s.next()>>11) * 0x1p-53 }
