package testkit

import (
	"iter"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// None is the cost that BestBySize gives to a size that no matching has.
const None = math.MaxInt64

// SmallGraph returns a graph of at most 14 vertices. Its draws cover ties,
// negative costs, parallel edges, self-loops, graphs without a perfect matching
// and costs that nest blossoms.
func SmallGraph(rng *rand.Rand) *graph.Graph {
	g := &graph.Graph{N: 2 * rng.IntN(8)}
	if g.N > 0 && rng.IntN(8) == 0 {
		g.N--
	}
	spread := []int64{1, 2, 4, 10, 100, 1 << 20}[rng.IntN(6)]
	offset := -rng.Int64N(2) * rng.Int64N(spread+1)
	density := 0.15 + 0.85*rng.Float64()
	nested := rng.IntN(3) == 0
	label := rng.Perm(g.N)
	add := func(u, v int) {
		cost := offset + rng.Int64N(spread)
		// Triangles of triangles: each step up the hierarchy is dearer.
		for a, b := u, v; nested && a != b; a, b = a/3, b/3 {
			cost += spread
		}
		g.U, g.V, g.Cost = append(g.U, int32(label[u])), append(g.V, int32(label[v])), append(g.Cost, cost)
	}
	for u := range g.N {
		for v := range u {
			if rng.Float64() < density {
				add(u, v)
			}
		}
		if rng.IntN(10) == 0 {
			add(u, rng.IntN(g.N))
		}
	}
	return g
}

// BestBySize returns, for each k from 0 to N/2, the least cost of a matching with
// k pairs, or None. It searches all vertex subsets.
func BestBySize(g *graph.Graph) []int64 {
	adj := g.Adjacency()
	best := make([]int64, g.N/2+1)
	for k := 1; k < len(best); k++ {
		best[k] = None
	}
	cover := make([]int64, 1<<g.N) // the cheapest perfect matching of each subset
	for set := uint(1); set < uint(len(cover)); set++ {
		cover[set] = None
		size := bits.OnesCount(set)
		if size%2 == 1 {
			continue
		}
		u := bits.TrailingZeros(set)
		for i := adj.Start[u]; i < adj.Start[u+1]; i++ {
			pair := uint(1)<<u | uint(1)<<adj.To[i]
			if set&pair == pair && cover[set^pair] != None {
				cover[set] = min(cover[set], cover[set^pair]+g.Cost[adj.Edge[i]])
			}
		}
		best[size/2] = min(best[size/2], cover[set])
	}
	return best
}

// Answers yields a problem of each kind on g, with its least cost or None.
func Answers(g *graph.Graph, rng *rand.Rand) iter.Seq2[dual.Problem, int64] {
	best := append(BestBySize(g), None)
	pairs := rng.IntN(len(best))
	return func(yield func(dual.Problem, int64) bool) {
		_ = yield(dual.Problem{}, best[(g.N+1)/2]) &&
			yield(dual.Problem{Match: dual.Maximum}, best[slices.Index(best, None)-1]) &&
			yield(dual.Problem{Match: dual.Any}, slices.Min(best)) &&
			yield(dual.Problem{Match: dual.Exactly, Pairs: pairs}, best[pairs])
	}
}
