package halflp

import "slices"

// Peel pairs each vertex that has a single edge with its neighbour, and goes on
// with those that this leaves with a single edge. Every solution holds these pairs,
// so no other edge at them can ever be used. It takes linear time, and must come
// before any node is covered.
func (lp *LP) Peel() error {
	degree, lone := make([]int32, lp.g.N), []int32(nil)
	for v, arcs := range lp.arcs {
		degree[v] = int32(len(arcs))
		if len(arcs) == 1 {
			lone = append(lone, int32(v))
		}
	}
	var leaves []int32
	forced := make([]bool, lp.g.N)
	for k := 0; k < len(lone); k++ {
		leaf := lone[k]
		if forced[leaf] || degree[leaf] == 0 {
			continue
		}
		stem := lp.arcs[leaf][slices.IndexFunc(lp.arcs[leaf], func(a Arc) bool { return !forced[a.to] })]
		lp.Pair(leaf, stem.to, stem.Edge)
		forced[leaf], forced[stem.to], leaves = true, true, append(leaves, leaf)
		for _, a := range lp.arcs[stem.to] {
			degree[a.to]--
			if degree[a.to] == 1 {
				lone = append(lone, a.to)
			}
		}
	}
	// A leaf's dual rises until its edge is tight. That can only overload its edges to
	// the mates of earlier leaves, which come later here and give way.
	for _, leaf := range slices.Backward(leaves) {
		mate, fall := lp.Next[leaf], int64(0)
		for _, a := range lp.arcs[mate] {
			_, slack := lp.Follow(mate, a)
			fall = min(fall, slack)
		}
		if !lp.setDual(mate, lp.dual[mate]+fall) || !lp.setDual(leaf, lp.cost(lp.Edge[leaf])-lp.dual[mate]) {
			return ErrRange
		}
	}
	return nil
}
