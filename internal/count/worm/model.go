// Package worm samples perfect matchings by a Markov chain, and estimates log Z.
// A self-loop covers its vertex, so that loops stand for monomers.
//
// A worm takes one pair apart. One free end, the tail, stays; the other, the head,
// picks an edge in proportion to its weight and takes over the vertex there, whose
// old mate becomes the head. When the head picks the tail the matching is perfect
// again. This satisfies detailed balance without a rejection (Sandvik and Moessner,
// 2006), and unlike local flips it changes long cycles and winding numbers.
//
// Only the closed states must have the true weights, and the open ones are weighted
// to make the worm's way level. Potentials at the vertices even out the head's visits.
// At low temperature that is not enough: a worm that enters a blossom must cross its
// border twice for a while, which costs twice its dual. So the duals are taken out of
// the edges, and charged only from the third crossing on. A cheap cycle then has no
// barrier on its way, however cold the model.
//
// table.go has the head's choices and chain.go the worm. ensemble.go runs independent
// chains and tests their mixing. ladder.go and pin.go are two ways to log Z.
package worm

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A Model is a connected weighted graph without parallel edges, and its guide. The
// guide changes how fast the chain mixes, and never its law. If there are loops, they are
// the last edges, one for each vertex in turn.
type Model struct {
	Graph     *graph.Graph
	LogWeight []float64
	// Potential is added, for each end, to the weights that [Nest.Lift] returns. With
	// it they should add up to about 1 at each vertex.
	Potential []float64
	Nest      Nest
	// MostPairs is the size of a maximum matching, in a graph with loops.
	MostPairs int
}

// A Nest is a forest of odd sets of vertices. The zero value has none.
type Nest struct {
	in     []int32 // per vertex, and last for the reservoir: the smallest set that holds it, or -1
	parent []int32 // of higher index, or -1
	dual   []float64
}

// Heat gives a shallow blossom many crossings anyway, so the nest pays only if some dual
// is deep. It then leaves out just those that are too slight for the time they would take.
const (
	deep   = 1.0
	slight = 0.05
)

// NewNest takes the blossoms of a heaviest matching, with their duals as log-weights. In
// and parent are as in package dual.
func NewNest(in, parent []int32, dual []float64) Nest {
	var n Nest
	if !slices.ContainsFunc(dual, func(z float64) bool { return z > deep }) {
		return n
	}
	kept := make([]int32, len(dual)) // the smallest kept set that holds each, plus 1
	for b, z := range dual {
		if z > slight {
			n.dual = append(n.dual, z)
			kept[b] = int32(len(n.dual))
		}
	}
	around := func(b int32) int32 {
		if b < 0 {
			return -1
		}
		return kept[b] - 1
	}
	n.parent = make([]int32, len(n.dual))
	for b := len(dual) - 1; b >= 0; b-- {
		if kept[b] > 0 {
			n.parent[kept[b]-1] = around(parent[b])
		} else {
			kept[b] = around(parent[b]) + 1
		}
	}
	for _, b := range in {
		n.in = append(n.in, around(b))
	}
	n.in = append(n.in, -1)
	return n
}

// Empty reports whether there is no set.
func (n *Nest) Empty() bool { return n.in == nil }

// leave returns the innermost of two different sets, and the pair without it.
func (n *Nest) leave(a, b int32) (left, nextA, nextB int32) {
	if uint32(a) < uint32(b) {
		return a, n.parent[a], b
	}
	return b, a, n.parent[b]
}

// Lift returns the log-weights with the dual of each set added to the edges that
// leave it. A loop leaves every set that holds its vertex.
func (n *Nest) Lift(g *graph.Graph, logWeight []float64) []float64 {
	lifted := make([]float64, len(logWeight))
	for e, w := range logWeight {
		if n.in != nil {
			for a, b := n.in[g.U[e]], n.in[farEnd(g, e)]; a != b; {
				var set int32
				set, a, b = n.leave(a, b)
				w += n.dual[set]
			}
		}
		lifted[e] = w
	}
	return lifted
}

// farEnd returns V[e], or for a loop the reservoir: an extra vertex that any number
// of monomers are matched to.
func farEnd(g *graph.Graph, e int) int32 {
	if g.U[e] == g.V[e] {
		return int32(g.N)
	}
	return g.V[e]
}

// balanceEffort caps the visits to an edge that Sinkhorn's scaling may take; a sweep
// of all the chains costs as much as a hundred of its passes.
const (
	balanceEffort = 5e7
	maxBalances   = 1000
	// nestedBalances is few, since further passes would shift weight onto the odd cycles.
	nestedBalances = 5
)

// weights returns the guided weights, scaled further towards a sum of 1 at each
// vertex, and the sum of the potentials that this took. They are unsound if the guide
// was so far off that weights which matter may have left the range of floats.
func (m *Model) weights() (weight []float64, gauge float64, sound bool) {
	g := m.Graph
	weight = m.Nest.Lift(g, m.LogWeight)
	shift := make([]float64, g.N+1)
	copy(shift, m.Potential)
	for e, w := range weight {
		// An unfinished guide must not overflow the sums, or leave one at zero.
		weight[e] = math.Exp(max(-weightRange, min(weightRange, w+shift[g.U[e]]+shift[farEnd(g, e)])))
	}
	for _, mu := range m.Potential {
		gauge += mu
	}
	factor := make([]float64, g.N+1)
	sound = true
	passes := min(maxBalances, 2+int(balanceEffort)/len(weight))
	if !m.Nest.Empty() {
		passes = nestedBalances
	}
	for range passes {
		clear(factor)
		for e, w := range weight {
			factor[g.U[e]] += w
			factor[farEnd(g, e)] += w
		}
		worst := 0.0
		for v, sum := range factor[:g.N] {
			worst = max(worst, math.Abs(sum-1))
			sound = sound && 1e-100 < sum && sum < 1e100
			factor[v] = 1 / math.Sqrt(sum)
		}
		if worst < 1e-3 {
			break
		}
		factor[g.N] = 1
		for e := range weight {
			weight[e] *= factor[g.U[e]] * factor[farEnd(g, e)]
		}
		for _, f := range factor {
			gauge += math.Log(f)
		}
	}
	return weight, gauge, sound
}

// weightRange bounds the guided log-weights. Guides come from optimal duals, under
// which the edges that matter are near 1.
const weightRange = 600
