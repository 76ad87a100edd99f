package price

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/blossom"
	"github.com/dimer-go/dimer/internal/dual"
	"github.com/dimer-go/dimer/internal/graph"
	"github.com/dimer-go/dimer/internal/par"
)

const (
	// edgePicks is how many edges each vertex picks in a round.
	edgePicks = 6
	// denseDegree is the mean degree from which candidates pay.
	denseDegree = 5 * edgePicks
	// edgeRounds is how many rounds may pass before all edges are taken.
	edgeRounds = 40
	edgeChunk  = 1 << 18
)

// Edges solves a problem on a list of edges, and leaves the result in e. A dense
// graph is solved on candidates; a sparse one, or one where they fail, whole.
func Edges(ctx context.Context, e *blossom.Engine, g *graph.Graph, problem dual.Problem) error {
	if 2*len(g.U) > denseDegree*g.N {
		if solved, err := onCandidates(ctx, e, g, problem); solved || err != nil {
			return err
		}
	}
	e.Load(g)
	return e.Run(ctx, problem)
}

func onCandidates(ctx context.Context, e *blossom.Engine, g *graph.Graph, problem dual.Problem) (solved bool, err error) {
	s := &scanner{g: g, threads: e.Threads, duals: make([]int64, g.N)}
	picked, err := s.scan(ctx, nil)
	if err != nil {
		return false, err
	}
	var some graph.Graph
	some.N = g.N
	for _, i := range append(picked, anyMatching(g)...) {
		some.U, some.V, some.Cost = append(some.U, g.U[i]), append(some.V, g.V[i]), append(some.Cost, g.Cost[i])
	}
	e.Load(&some)
	for range edgeRounds {
		// A barrier among the candidates says nothing about the whole graph.
		if err := e.Run(ctx, problem); err != nil || !e.Feasible() || problem.Match == dual.Maximum && e.Unmatched() > 1 {
			return false, err
		}
		if picked, err = s.scan(ctx, e); err != nil || len(picked) == 0 {
			return true, err
		}
		for _, i := range picked {
			e.Insert(g.U[i], g.V[i], g.Cost[i])
		}
	}
	return false, nil
}

// anyMatching returns a maximal matching, whatever its cost. In a nearly complete
// graph it makes the candidates feasible.
func anyMatching(g *graph.Graph) (edges []int32) {
	taken := make([]bool, g.N)
	for i, u := range g.U {
		if v := g.V[i]; !taken[u] && !taken[v] && u != v {
			taken[u], taken[v] = true, true
			edges = append(edges, int32(i))
		}
	}
	return edges
}

// A scanner finds each vertex's edges of least slack.
type scanner struct {
	g       *graph.Graph
	threads int
	duals   []int64
	workers []picks
}

// picks holds edgePicks choices for each vertex.
type picks struct {
	best []pick
	bar  []int64 // per vertex: the key of its last pick
}

func (p *picks) reset(n int, bar int64) {
	if p.best == nil {
		p.best, p.bar = make([]pick, n*edgePicks), make([]int64, n)
	}
	for i := range p.best {
		p.best[i] = pick{key: bar, item: -1}
	}
	for v := range p.bar {
		p.bar[v] = bar
	}
}

func (p *picks) offer(v int32, q pick) {
	if best := p.best[int(v)*edgePicks:][:edgePicks]; q.before(best[edgePicks-1]) {
		offer(best, q)
		p.bar[v] = best[edgePicks-1].key
	}
}

// scan returns the most violated edges at each vertex, or the cheapest if e is nil.
func (s *scanner) scan(ctx context.Context, e *blossom.Engine) ([]int32, error) {
	g, bar := s.g, int64(math.MaxInt64)
	if e != nil {
		bar = 0
		for v := range s.duals {
			s.duals[v] = e.Dual(int32(v))
		}
	}
	if s.workers == nil {
		s.workers = make([]picks, par.Workers(s.threads, len(g.U)/edgeChunk+1))
	}
	for w := range s.workers {
		s.workers[w].reset(g.N, bar)
	}
	err := par.Ranges(ctx, s.threads, len(g.U), edgeChunk, func(w, from, to int) { s.scanRange(e, &s.workers[w], from, to) })

	all := &s.workers[0]
	for _, w := range s.workers[1:] {
		for i, q := range w.best {
			all.offer(int32(i/edgePicks), q)
		}
	}
	var picked []int32
	for i, q := range all.best {
		if q.item < 0 {
			continue
		}
		// An edge that both ends picked is listed by the lower.
		v := int32(i / edgePicks)
		if u := g.Other(q.item, v); u > v || !slices.Contains(all.best[int(u)*edgePicks:][:edgePicks], q) {
			picked = append(picked, q.item)
		}
	}
	return picked, err
}

func (s *scanner) scanRange(e *blossom.Engine, p *picks, from, to int) {
	us, vs, costs, duals, bar := s.g.U[from:to], s.g.V[from:to], s.g.Cost[from:to], s.duals, p.bar
	for i, u := range us {
		v := vs[i]
		slack := scaled(costs[i]) - duals[u] - duals[v]
		if slack > max(bar[u], bar[v]) || u == v {
			continue
		}
		if e != nil {
			slack += 2 * e.Shared(u, v)
		}
		// Scrambled ranks keep ties from all going to the first few vertices. They
		// are distinct, so the picks do not depend on the order of scanning.
		rank := uint32(from+i) * 0x9e3779b1
		q := pick{key: slack, rank: (rank ^ rank>>15) * 0x85ebca6b, item: int32(from + i)}
		p.offer(u, q)
		p.offer(v, q)
	}
}
