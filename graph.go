package dimer

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A Graph is an undirected graph with a cost on each edge. Its vertices are
// numbered from 0, and so are its edges, in the order of adding. Edges may be
// parallel; an edge from a vertex to itself is kept, but is in no matching.
//
// The methods that build a graph return no error. The first mistake is kept:
// [Graph.Err] returns it, and so does every function that is given the graph.
//
// Any number of goroutines may use a Graph while none changes it.
type Graph instance.Handle

// NewGraph returns a graph with the given number of vertices and no edges.
func NewGraph(vertices int) *Graph {
	g := new(Graph)
	if vertices < 0 || vertices > instance.MaxVertices {
		g.fail("%d vertices: the number must be from 0 to %d", vertices, instance.MaxVertices)
	} else {
		g.data().N = vertices
	}
	return g
}

// NewBipartite returns a graph without edges whose vertices 0 to left-1 may be
// joined only to the right vertices that follow them. If a side is empty, the graph
// takes no edge.
func NewBipartite(left, right int) *Graph {
	g := NewGraph(left + right)
	if left < 0 || right < 0 {
		g.fail("sides of %d and %d vertices", left, right)
	} else if g.Err() == nil {
		g.data().Left, g.data().EmptyLeft = left, left == 0
	}
	return g
}

// AddEdge joins u and v at an integer cost.
func (g *Graph) AddEdge(u, v int, cost int64) {
	if g.join(u, v) {
		g.data().Costs.AppendInt(cost)
	}
}

// AddEdgeFloat joins u and v at the shortest decimal cost that reads back as
// the float: 0.1 means one tenth. The cost must be finite.
func (g *Graph) AddEdgeFloat(u, v int, cost float64) {
	d, err := decimal.FromFloat(cost)
	if err != nil {
		g.fail("edge %d-%d has the cost %v", u, v, cost)
		return
	}
	g.AddEdgeNumber(u, v, Number(d))
}

// AddEdgeNumber joins u and v at an exact decimal cost.
func (g *Graph) AddEdgeNumber(u, v int, cost Number) {
	if g.join(u, v) {
		g.data().Costs.Append(decimal.Decimal(cost))
	}
}

func (g *Graph) join(u, v int) bool {
	in := g.data()
	in.MakeList()
	if err := in.CheckEdge(u, v); err != nil {
		g.keep(err)
		return false
	}
	in.U, in.V = append(in.U, int32(u)), append(in.V, int32(v))
	return true
}

// SetNames gives each vertex a distinct name. Certificates and messages use them.
func (g *Graph) SetNames(names []string) {
	if len(names) != g.Vertices() {
		g.fail("%d names for %d vertices", len(names), g.Vertices())
		return
	}
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name] {
			g.fail("two vertices are named %q", name)
			return
		}
		seen[name] = true
	}
	g.data().Names = slices.Clone(names)
}

// Name returns the name of vertex v: its number unless a file or
// [Graph.SetNames] gave it another, and "" if there is no such vertex.
func (g *Graph) Name(v int) string {
	if v < 0 || v >= g.Vertices() {
		return ""
	}
	return g.data().Name(v)
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return g.data().N }

// Edges returns the number of edges. A point set has one for each possible pair.
func (g *Graph) Edges() int64 { return g.data().Edges() }

// Edge returns the ends and the cost of edge e. The ends are -1 if no such edge
// is stored, as in a point set.
func (g *Graph) Edge(e int) (u, v int, cost Number) {
	in := g.data().Listed()
	if e < 0 || e >= len(in.U) {
		return -1, -1, Number{}
	}
	return int(in.U[e]), int(in.V[e]), Number(in.Costs.At(e))
}

// Err returns the first mistake made in building g, which matches [ErrInvalid],
// or nil.
func (g *Graph) Err() error {
	if g == nil {
		return fault.Invalid("the graph is nil")
	}
	return g.data().Err
}

func (g *Graph) data() *instance.Instance { return (*instance.Handle)(g).Stored() }

func (g *Graph) fail(format string, args ...any) { g.keep(fault.Invalid(format, args...)) }

func (g *Graph) keep(err error) {
	if g.data().Err == nil {
		g.data().Err = err
	}
}
