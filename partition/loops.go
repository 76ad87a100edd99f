package partition

import (
	"context"
	"errors"
	"math"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/count/loops"
	"github.com/dimer-go/dimer/internal/model/graph"
)

const (
	maxLoopSteps = 4e9
	largestLoops = 10
)

// A Series is the loop series Z = Z_BP·(1 + Σ r_C), or its first terms. The sum is
// over generalised loops: sets C of edges that touch no vertex exactly once. Forced
// and useless edges are in none.
type Series struct {
	LogZBP float64
	// Loops counts the terms, and Complete says that none was left out.
	Loops    int64
	Complete bool
	// Sum is 1 + Σ r_C. Terms differ in sign, and Rounding estimates the error that
	// this leaves in it.
	Sum, Rounding float64
	// LogZ is LogZBP + log Sum. It is NaN unless Sum exceeds Rounding.
	LogZ float64
	// BySize has the sizes that occur, ascending.
	BySize []LoopSize
	// Largest has the ten terms of greatest magnitude, descending.
	Largest []Loop
}

// A LoopSize is the share of the loops with one number of edges.
type LoopSize struct {
	Edges int
	Loops int64
	Sum   float64
}

// A Loop is one generalised loop and its term r_C.
type Loop struct {
	Pairs []Pair
	Term  float64
}

// Loops sums the loop series of g at the minimum of the Bethe free energy, γ = −1.
// A series that is too long is refused at once, with an error that matches
// [dimer.ErrLimit]; Options.MaxEdges shortens it. Other errors match [ErrFrozen], or
// [dimer.ErrInfeasible] if there is no perfect matching.
func Loops(ctx context.Context, g *dimer.Graph, opts Options) (*Series, error) {
	if opts.gamma() != -1 {
		return nil, invalid("the loop series is for gamma -1")
	}
	m, err := newFeasibleModel(ctx, g, opts)
	if err != nil {
		return nil, err
	}
	core, ids := m.core()
	search := loops.Options{MaxEdges: len(ids), Girth: 4, Keep: largestLoops, MaxSteps: maxLoopSteps, Progress: opts.Progress}
	if opts.MaxEdges > 0 {
		search.MaxEdges = min(opts.MaxEdges, len(ids))
	}
	for _, p := range m.parts {
		if p.Side == nil {
			search.Girth = 3
		}
	}
	plan, err := loops.NewPlan(ctx, core, search)
	if err != nil {
		return nil, tooManyLoops(err, opts)
	}
	r := &Series{LogZBP: m.logForced(), Complete: search.MaxEdges == len(ids)}
	var odds []float64
	accuracy := 1e-15 // of a term
	err = m.eachPart(ctx, func(p *part) error {
		s, err := p.interior(ctx, -1, "the loop series is singular; raise the temperature, or use the bootstrap identity at gamma 0")
		if err != nil {
			return err
		}
		r.LogZBP, accuracy = r.LogZBP+s.LogZ+p.shift, max(accuracy, s.Residual)
		for e, belief := range s.Belief {
			odds = append(odds, belief/math.Exp(s.Vacancy[e]))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	series, err := plan.Sum(ctx, odds)
	if err != nil {
		return nil, tooManyLoops(err, opts)
	}
	r.fill(series, accuracy, func(e int32) Pair { return m.pair(ids[e]) })
	return r, nil
}

// core returns the parts as one graph, and the number in g of each of its edges.
func (m *model) core() (*graph.Graph, []int32) {
	core := &graph.Graph{N: m.g.N}
	var ids []int32
	for _, p := range m.parts {
		for _, e := range p.Edge {
			core.U, core.V, ids = append(core.U, m.g.U[e]), append(core.V, m.g.V[e]), append(ids, e)
		}
	}
	return core, ids
}

func tooManyLoops(err error, opts Options) error {
	switch _, ok := errors.AsType[*loops.LimitError](err); {
	case !ok:
		return err
	case opts.MaxEdges == 0:
		return beyond("%v; truncate it with --max-edges", err)
	}
	return beyond("%v; lower --max-edges", err)
}

func (r *Series) fill(series *loops.Series, accuracy float64, pair func(e int32) Pair) {
	r.Sum, r.Rounding, r.LogZ = 1, 10*accuracy*series.Magnitude, math.NaN()
	for edges, size := range series.BySize {
		if size.Loops > 0 {
			r.BySize = append(r.BySize, LoopSize{edges, size.Loops, size.Sum})
			r.Loops, r.Sum = r.Loops+size.Loops, r.Sum+size.Sum
		}
	}
	if r.Sum > r.Rounding {
		r.LogZ = r.LogZBP + math.Log(r.Sum)
	}
	for _, term := range series.Largest {
		loop := Loop{Term: term.Value}
		for _, e := range term.Edges {
			loop.Pairs = append(loop.Pairs, pair(e))
		}
		r.Largest = append(r.Largest, loop)
	}
}
