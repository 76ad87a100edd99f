package price

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/share"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// A Share prices a list of edges of which each rank holds a part. The ranks pool their
// picks, so all get the same candidates, and an engine on each finds the same duals.
type Share struct {
	list  List // scans this rank's edges; its engine is unused
	ranks *share.Share
}

// NewShare returns the share of a rank whose edges are g.
func NewShare(g *graph.Graph, ranks *share.Share, threads int) *Share {
	s := &Share{ranks: ranks}
	s.list.g, s.list.Threads = g, threads
	return s
}

// IsSparse reports whether the edges are so few that all of them are candidates.
func (s *Share) IsSparse() bool { return 2*s.ranks.Edges <= denseDegree*int64(s.list.g.N) }

// Solve writes a proof for a problem on the edges of all ranks.
func (s *Share) Solve(ctx context.Context, e *blossom.Engine, problem dual.Problem, proof *dual.Proof) error {
	some, err := s.Cheapest(ctx)
	if err != nil {
		return err
	}
	if s.IsSparse() {
		e.Load(some)
		if err := e.Run(ctx, problem); err != nil {
			return err
		}
		e.Proof(proof)
		return nil
	}
	wanted := some.N / 2
	switch problem.Match {
	case dual.Perfect:
		wanted = (some.N + 1) / 2
	case dual.Exactly:
		wanted = problem.Pairs
	case dual.Any:
		wanted = 0
	case dual.Maximum:
	}
	barrier, enough, err := s.Widen(ctx, some, wanted)
	if err != nil || !enough && problem.Match != dual.Maximum {
		*proof = dual.Proof{Problem: problem, Infeasible: true, Barrier: barrier}
		return err
	}
	e.Load(some)
	if err := refine(ctx, e, problem, func() ([]Edge, error) { return s.Violated(ctx, e) }); err != nil {
		return err
	}
	e.Proof(proof)
	proof.Barrier = barrier // the engine's holds only for the candidates
	return nil
}

// Cheapest returns the first candidates: the cheapest edges at each vertex, or all those
// of a sparse graph, in their order.
func (s *Share) Cheapest(ctx context.Context) (*graph.Graph, error) {
	l, some := &s.list, &graph.Graph{N: s.list.g.N}
	if s.IsSparse() {
		var errs [3]error
		some.U, errs[0] = share.Join(ctx, s.ranks, l.g.U...)
		some.V, errs[1] = share.Join(ctx, s.ranks, l.g.V...)
		some.Cost, errs[2] = share.Join(ctx, s.ranks, l.g.Cost...)
		return some, cmp.Or(errs[:]...)
	}
	l.duals = make([]int64, some.N)
	if err := l.scan(ctx, nil); err != nil {
		return nil, err
	}
	edges, err := s.pool(ctx, &l.workers[0], edgePicks)
	add(some, edges)
	return some, err
}

func add(g *graph.Graph, edges []Edge) {
	for _, e := range edges {
		g.Add(e.U, e.V, e.Cost)
	}
}

// Violated returns the most violated edges at each vertex.
func (s *Share) Violated(ctx context.Context, source Duals) ([]Edge, error) {
	l := &s.list
	for v := range l.duals {
		l.duals[v] = source.Dual(int32(v))
	}
	if err := l.scan(ctx, source); err != nil {
		return nil, err
	}
	return s.pool(ctx, &l.workers[0], edgePicks)
}

// Widen adds edges to some until it holds a matching with the pairs wanted. If the whole
// graph has none, some ends with a largest one, and the barrier proves that.
//
// It prices the barrier of the candidates: only an edge that leaves one of its odd
// components, and not for the barrier, can spoil it for the whole graph.
func (s *Share) Widen(ctx context.Context, some *graph.Graph, wanted int) (barrier []int32, enough bool, err error) {
	const (
		// Three edges a vertex, drawn by lot, hold a perfect matching in most graphs that
		// have one. Two took a second round on a band of 1,000,000 vertices.
		firstPicks = 3
		// If so many rounds of lots fail, the graph has few perfect matchings, if any.
		// A triangular matrix of 1,500 rows takes 238 rounds by lots alone.
		roundsByLot = 4
	)
	for round := 0; wanted > 0; round++ {
		mate, barrier, err := blossom.Cardinality(ctx, some)
		if err != nil {
			return nil, false, err
		}
		pairs := len(slices.DeleteFunc(mate, func(v int32) bool { return v < 0 })) / 2
		if pairs >= min(wanted, some.N/2) {
			return nil, pairs >= wanted, nil
		}
		edges, err := s.pool(ctx, s.pickCrossing(oddComponents(some, barrier), nil), min(firstPicks+round, edgePicks))
		if err != nil || len(edges) == 0 {
			return barrier, false, err
		}
		add(some, edges)
		if round == roundsByLot {
			if err := s.addNeediest(ctx, some); err != nil {
				return nil, false, err
			}
		}
	}
	return nil, true, nil
}

// The labels of the vertices that lie in no odd component.
const (
	inBarrier = -1
	inEven    = -2
)

// oddComponents labels each vertex with the odd component that a barrier leaves it in. A
// component is named by one of its vertices.
func oddComponents(g *graph.Graph, barrier []int32) []int32 {
	label, odd := make([]int32, g.N), make([]bool, g.N)
	for v := range label {
		label[v] = int32(v)
	}
	for _, v := range barrier {
		label[v] = inBarrier
	}
	root := func(v int32) int32 {
		for ; label[v] != v; v = label[v] {
			label[v] = label[label[v]]
		}
		return v
	}
	for e, u := range g.U {
		if v := g.V[e]; label[u] != label[v] && label[u] != inBarrier && label[v] != inBarrier {
			a, b := root(u), root(v)
			label[a] = b
		}
	}
	for v := range label {
		if label[v] != inBarrier {
			label[v] = root(int32(v))
			odd[label[v]] = !odd[label[v]]
		}
	}
	for v, r := range label {
		if r != inBarrier && !odd[r] {
			label[v] = inEven
		}
	}
	return label
}

// addNeediest joins each vertex to the neighbours that have the fewest edges on all ranks.
func (s *Share) addNeediest(ctx context.Context, some *graph.Graph) error {
	g, degrees := s.list.g, make([]int64, s.list.g.N)
	for e, u := range g.U {
		degrees[u]++
		degrees[g.V[e]]++
	}
	degrees, err := cluster.SumLong(ctx, s.ranks.Comm, degrees)
	if err != nil {
		return err
	}
	apart := oddComponents(&graph.Graph{N: g.N}, nil)
	edges, err := s.pool(ctx, s.pickCrossing(apart, degrees), edgePicks)
	add(some, edges)
	return err
}

// pickCrossing draws lots among the edges that leave an odd component, since cheap ones
// would often all lead to the same few vertices. If degrees are given, they come first.
func (s *Share) pickCrossing(label []int32, degrees []int64) *picks {
	const lotBits = 30 // a key has room for a degree of 2^32 above them
	g, p := s.list.g, new(picks)
	p.reset(g.N, math.MaxInt64)
	for e, u := range g.U {
		v := g.V[e]
		if label[u] == label[v] || label[u] == inBarrier || label[v] == inBarrier {
			continue
		}
		// Two rounds of multiplying by 2^64 over the golden ratio scatter the ends well.
		lot := (uint64(min(u, v))<<32 | uint64(max(u, v))) * 0x9e3779b97f4a7c15
		lot = (lot ^ lot>>32) * 0x9e3779b97f4a7c15
		for _, end := range [...]int32{u, v} {
			q := pick{key: int64(lot >> (64 - lotBits)), item: int32(e)}
			if degrees != nil {
				q.key |= min(degrees[u^v^end], math.MaxUint32) << lotBits
			}
			if label[end] >= 0 && q.key < p.bar[end] && !p.holds(end, q.key) {
				p.offer(end, q)
			}
		}
	}
	return p
}

// holds reports whether v has a pick with the given key, as a parallel edge has.
func (p *picks) holds(v int32, key int64) bool {
	return slices.ContainsFunc(p.best[int(v)*edgePicks:][:edgePicks], func(q pick) bool { return q.key == key })
}

// A bid is a pick on its way to the rank that chooses for its vertex.
type bid struct {
	pick
	Edge // U has picked it
}

// pool returns the best few picks of all ranks at each vertex. One rank chooses for each
// vertex, so what a rank sends and receives does not grow with their number.
func (s *Share) pool(ctx context.Context, p *picks, each int) ([]Edge, error) {
	g, bids := s.list.g, make([][]bid, s.ranks.Size())
	for i, q := range p.best {
		if v := int32(i / edgePicks); q.item >= 0 && i%edgePicks < each {
			b := bid{q, Edge{U: v, V: g.Other(q.item, v)}}
			if g.Cost != nil {
				b.Cost = g.Cost[q.item]
			}
			bids[int(v)%len(bids)] = append(bids[int(v)%len(bids)], b)
		}
	}
	bids, err := cluster.Deal(ctx, s.ranks.Comm, bids)
	if err != nil {
		return nil, err
	}
	mine := slices.Concat(bids...)
	slices.SortFunc(mine, func(a, b bid) int {
		if a.U != b.U {
			return int(a.U - b.U)
		}
		return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.rank, b.rank))
	})
	var chosen []Edge
	for i, b := range mine {
		if i < each || mine[i-each].U != b.U {
			chosen = append(chosen, Edge{min(b.U, b.V), max(b.U, b.V), b.Cost})
		}
	}
	all, err := share.Join(ctx, s.ranks, chosen...)
	return distinct(all), err
}

// ownRows returns those of some rows, given in order, that this rank is to read.
func (t *Table) ownRows(ctx context.Context, rows []int32) []int32 {
	from, to := cluster.Stretch(cluster.From(ctx), len(rows))
	if t.divided {
		from, _ = slices.BinarySearch(rows, int32(t.first))
		to, _ = slices.BinarySearch(rows, int32(t.end))
	}
	return rows[from:to]
}

// poolRows tells all ranks what pricing has learnt of the rows that each of them read, and
// returns the edges that they have found.
func (t *Table) poolRows(ctx context.Context, rows []int32, found []Edge) ([]Edge, error) {
	c := cluster.From(ctx)
	if c.Size() == 1 {
		return found, nil
	}
	type memo struct {
		row     int32
		reach   float64
		cleared int64
	}
	mine := make([]memo, len(rows))
	for k, i := range rows {
		mine[k] = memo{i, t.reach[i], t.cleared[t.FirstRow+i]}
	}
	ranks := &share.Share{Comm: c}
	memos, err := share.Join(ctx, ranks, mine...)
	if err != nil {
		return nil, err
	}
	for _, m := range memos {
		t.reach[m.row], t.cleared[t.FirstRow+m.row] = m.reach, m.cleared
	}
	return share.Join(ctx, ranks, found...)
}
