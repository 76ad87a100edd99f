package dimer

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
)

// NewMatrix returns the assignment problem of a matrix, given row after row. Row i is
// vertex i, and column j is vertex rows+j. As in [Graph.AddEdgeFloat], a cost is the
// shortest decimal that reads back as its float. An infinite entry or NaN forbids its
// pair. The other entries are the edges, numbered in their order. If rows and columns
// differ in number, solve it with the Match [Maximum].
//
// It takes one pass over costs and keeps them, so they must not change while the graph,
// or a [Solver] that was given it, is in use. [Solve] and [Verify] read them as they
// are; other functions first list the edges.
func NewMatrix(rows, columns int, costs []float64) *Graph {
	g := NewBipartite(rows, columns)
	g.setMatrix(rows, columns, costs, false)
	return g
}

// NewSymmetricMatrix is like [NewMatrix], for the costs between n vertices of one kind.
// The diagonal is ignored, and the edges are the entries above it.
func NewSymmetricMatrix(n int, costs []float64) *Graph {
	g := NewGraph(n)
	g.setMatrix(n, n, costs, true)
	return g
}

func (g *Graph) setMatrix(rows, columns int, costs []float64, symmetric bool) {
	switch size := int64(rows) * int64(columns); {
	case g.Err() != nil:
	case size != int64(len(costs)):
		g.fail("%d costs for a matrix of %d by %d", len(costs), rows, columns)
	case size > instance.MaxEdges:
		g.fail("more than %d entries", instance.MaxEdges)
	case size > 0:
		m, err := matrix.New(rows, columns, costs, symmetric)
		if err != nil {
			g.fail("%v", err)
		}
		g.data().Matrix = m
	}
}

// AddEdges joins u[k] and v[k] at costs[k], for each k, as [Graph.AddEdge] would.
func (g *Graph) AddEdges(u, v []int, costs []int64) {
	if g.joinAll(u, v, len(costs)) {
		for _, cost := range costs {
			g.data().Costs.AppendInt(cost)
		}
	}
}

// AddEdgesFloat is [Graph.AddEdges] for the costs of [Graph.AddEdgeFloat].
func (g *Graph) AddEdgesFloat(u, v []int, costs []float64) {
	if k := slices.IndexFunc(costs, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); k >= 0 {
		g.fail("edge %d of the arrays has the cost %v", k, costs[k])
	} else if g.joinAll(u, v, len(costs)) {
		g.data().Costs.AppendFloats(costs)
	}
}

// NewEdges returns the graph on so many vertices that [Graph.AddEdges] makes of three arrays.
func NewEdges(vertices int, u, v []int, costs []int64) *Graph {
	g := NewGraph(vertices)
	g.AddEdges(u, v, costs)
	return g
}

// joinAll adds all the ends, or none, and makes room for their costs.
func (g *Graph) joinAll(u, v []int, count int) bool {
	if len(u) != count || len(v) != count {
		g.fail("%d and %d ends for %d costs", len(u), len(v), count)
		return false
	}
	in := g.data()
	in.MakeList()
	before := len(in.U)
	in.U, in.V = slices.Grow(in.U, count), slices.Grow(in.V, count)
	for k := range u {
		if !g.join(u[k], v[k]) {
			in.U, in.V = in.U[:before], in.V[:before]
			return false
		}
	}
	if !in.Costs.IsWide() {
		in.Costs.Units = slices.Grow(in.Costs.Units, count)
	}
	return true
}
