package paper

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/solve"
)

// A Relaxation is what package dimer publishes under that name, and explains.
type Relaxation struct {
	Value, Tolerance decimal.Decimal
	Edges            []Share
	HalfCycles       [][]int
	Duals            []decimal.Decimal
	Stats            solve.Stats
}

// A Share is an edge with its x.
type Share struct {
	solve.Pair
	X float64
}

// Relax solves the relaxation, Eq. (3). If ctx ends the work, its error may come with
// the best bound so far as the Value.
func Relax(ctx context.Context, in *instance.Instance, opts Options) (*Relaxation, error) {
	s, err := newRounds(in, opts)
	if err != nil {
		return nil, err
	}
	lp, err := s.relax(ctx)
	switch {
	case err == nil:
		return s.relaxation(lp), nil
	case errors.Is(err, halflp.ErrInfeasible):
		return nil, refuteRelaxation(ctx, in)
	case ctx.Err() != nil && s.bound != nil:
		return &Relaxation{Value: s.number(s.bound), Stats: s.stats}, err
	}
	return nil, asLimit(err)
}

func (s *rounds) relax(ctx context.Context) (lp *halflp.LP, err error) {
	if in := s.in; in.Points != nil {
		if in.N == 1 || in.Left > 0 && 2*in.Left != in.N {
			return nil, halflp.ErrInfeasible
		}
	} else if s.engine.Messages {
		// Messages would leave it to shortest paths to say that there is no solution.
		_, mate, err := matchCover(ctx, in)
		if err != nil {
			return nil, err
		}
		if slices.Contains(mate, -1) {
			return nil, halflp.ErrInfeasible
		}
	}
	err = s.fitted(ctx, func(g *graph.Graph) (used []int32, err error) {
		var out bootstrap.Outcome
		lp, out, err = bootstrap.Relax(ctx, g, s.engine)
		s.record(out)
		return lp.Edge, err
	})
	return lp, err
}

func (s *rounds) relaxation(lp *halflp.LP) *Relaxation {
	n := s.in.N
	r := &Relaxation{Value: s.number(s.fit.Widen(lp.Value(), n)), Duals: make([]decimal.Decimal, n), Tolerance: s.tolerance(), Stats: s.stats}
	var y big.Int
	for u := range int32(n) {
		v := lp.Next[u]
		r.Duals[u] = s.number(s.fit.Widen(y.SetInt64(lp.Dual(u)), 1))
		if !lp.IsPaired(u) {
			r.Edges = append(r.Edges, Share{solve.NewPair(s.in, min(u, v), max(u, v), lp.Edge[u]), 0.5})
		} else if u < v {
			r.Edges = append(r.Edges, Share{solve.NewPair(s.in, u, v, lp.Edge[u]), 1})
		}
	}
	slices.SortFunc(r.Edges, func(a, b Share) int { return int(cmp.Or(a.U-b.U, a.V-b.V)) })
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
