package dimer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/solve/blossom"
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

var errNoRelaxation = fmt.Errorf("%w: not even a fractional one covers every vertex", ErrInfeasible)

// Relax solves the linear relaxation of the perfect matching problem on g, by the
// algorithm that opts.LP names, and checks the solution against its duals. It
// ignores opts.Method, and opts.Match must be Perfect. A point set may have up to
// 40,000 points.
//
// If there is no solution, and so no perfect matching either, the error matches
// [ErrInfeasible]. If ctx ends the work, the error may come with a Relaxation that
// has only Stats and a Value, which is the best bound so far.
func Relax(ctx context.Context, g *Graph, opts Options) (*Relaxation, error) {
	if err := errors.Join(g.Err(), opts.check()); err != nil {
		return nil, err
	}
	s, err := newRounds(g, opts, opts.LP == Messages)
	if err != nil {
		return nil, err
	}
	lp, err := s.relax(ctx)
	switch {
	case err == nil:
		return s.relaxation(lp), nil
	case ctx.Err() != nil && s.bound != nil:
		return &Relaxation{Value: s.number(s.bound), Stats: s.stats}, err
	}
	return nil, asLimit(err)
}

func (s *rounds) relax(ctx context.Context) (lp *halflp.LP, err error) {
	solve := func(g *graph.Graph) ([]int32, error) {
		var out bootstrap.Outcome
		var err error
		lp, out, err = bootstrap.Relax(ctx, g, s.engine)
		if s.count(out.Stats); s.in.Points == nil {
			s.raise(out.Bound)
		}
		return lp.Edge, err
	}
	if s.in.Points != nil {
		if err = coverable(ctx, s.points().Skeleton()); err == nil {
			err = s.price(ctx, func(g *graph.Graph) (dual.Layer, error) {
				_, err := solve(g)
				return lp.Duals(), err
			})
		}
		return lp, err
	}
	// Shortest paths notice soon enough that there is no solution; messages do not.
	structure := &graph.Graph{N: s.in.N, U: s.in.U, V: s.in.V}
	if s.engine.Messages {
		if err := coverable(ctx, structure); err != nil {
			return nil, err
		}
	}
	if err = s.fitted(solve); errors.Is(err, halflp.ErrInfeasible) {
		err = errNoRelaxation
	}
	return lp, err
}

// coverable returns nil if g has a fractional perfect matching, which is when its
// bipartite double cover has a perfect one.
func coverable(ctx context.Context, g *graph.Graph) error {
	cover, n := &graph.Graph{N: 2 * g.N}, int32(g.N)
	for e, u := range g.U {
		if v := g.V[e]; u != v {
			cover.U, cover.V = append(cover.U, u, v), append(cover.V, v+n, u+n)
		}
	}
	mate, _, err := blossom.Cardinality(ctx, cover)
	if err == nil && slices.Contains(mate, -1) {
		return errNoRelaxation
	}
	return err
}

func (s *rounds) relaxation(lp *halflp.LP) *Relaxation {
	n := s.in.N
	r := &Relaxation{Value: s.number(s.fit.Widen(lp.Value(), n)), Duals: make([]Number, n), Tolerance: s.tolerance(), Stats: s.stats}
	var y big.Int
	for u, v := range lp.Next {
		r.Duals[u] = s.number(s.fit.Widen(y.SetInt64(lp.Dual(int32(u))), 1))
		if !lp.IsPaired(int32(u)) {
			r.Edges = append(r.Edges, Share{s.pair(min(u, int(v)), max(u, int(v)), lp.Edge[u]), 0.5})
		} else if u < int(v) {
			r.Edges = append(r.Edges, Share{s.pair(u, int(v), lp.Edge[u]), 1})
		}
	}
	slices.SortFunc(r.Edges, func(a, b Share) int { return cmp.Or(a.U-b.U, a.V-b.V) })
	listed := make([]bool, n)
	for u := range int32(n) {
		var cycle []int
		for v := u; !listed[v] && !lp.IsPaired(v); v = lp.Next[v] {
			cycle, listed[v] = append(cycle, int(v)), true
		}
		if cycle != nil {
			r.HalfCycles = append(r.HalfCycles, cycle)
		}
	}
	return r
}
