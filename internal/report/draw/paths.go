package draw

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// shortest is the least length of an edge in a layout, where the mean is 1. It keeps
// the ends apart.
const shortest = 0.2

// measure takes the costs as the lengths of the edges, if they look like distances:
// they are not negative, they differ, triangles are common, and nearly all of those
// can be drawn. Counting edges instead would fold a mesh along its long ones.
// The component must be the whole graph.
func (c *component) measure(ctx context.Context, edges []Edge) {
	mean, varied := 0.0, false
	for _, e := range edges {
		if e.Cost < 0 {
			return
		}
		mean, varied = mean+float64(e.Cost)/float64(len(edges)), varied || e.Cost != edges[0].Cost
	}
	if !varied {
		return
	}
	local, lengths := make([]int32, len(c.vertices)), make([][]float32, len(c.vertices))
	for v, whole := range c.vertices {
		local[whole], lengths[v] = int32(v), make([]float32, len(c.neighbours[v]))
	}
	for i, e := range edges {
		if i%4096 == 0 && ctx.Err() != nil {
			return
		}
		for _, ends := range [][2]int32{{local[e.U], local[e.V]}, {local[e.V], local[e.U]}} {
			if slot, found := slices.BinarySearch(c.neighbours[ends[0]], ends[1]); found {
				lengths[ends[0]][slot] = max(float32(float64(e.Cost)/mean), shortest)
			}
		}
	}
	triangles, broken := 0, 0
	for u, list := range c.neighbours {
		for i, v := range list[:min(len(list), 8)] {
			for j, w := range list[:i] {
				if slot, found := slices.BinarySearch(c.neighbours[v], w); found {
					x, y, z := lengths[u][i], lengths[u][j], lengths[v][slot]
					triangles++
					if 2*max(x, y, z) > 1.02*(x+y+z) {
						broken++
					}
				}
			}
		}
	}
	if triangles >= len(c.vertices) && 50*broken <= triangles {
		c.lengths = lengths
	}
}

// distancesFrom returns the length of the shortest path to each vertex.
func (c *component) distancesFrom(root int32) []float32 {
	far := make([]float32, len(c.neighbours))
	if c.lengths == nil {
		queue := append(make([]int32, 0, len(far)), root)
		for head := 0; head < len(queue); head++ {
			for _, v := range c.neighbours[queue[head]] {
				if far[v] == 0 && v != root {
					far[v] = far[queue[head]] + 1
					queue = append(queue, v)
				}
			}
		}
		return far
	}
	// The bits of floats that are not negative sort as the floats do.
	key := func(v int32) int64 { return int64(math.Float32bits(far[v])) }
	for open := (heap.Heap{{Node: root}}); len(open) > 0; {
		next := open.Pop()
		u := next.Node
		if next.Key > key(u) {
			continue
		}
		for i, v := range c.neighbours[u] {
			if d := far[u] + c.lengths[u][i]; v != root && (far[v] == 0 || d < far[v]) {
				far[v] = d
				open.Push(heap.Entry{Key: key(v), Node: v})
			}
		}
	}
	return far
}
