package price

import (
	"context"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// A PointSet is a complete graph, or a complete bipartite one, in a spatial tree.
type PointSet struct {
	*tree
	input    *metric.Points
	left     int32 // the input's points below this are one side; 0 if there are no sides
	maximize bool
	threads  int
	filter   *Filter
	fence    *fence

	// No pair of u that is missing from the first candidates costs less than
	// reach[u], in the engine's unit.
	reach []int64
	duals []int64
	nodes [][]summary // by level from 1 on
	// A tariff for each side has its duals, negated, as prices.
	tariffs []*tariff
}

// newPointSet returns a point set and its first candidates, in the tree's numbering.
func newPointSet(ctx context.Context, points *metric.Points, left int, maximize bool, threads int, filter *Filter) (*PointSet, *graph.Graph, error) {
	t, err := newTree(ctx, points, threads)
	if err != nil {
		return nil, nil, err
	}
	s := &PointSet{tree: t, input: points, left: int32(left), maximize: maximize, threads: threads, filter: filter, fence: newFence(filter, t, t.names)}
	s.duals, s.nodes = make([]int64, t.N), [][]summary{nil}
	for _, l := range t.levels[1:] {
		s.nodes = append(s.nodes, make([]summary, l.nodes))
	}
	for range 1 + min(left, 1) {
		s.tariffs = append(s.tariffs, newTariff(t))
	}
	g, err := s.candidates(ctx)
	return s, g, err
}

// Candidates prepares a point set for pricing by any solver, and returns the first
// edges, negated to maximise. They hold a fractional perfect matching if the complete
// graph does, and a whole one likewise.
func Candidates(ctx context.Context, points *metric.Points, left int, maximize bool, threads int) (*PointSet, *graph.Graph, error) {
	s, g, err := newPointSet(ctx, points, left, maximize, threads, nil)
	if err != nil {
		return nil, nil, err
	}
	if n := int32(s.N); n%2 == 1 && left == 0 { // a ring covers an odd number by halves
		for u := range n {
			g.Add(u, (u+1)%n, s.cost(u, (u+1)%n))
		}
	}
	for e := range g.U {
		g.U[e], g.V[e] = s.names[g.U[e]], s.names[g.V[e]]
	}
	return s, g, nil
}

// Points leaves in e the best matching of a point set, for a problem that [BySize] has
// returned. If left is positive, the points below it are joined only to the others.
func Points(ctx context.Context, e *blossom.Engine, points *metric.Points, left int, problem dual.Problem, filter *Filter) error {
	s, g, err := newPointSet(ctx, points, left, problem.Maximize, e.Threads, filter)
	if err == nil && filter != nil {
		problem, err = s.enlarge(ctx, g, problem)
	}
	if err != nil {
		return err
	}
	e.LoadInOrder(g, s.names)
	return refine(ctx, e, problem, func() ([]Edge, error) { return s.Violated(ctx, e) })
}

// enlarge is [Filter.enlarge] for candidates in the tree's numbering.
func (s *PointSet) enlarge(ctx context.Context, g *graph.Graph, problem dual.Problem) (dual.Problem, error) {
	renumber := func(numbers []int32) {
		for e := range g.U {
			g.U[e], g.V[e] = numbers[g.U[e]], numbers[g.V[e]]
		}
	}
	renumber(s.names)
	defer renumber(graph.Places(s.names))
	return s.filter.enlarge(ctx, g, problem, func() (*sizer, error) {
		columns, err := NewColumnTree(ctx, s.input, int(s.left), s.maximize, s.threads, s.filter)
		if err != nil {
			return nil, err
		}
		z := newSizer(columns, columns.Sides, columns.Names, g)
		for u, reach := range s.reach {
			z.spent[s.names[u]] = reach == scaled(endless)
		}
		return z, nil
	})
}

// BySize settles what the sizes of the sides alone decide: whether the problem is
// feasible, the barrier that limits the pairs, and how many pairs are the most.
func BySize(n, left int, problem dual.Problem) (inner dual.Problem, barrier []int32, feasible bool) {
	most := n / 2
	if left > 0 && 2*left != n {
		most = min(left, n-left)
		first := 0
		if most != left {
			first = left
		}
		for v := range most {
			barrier = append(barrier, int32(first+v))
		}
	}
	pairs := problem.Pairs
	switch problem.Match {
	case dual.Any:
		return problem, nil, true
	case dual.Perfect:
		pairs = (n + 1) / 2
	case dual.Maximum:
		pairs = most
	case dual.Exactly:
		if pairs <= most {
			barrier = nil
		}
	}
	if 2*pairs == n {
		return dual.Problem{Maximize: problem.Maximize}, barrier, pairs <= most
	}
	return dual.Problem{Match: dual.Exactly, Pairs: pairs, Maximize: problem.Maximize}, barrier, pairs <= most
}

// side returns 1 for a point on the left, and 0 otherwise.
func (s *PointSet) side(v int32) int {
	if s.left > 0 && s.names[v] < s.left {
		return 1
	}
	return 0
}

// partners returns the side that v may be paired with.
func (s *PointSet) partners(v int32) int {
	if s.left > 0 {
		return 1 - s.side(v)
	}
	return 0
}

// cost returns what is minimised for two points of the tree.
func (s *PointSet) cost(u, v int32) int64 { return s.signed(s.Cost(int(u), int(v))) }

// Edge returns the edge between two points of the input.
func (s *PointSet) Edge(u, v int32) Edge { return Edge{u, v, s.signed(s.input.Cost(int(u), int(v)))} }

func (s *PointSet) signed(distance int64) int64 {
	if s.maximize {
		return -distance
	}
	return distance
}
