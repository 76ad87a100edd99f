package instance

import (
	"context"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// Filter prepares the rules of in for testing pairs, in O(n log n) steps.
func (in *Instance) Filter() *rules.Filter { return rules.NewFilter(in.Rules, in.N) }

// maxListedPairs bounds the pairs of a point set that Allowed stores: 400 MB.
const maxListedPairs = 25_000_000

// Allowed returns the same problem without rules, for reading only. A list or a matrix
// becomes a list in which each forbidden edge is a self-loop, so that the edges keep their
// numbers. A point set with rules becomes the list of its allowed pairs, in its own unit,
// so that a proof for either holds for both. One without rules stays as it is.
func (in *Instance) Allowed(ctx context.Context) (*Instance, error) {
	switch {
	case in.Rules == nil:
		return in.Listed(), nil
	case in.Points != nil:
		return in.allowedPairs(ctx)
	}
	list, filter := *in.Listed(), in.Filter()
	list.V, list.Rules = slices.Clone(list.V), nil
	if list.Costs.IsWide() {
		for e, u := range list.U {
			if !filter.Allows(u, list.V[e], list.Costs.Wide[e]) {
				list.V[e] = u
			}
		}
		return &list, ctx.Err()
	}
	low, high := filter.Units(list.Costs.Exp)
	for e, cost := range list.Costs.Units {
		if u := list.U[e]; cost < low || cost > high || !filter.Admits(u, list.V[e]) {
			list.V[e] = u
		}
	}
	return &list, ctx.Err()
}

// Pruned is like Allowed, but a forbidden edge is gone, and later ones move up.
func (in *Instance) Pruned(ctx context.Context) (*Instance, error) {
	list, err := in.Allowed(ctx)
	if err != nil || in.Rules == nil || in.Points != nil {
		return list, err
	}
	pruned := *list
	pruned.U, pruned.V, pruned.Costs = nil, nil, decimal.Column{}
	for e, u := range list.U {
		if v := list.V[e]; u != v {
			pruned.U, pruned.V = append(pruned.U, u), append(pruned.V, v)
			pruned.Costs.Append(list.Costs.At(e))
		}
	}
	return &pruned, nil
}

func (in *Instance) allowedPairs(ctx context.Context) (*Instance, error) {
	list, filter, points := *in, in.Filter(), in.Points
	list.Points, list.Rules, list.Costs = nil, nil, decimal.Column{Exp: points.Exp}
	low, high := filter.Units(points.Exp)
	for u := 0; u < in.N && (in.Left == 0 || u < in.Left) && ctx.Err() == nil; u++ {
		for v := max(u+1, in.Left); v < in.N; v++ {
			if !filter.Admits(int32(u), int32(v)) {
				continue
			}
			if cost := points.Cost(u, v); low <= cost && cost <= high {
				list.U, list.V = append(list.U, int32(u)), append(list.V, int32(v))
				list.Costs.Units = append(list.Costs.Units, cost)
			}
		}
		if len(list.U) > maxListedPairs {
			return nil, fault.Limit("the rules leave more than %d pairs of points, too many to list", maxListedPairs)
		}
	}
	return &list, ctx.Err()
}
