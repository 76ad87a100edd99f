package dimer

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/paper"
	"github.com/dimer-go/dimer/internal/solve"
)

// A Relaxation is the best fractional perfect matching: a share x ≥ 0 of each edge,
// adding up to 1 at each vertex.
type Relaxation struct {
	// Value is the least sum of x × cost, or the greatest when maximising. No perfect
	// matching is better.
	Value Number
	// Edges lists those with x > 0, ordered by their ends.
	Edges []Share
	// HalfCycles are the disjoint odd cycles that the edges with x = ½ form. If there
	// are none, Edges is an optimal perfect matching.
	HalfCycles [][]int
	// Duals has a number for each vertex. They add up to Value, and those at the ends
	// of an edge to at most its cost, or at least when maximising.
	Duals []Number
	// Tolerance is 0 unless costs had to be rounded: real distances, or costs that
	// span more than about 15 digits. It then bounds how far Value is from the value
	// for the unrounded ones.
	Tolerance Number
	Stats     Stats
}

// A Share is an edge of a [Relaxation].
type Share struct {
	Pair
	X float64 // 0.5 or 1
}

// Relax solves the linear relaxation of the perfect matching problem on g, by the
// algorithm that opts.LP names, and checks the solution against its duals. It
// ignores opts.Method, and opts.Match must be Perfect. Flow takes at most n shortest
// paths, of O(m log n) time each at worst. A point set is solved on candidate edges, as
// by [Solve].
//
// If there is no solution, and so no perfect matching either, the error is an
// [*InfeasibleError]. Each odd component of its witness is a single vertex, which only
// the fewer vertices of Remove could cover. If ctx ends the work, the error may come
// with a Relaxation that has only Stats and a Value, which is the best bound so far.
func Relax(ctx context.Context, g *Graph, opts Options) (*Relaxation, error) {
	if err := errors.Join(g.Err(), opts.check()); err != nil {
		return nil, err
	}
	if opts.hasGoal() {
		return nil, fault.Invalid("the relaxation takes no capacities, ratio, unmatched cost or bottleneck")
	}
	in, err := g.data().Allowed(ctx)
	if err != nil {
		return nil, err
	}
	r, err := paper.Relax(ctx, in, opts.forPaper())
	if none, ok := errors.AsType[*fault.InfeasibleError](err); ok {
		return nil, &InfeasibleError{Witness(none.Witness), none.Cause}
	}
	if r == nil {
		return nil, err
	}
	if g.data().Points != nil && in.Points == nil { // rules have made them a list
		r.Tolerance = r.Tolerance.Add(solve.Rounding(g.data(), in.N/2))
		for i := range r.Edges {
			r.Edges[i].Edge = -1
		}
	}
	out := &Relaxation{Value: Number(r.Value), HalfCycles: r.HalfCycles, Tolerance: Number(r.Tolerance), Stats: Stats(r.Stats)}
	for _, e := range r.Edges {
		out.Edges = append(out.Edges, Share{publicPair(e.Pair), e.X})
	}
	if err == nil {
		out.Duals = make([]Number, len(r.Duals))
	}
	for v, y := range r.Duals {
		out.Duals[v] = Number(y)
	}
	return out, err
}
