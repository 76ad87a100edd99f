package halflp

// Raise adds to the dual of node i, which is exposed or paired, and takes as much from that
// of its mate. The caller sees to it that a series of such steps leaves no slack negative.
func (lp *LP) Raise(i int32, rise int64) error {
	if j := lp.Next[i]; !lp.setDual(i, lp.dual[i]+rise) || j != i && !lp.setDual(j, lp.dual[j]-rise) {
		return ErrRange
	}
	return nil
}

// Walk covers the exposed node root along the given edges, if it can: root takes the first,
// the mate that this displaces takes the second, and so on. That ends at a node without a
// mate, round an odd cycle, or with the last edge at a blossom whose dual is at its floor.
// If an edge has slack or is not at the node whose turn it is, nothing changes.
func (lp *LP) Walk(root int32, edges []int32) {
	if !lp.IsExposed(root) {
		return
	}
	s := &lp.search
	s.path = s.path[:0]
	lp.seen.clear()
	i, j := root, root
	for _, e := range edges {
		u, v := lp.place[lp.g.U[e]].node, lp.place[lp.g.V[e]].node
		if u != i && v != i || lp.cost(e) != lp.dual[u]+lp.dual[v] {
			return
		}
		j = u ^ v ^ i
		lp.seen.add(i)
		s.path = append(s.path, Step{i, e})
		switch {
		case lp.seen.has(j):
			lp.EndInCycle(s.path, s.indexOf(j))
			lp.irregular = append(lp.irregular, i)
			return
		case !lp.IsPaired(j):
			lp.EndAt(s.path, j)
			return
		}
		i = lp.Next[j]
		for lp.seen.has(i) { // the edges have gone round an even cycle, which is left out
			lp.seen.remove(s.path[len(s.path)-1].Node)
			s.path = s.path[:len(s.path)-1]
		}
	}
	if lp.dual[j] == lp.Floor(j) && len(s.path) > 0 {
		lp.EndLeaning(s.path)
		lp.irregular = append(lp.irregular, s.path[len(s.path)-1].Node)
	}
}
