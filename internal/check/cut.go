package check

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
)

// A Limit is what the capacities and a cut say about the number of pairs.
type Limit struct {
	Most, Wanted int64
	// Short has vertices whose places cannot all be filled, even if those of Full serve
	// them alone. Both are empty if the capacities alone set the limit.
	Short, Full []int32
}

// limit returns the most pairs that a cut allows (Schrijver, Combinatorial Optimization,
// chapter 33). It does not look at the cut if the capacities allow no more than enough.
func (c *goalCheck) limit(ctx context.Context, r *referee, cut dual.Cut, enough int64) (Limit, error) {
	var sides [2]int64
	for v, places := range c.room {
		sides[min(v/max(c.in.Left, 1), 1)] += int64(places)
	}
	most := (sides[0] + sides[1]) / 2
	if c.in.Left > 0 {
		most = min(sides[0], sides[1])
	}
	if most <= enough {
		return Limit{Most: most}, nil
	}
	parts, err := split(ctx, c.in, r, slices.Concat(cut.Full, cut.Spare))
	if err != nil {
		return Limit{}, err
	}
	limit, full := Limit{Full: slices.Sorted(slices.Values(cut.Full))}, make([]bool, c.in.N)
	for _, v := range cut.Full {
		full[v], limit.Most = true, limit.Most+int64(c.room[v])
	}
	// These are by root. A spare vertex is one, and its edges are all but those to Full.
	places, edges := make([]int64, c.in.N), make([]int64, c.in.N)
	err = c.eachPairAt(ctx, r, cut.Spare, full, func(spare, v int32) {
		edges[spare]++
		if !parts.removed[v] {
			edges[parts.root(v)]++
		} else if spare < v {
			limit.Most++
		}
	})
	for v, room := range c.room {
		places[parts.root(int32(v))] += int64(room)
	}
	for v := range int32(c.in.N) {
		root := parts.root(v)
		lacking := parts.link[root] == -1 && edges[root] < places[root] // a lone vertex has no other edges
		switch {
		case parts.removed[v] || root != v:
		case lacking:
			limit.Most += edges[v]
		default:
			limit.Most += (places[v] + edges[v]) / 2
		}
		if odd := (places[root]+edges[root])%2 == 1; !full[v] && (lacking || odd && !parts.removed[v]) {
			limit.Short = append(limit.Short, v)
		}
	}
	return limit, err
}

// eachPairAt visits each allowed pair from a vertex of some to one that is not full, once
// for each such end.
func (c *goalCheck) eachPairAt(ctx context.Context, r *referee, some []int32, full []bool, visit func(u, v int32)) error {
	in := c.in
	if in.Points == nil && in.Matrix == nil {
		near := make([][]int32, in.N)
		for _, u := range some {
			near[u] = []int32{}
		}
		for e, u := range in.U {
			for _, ends := range [...][2]int32{{u, in.V[e]}, {in.V[e], u}} {
				if u != in.V[e] && near[ends[0]] != nil && !full[ends[1]] && r.allowsEdge(in, e) {
					near[ends[0]] = append(near[ends[0]], ends[1])
				}
			}
		}
		for _, u := range some {
			slices.Sort(near[u])
			for _, v := range slices.Compact(near[u]) {
				visit(u, v)
			}
		}
		return ctx.Err()
	}
	var open [2][]int32 // by side
	for v := range int32(in.N) {
		if side := min(int(v)/max(in.Left, 1), in.Left, 1); !full[v] {
			open[side] = append(open[side], v)
		}
	}
	for _, u := range some {
		partners := open[0]
		if int(u) < in.Left {
			partners = open[1]
		}
		for _, v := range partners {
			if u != v && c.joinsDense(r, min(u, v), max(u, v)) {
				visit(u, v)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// joinsDense reports whether a matrix or a point set has the pair u < v.
func (c *goalCheck) joinsDense(r *referee, u, v int32) bool {
	if m := c.in.Matrix; m != nil {
		value := m.At(int(u), int(v))
		return !math.IsNaN(value) && r.allowsEntry(u, v, value)
	}
	return r == nil || r.mayMeet(u, v) && r.allowsUnits(c.in.Points.Cost(int(u), int(v)))
}
