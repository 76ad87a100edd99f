package count

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact/frontier"
	"github.com/dimer-go/dimer/internal/count/exact/minors"
	"github.com/dimer-go/dimer/internal/count/monomer"
	"github.com/dimer-go/dimer/internal/count/reduce"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// maxMonomers limits the vertices of a model with monomers. Without them the edges
// do, but here a file of one line could name billions.
const maxMonomers = 50_000_000

// addLoops turns all matchings into perfect ones: each vertex gets a self-loop that
// weighs the fugacity. The loops follow the pairs, in the model and in each part. No
// pair is then forced or useless, and the parts are the connected components.
func (m *Model) addLoops() {
	g, adj := m.g, m.g.Adjacency()
	level, owner, local := make([]int32, g.N), make([]int32, g.N), make([]int32, g.N)
	for root := range int32(g.N) {
		if level[root] > 0 {
			continue
		}
		if len(adj.Near(root)) == 0 {
			m.forced = append(m.forced, int32(m.pairs)+root)
			continue
		}
		vertices := adj.Search(root, level, nil)
		slices.Sort(vertices)
		for i, v := range vertices {
			owner[v], local[v] = int32(len(m.parts)), int32(i)
		}
		m.parts = append(m.parts, reduce.Part{Graph: &graph.Graph{N: len(vertices)}, Vertex: vertices})
	}
	for v := range int32(g.N) {
		g.U, g.V = append(g.U, v), append(g.V, v)
		m.energy = append(m.energy, -math.Log(m.opts.Fugacity)/m.coldness)
	}
	for e, u := range g.U {
		if level[u] > 0 {
			p := &m.parts[owner[u]]
			p.Graph.U, p.Graph.V = append(p.Graph.U, local[u]), append(p.Graph.V, local[g.V[e]])
			p.Edge = append(p.Edge, int32(e))
		}
	}
}

// newMonomerModel completes a model of all matchings, of which there is always one.
func (m *Model) newMonomerModel(ctx context.Context, energy []float64) (*Model, error) {
	if m.in.N > maxMonomers {
		return nil, fault.Limit("%d vertices: counting with monomers takes at most %d", m.in.N, maxMonomers)
	}
	m.merge(energy)
	m.addLoops()
	return m, ctx.Err()
}

// rescaleWithLoops is rescale with monomers: each vertex gives up its share of its heaviest edge.
func (p *part) rescaleWithLoops() {
	g := p.Graph
	p.logWeight, p.logScale = make([]float64, len(p.Edge)), slices.Repeat([]float64{math.Log(p.m.opts.Fugacity)}, g.N)
	pairs := len(p.Edge) - g.N
	for e, id := range p.Edge[:pairs] {
		p.logWeight[e] = -p.m.energy[id] * p.m.coldness
		for _, v := range [2]int32{g.U[e], g.V[e]} {
			p.logScale[v] = max(p.logScale[v], p.logWeight[e]/2)
		}
	}
	for e := range pairs {
		p.logWeight[e] -= p.logScale[g.U[e]] + p.logScale[g.V[e]]
	}
	for v, scale := range p.logScale {
		p.logWeight[pairs+v] = math.Log(p.m.opts.Fugacity) - scale
		p.shift += scale
	}
}

func (p *part) withLoops() monomer.Graph {
	return monomer.Graph{Graph: p.Graph, LogWeight: p.logWeight}
}

func (p *part) monomerEngines(ctx context.Context) ([]engine, error) {
	sweep, err := frontier.NewLoopPlan(ctx, p.Graph)
	list := []engine{{sweepName, sweep}}
	if p.Graph.N <= minors.MaxVertices {
		list = append(list, engine{"hafnian", minors.NewLoopPlan(p.Graph)})
	}
	return list, err
}

// monomerBounds is bounds with monomers.
func (p *part) monomerBounds(ctx context.Context) (lower, upper float64, err error) {
	best, err := p.heaviest(ctx, p.logWeight)
	if err != nil {
		return 0, 0, err
	}
	lower, upper = p.withLoops().Bounds()
	return max(lower, best.logWeight), upper, nil
}

// mostPairs returns the size of a maximum matching.
func (p *part) mostPairs(ctx context.Context) (int, error) {
	mate, _, err := blossom.Cardinality(ctx, p.Graph)
	return len(slices.DeleteFunc(mate, func(v int32) bool { return v < 0 })) / 2, err
}
