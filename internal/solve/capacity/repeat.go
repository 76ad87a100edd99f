package capacity

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// mostCopies is the greatest capacity for which a vertex is copied in place of using flow. Copies
// compete for the same partners, so memory and the length of paths grow with their number.
const mostCopies = 16

// suitsRepeats reports whether to solve a point set with each point repeated for each of
// its places. If one of two sides has capacity 1, no pair can be made twice, so the
// engines for plain points serve, with their trees and vector code.
func (p *Problem) suitsRepeats(in *instance.Instance) bool {
	if in.Points == nil || in.Left == 0 || in.Left == in.N || p.Match == dual.Any {
		return false
	}
	first, second := slices.Max(p.Room[:in.Left]), slices.Max(p.Room[in.Left:])
	return slices.Min(p.Room) > 0 && min(first, second) == 1 && max(first, second) <= mostCopies
}

func (p *Problem) repeat(ctx context.Context, in *instance.Instance) (dual.Proof, error) {
	owner, first := p.seats()
	copies := &instance.Instance{N: len(owner), Left: int(first[in.Left]), Points: in.Points.Reordered(owner)}
	if in.Rules != nil {
		copies.Rules = repeatRules(*in.Rules, owner, first)
	}
	inner, err := p.Plain(ctx, copies, p.Problem)
	if err != nil {
		return dual.Proof{}, err
	}
	e := &dual.Evidence{Size: dual.Cut{Full: slices.Compact(slices.Sorted(slices.Values(gather(owner, inner.Barrier))))}}
	proof := dual.Proof{Infeasible: inner.Infeasible, Evidence: e}
	if inner.Infeasible {
		return proof, nil
	}
	e.Pairs = gather(owner, PairsOf(inner.Mate))
	// Copies have equal duals, since each would otherwise prefer the partner of another.
	for _, l := range inner.Layers {
		proof.Layers = append(proof.Layers, dual.Layer{Shift: l.Shift, Y: gather(l.Y, first[:in.N])})
	}
	return proof, nil
}

func repeatRules(r rules.Rules, owner, first []int32) *rules.Rules {
	r.Calipers, r.Exact = slices.Clone(r.Calipers), slices.Clone(r.Exact)
	for i, c := range r.Calipers {
		r.Calipers[i].Values = gather(c.Values, owner)
	}
	for i, c := range r.Exact {
		r.Exact[i].Labels = gather(c.Labels, owner)
	}
	var avoid [][2]int32
	for _, p := range r.Avoid {
		for a := first[p[0]]; a < first[p[0]+1]; a++ {
			for b := first[p[1]]; b < first[p[1]+1]; b++ {
				avoid = append(avoid, [2]int32{a, b})
			}
		}
	}
	r.Avoid = avoid
	return &r
}

// gather returns the values at the given places.
func gather[T any](values []T, places []int32) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}
