package count

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dimer-go/dimer/internal/count/loops"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
)

const (
	maxLoopSteps = 4e9
	largestLoops = 10
)

// A Series is the loop series, with the edges of its largest terms numbered as in
// the model.
type Series struct {
	*loops.Series
	LogZBP, Sum, Rounding, LogZ float64
	Loops                       int64
	Complete                    bool
}

// Loops sums the loop series at γ = −1.
func (m *Model) Loops(ctx context.Context) (*Series, error) {
	opts := m.opts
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
	r.Series, err = plan.Sum(ctx, odds)
	if err != nil {
		return nil, tooManyLoops(err, opts)
	}
	for _, term := range r.Largest {
		for i, e := range term.Edges {
			term.Edges[i] = ids[e]
		}
	}
	r.total(accuracy)
	return r, nil
}

// core returns the parts as one graph, and the number in g of each of its edges.
func (m *Model) core() (*graph.Graph, []int32) {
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
	switch {
	case !errors.Is(err, fault.ErrLimit):
		return err
	case opts.MaxEdges == 0:
		return fmt.Errorf("%w; truncate it with --max-edges", err)
	}
	return fmt.Errorf("%w; lower --max-edges", err)
}

// total sums the sizes, given the relative accuracy of a term.
func (r *Series) total(accuracy float64) {
	r.Sum, r.Rounding, r.LogZ = 1, 10*accuracy*r.Magnitude, math.NaN()
	for _, size := range r.BySize {
		r.Loops, r.Sum = r.Loops+size.Loops, r.Sum+size.Sum
	}
	if r.Sum > r.Rounding {
		r.LogZ = r.LogZBP + math.Log(r.Sum)
	}
}
