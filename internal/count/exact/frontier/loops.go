package frontier

import (
	"context"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// NewLoopPlan is [NewPlan] for a graph whose last edges are a self-loop at each vertex
// in turn. A loop covers its vertex, as a monomer.
func NewLoopPlan(ctx context.Context, g *graph.Graph) (*Plan, error) {
	s := newSearch(g)
	s.bipartite = false // monomers let either side be in excess
	order, err := s.best(ctx)
	if err != nil {
		return nil, err
	}
	loop := make([]int32, g.N)
	for v := range loop {
		loop[v] = int32(len(g.U) - g.N + v)
	}
	p := &Plan{g: g, order: order}
	p.compileLoops(s, order, loop)
	return p, nil
}
