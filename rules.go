package dimer

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// The methods here are rules: they say which pairs exist. A graph keeps its edges, entries
// or points, and every function that solves, checks, counts or writes it leaves out the
// pairs that break a rule. A certificate holds only for a graph with the same rules.

// SetMaxCost rules out the pairs that cost more than limit. For points it compares the
// distance as rounded, which is the cost that a result shows.
func (g *Graph) SetMaxCost(limit Number) {
	g.amendRules(func(r *rules.Rules) { r.Most = (*decimal.Decimal)(&limit) })
}

// SetMinCost rules out the pairs that cost less than limit.
func (g *Graph) SetMinCost(limit Number) {
	g.amendRules(func(r *rules.Rules) { r.Least = (*decimal.Decimal)(&limit) })
}

// AddCaliper lets two vertices pair only if their values differ by at most width. Each
// float means its shortest decimal, so 1.1 and 0.1 are within 1. Messages use the name.
func (g *Graph) AddCaliper(name string, values []float64, width float64) {
	c := rules.Caliper{Name: name, Values: make([]decimal.Decimal, len(values))}
	var err error
	c.Width, err = decimal.FromFloat(width)
	if err != nil || width < 0 {
		g.fail("the caliper on %q has the width %v: it must be finite, and not negative", name, width)
		return
	}
	if len(values) != g.Vertices() {
		g.fail("the caliper on %q has %d values for %d vertices", name, len(values), g.Vertices())
		return
	}
	for v, x := range values {
		c.Values[v], err = decimal.FromFloat(x)
		if err != nil {
			g.fail("the caliper on %q has the value %v for vertex %d", name, x, v)
			return
		}
	}
	g.amendRules(func(r *rules.Rules) { r.Calipers = append(slices.Clip(r.Calipers), c) })
}

// AddExact lets two vertices pair only if they have the same label. Messages use the name.
func (g *Graph) AddExact(name string, labels []string) {
	if len(labels) != g.Vertices() {
		g.fail("%q has %d labels for %d vertices", name, len(labels), g.Vertices())
		return
	}
	c := rules.Category{Name: name, Labels: slices.Clone(labels)}
	g.amendRules(func(r *rules.Rules) { r.Exact = append(slices.Clip(r.Exact), c) })
}

// Avoid rules out each of the pairs, either way round, such as those of an earlier
// [Result]. It reads only their U and V. A call copies the pairs of the calls before it.
func (g *Graph) Avoid(pairs ...Pair) {
	var ends [][2]int32
	for _, p := range pairs {
		if min(p.U, p.V) < 0 || max(p.U, p.V) >= g.Vertices() {
			g.fail("the pair %d-%d to avoid: the vertices are 0 to %d", p.U, p.V, g.Vertices()-1)
			return
		}
		if p.U != p.V {
			ends = append(ends, [2]int32{int32(p.U), int32(p.V)})
		}
	}
	if len(ends) > 0 {
		g.amendRules(func(r *rules.Rules) { r.Avoid = slices.Concat(r.Avoid, ends) })
	}
}

// amendRules changes a copy of the rules, which solvers and copies of g may share.
func (g *Graph) amendRules(change func(*rules.Rules)) {
	var r rules.Rules
	if old := g.data().Rules; old != nil {
		r = *old
	}
	change(&r)
	if r.Least != nil && r.Most != nil && r.Least.Cmp(*r.Most) > 0 {
		g.fail("no cost is both at least %v and at most %v", *r.Least, *r.Most)
	}
	g.data().Rules = &r
}
