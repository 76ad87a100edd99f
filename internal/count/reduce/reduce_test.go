package reduce

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// The vertices of the polytope are among the images of the perfect matchings of the
// double cover, so listing those gives the range of every edge.
func TestSplitAgainstTheDoubleCover(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		n := 2 + 2*rng.IntN(5)
		g, mate := counttest.Random(rng, n, rng.IntN(2*n), rng.IntN(2) == 0)
		m, cover := len(g.U), &graph.Graph{N: 2 * n, U: slices.Concat(g.U, g.V)}
		for _, v := range slices.Concat(g.V, g.U) {
			cover.V = append(cover.V, v+int32(n))
		}
		total, uses := 0, make([]int, m)
		counttest.Each(cover, func(edges []int32) {
			total += 2
			for _, e := range edges {
				uses[int(e)%m]++
			}
		})
		want, got := make([]string, m), slices.Repeat([]string{"useless"}, m)
		for e, k := range uses {
			if want[e] = map[int]string{0: "useless", total: "forced"}[k]; want[e] == "" {
				want[e] = "free"
			}
		}
		forced, parts := Split(g, mate)
		for _, e := range forced {
			got[e] = "forced"
		}
		for _, p := range parts {
			for i, e := range p.Edge {
				u, v := p.Graph.U[i], p.Graph.V[i]
				if got[e] = "free"; p.Vertex[u] != g.U[e] || p.Vertex[v] != g.V[e] || p.Side != nil && p.Side[u] == p.Side[v] {
					t.Fatalf("%v: edge %d is misplaced in %+v", g, e, p)
				}
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%v: got %v, want %v", g, got, want)
		}
	}
}
