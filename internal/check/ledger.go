package check

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A Ledger keeps a checked proof of a perfect matching, and checks amendments to
// it in time that depends only on their size.
//
// An amendment replaces the proof on a part of the vertices that no old pair and no
// old blossom straddles. The old proof then still holds for the rest, as a graph of
// its own. So the whole holds if the amendment holds for the part, and no edge
// between part and rest, nor a changed edge of the rest, has negative slack.
type Ledger struct {
	problem  dual.Problem
	shift    int
	cost     decimal.Decimal
	vertices []entry
	blossoms []nested // with some that no vertex is in any more

	// The edges at a vertex form a list of slots: 2e at the first end of edge e, and
	// 2e+1 at the second, which is ends[e].
	next []int32
	ends []int32

	checker Checker
	part    instance.Instance
	origin  []int32 // the edge behind each edge of the part
	leaving []int32
}

type entry struct {
	y, cost    int64 // cost is that of the matched edge at its lower end, and 0 at the other
	mate, edge int32
	in         int32
	slot       int32 // the first, or -1
	place      int32 // in the part being checked, or -1
}

type nested struct {
	z           int64
	parent, top int32
	size        int32 // of a top blossom: its vertices, less those seen in a part
}

// Open takes the proof that c has just checked against in. It reports false if
// that is not a proof of a perfect matching with one layer, all within 64 bits.
func (l *Ledger) Open(in *instance.Instance, c *Checker) bool {
	if !c.plain(in) {
		return false
	}
	l.problem, l.shift, l.cost = c.proof.Problem, c.duals.narrow.shift, decimal.Decimal{}
	l.vertices, l.blossoms = resize(l.vertices, in.N), l.blossoms[:0]
	for v := range l.vertices {
		l.vertices[v] = entry{slot: -1, place: -1}
	}
	l.record(in, c, func(v int32) int32 { return v })
	l.next, l.ends = slices.Grow(l.next[:0], 2*len(in.U)), slices.Grow(l.ends[:0], len(in.U))
	l.link(in)
	return true
}

func (c *Checker) plain(in *instance.Instance) bool {
	return c.proof != nil && c.proof.Problem.Match == dual.Perfect && c.duals.narrow != nil && in.Points == nil && !in.Costs.IsWide()
}

// record enters the proof that c has checked, whose matched edges are those of in.
func (l *Ledger) record(in *instance.Instance, c *Checker, vertex func(int32) int32) {
	raw, layer, base := &c.proof.Layers[0], c.duals.narrow, int32(len(l.blossoms))
	l.blossoms = slices.Grow(l.blossoms, len(raw.Z))[:int(base)+len(raw.Z)]
	for b := int32(len(raw.Z)) - 1; b >= 0; b-- {
		n := nested{z: raw.Z[b], parent: -1, top: base + b, size: layer.size[b]}
		if parent := raw.Parent[b]; parent >= 0 {
			n.parent, n.top = base+parent, l.blossoms[base+parent].top
		}
		l.blossoms[base+b] = n
	}
	edges := c.scan.edges
	for i, mate := range c.proof.Mate {
		x, other := &l.vertices[vertex(int32(i))], &l.vertices[vertex(mate)]
		x.y, x.mate, x.in = layer.y[i], vertex(mate), layer.in[i]
		if x.in >= 0 {
			x.in += base
		}
		if int(mate) > i {
			x.edge, x.cost, edges = edges[0], in.Costs.Units[edges[0]], edges[1:]
			other.edge, other.cost = x.edge, 0
		}
	}
	l.cost = l.cost.Add(in.Costs.Sum(c.scan.edges))
}

// link lists the edges that are new at their ends.
func (l *Ledger) link(in *instance.Instance) {
	for e := len(l.ends); e < len(in.U); e++ {
		u, v := &l.vertices[in.U[e]], &l.vertices[in.V[e]]
		l.next, l.ends = append(l.next, u.slot, v.slot), append(l.ends, in.V[e])
		if u != v {
			u.slot, v.slot = int32(2*e), int32(2*e+1)
		}
	}
}

// Amend checks p as a proof for the given vertices, which it numbers in order, and
// enters it. Since the last call, the listed edges of in, and no others, have been
// added, changed their cost or become self-loops. The report has the edges of the
// part's pairs and the cost of the whole matching.
//
// After an error the ledger must be opened again. A Flaw says only that the
// amendment shows nothing: the whole proof may yet hold.
func (l *Ledger) Amend(ctx context.Context, in *instance.Instance, part []int32, p *dual.Proof, changed []int32) (Report, error) {
	if p.Problem != l.problem || len(p.Layers) != 1 || p.Layers[0].Shift != l.shift || in.Costs.IsWide() || len(l.blossoms) > in.N {
		return Report{}, Flaw("the amendment does not suit the ledger")
	}
	l.link(in)
	if slices.ContainsFunc(changed, func(e int32) bool { return in.V[e] != in.U[e] && in.V[e] != l.ends[e] }) {
		return Report{}, Flaw("an edge has moved")
	}
	if err := l.release(in, part); err != nil {
		return Report{}, err
	}
	l.induce(in, part)
	report, err := l.checker.Check(ctx, &l.part, p, 1)
	if err != nil {
		return Report{}, err
	}
	if !l.checker.plain(&l.part) {
		return Report{}, Flaw("the amendment is not a plain proof")
	}
	for i, e := range report.Edges {
		report.Edges[i] = l.origin[e]
	}
	l.record(in, &l.checker, func(i int32) int32 { return part[i] })
	if unsettled := func(e int32) bool { return !l.settled(in, e) }; slices.ContainsFunc(l.leaving, unsettled) || slices.ContainsFunc(changed, unsettled) {
		return Report{}, Flaw("an edge outside the amendment is matched or has negative slack")
	}
	for _, v := range part {
		l.vertices[v].place = -1
	}
	return Report{Edges: report.Edges, Cost: l.cost}, nil
}

// release marks the part, and checks that the old proof splits along its border.
func (l *Ledger) release(in *instance.Instance, part []int32) error {
	for i, v := range part {
		if v < 0 || int(v) >= len(l.vertices) || i > 0 && v <= part[i-1] {
			return Flaw("the amendment's vertices are not in order")
		}
		x := &l.vertices[v]
		x.place = int32(i)
		if x.in >= 0 {
			l.blossoms[l.blossoms[x.in].top].size--
		}
		if x.cost != 0 {
			l.cost = l.cost.Add(decimal.New(x.cost, in.Exp()).Neg())
		}
	}
	for _, v := range part {
		if x := &l.vertices[v]; l.vertices[x.mate].place < 0 || x.in >= 0 && l.blossoms[l.blossoms[x.in].top].size != 0 {
			return Flaw("the amendment cuts through a pair or a blossom")
		}
	}
	return nil
}

// induce builds the graph of the part, and lists the edges that leave it.
func (l *Ledger) induce(in *instance.Instance, part []int32) {
	g := &l.part
	g.N, g.U, g.V, l.origin, l.leaving = len(part), g.U[:0], g.V[:0], l.origin[:0], l.leaving[:0]
	g.Costs = decimal.Column{Exp: in.Costs.Exp, Units: g.Costs.Units[:0]}
	for i, u := range part {
		for slot := l.vertices[u].slot; slot >= 0; slot = l.next[slot] {
			e := slot / 2
			if in.U[e] == in.V[e] {
				continue
			}
			if place := l.vertices[in.U[e]^in.V[e]^u].place; place < 0 {
				l.leaving = append(l.leaving, e)
			} else if place > int32(i) {
				g.U, g.V, l.origin = append(g.U, int32(i)), append(g.V, place), append(l.origin, e)
				g.Costs.Units = append(g.Costs.Units, in.Costs.Units[e])
			}
		}
	}
}

// settled reports whether an edge lies in the part, or else is unmatched and has
// no negative slack.
func (l *Ledger) settled(in *instance.Instance, e int32) bool {
	u, v, cost := &l.vertices[in.U[e]], &l.vertices[in.V[e]], in.Costs.Units[e]
	if l.problem.Maximize {
		cost = -cost // the least int64 stays as it is, and so fails
	}
	switch {
	case u.place < 0 && u.edge == e:
		return false
	case u == v, u.place >= 0 && v.place >= 0:
		return true
	}
	return cost > (u.y+v.y-2*l.shared(u.in, v.in)-1)>>-l.shift
}

// shared returns Σ Z over the blossoms that hold both a and b. It walks their
// depth, which only a changed edge inside a blossom has to pay.
func (l *Ledger) shared(a, b int32) (sum int64) {
	if a < 0 || b < 0 || l.blossoms[a].top != l.blossoms[b].top {
		return 0
	}
	for a != b {
		a, b = l.blossoms[min(a, b)].parent, max(a, b)
	}
	for ; a >= 0; a = l.blossoms[a].parent {
		sum += l.blossoms[a].z
	}
	return sum
}

// Proof returns the whole proof.
func (l *Ledger) Proof() dual.Proof {
	layer := dual.Layer{Shift: l.shift}
	renumbered := make([]int32, len(l.blossoms)+1) // from -1 on
	renumbered[0] = -1
	for b, n := range l.blossoms {
		if l.blossoms[n.top].size > 0 {
			renumbered[b+1] = int32(len(layer.Z))
			layer.Z, layer.Parent = append(layer.Z, n.z), append(layer.Parent, n.parent)
		}
	}
	for b, parent := range layer.Parent {
		layer.Parent[b] = renumbered[parent+1]
	}
	var mate []int32
	for _, x := range l.vertices {
		mate, layer.Y, layer.In = append(mate, x.mate), append(layer.Y, x.y), append(layer.In, renumbered[x.in+1])
	}
	return dual.Proof{Problem: l.problem, Mate: mate, Layers: []dual.Layer{layer}}
}
