package hafnian

import (
	"context"
	"math/big"
)

const (
	// maxPruned is the most vertices searched for useless edges, in cubic time.
	maxPruned = 600
	// maxOrder is beyond the reach of any limit on steps.
	maxOrder = 128
)

// A splitter reads a matrix as a graph, with a vertex for each row and, in a
// permanent, for each column too, and cuts it into parts.
type splitter struct {
	kind  Kind
	m     Matrix
	parts []part
}

// A subgraph numbers its vertices from 0. For an edge or a loop, entry gives its
// index in the matrix, and otherwise -1.
type subgraph struct {
	n     int
	entry func(u, v int) int
}

func (g subgraph) induced(vertices []int) subgraph {
	return subgraph{len(vertices), func(u, v int) int { return g.entry(vertices[u], vertices[v]) }}
}

func (s *splitter) graph() subgraph {
	n, offset := s.m.N, 0
	if s.kind == Permanent {
		offset = n
	}
	return subgraph{n + offset, func(u, v int) int {
		u, v = min(u, v), max(u, v)-offset
		if u >= n || v < 0 || (u == v && s.kind == Hafnian) || s.m.zero(u*n+v) {
			return -1
		}
		return u*n + v
	}}
}

// split finds the parts, and reports whether the value has any term at all.
func (s *splitter) split(ctx context.Context) (feasible bool, err error) {
	whole := s.graph()
	components, err := whole.components(ctx)
	if err != nil {
		return false, err
	}
	for _, c := range components {
		if !c.balanced() {
			return false, nil
		}
		g := whole.induced(c.vertices)
		if g.n > maxPruned {
			s.add(whole, c)
			continue
		}
		g, feasible, err = g.pruned(ctx, c.loops)
		if !feasible {
			return false, err
		}
		pieces, err := g.components(ctx)
		if err != nil {
			return false, err
		}
		for _, piece := range pieces {
			s.add(g, piece)
		}
	}
	return true, nil
}

// A component is a connected set of vertices.
type component struct {
	vertices  []int
	sides     [2][]int // by the parity of their depth in a search
	loops     bool
	bipartite bool // every edge joins the two sides, and there is no loop
}

// balanced reports whether counting its vertices leaves room for a matching.
func (c component) balanced() bool {
	if c.bipartite {
		return len(c.sides[0]) == len(c.sides[1])
	}
	return c.loops || len(c.vertices)%2 == 0
}

func (g subgraph) components(ctx context.Context) (all []component, err error) {
	side := make([]int8, g.n) // 0 until seen, then 1 or 2
	for root := range g.n {
		if side[root] != 0 {
			continue
		}
		side[root] = 1
		c := component{vertices: []int{root}, bipartite: true}
		for i := 0; i < len(c.vertices); i++ { //nolint:intrange // The list grows.
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			c.visit(g, c.vertices[i], side)
		}
		all = append(all, c)
	}
	return all, nil
}

func (c *component) visit(g subgraph, u int, side []int8) {
	c.sides[side[u]-1] = append(c.sides[side[u]-1], u)
	for v := range g.n {
		switch {
		case g.entry(u, v) < 0:
		case side[v] == 0:
			side[v] = 3 - side[u]
			c.vertices = append(c.vertices, v)
		case side[v] == side[u]:
			c.bipartite, c.loops = false, c.loops || u == v
		}
	}
}

// add makes a part of a component, as the cheapest kind that it allows.
func (s *splitter) add(g subgraph, c component) {
	kind, rows, columns := Hafnian, c.vertices, c.vertices
	if c.bipartite {
		kind, rows, columns = Permanent, c.sides[0], c.sides[1]
	} else if c.loops {
		kind = LoopHafnian
	}
	p := part{kind: kind, Matrix: Matrix{N: len(rows)}}
	if p.N <= maxOrder {
		for _, u := range rows {
			for _, v := range columns {
				p.take(s.m, g.entry(u, v))
			}
		}
	}
	s.parts = append(s.parts, p)
}

// take appends entry i of from, or zero if i is -1.
func (m *Matrix) take(from Matrix, i int) {
	if from.whole() {
		m.Int = append(m.Int, new(big.Int))
		if i >= 0 {
			m.Int[len(m.Int)-1] = from.Int[i]
		}
		return
	}
	var z complex128
	if i >= 0 {
		z = from.At(i)
	}
	m.Re = append(m.Re, real(z))
	if from.Im != nil {
		m.Im = append(m.Im, imag(z))
	}
}
