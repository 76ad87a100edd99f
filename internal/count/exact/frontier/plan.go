// Package frontier counts perfect matchings exactly by sweeping over the
// vertices, as a transfer matrix does.
//
// After some vertices have been swept, the frontier is the set of their unswept
// neighbours. A state says which frontier vertices are matched already, and its
// value is the weight of all the ways to reach it. Sweeping a vertex either finds
// it matched, or matches it to a later neighbour. The cost is linear in the
// number of vertices and in the number of states, which is at most 2^width and
// often far less.
//
// A state is a bit set, and a layer of states is a sorted array. Each move tests
// some bits and flips some of those, which keeps the order, so the next layer is
// a merge of a few sorted streams. That needs no hashing, reads memory in order,
// and fixes the order of every floating-point sum.
//
// order.go picks the order, census.go predicts the number of states, merge.go and
// sweep.go make the layers, and count.go and weigh.go give them values.
package frontier

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// A Plan is a vertex order, compiled into steps on bit sets.
type Plan struct {
	g      *graph.Graph
	order  []int32
	steps  []step
	words  int       // of one state
	width  int       // of the widest frontier
	states []float64 // predicted, before each step and after the last
}

var _ exact.Plan = (*Plan)(nil)

// A step sweeps one vertex. Each frontier vertex has a slot, its bit in a state.
type step struct {
	slot  int32 // of the vertex; -1 if it was not on the frontier
	links []link
}

// A link is an edge to a later vertex.
type link struct {
	edge, slot int32
	last       bool // the later vertex has no other chance, and leaves the frontier
}

// NewPlan finds an order for g and predicts the number of states along it.
func NewPlan(ctx context.Context, g *graph.Graph) (*Plan, error) {
	s := newSearch(g)
	order, err := s.best(ctx)
	if err != nil {
		return nil, err
	}
	p := &Plan{g: g, order: order}
	bounds := s.bounds(order)
	p.compile(s.adj, bounds)
	return p, p.census(ctx)
}

// Order returns the vertices in the order of the sweep. The caller must not change it.
func (p *Plan) Order() []int32 { return p.order }

// compile gives out slots and makes the steps. bounds[i] limits the number of
// states once order[i] is swept.
func (p *Plan) compile(adj graph.Adjacency, bounds []float64) {
	slot := slices.Repeat([]int32{-1}, p.g.N)
	left := adj.Degrees() // unswept neighbours
	done := make([]bool, p.g.N)
	links := make([]link, 0, len(adj.To)/2)
	var free []int32
	p.states = []float64{1}
	for i, v := range p.order {
		if done[v] {
			continue
		}
		done[v] = true
		first := len(links)
		for j := adj.Start[v]; j < adj.Start[v+1]; j++ {
			u := adj.To[j]
			if done[u] {
				continue
			}
			if slot[u] < 0 {
				if len(free) == 0 {
					free = append(free, int32(p.width))
					p.width++
				}
				slot[u], free = free[len(free)-1], free[:len(free)-1]
			}
			left[u]--
			done[u] = left[u] == 0
			links = append(links, link{adj.Edge[j], slot[u], done[u]})
		}
		st := step{slot[v], links[first:]}
		free = st.leaving(free)
		p.steps, p.states = append(p.steps, st), append(p.states, bounds[i])
	}
	p.words = max(1, (p.width+63)/64)
}

// leaving appends the slots that must be matched by the end of the step.
func (st step) leaving(slots []int32) []int32 {
	if st.slot >= 0 {
		slots = append(slots, st.slot)
	}
	for _, l := range st.links {
		if l.last {
			slots = append(slots, l.slot)
		}
	}
	return slots
}

// Relative costs, in multiply-adds: of trying a move on a state, per word of the
// state, and of setting up a step.
const (
	moveOps = 8
	stepOps = 500
)

// work returns the predicted number of moves tried in step i.
func (p *Plan) work(i int) float64 { return p.states[i] * float64(len(p.steps[i].links)+1) }

// Cost implements [exact.Plan].
func (p *Plan) Cost(job exact.Job) exact.Cost {
	var moves, total, peak float64
	for i := range p.steps {
		moves += p.work(i)
		total += p.states[i+1]
		peak = max(peak, p.states[i+1])
	}
	steps, words, value := float64(len(p.steps)), float64(p.words), 2.0
	if job.Task == exact.Count {
		value = math.Ceil((exact.Log2Bound(p.g, job.Weight) + 1) / 64)
	}
	state := 8 * (words + value)
	cost := exact.Cost{Ops: moves*(moveOps*words+value/2) + steps*stepOps, Bytes: 2 * peak * state}
	switch job.Task {
	case exact.Marginals:
		cost.Ops *= 2
		cost.Bytes += total*state + steps*layerBytes
	case exact.Sample:
		cost.Ops += float64(job.Samples) * steps * stepOps
		cost.Bytes += total*state + steps*layerBytes + p.sampleBytes(job.Samples)
	case exact.Count, exact.LogZ:
	}
	return cost
}

func (p *Plan) sampleBytes(k int) float64 { return float64(k) * float64(2*p.g.N+8*p.words+64) }
