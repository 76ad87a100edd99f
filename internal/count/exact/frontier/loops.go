package frontier

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// NewLoopPlan is [NewPlan] where a self-loop covers its vertex, as a monomer. A vertex
// has at most one.
func NewLoopPlan(ctx context.Context, g *graph.Graph) (*Plan, error) {
	s := newSearch(g)
	s.bipartite = false // monomers let either side be in excess
	order, err := s.best(ctx)
	if err != nil {
		return nil, err
	}
	p := &Plan{g: g, order: order}
	p.compileLoops(s, order, loopsOf(g))
	return p, nil
}

// loopsOf returns the self-loop of each vertex, or -1.
func loopsOf(g *graph.Graph) []int32 {
	loop := slices.Repeat([]int32{-1}, g.N)
	for e, u := range g.U {
		if u == g.V[e] {
			loop[u] = int32(e)
		}
	}
	return loop
}

// compileLoops is compile where no edge is a vertex's last chance. A loop is a link to no
// slot, and a vertex whose neighbours are all swept is swept next.
func (p *Plan) compileLoops(s *search, order, loop []int32) {
	slot := slices.Repeat([]int32{-1}, s.n)
	c := cut{search: s, status: make([]status, s.n), left: s.adj.Degrees()}
	var free []int32
	p.states = []float64{1}
	todo := slices.Clone(order)
	slices.Reverse(todo)
	for len(todo) > 0 {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if c.status[v] == swept {
			continue
		}
		c.sweep(v)
		st := step{slot: slot[v]}
		if loop[v] >= 0 {
			st.links = append(st.links, link{edge: loop[v], slot: -1})
		}
		for k, u := range s.adj.Near(v) {
			if c.status[u] == swept {
				continue
			}
			if slot[u] < 0 && len(free) == 0 {
				slot[u] = int32(p.width)
				p.width++
			} else if slot[u] < 0 {
				slot[u], free = free[len(free)-1], free[:len(free)-1]
			}
			st.links = append(st.links, link{edge: s.adj.Edges(v)[k], slot: slot[u]})
			if c.left[u] == 0 {
				todo = append(todo, u)
			}
		}
		free = st.leaving(free)
		subsets, width := 0.0, c.outer[0]+c.outer[1]
		for k := 0; k <= min(c.inner, width) && subsets < math.MaxInt64; k++ { // each has a mate on the inner rim
			subsets += math.Exp(min(s.logChoose(width, k), ceiling))
		}
		p.steps, p.states = append(p.steps, st), append(p.states, subsets)
	}
	p.words = max(1, (p.width+63)/64)
}
