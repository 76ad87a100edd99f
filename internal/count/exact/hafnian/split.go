package hafnian

import (
	"context"
	"iter"
	"math"
	"math/big"
	"slices"
)

const (
	// maxPruned is the most vertices searched for useless edges, in cubic time.
	maxPruned = 600
	// maxOrder is beyond the reach of any limit on steps.
	maxOrder = 128
	// one is the index of an entry 1 that is not in the matrix.
	one = math.MaxInt
)

// A splitter reads a matrix as a graph, with a vertex for each row and, in a
// permanent, for each column too, and cuts it into parts. If there are more columns
// than rows, each has a loop of weight 1, which leaves it out.
type splitter struct {
	kind       Kind
	m          Matrix
	structured bool
	parts      []part
}

// A subgraph numbers its vertices from 0. For an edge or a loop, entry gives its
// index in the matrix, and otherwise -1.
type subgraph struct {
	n     int
	entry func(u, v int) int
	rows  int // if not 0, every edge but the loops joins one of so many first vertices to a later one
}

// near yields the neighbours of u in order, and u itself if it has a loop.
func (g subgraph) near(u int) iter.Seq[int] {
	return func(yield func(int) bool) {
		from, to := g.rows, g.n
		if g.rows > 0 && u >= g.rows {
			from, to = 0, g.rows
		}
		for v := from; v < to; v++ {
			if g.entry(u, v) >= 0 && !yield(v) {
				return
			}
		}
		if u >= to && g.entry(u, u) >= 0 {
			yield(u)
		}
	}
}

func (g subgraph) induced(vertices []int) subgraph {
	return subgraph{n: len(vertices), entry: func(u, v int) int { return g.entry(vertices[u], vertices[v]) }}
}

func (s *splitter) graph() subgraph {
	n, columns, offset := s.m.N, s.m.N+s.m.Extra, 0
	if s.kind == Permanent {
		offset = n
	}
	return subgraph{n: columns + offset, rows: offset, entry: func(u, v int) int {
		if u == v && u >= n && s.m.Extra > 0 {
			return one
		}
		u, v = min(u, v), max(u, v)-offset
		if u >= n || v < 0 || (u == v && s.kind == Hafnian) || s.m.zero(u*columns+v) {
			return -1
		}
		return u*columns + v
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
			if err := s.add(ctx, whole, c); err != nil {
				return false, err
			}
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
			if err := s.add(ctx, g, piece); err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// A component is a connected set of vertices.
type component struct {
	vertices  []int
	sides     [2][]int // by the parity of their depth in a search
	loops     bool
	bipartite bool // every edge but the loops joins the two sides
}

// balanced reports whether counting its vertices leaves room for a matching.
func (c component) balanced() bool {
	if c.bipartite && !c.loops {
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
	for v := range g.near(u) {
		switch {
		case v == u:
			c.loops = true
		case side[v] == 0:
			side[v] = 3 - side[u]
			c.vertices = append(c.vertices, v)
		case side[v] == side[u]:
			c.bipartite = false
		}
	}
}

// add makes a part of a component.
func (s *splitter) add(ctx context.Context, g subgraph, c component) (err error) {
	p := s.densePart(g, c)
	if s.kind == Permanent && p.kind == LoopHafnian && p.N == 1 {
		return nil // a column that no term uses
	}
	p.steps = p.predict()
	if s.structured && p.steps > plainSteps {
		p.structure, err = findStructure(ctx, newNetwork(s.m, g, c), p.steps)
	}
	if p.structure != nil {
		p.steps = p.structure.steps(s.m.whole())
	}
	s.parts = append(s.parts, p)
	return err
}

// densePart returns a component as the cheapest kind that it allows. A rectangle may be
// padded, as network.sides explains.
func (s *splitter) densePart(g subgraph, c component) part {
	kind, rows, columns := Hafnian, c.vertices, c.vertices
	if c.loops {
		kind = LoopHafnian
	}
	small, large := c.sides[0], c.sides[1]
	if len(small) > len(large) {
		small, large = large, small
	}
	looped := slices.ContainsFunc(small, func(v int) bool { return g.entry(v, v) >= 0 })
	if c.bipartite && (!c.loops || !looped && len(small) > 0 && Steps(Permanent, len(large)) <= Steps(kind, len(rows))) {
		kind, rows, columns = Permanent, small, large
	}
	p := part{kind: kind, order: len(rows), Matrix: Matrix{N: len(columns)}}
	if p.N > maxOrder {
		return p
	}
	for i := range p.N {
		for _, v := range columns {
			if i < len(rows) {
				p.take(s.m, g.entry(rows[i], v))
			} else {
				p.take(s.m, g.entry(v, v))
			}
		}
	}
	return p
}

// take appends entry i of from, or 0 if i is -1.
func (m *Matrix) take(from Matrix, i int) {
	if from.whole() {
		m.Int = append(m.Int, new(big.Int))
		if i == one {
			m.Int[len(m.Int)-1].SetInt64(1)
		} else if i >= 0 {
			m.Int[len(m.Int)-1] = from.Int[i]
		}
		return
	}
	var z complex128
	if i == one {
		z = 1
	} else if i >= 0 {
		z = from.At(i)
	}
	m.Re = append(m.Re, real(z))
	if from.Im != nil {
		m.Im = append(m.Im, imag(z))
	}
}
