package ldl

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// Flops returns the multiplications needed to factorise a matrix with the pattern
// of a graph in the given order, or +Inf if L would pass maxFill entries.
func Flops(adj graph.Adjacency, order []int32, maxFill int) float64 {
	place, t := graph.Places(order), newTree(len(order))
	for k, v := range order {
		for _, u := range adj.Near(v) {
			if place[u] < int32(k) {
				t.link(int32(k), place[u])
			}
		}
		if t.fill > maxFill {
			return math.Inf(1)
		}
	}
	flops := 0.0
	for _, count := range t.count {
		flops += float64(count) * float64(count) / 2
	}
	return flops
}

// Dissect returns the vertices in a nested-dissection order whose separators are
// levels of breadth-first searches (George and Liu, 1978).
func Dissect(adj graph.Adjacency) []int32 {
	n := len(adj.Start) - 1
	d := dissector{adj: adj, level: make([]int32, n)}
	order, left := make([]int32, n), n
	for root := range int32(n) {
		for d.level[root] != placed {
			for _, v := range d.separator(root) {
				left--
				order[left], d.level[v] = v, placed
			}
		}
	}
	return order
}

const placed = -1

type dissector struct {
	adj   graph.Adjacency
	level []int32 // from 1 in the last search, else 0 or placed
	queue []int32
}

// search visits the component of root among the vertices not yet placed, and
// returns the last vertex reached.
func (d *dissector) search(root int32) int32 {
	for _, v := range d.queue {
		d.level[v] = min(d.level[v], 0)
	}
	d.queue = d.adj.Search(root, d.level, d.queue)
	return d.queue[len(d.queue)-1]
}

// separator returns vertices that cut the component of root, or all of it.
func (d *dissector) separator(root int32) []int32 {
	depth := d.level[d.search(d.search(root))]
	if depth < 4 {
		return d.queue
	}
	middle := min(d.level[d.queue[len(d.queue)/2]], depth-1)
	var cut []int32
	for _, u := range d.queue {
		if d.level[u] == middle && slices.ContainsFunc(d.adj.Near(u), func(v int32) bool { return d.level[v] > middle }) {
			cut = append(cut, u)
		}
	}
	return cut
}
