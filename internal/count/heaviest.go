package count

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// An optimum is a perfect matching whose log-weight is the greatest, up to rounding.
type optimum struct {
	edges     []int32
	logWeight float64
	// The duals, as log-weights. With the potentials of its ends and the duals of the blossoms
	// that it leaves, no edge's log-weight is above 0. In and parent are as in [dual.Layer].
	potential, blossoms []float64
	in, parent          []int32
}

// heaviest solves the part under some log-weights.
func (p *part) heaviest(ctx context.Context, logWeight []float64) (*optimum, error) {
	if p.m.opts.Monomers {
		return p.heaviestWithLoops(ctx, logWeight)
	}
	energy, top := make([]float64, len(logWeight)), slices.Max(logWeight)
	for e, w := range logWeight {
		energy[e] = top - w
	}
	for ceiling := max(slices.Max(energy), 1); ; {
		g, quantum := quantize(p.Graph, energy, ceiling)
		best, err := p.optimise(ctx, g, dual.Perfect, quantum, logWeight)
		if err != nil {
			return nil, err
		}
		total := 1.0
		for _, e := range best.edges {
			total += energy[e]
		}
		// A forbidding cost has coarsened the others. No edge above the total matters.
		if quantum < 1e-6 || total > ceiling/1000 {
			for v := range best.potential {
				best.potential[v] -= top / 2
			}
			return best, nil
		}
		ceiling = 2 * total
	}
}

// heaviestWithLoops prices each edge against the two monomers that it replaces.
func (p *part) heaviestWithLoops(ctx context.Context, logWeight []float64) (*optimum, error) {
	pairs := len(p.Edge) - p.Graph.N
	plain, loop := &graph.Graph{N: p.Graph.N, U: p.Graph.U[:pairs], V: p.Graph.V[:pairs]}, logWeight[pairs:]
	energy := make([]float64, pairs)
	for e, u := range plain.U {
		energy[e] = loop[u] + loop[plain.V[e]] - logWeight[e]
	}
	g, quantum := quantize(plain, energy, max(-slices.Min(energy), 1))
	best, err := p.optimise(ctx, g, dual.Any, quantum, logWeight)
	if err != nil {
		return nil, err
	}
	for v, w := range loop {
		best.potential[v] -= w
	}
	return best, nil
}

// optimise solves g, whose costs count quanta of log-weight. A vertex that is left out takes its loop.
func (p *part) optimise(ctx context.Context, g *graph.Graph, match dual.Match, quantum float64, logWeight []float64) (*optimum, error) {
	proof, _, err := blossom.Solve(ctx, g, dual.Problem{Match: match})
	if err != nil {
		return nil, err
	}
	layer := proof.Layers[0]
	inLogs := func(duals []int64) (logs []float64) {
		for _, x := range duals {
			logs = append(logs, math.Ldexp(float64(x)*quantum, layer.Shift))
		}
		return logs
	}
	best := &optimum{potential: inLogs(layer.Y), blossoms: inLogs(layer.Z), in: layer.In, parent: layer.Parent}
	depth := slices.Clone(best.blossoms)
	for b, parent := range slices.Backward(best.parent) {
		if parent >= 0 {
			depth[b] += depth[parent]
		}
	}
	for v, b := range best.in {
		if b >= 0 {
			best.potential[v] -= depth[b]
		}
	}
	for e, u := range p.Graph.U {
		if v := p.Graph.V[e]; proof.Mate[u] == v || u == v && proof.Mate[u] < 0 {
			best.edges = append(best.edges, int32(e))
			best.logWeight += logWeight[e]
		}
	}
	return best, nil
}
