package blossom

// reset makes each vertex of a region a lone, unmatched node, with half its
// cheapest edge as its dual.
func (s *state) reset(r region) {
	s.pools[r.from/regionSize] = pool{fresh: r.from, free: none}
	for v := r.from; v < r.to; v++ {
		x := &s.vertices[v]
		least, differing := int64(never), int32(0)
		for i := x.first; i < x.last; i++ {
			least, differing = min(least, s.cost(i)), differing|(s.arcs[i].to^v)
		}
		switch {
		case least != never:
			least = min(least/2, s.ceiling)
		case s.ceiling != never:
			least = s.ceiling
		default:
			least = 0
		}
		x.offset, x.due, x.head, x.border = 0, never, v, tierOf(differing)
		x.sign, x.dual, x.match, x.blossom = neutral, least, link{v, none}, none
	}
}

// Suggest has the next fresh start begin near the given duals, which are by vertex and in
// the engine's unit, until the next Load. They need not be feasible.
func (e *Engine) Suggest(duals []int64) { e.suggested = append(e.suggested[:0], duals...) }

// followSuggestion gives each vertex its suggested dual, and half of the least slack that
// the suggestion leaves it.
func (e *Engine) followSuggestion() {
	for v := range e.vertices {
		x, least := &e.vertices[v], int64(never)
		own := e.suggested[e.nameOf(int32(v))]
		for i := x.first; i < x.last; i++ {
			least = min(least, e.cost(i)-own-e.suggested[e.nameOf(e.arcs[i].to)])
		}
		if least != never {
			x.dual = min(own+least>>1, e.ceiling)
		}
	}
}

// inSurplus reports whether the caller's vertex v is on the larger of two sides.
func (e *Engine) inSurplus(v int32) bool { return (int(v) < e.Left) == (2*e.Left > len(e.vertices)) }

func (e *Engine) hasSurplus() bool { return e.Left > 0 && 2*e.Left != len(e.vertices) }

// raiseSurplus puts the larger side at the ceiling, so that only the smaller has roots.
func (e *Engine) raiseSurplus() {
	for v := range e.vertices {
		x := &e.vertices[v]
		x.dual = e.ceiling
		if !e.inSurplus(e.nameOf(int32(v))) {
			for i := x.first; i < x.last; i++ {
				x.dual = min(x.dual, e.cost(i)-e.ceiling)
			}
		}
	}
}

// matchGreedily raises the dual of v until an edge is tight, and matches along it
// if it can. There must be no blossom next to v.
func (s *state) matchGreedily(v int32) {
	x := &s.vertices[v]
	if x.mate() != none || x.first == x.last {
		return
	}
	// The low bit makes a tie go to an unmatched neighbour.
	key := func(i int32) int64 {
		y := &s.vertices[s.arcs[i].to]
		return 2*(s.cost(i)-y.dual) + 1 + int64(y.mate()>>31)
	}
	least := int64(never)
	for i := x.first; i < x.last; i++ {
		least = min(least, key(i))
	}
	x.dual = min(least>>1, s.ceiling)
	if least == 2*x.dual {
		best := x.first
		for key(best) != least {
			best++
		}
		s.pair(v, s.arcs[best].to)
	}
}

// pair matches two lone vertices.
func (s *state) pair(u, v int32) { s.vertices[u].match.far, s.vertices[v].match.far = v, u }
