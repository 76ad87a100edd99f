package price

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/assign"
)

// The cheapest edges are poor candidates where many vertices want the same few, and
// trees that start from them contract and expand blossoms without end. There the
// relaxation is solved first, as the assignment of each vertex to another, by the engine
// that copes with crowds. Its duals choose the candidates, and the trees start from them.

// errCrowded ends a try on the cheapest edges.
var errCrowded = errors.New("the cheapest edges are poor candidates")

// leastCrowd is the number of vertices up to which a relaxation saves nothing.
const leastCrowd = 48

// mayRelax reports whether the perfect problem's relaxation says much about a problem.
func mayRelax(n int, problem dual.Problem) bool {
	return n > leastCrowd && (problem.Match != dual.Exactly || problem.Pairs >= n/2)
}

// isCrowded reports whether most candidates have an end at which there are many times
// as many as at the mean vertex. It counts them in degree.
func isCrowded(g *graph.Graph, degree []int64) bool {
	const times = 4 // few vertices reach this by chance, or as the hubs of many dimensions
	clear(degree)
	crowded := 0
	for e, u := range g.U {
		degree[u]++
		degree[g.V[e]]++
	}
	for e, u := range g.U {
		if max(degree[u], degree[g.V[e]])*int64(g.N) > times*2*int64(len(g.U)) {
			crowded++
		}
	}
	return 2*crowded > len(g.U)
}

// whileFew passes on the violated pairs, unless they outnumber the vertices. Good
// candidates leave a small fraction of that.
func whileFew(n int, violated func() ([]Edge, error)) func() ([]Edge, error) {
	return func() ([]Edge, error) {
		found, err := violated()
		if err == nil && len(found) > n {
			return nil, errCrowded
		}
		return found, err
	}
}

// relax returns duals, in the engine's unit, that are about optimal for the relaxation
// of a table with one side. They are all 0 if it has no solution that floats can hold, or
// ties make that slow to find. Unless alone is 0, a vertex may stay alone at that cost; the
// table must then have a filter, or values of its own.
func (t *Table) relax(ctx context.Context, alone float64) ([]int64, error) {
	t.alone = alone
	defer func() { t.alone = 0 }()
	e, duals := assign.Engine{Threads: t.threads}, make([]int64, t.Rows)
	if done, _ := e.Try(ctx, t, false); !done || e.Magnitude() > 1<<56 {
		return duals, ctx.Err()
	}
	for v := range duals {
		duals[v] = int64(e.Value(v) - e.Price(int32(v)))
	}
	return duals, nil
}

// costAlone returns a cost for leaving a vertex out of a relaxation, to judge by some
// candidates. It is 0 unless the problem asks for as many pairs as can be.
func costAlone(g *graph.Graph, problem dual.Problem) float64 {
	const times = 64 // the dearest edge: few augmenting paths cost more, and only speed depends on it
	if problem.Match != dual.Maximum || len(g.Cost) == 0 {
		return 0
	}
	return times * (1 + max(float64(slices.Max(g.Cost)), -float64(slices.Min(g.Cost))))
}

// suitsTable reports whether a table of a list takes at most four times its memory.
func suitsTable(g *graph.Graph) bool { return int64(g.N)*int64(g.N) <= 8*int64(len(g.U)) }

// tableOf returns the table of a list, with its costs rounded to floats.
func tableOf(g *graph.Graph, threads int) *Table {
	t := new(Table)
	t.reset(SidesOf(g.N, 0), false, threads)
	t.values = slices.Repeat([]float64{math.NaN()}, g.N*g.N)
	for e, u := range g.U {
		i, j := int(u), int(g.V[e])
		if cost := float64(g.Cost[e]); !(cost > t.values[i*g.N+j]) {
			t.values[i*g.N+j], t.values[j*g.N+i] = cost, cost
		}
	}
	return t
}
