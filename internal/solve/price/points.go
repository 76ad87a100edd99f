package price

import (
	"context"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// A pointSet is a complete graph, or a complete bipartite one, in a spatial tree.
type pointSet struct {
	*tree
	left     int32 // the input's points below this are one side; 0 if there are no sides
	maximize bool
	threads  int

	// No pair of u that is missing from the first candidates costs less than
	// reach[u], in the engine's unit.
	reach []int64
	duals []int64
	nodes []summary
}

// Points solves a problem on a point set and writes the proof. If left is
// positive, the points below it are joined only to the others.
func Points(ctx context.Context, e *blossom.Engine, points *metric.Points, left int, problem dual.Problem, proof *dual.Proof) error {
	inner, barrier, feasible := BySize(points.N, left, problem)
	if !feasible {
		*proof = dual.Proof{Problem: problem, Infeasible: true, Barrier: barrier}
		return nil
	}
	t, err := newTree(ctx, points, e.Threads)
	if err != nil {
		return err
	}
	s := &pointSet{tree: t, left: int32(left), maximize: problem.Maximize, threads: e.Threads}
	s.duals, s.nodes = make([]int64, t.N), make([]summary, 2*t.leaves)
	g, err := s.candidates(ctx)
	if err != nil {
		return err
	}
	e.LoadInOrder(g, t.names)
	for {
		if err := e.Run(ctx, inner); err != nil {
			return err
		}
		found, err := s.violated(ctx, e)
		if err != nil {
			return err
		}
		if len(found) == 0 {
			break
		}
		for _, f := range found {
			e.Insert(t.names[f.u], t.names[f.v], f.cost)
		}
	}
	e.Proof(proof)
	proof.Problem, proof.Barrier = problem, barrier
	return nil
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
		return dual.Problem{}, barrier, pairs <= most
	}
	return dual.Problem{Match: dual.Exactly, Pairs: pairs}, barrier, pairs <= most
}

// side returns 1 for a point on the left, and 0 otherwise.
func (s *pointSet) side(v int32) int {
	if s.left > 0 && s.names[v] < s.left {
		return 1
	}
	return 0
}

// partners returns the side that v may be paired with.
func (s *pointSet) partners(v int32) int {
	if s.left > 0 {
		return 1 - s.side(v)
	}
	return 0
}

func (s *pointSet) edge(u, v int32) edge {
	cost := s.Cost(int(u), int(v))
	if s.maximize {
		cost = -cost
	}
	return edge{u, v, cost}
}
