package minsum

import (
	"slices"

	"github.com/dimer-go/dimer/internal/paper/halflp"
)

// A rounder reads a solution off the messages. It looks at no cost, only at how
// each vertex ranks its edges.
type rounder struct {
	halflp.Proposal
	path []halflp.Step
	at   []int32 // by vertex: 1 + its index in path, or 0
	// wary gives up a path at a vertex that clearly prefers a sleeping edge. After
	// a short run its awake edges may all be poor, and a poor path spoils the duals.
	wary bool
}

// round pairs the vertices that choose each other, and then follows the choices of
// those left over. On a half cycle the margins tend to 0 only after a number of
// sweeps quadratic in its length, but each vertex ranks its two cycle edges first
// long before, and that is enough to trace it.
func (d *rounder) round(r *region) *halflp.Proposal {
	n := len(r.names)
	d.Nodes, d.Dual = r.names, d.Dual[:0]
	d.Reset(n)
	d.at = slices.Grow(d.at[:0], n)[:n]
	for i, s := range r.old {
		// At a fixed point, the midpoints of the two least terms are optimal duals.
		d.Dual = append(d.Dual, r.lp.Dual(r.names[i])+(s.first+s.second+1<<r.scale.shift)>>(r.scale.shift+1))
		if j := s.best; j > int32(i) && r.old[j].best == int32(i) {
			k := slices.IndexFunc(r.nodes[i].arcs, func(a arc) bool { return a.to == j })
			d.Pair(int32(i), j, r.nodes[i].arcs[k].edge)
		}
	}
	for i := range int32(n) {
		if d.IsExposed(i) {
			d.follow(r, i)
			for _, step := range d.path {
				d.at[step.Node] = 0
			}
		}
	}
	return &d.Proposal
}

// choice returns the arc of least term by which the path can leave vertex i: one
// that leads neither to its mate nor to the mate of an earlier vertex.
func (d *rounder) choice(r *region, i int32) (best *arc) {
	arcs := r.nodes[i].arcs
	for k := range arcs {
		if a := &arcs[k]; (best == nil || a.term < best.term) && (d.at[a.to] > 0 || d.at[d.Next[a.to]] == 0) {
			best = a
		}
	}
	return best
}

// follow covers the exposed vertex i if it can: i takes its first choice, the mate
// that this displaces takes its next choice, and so on. It never backtracks.
func (d *rounder) follow(r *region, i int32) {
	d.path = d.path[:0]
	for {
		d.path = append(d.path, halflp.Step{Node: i})
		d.at[i] = int32(len(d.path))
		a := d.choice(r, i)
		if a == nil || d.wary && a.term > r.nodes[i].escape+8*r.scale.inertia {
			return
		}
		d.path[len(d.path)-1].Edge = a.edge
		switch j := a.to; {
		case d.at[j] > 0:
			d.EndInCycle(d.path, int(d.at[j]-1))
		case !d.IsPaired(j):
			d.EndAt(d.path, j)
		case r.nodes[j].floor > -maxPrice && r.old[j].message(i) == r.nodes[j].floor:
			d.EndLeaning(d.path)
		default:
			i = d.Next[j]
			continue
		}
		return
	}
}
