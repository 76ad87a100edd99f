// Package monomer has what is peculiar to sums over all matchings, perfect or not:
// their belief propagation and bounds.
// The last edges of a graph are a self-loop at each vertex in turn, for its monomer.
package monomer

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/base/scaled"
	"github.com/dimer-go/dimer/internal/count/bethe"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// A Graph has a finite log-weight for each edge and loop.
type Graph struct {
	*graph.Graph
	LogWeight []float64
}

// split returns the weights of the pairs and of the loops.
func (g Graph) split() (pair, loop []scaled.Float) {
	weight := make([]scaled.Float, len(g.LogWeight))
	for e, w := range g.LogWeight {
		weight[e] = scaled.Exp(w)
	}
	return weight[:len(weight)-g.N], weight[len(weight)-g.N:]
}

// Bounds returns proven bounds on log Z, in linear time.
//
// Add the vertices one by one. Each multiplies Z by its loop plus, over its edges, the
// weight times Z(G−u)/Z(G) for the far end u. The inverse of that ratio is at least u's
// loop, and by the same rule at most its loop plus the sum of w/loop over its edges.
// Another upper bound lets every vertex choose an edge on its own, at half its log-weight.
func (g Graph) Bounds() (lower, upper float64) {
	adj := g.Adjacency()
	pair, loop := g.split()
	most, free := make([]scaled.Float, g.N), 0.0
	for v := range int32(g.N) {
		low, high, alone := loop[v], loop[v], loop[v]
		for i, e := range adj.Edges(v) {
			alone = alone.Add(scaled.Exp(g.LogWeight[e] / 2))
			if u := adj.Near(v)[i]; u < v {
				low, high = low.Add(pair[e].Div(most[u])), high.Add(pair[e].Div(loop[u]))
				most[u] = most[u].Add(pair[e].Div(loop[v]))
			}
		}
		most[v] = high
		lower, upper, free = lower+low.Log(), upper+high.Log(), free+alone.Log()
	}
	return lower, min(upper, free)
}

// maxSweeps ends the crawl towards a flat minimum, as on an even cycle with rare monomers,
// where Effort would allow a small graph a minute.
const maxSweeps = 1e5

// equalSides returns the side of each vertex, or nil unless there are two of one size.
func (g Graph) equalSides(adj graph.Adjacency) []int32 {
	side, odd := make([]int32, g.N), 0
	for _, v := range adj.Search(0, side, nil) {
		side[v] %= 2
		odd += int(side[v])
	}
	for e, u := range g.U {
		if u != g.V[e] && side[u] == side[g.V[e]] {
			return nil
		}
	}
	if 2*odd != g.N {
		return nil
	}
	return side
}

// Propagate runs sum-product, x(v→u) = 1/(loop + Σ w·x(k→v) over k ≠ u), which has one
// fixed point and converges to it (Bayati and others, 2007). The graph must be connected.
// It heeds Tolerance and Effort, and leaves Upper infinite and Vacancy nil.
func (g Graph) Propagate(ctx context.Context, opt bethe.Options) (*bethe.Solution, error) {
	adj := g.Adjacency()
	pair, loop := g.split()
	// Entry 2e is w·x towards U[e], and 2e+1 that towards V[e].
	offer := make([]scaled.Float, 2*len(pair))
	towards := func(e, v int32) int32 {
		if g.U[e] == v {
			return 2 * e
		}
		return 2*e + 1
	}
	sumAt := func(v int32) scaled.Float {
		sum := loop[v]
		for _, e := range adj.Edges(v) {
			sum = sum.Add(offer[towards(e, v)])
		}
		return sum
	}
	s := &bethe.Solution{Belief: make([]float64, len(g.U)), Potential: make([]float64, g.N)}
	s.Upper, s.Residual = math.Inf(1), 1
	var later []scaled.Float
	side := g.equalSides(adj)
	// A visit here costs about as much as four of the vector kernel's, which Effort counts.
	sweeps := min(maxSweeps, opt.Effort/4/float64(len(g.U)))
	for ; s.Sweeps < 2 || s.Residual > opt.Tolerance && float64(s.Sweeps) < sweeps; s.Sweeps++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.Residual = 0
		for v := range int32(g.N) {
			// Sums from both ends leave out one edge without a subtraction.
			edges := adj.Edges(v)
			later = append(later[:0], make([]scaled.Float, len(edges)+1)...)
			for i := len(edges) - 1; i >= 0; i-- {
				later[i] = later[i+1].Add(offer[towards(edges[i], v)])
			}
			earlier := loop[v]
			total := earlier.Add(later[0])
			for i, e := range edges {
				in := towards(e, v)
				belief := offer[in].Div(total).Float64()
				s.Residual, s.Belief[e] = max(s.Residual, math.Abs(belief-s.Belief[e])), belief
				offer[in^1] = pair[e].Div(earlier.Add(later[i+1]))
				earlier = earlier.Add(offer[in])
			}
		}
		if side == nil {
			continue
		}
		// Equal sides have equally many monomers. Where those are rare, raising the offers to one
		// side and lowering those to the other changes little else, and sweeps alone would take
		// 1/fugacity of them to settle that.
		var monomers [2]scaled.Float
		for v := range int32(g.N) {
			monomers[side[v]] = monomers[side[v]].Add(loop[v].Div(sumAt(v)))
		}
		tilt := monomers[0].Div(monomers[1]).Log() / 2
		factor := [2]scaled.Float{scaled.Exp(tilt), scaled.Exp(-tilt)}
		for e := range pair {
			offer[2*e], offer[2*e+1] = offer[2*e].Mul(factor[side[g.U[e]]]), offer[2*e+1].Mul(factor[side[g.V[e]]])
		}
	}
	for v := range int32(g.N) {
		sum := sumAt(v)
		s.Potential[v], s.Belief[len(pair)+int(v)] = -sum.Log(), loop[v].Div(sum).Float64()
		s.LogZ += sum.Log()
	}
	for e, w := range pair {
		s.LogZ -= scaled.One().Add(offer[2*e].Mul(offer[2*e+1]).Div(w)).Log()
	}
	return s, nil
}
