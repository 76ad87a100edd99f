package halflp

import "fmt"

// Check verifies, from the list of edges, that an LP without blossoms is solved: the
// cover is a permutation along tight edges, and no edge has negative slack.
func (lp *LP) Check() error {
	g := lp.g
	slack := func(e int32) int64 { return 2*g.Cost[e] - lp.dual[g.U[e]] - lp.dual[g.V[e]] }
	lp.seen.clear()
	for i := range int32(g.N) {
		j, e := lp.Next[i], lp.Edge[i]
		if e < 0 || i == j || !lp.seen.add(j) || min(i, j) != min(g.U[e], g.V[e]) || max(i, j) != max(g.U[e], g.V[e]) || slack(e) != 0 {
			return fmt.Errorf("internal error: the relaxation does not cover vertex %d by tight edges", i)
		}
	}
	for e := range int32(len(g.U)) {
		if g.U[e] != g.V[e] && slack(e) < 0 {
			return fmt.Errorf("internal error: the duals of the relaxation overload edge %d", e)
		}
	}
	return nil
}
