package price

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

const (
	// edgePicks is how many edges each vertex picks in a round.
	edgePicks = 6
	// denseDegree is the mean degree from which candidates pay.
	denseDegree = 5 * edgePicks
	// edgeRounds is how many rounds may pass before all edges are taken. Each reads
	// every edge, so this caps what is lost where candidates do not help.
	edgeRounds = 40
	// edgeChunk is how many edges make a piece of a scan. Each worker keeps picks for
	// every vertex, which only a large piece repays.
	edgeChunk = 1 << 18
)

// A List solves problems on lists of edges, reusing its memory. A dense graph is
// solved on candidates; a sparse one, or one where they fail, whole.
type List struct {
	blossom.Engine
	// Whole turns the candidates off.
	Whole bool

	g       *graph.Graph
	partial bool // the engine holds only candidates
	// barrier, if set, proves for all edges that no matching is larger than the candidates'.
	barrier []int32
	some    graph.Graph
	taken   []bool
	duals   []int64
	workers []picks
	picked  []int32
	found   []Edge
}

// Solve solves a problem on g, which it keeps. The engine then holds the result.
func (l *List) Solve(ctx context.Context, g *graph.Graph, problem dual.Problem) error {
	l.barrier = nil
	l.g, l.partial = g, !l.Whole && 2*len(g.U) > denseDegree*g.N
	if !l.partial {
		l.Load(g)
		return l.Resume(ctx, problem)
	}
	l.duals = append(l.duals[:0], make([]int64, g.N)...)
	if err := l.loadCandidates(ctx); err != nil {
		return err
	}
	if !mayRelax(g.N, problem) || !suitsTable(g) {
		return l.Resume(ctx, problem)
	}
	if !isCrowded(&l.some, l.duals) {
		if err := l.resume(ctx, problem, whileFew(g.N, l.pricer(ctx))); !errors.Is(err, errCrowded) {
			return err
		}
	}
	duals, err := tableOf(g, l.Threads).relax(ctx, costAlone(g, problem))
	if err != nil {
		return err
	}
	copy(l.duals, duals)
	if err := l.loadCandidates(ctx); err != nil {
		return err
	}
	l.Suggest(duals)
	return l.Resume(ctx, problem)
}

// loadCandidates gives the engine the edges of least slack under l.duals.
func (l *List) loadCandidates(ctx context.Context) error {
	if err := l.scan(ctx, nil); err != nil {
		return err
	}
	l.pickMatching()
	g, some := l.g, &l.some
	*some = graph.Graph{N: g.N, U: some.U[:0], V: some.V[:0], Cost: some.Cost[:0]}
	for _, i := range l.picked {
		some.Add(g.U[i], g.V[i], g.Cost[i])
	}
	l.Load(some)
	return nil
}

// Resume solves again, after the graph and the engine have had the same edits.
func (l *List) Resume(ctx context.Context, problem dual.Problem) error {
	if !l.partial {
		return l.Run(ctx, problem)
	}
	return l.resume(ctx, problem, l.pricer(ctx))
}

func (l *List) resume(ctx context.Context, problem dual.Problem, violated func() ([]Edge, error)) error {
	rounds := 0
	l.barrier = nil
	err := refine(ctx, &l.Engine, problem, func() ([]Edge, error) {
		rounds++
		if rounds > edgeRounds {
			return nil, nil
		}
		return violated()
	})
	// A barrier among the candidates says nothing about the whole graph.
	if err != nil || l.Feasible() && rounds <= edgeRounds && (problem.Match != dual.Maximum || l.Unmatched() <= 1) {
		return err
	}
	if problem.Match == dual.Maximum && rounds <= edgeRounds {
		if l.barrierHolds() {
			return nil
		}
		size, err := largestOf(ctx, l.g, (l.g.N-l.Unmatched())/2+1)
		if err != nil || size.Short {
			l.barrier = append([]int32{}, size.Barrier...)
			return err
		}
	}
	l.Load(l.g)
	l.partial = false
	return l.Run(ctx, problem)
}

// barrierHolds reports whether the barrier of the candidates leaves as many odd components
// in the whole graph. That takes one pass, and often spares a search of all edges.
func (l *List) barrierHolds() bool {
	var p dual.Proof
	l.Engine.Proof(&p)
	missed := -len(p.Barrier)
	for v, label := range oddComponents(l.g, p.Barrier) {
		if int(label) == v {
			missed++
		}
	}
	return missed == l.Unmatched()
}

// Proof is that of the engine, with a barrier that holds for all edges.
func (l *List) Proof(p *dual.Proof) {
	l.Engine.Proof(p)
	if l.barrier != nil {
		p.Barrier = append(p.Barrier[:0], l.barrier...)
	}
}

// pricer returns a function that finds the most violated edges at each vertex.
func (l *List) pricer(ctx context.Context) func() ([]Edge, error) {
	return func() ([]Edge, error) {
		for v := range l.duals {
			l.duals[v] = l.Dual(int32(v))
		}
		err := l.scan(ctx, &l.Engine)
		l.found = l.found[:0]
		for _, i := range l.picked {
			l.found = append(l.found, Edge{l.g.U[i], l.g.V[i], l.g.Cost[i]})
		}
		return l.found, err
	}
}

// pickMatching adds a maximal matching, whatever its cost. In a nearly complete
// graph it makes the candidates feasible.
func (l *List) pickMatching() {
	l.taken = append(l.taken[:0], make([]bool, l.g.N)...)
	taken := l.taken
	for i, u := range l.g.U {
		if v := l.g.V[i]; !taken[u] && !taken[v] && u != v {
			taken[u], taken[v] = true, true
			// No edge may be held twice, or removing it would leave a copy.
			if p := &l.workers[0]; !p.has(u, int32(i)) && !p.has(v, int32(i)) {
				l.picked = append(l.picked, int32(i))
			}
		}
	}
}

// picks holds edgePicks choices for each vertex.
type picks struct {
	best []pick
	bar  []int64 // per vertex: the key of its last pick
}

func (p *picks) reset(n int, bar int64) {
	p.best, p.bar = slices.Grow(p.best[:0], n*edgePicks), slices.Grow(p.bar[:0], n)
	for range n {
		p.bar = append(p.bar, bar)
		for range edgePicks {
			p.best = append(p.best, pick{key: bar, item: -1})
		}
	}
}

func (p *picks) has(v, edge int32) bool {
	return slices.ContainsFunc(p.best[int(v)*edgePicks:][:edgePicks], func(q pick) bool { return q.item == edge })
}

func (p *picks) offer(v int32, q pick) {
	if best := p.best[int(v)*edgePicks:][:edgePicks]; q.before(best[edgePicks-1]) {
		offer(best, q)
		p.bar[v] = best[edgePicks-1].key
	}
}

// scan picks the edges of least slack under l.duals at each vertex. If they are those of
// a source, its blossoms are added, and only violated edges count.
func (l *List) scan(ctx context.Context, source Duals) error {
	g, bar := l.g, int64(math.MaxInt64)
	if source != nil {
		bar = 0
	}
	count := par.Workers(l.Threads, len(g.U)/edgeChunk+1)
	l.workers = slices.Grow(l.workers[:0], count)[:count]
	for w := range l.workers {
		l.workers[w].reset(g.N, bar)
	}
	if len(g.U) <= edgeChunk {
		l.scanRange(source, &l.workers[0], 0, len(g.U))
	} else if err := par.Ranges(ctx, l.Threads, len(g.U), edgeChunk, func(w, from, to int) {
		l.scanRange(source, &l.workers[w], from, to)
	}); err != nil {
		return err
	}

	all := &l.workers[0]
	for _, w := range l.workers[1:] {
		for i, q := range w.best {
			all.offer(int32(i/edgePicks), q)
		}
	}
	l.picked = l.picked[:0]
	for i, q := range all.best {
		if q.item < 0 {
			continue
		}
		// An edge that both ends picked is listed by the lower.
		v := int32(i / edgePicks)
		if u := g.Other(q.item, v); u > v || !all.has(u, q.item) {
			l.picked = append(l.picked, q.item)
		}
	}
	return nil
}

func (l *List) scanRange(source Duals, p *picks, from, to int) {
	us, vs, costs, duals, bar := l.g.U[from:to], l.g.V[from:to], l.g.Cost[from:to], l.duals, p.bar
	for i, u := range us {
		v := vs[i]
		slack := scaled(costs[i]) - duals[u] - duals[v]
		if slack > max(bar[u], bar[v]) || u == v {
			continue
		}
		if source != nil {
			slack += 2 * source.Shared(u, v)
		}
		// Scrambled ranks keep ties from all going to the first few vertices. They
		// are distinct, so the picks do not depend on the order of scanning.
		rank := uint32(from+i) * 0x9e3779b1
		q := pick{key: slack, rank: (rank ^ rank>>15) * 0x85ebca6b, item: int32(from + i)}
		p.offer(u, q)
		p.offer(v, q)
	}
}
