// Package price solves dense graphs, matrices and point sets on a few candidate edges.
//
// It solves the candidates, looks among all edges for those that the duals
// violate, inserts the worst of them, and repairs the solution, until there are
// none (Cook and Rohe, "Computing minimum-weight perfect matchings", 1999). The
// duals are then feasible for every edge, so they prove the matching for the
// whole graph.
package price

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// refine solves the candidates that e holds, and inserts the violated pairs, until there
// are none or the candidates prove infeasible.
func refine(ctx context.Context, e *blossom.Engine, problem dual.Problem, violated func() ([]Edge, error)) error {
	for {
		if err := e.Run(ctx, problem); err != nil || !e.Feasible() {
			return err
		}
		found, err := violated()
		if err != nil || len(found) == 0 {
			return err
		}
		for _, f := range found {
			e.Insert(f.U, f.V, f.Cost)
		}
	}
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// An Edge is a candidate, with its cost in the unit of the input.
type Edge struct {
	U, V int32
	Cost int64
}

// Duals are those of a solution on the candidates, in halves of a unit of cost. The
// slack of a pair is twice its cost − Dual(u) − Dual(v) + 2 Shared(u, v). Several
// goroutines may read them at once.
type Duals interface {
	Dual(v int32) int64
	// Shared returns the sum of the duals of the nested sets that hold both u and v,
	// which differ. None of those duals is negative, and the sum is at most 2^60.
	Shared(u, v int32) int64
}

// A pick is a choice that a vertex has made. A lower key is better; the rank
// breaks ties.
type pick struct {
	key  int64
	rank uint32
	item int32
}

func (p pick) before(q pick) bool { return p.key < q.key || p.key == q.key && p.rank < q.rank }

// offer inserts p into a sorted list, from which the last pick drops out.
// p must come before that one.
func offer(best []pick, p pick) {
	i := len(best) - 1
	for ; i > 0 && p.before(best[i-1]); i-- {
		best[i] = best[i-1]
	}
	best[i] = p
}

// scaled returns a cost in the unit of the duals.
func scaled(cost int64) int64 { return cost << -blossom.Shift }
