// Package loops sums the loop series, Eqs. (15) and (19) of Chertkov, Gelfand
// and Shin: Z = Z_BP (1 + Σ r_C), with
//
//	r_C = Π_vertices (1 − q) · Π_edges β/(1−β).
//
// The sum is over generalised loops: edge sets C, connected or not, in which
// every touched vertex has degree q ≥ 2. They are grown edge by edge, always from
// a loose end if there is one, so few of the sets visited are not loops.
package loops

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// Options tune [NewPlan].
type Options struct {
	// MaxEdges is the size of the largest loops taken.
	MaxEdges int
	// Girth is a lower bound on the length of a cycle.
	Girth int
	// Keep is how many of the largest terms to return.
	Keep int
	// MaxSteps bounds the predicted work.
	MaxSteps float64
	// Progress, if set, is told the steps done and predicted.
	Progress func(done, total int64)
}

// A Series is the sum of r_C over the loops up to some size.
type Series struct {
	BySize    []Size  // indexed by the number of edges
	Largest   []Term  // by |r_C|, descending
	Magnitude float64 // Σ |r_C|
}

// A Size is the share of the loops with one number of edges.
type Size struct {
	Loops int64
	Sum   float64
	lost  float64 // by rounding, for Kahan's summation
}

// A Term is one generalised loop.
type Term struct {
	Edges []int32 // ascending
	Value float64
}

// tooLong refuses a series, given a rough figure for its steps as a power of ten.
func tooLong(logSteps float64) error {
	return fault.Limit("the loop series would take about 1e%.0f steps or more", math.Floor(logSteps))
}

// A Plan is a search that is predicted to end.
type Plan struct {
	walk     *walk
	logSteps float64
}

// NewPlan predicts the work on a simple graph, in a time linear in its size. Its
// error, like that of Sum, matches fault.ErrLimit or is that of ctx.
func NewPlan(ctx context.Context, g *graph.Graph, opt Options) (*Plan, error) {
	opt.MaxEdges = min(opt.MaxEdges, len(g.U))
	w := newWalk(g, opt)
	logSteps, err := w.predict(ctx)
	if err != nil {
		return nil, err
	}
	if logSteps > math.Log10(opt.MaxSteps) {
		return nil, tooLong(logSteps)
	}
	return &Plan{w, logSteps}, nil
}

// Sum adds up the series, given β/(1−β) for each edge.
func (p *Plan) Sum(ctx context.Context, odds []float64) (*Series, error) {
	w, opt := p.walk, p.walk.opt
	w.odds = odds
	s := new(Series)
	w.found = func(value float64) { s.add(w.edges, value, opt.Keep) }
	w.tick = func(steps int64) {
		if opt.Progress != nil {
			opt.Progress(steps, max(steps, int64(math.Pow(10, p.logSteps))))
		}
	}
	const leeway = 4 // for a prediction that was too low
	if !w.run(ctx, int64(leeway*opt.MaxSteps)) {
		return nil, cmp.Or(ctx.Err(), tooLong(math.Log10(leeway*opt.MaxSteps)))
	}
	return s, nil
}

func (s *Series) add(edges []int32, value float64, keep int) {
	for len(s.BySize) <= len(edges) {
		s.BySize = append(s.BySize, Size{})
	}
	size := &s.BySize[len(edges)]
	term := value + size.lost
	sum := size.Sum + term
	size.Loops, size.Sum, size.lost = size.Loops+1, sum, term-(sum-size.Sum)
	s.Magnitude += math.Abs(value)

	rank := len(s.Largest)
	for rank > 0 && math.Abs(value) > math.Abs(s.Largest[rank-1].Value)*(1+1e-12) {
		rank--
	}
	if rank < keep {
		s.Largest = slices.Insert(s.Largest, rank, Term{slices.Sorted(slices.Values(edges)), value})
		s.Largest = s.Largest[:min(keep, len(s.Largest))]
	}
}

// predict returns the steps of the whole walk, as a power of ten. It walks a
// thinned tree, in which each branch is taken with probability p, lowering p until
// such a walk is short. A step at depth d then stands for p^−d steps.
func (w *walk) predict(ctx context.Context) (float64, error) {
	least := 0.0
	if w.opt.MaxEdges == len(w.g.U) {
		least = w.logLoops()
	}
	defer func() { w.thin = nil }()
	for p := 1.0; least <= math.Log10(w.opt.MaxSteps); p *= 0.85 {
		w.thin = &thinning{p: p, rng: rand.New(rand.NewPCG(1, 1))}
		finished := w.run(ctx, 1<<20+4*int64(len(w.g.U)))
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		least = max(least, math.Log10(min(w.thin.steps, math.MaxFloat64)))
		if finished {
			break
		}
	}
	return least, nil
}

// logLoops estimates the number of all loops, as a power of ten. The even
// subgraphs are loops, and a random edge set leaves a vertex of degree d with a
// loose end with probability d/2^d.
func (w *walk) logLoops() float64 {
	bits := float64(len(w.g.U))
	for _, d := range w.adj.Degrees() {
		bits += math.Log2(1 - math.Ldexp(float64(d), -int(d)))
	}
	return max(bits, float64(len(w.seeds))) * math.Log10(2)
}
