package exact

import (
	"math"
	"math/big"

	"github.com/dimer-go/dimer/internal/base/scaled"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// Log2Bound returns an upper bound on log2 Z for whole weights, and at least 0.
// Z² is at most the permanent of the adjacency matrix, and that is at most the
// product of its row sums.
func Log2Bound(g *graph.Graph, weight []*big.Int) float64 { return log2Norms(g, weight, 1) }

// Log2Hadamard returns an upper bound on log2 |Pf A|, and at least 0, for every
// skew matrix A whose entries are the weights with any signs. Pf² is the
// determinant, which is at most the product of the lengths of the rows.
func Log2Hadamard(g *graph.Graph, weight []*big.Int) float64 { return log2Norms(g, weight, 2) }

// log2Norms returns half the sum over the vertices of log2 of the p-norm of their
// weights, with a margin that covers its own rounding many times over.
func log2Norms(g *graph.Graph, weight []*big.Int, p float64) float64 {
	sums := make([]scaled.Float, g.N)
	for e, u := range g.U {
		term := scaled.One()
		if e < len(weight) && weight[e] != nil {
			term = scaled.Exp(p * LogInt(weight[e]))
		}
		if v := g.V[e]; u != v {
			sums[u], sums[v] = sums[u].Add(term), sums[v].Add(term)
		}
	}
	total := 0.0
	for _, sum := range sums {
		total += max(0, sum.Log())
	}
	return total / (2 * p * math.Ln2) * (1 + 1e-6)
}

// LogInt returns the logarithm of x ≥ 0, which may be beyond floats.
func LogInt(x *big.Int) float64 {
	shift := max(x.BitLen()-1000, 0)
	top, _ := new(big.Int).Rsh(x, uint(shift)).Float64()
	return math.Log(top) + float64(shift)*math.Ln2
}
