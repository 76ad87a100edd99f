package loops

import (
	"context"
	"math/rand/v2"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// A walk is a depth-first search over edge sets. A set branches on a list of
// candidates, taking one and ruling out those before it, so no set comes twice.
// The candidates are the edges at a loose end; failing that, those that touch the
// set, and after them the seeds of a further component.
type walk struct {
	g    *graph.Graph
	adj  graph.Adjacency
	odds []float64
	opt  Options

	// Edges are ranked so that the lowest edge of any loop is one of the seeds.
	rank  []int32
	seeds []int32

	decided  []bool  // per edge: taken or ruled out
	degree   []int32 // per vertex, in the set
	edges    []int32 // the set
	vertices []int32 // that it touches
	touching []int32 // the edges at those, with repeats
	ruledOut []int32
	loose    int // vertices of degree 1
	frames   []frame

	found func(value float64)
	tick  func(steps int64)
	thin  *thinning
}

// A frame is one set on the path from the empty one.
type frame struct {
	value     float64 // r_C, with a factor of −1 for each loose end
	next, end int32   // the slots still to try at a loose end; end is 0 without one
	touch     int     // all of touching before this index is decided
	seed      int     // the next seed to try
	floor     int32   // edges ranked below this are ruled out
	ruledOut  int     // how many were, on entry
	weight    float64 // how many sets this one stands for in a thinned walk
}

type thinning struct {
	p, steps float64
	rng      *rand.Rand
}

func newWalk(g *graph.Graph, opt Options) *walk {
	w := &walk{
		g: g, adj: g.Adjacency(), odds: make([]float64, len(g.U)), opt: opt, found: func(float64) {}, tick: func(int64) {},
		rank: make([]int32, len(g.U)), decided: make([]bool, len(g.U)), degree: make([]int32, g.N),
	}
	w.rankEdges()
	return w
}

// rankEdges removes edges one by one, pendant ones first. An edge that goes while
// none is pendant is a seed.
func (w *walk) rankEdges() {
	left, gone := w.adj.Degrees(), make([]bool, len(w.g.U))
	var pendant []int32
	for v := range int32(w.g.N) {
		if left[v] == 1 {
			pendant = append(pendant, v)
		}
	}
	var count int32
	remove := func(e int32) {
		gone[e], w.rank[e] = true, count
		count++
		for _, v := range [2]int32{w.g.U[e], w.g.V[e]} {
			left[v]--
			if left[v] == 1 {
				pendant = append(pendant, v)
			}
		}
	}
	for e := range int32(len(gone)) {
		for len(pendant) > 0 {
			v := pendant[len(pendant)-1]
			pendant = pendant[:len(pendant)-1]
			for _, last := range w.adj.Edges(v) {
				if !gone[last] {
					remove(last)
				}
			}
		}
		if !gone[e] {
			w.seeds = append(w.seeds, e)
			remove(e)
		}
	}
}

// run reports whether the walk ended within maxSteps and before ctx did.
func (w *walk) run(ctx context.Context, maxSteps int64) bool {
	w.frames = append(w.frames[:0], frame{value: 1, weight: 1})
	for steps := int64(1); len(w.frames) > 0; steps++ {
		if steps&(1<<16-1) == 0 {
			w.tick(steps)
			if steps > maxSteps || ctx.Err() != nil {
				for len(w.frames) > 0 {
					w.leave()
				}
				return false
			}
		}
		f := &w.frames[len(w.frames)-1]
		e := w.candidate(f)
		if w.thin != nil {
			w.thin.steps += f.weight
		}
		if e < 0 {
			w.leave()
			continue
		}
		w.decided[e], w.ruledOut = true, append(w.ruledOut, e)
		if w.thin == nil || w.thin.rng.Float64() < w.thin.p {
			w.enter(f, e)
		}
	}
	return true
}

// candidate returns the next edge to add to the set of f, or -1.
func (w *walk) candidate(f *frame) int32 {
	open := func(e int32) bool { return !w.decided[e] && w.rank[e] >= f.floor }
	room := w.opt.MaxEdges - len(w.edges)
	if room == 0 {
		return -1
	}
	if f.end > 0 {
		for ; f.next < f.end; f.next++ {
			if e := w.adj.Edge[f.next]; open(e) {
				return e
			}
		}
		return -1
	}
	for ; f.touch < len(w.touching); f.touch++ {
		if e := w.touching[f.touch]; open(e) {
			return e
		}
	}
	for ; room >= w.opt.Girth && f.seed < len(w.seeds); f.seed++ {
		if e := w.seeds[f.seed]; !w.decided[e] {
			f.floor = w.rank[e]
			return e
		}
	}
	return -1
}

// enter adds e to the set of parent, unless the loose ends could not be tied up.
func (w *walk) enter(parent *frame, e int32) {
	ends := [2]int32{w.g.U[e], w.g.V[e]}
	loose, value := w.loose, parent.value*w.odds[e]
	for _, v := range ends {
		switch q := w.degree[v]; q {
		case 0:
			loose, value = loose+1, -value
		case 1:
			loose--
		default:
			value *= float64(q) / float64(q-1)
		}
	}
	w.edges = append(w.edges, e)
	if loose > 2*(w.opt.MaxEdges-len(w.edges)) {
		w.edges = w.edges[:len(w.edges)-1]
		return
	}
	for _, v := range ends {
		w.degree[v]++
		if w.degree[v] == 1 {
			w.vertices, w.touching = append(w.vertices, v), append(w.touching, w.adj.Edges(v)...)
		}
	}
	f := *parent
	f.value, f.ruledOut, f.end = value, len(w.ruledOut), 0
	if w.thin != nil {
		f.weight /= w.thin.p
	}
	w.loose = loose
	if loose == 0 {
		w.found(value)
	}
	for i := len(w.vertices) - 1; loose > 0 && f.end == 0; i-- {
		if v := w.vertices[i]; w.degree[v] == 1 {
			f.next, f.end = w.adj.Start[v], w.adj.Start[v+1]
		}
	}
	w.frames = append(w.frames, f)
}

// leave undoes the last enter. Its edge stays ruled out for the sets to come.
func (w *walk) leave() {
	keep := w.frames[len(w.frames)-1].ruledOut
	for _, e := range w.ruledOut[keep:] {
		w.decided[e] = false
	}
	w.ruledOut, w.frames = w.ruledOut[:keep], w.frames[:len(w.frames)-1]
	if len(w.edges) == 0 {
		return
	}
	e := w.edges[len(w.edges)-1]
	w.edges = w.edges[:len(w.edges)-1]
	for _, v := range [2]int32{w.g.V[e], w.g.U[e]} {
		w.degree[v]--
		switch w.degree[v] {
		case 0:
			w.loose--
			w.vertices, w.touching = w.vertices[:len(w.vertices)-1], w.touching[:len(w.touching)-len(w.adj.Edges(v))]
		case 1:
			w.loose++
		}
	}
}
