package minsum

// An arc is an awake edge as seen from one of its ends.
type arc struct {
	cost int64 // the slack at the start of the run, perturbed
	term int64 // cost less the damped message from the far end
	to   int32
	edge int32
}

// A node is all that a vertex's update reads, apart from its neighbours' signals.
type node struct {
	arcs []arc
	// escape is the term of the cheapest edge that is still asleep.
	escape int64
	// floor is the least message: a blossom's degree may exceed 1, so it never
	// pays a neighbour to stay away.
	floor int64
}

// A signal is every message that a vertex sends. The message to j is the least
// term among its other edges, so it is second to the neighbour with the least term
// and first to the rest.
type signal struct {
	first, second int64
	best          int32 // that neighbour, or asleep
}

const asleep = -1

// message returns what the sender tells vertex i.
func (s *signal) message(i int32) int64 {
	if s.best == i {
		return s.second
	}
	return s.first
}

// sweep updates the vertices from low up to high by the min-sum rule
//
//	a(i→j) = min over k ≠ j of ε(ik) − a(k→i),
//
// keeping a quarter of each old message: undamped, they would circle a half cycle
// for ever. It appends to restless those whose best edge is asleep.
//
// It reads old and writes only its own range of nodes and next. So ranges can be
// swept in any order or on different machines, with the same result, if the signals
// of their neighbours are exchanged between sweeps.
func sweep(nodes []node, old, next []signal, low, high int32, restless []int32) []int32 {
	for i := low; i < high; i++ {
		v := &nodes[i]
		first, second, best := v.escape, int64(maxPrice), int32(asleep)
		for k := range v.arcs {
			a := &v.arcs[k]
			term := a.cost - old[a.to].message(i)
			term += (a.term - term) >> 2
			a.term = term
			to := a.to
			if term < first {
				best = to
			}
			second = min(second, max(first, term))
			first = min(first, term)
		}
		next[i] = signal{max(first, v.floor), max(second, v.floor), best}
		if best == asleep {
			restless = append(restless, i)
		}
	}
	return restless
}
