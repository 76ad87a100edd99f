package count

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/count/bethe"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/reduce"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
)

// A part is one component of a model, with its weights rescaled. Dividing all the
// weights at a vertex by one number divides Z by it and changes no probability.
type part struct {
	reduce.Part
	m      *Model
	limits exact.Options
	seed   uint64

	logWeight []float64 // none is much above 0
	logScale  []float64 // taken from the log-weights at each vertex
	shift     float64   // their sum: what the true log Z has beyond that of logWeight

	solved map[float64]*bethe.Solution // by γ
	order  []int32                     // of the vertices, for sweeps; nil until needed
}

// rescale sets the weights. If they are far apart it subtracts the duals of the
// relaxation, Eq. (3), which leaves each vertex an edge of weight 1.
func (p *part) rescale(ctx context.Context) error {
	if p.m.opts.Monomers {
		p.rescaleWithLoops()
		return ctx.Err()
	}
	const narrow = 60 // the span of log-weights that needs no duals
	n, coldness := float64(p.Graph.N), p.m.coldness
	energy := make([]float64, len(p.Edge))
	for i, e := range p.Edge {
		energy[i] = p.m.energy[e]
	}
	p.logScale = make([]float64, p.Graph.N)
	least, most := slices.Min(energy), slices.Max(energy)
	if (most-least)*coldness <= narrow {
		for v := range p.logScale {
			p.logScale[v] = -least * coldness / 2
		}
		for e := range energy {
			energy[e] -= least
		}
		p.shift = -least * coldness * n / 2
	} else {
		// Each pass settles the leading digits. No edge dearer than n quanta is then in
		// an optimum, so the next may cap the energies there and look closer.
		for ceiling := max(most, -least); ceiling*coldness > 1; {
			quantum, err := p.subtractDuals(ctx, energy, ceiling)
			if err != nil {
				return err
			}
			if 2*n*quantum > ceiling/2 || quantum*coldness < 1e-3 {
				break
			}
			ceiling = 2 * n * quantum
		}
	}
	for e := range energy {
		energy[e] *= -coldness
	}
	p.logWeight = energy
	return ctx.Err()
}

// subtractDuals replaces energies by reduced ones, and returns the quantum to
// which the duals are optimal.
func (p *part) subtractDuals(ctx context.Context, energy []float64, ceiling float64) (float64, error) {
	g, quantum := quantize(p.Graph, energy, ceiling)
	lp := halflp.New(g, false)
	if err := lp.Augment(ctx, nil); err != nil {
		return 0, err
	}
	for e, u := range g.U {
		slack := 2*g.Cost[e] - lp.Dual(u) - lp.Dual(g.V[e])
		energy[e] = (energy[e] - float64(g.Cost[e])*quantum) + float64(slack)*quantum/2
	}
	half := quantum / 2 * p.m.coldness
	for v := range p.logScale {
		p.logScale[v] -= float64(lp.Dual(int32(v))) * half
	}
	value, _ := new(big.Float).SetInt(lp.Value()).Float64()
	p.shift -= value * half
	return quantum, nil
}

// quantize returns g with the energies, held within ±ceiling, as whole multiples of
// a power of two. The costs are narrow enough to be summed along any path.
func quantize(g *graph.Graph, energy []float64, ceiling float64) (*graph.Graph, float64) {
	_, top := math.Frexp(ceiling)
	quantum := math.Ldexp(1, top-min(halflp.MaxBits-1, 57-bits.Len(uint(g.N))))
	costed := &graph.Graph{N: g.N, U: g.U, V: g.V, Cost: make([]int64, len(energy))}
	for e, x := range energy {
		costed.Cost[e] = int64(math.Round(max(-ceiling, min(x, ceiling)) / quantum))
	}
	return costed, quantum
}

// uniform reports whether all weights are 1.
func (p *part) uniform() bool {
	return !slices.ContainsFunc(p.logWeight, func(w float64) bool { return w != 0 })
}
