package halflp

// Insert adds an edge to the graph, which the LP must own. Its ends must lie in
// different nodes, and no node may lean. If the duals overload the edge, that of u
// gives way, which exposes its node and may expand blossoms around it.
func (lp *LP) Insert(u, v int32, cost int64) (expansions int) {
	e := int32(len(lp.g.U))
	lp.g.Add(u, v, cost)
	lp.addArc(u, e)
	lp.addArc(v, e)
	for {
		i := lp.place[u].node
		y := lp.cost(e) - lp.dual[lp.place[v].node]
		if y >= lp.dual[i] {
			return expansions
		}
		lp.uncover(i)
		lp.setDual(i, max(y, lp.Floor(i)))
		if y < lp.dual[i] {
			lp.Expand(i)
			expansions++
		}
	}
}

// addArc gives the node of vertex v an arc along edge e.
func (lp *LP) addArc(v, e int32) {
	p := lp.place[v]
	lp.arcs[p.node] = append(lp.arcs[p.node], Arc{lp.g.Other(e, v), e, 2*lp.g.Cost[e] - p.offset})
}

// Duals shows the duals of an LP to a pricer, by vertex.
type Duals struct{ LP *LP }

// Dual returns the dual of v with those of its blossoms, in halves of a unit of cost.
func (d Duals) Dual(v int32) int64 {
	p := d.LP.place[v]
	return d.LP.dual[p.node] + p.offset
}

// Shared hides the pairs within a node, by more than any two duals add up to. Their
// slack has not changed since they were priced, before the contraction that joined them.
func (d Duals) Shared(u, v int32) int64 {
	if d.LP.place[u].node == d.LP.place[v].node {
		return 4 * maxDual
	}
	return 0
}
