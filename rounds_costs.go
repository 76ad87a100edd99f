package dimer

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"runtime"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

const (
	// maxStoredPoints limits Bootstrap, whose every round depends on every pair.
	maxStoredPoints = 4000
	// maxPricedPoints limits Relax and BP, which read every pair a few times.
	maxPricedPoints = 40_000
)

// rounds carries one call of Relax, Bootstrap or BP between the user's costs and
// the narrow integers, always minimised, that the engine takes.
type rounds struct {
	graph  *Graph
	in     *instance.Instance
	opts   Options
	engine bootstrap.Options
	fit    bootstrap.Fit // of the costs now being solved
	stats  Stats
	bound  *big.Int // the best so far, in halves of a unit; nil if none
	// refining is set once the engine works on what earlier passes left of the costs.
	refining bool
}

func newRounds(g *Graph, opts Options, messages bool) (*rounds, error) {
	if opts.Match != Perfect {
		return nil, invalid("the relaxation and the methods built on it cover every vertex; the exact method finds other matchings")
	}
	s := &rounds{graph: g, in: g.data(), opts: opts, fit: bootstrap.Unchanged(nil)}
	s.engine = bootstrap.Options{Messages: messages, Seed: opts.Seed, Threads: runtime.GOMAXPROCS(0), Progress: opts.Progress}
	if opts.Threads > 0 {
		s.engine.Threads = min(s.engine.Threads, opts.Threads)
	}
	if opts.Trace != nil {
		s.engine.Trace = s.trace
	}
	return s, nil
}

func (s *rounds) trace(r bootstrap.Round) {
	value := s.bound
	if !s.refining {
		value = s.fit.Widen(r.Energy, s.in.N)
	}
	s.opts.Trace(Round{
		Number: s.stats.LPs + r.Number, Vertices: r.Nodes, Edges: r.Edges, Value: s.number(value),
		Contractions: r.Contractions, Expansions: r.Expansions, Sweeps: r.Sweeps, Fallback: r.Fallback,
	})
}

func (s *rounds) count(work bootstrap.Stats) {
	s.stats.LPs += work.LPs
	s.stats.Contractions += work.Contractions
	s.stats.Expansions += work.Expansions
	s.stats.Sweeps += work.Sweeps
	s.stats.Fallbacks += work.Fallbacks
}

// raise takes in a bound from the engine.
func (s *rounds) raise(narrow *big.Int) {
	if bound := s.fit.Widen(narrow, s.in.N); s.bound == nil || bound.Cmp(s.bound) > 0 {
		s.bound = bound
	}
}

// number returns a count of half units in the user's scale and sign.
func (s *rounds) number(halves *big.Int) Number {
	var d decimal.Decimal
	if halves.BitLen() < 60 {
		d = decimal.New(5*halves.Int64(), s.in.Exp()-1)
	} else {
		d = decimal.FromBinary(halves, -1, s.in.Exp())
	}
	if s.opts.Maximize {
		d = d.Neg()
	}
	return Number(d)
}

// tolerance returns what the rounding of costs can add up to over a solution.
func (s *rounds) tolerance() Number {
	if !s.fit.Rounded && (s.in.Points == nil || !s.in.Points.Rounds()) {
		return Number{}
	}
	return Number(decimal.FromBinary(new(big.Int).Mul(s.fit.Step, big.NewInt(int64(s.in.N))), -1, s.in.Exp()))
}

func (s *rounds) pair(u, v int, edge int32) Pair {
	if s.in.Points != nil {
		return Pair{U: u, V: v, Edge: -1, Cost: Number(decimal.New(s.in.Points.Cost(u, v), s.in.Exp()))}
	}
	return Pair{U: u, V: v, Edge: int(edge), Cost: Number(s.in.Costs.At(int(edge)))}
}

// wideCosts returns the costs to minimise, in units, with 0 for self-loops.
func (s *rounds) wideCosts() []big.Int {
	costs := make([]big.Int, len(s.in.U))
	for e := range costs {
		if s.in.U[e] != s.in.V[e] {
			if c := s.in.Costs.At(e).BigUnits(&costs[e], s.in.Exp()); s.opts.Maximize {
				c.Neg(c)
			}
		}
	}
	return costs
}

// fitted calls solve, which returns the edges that it used, on the most faithful
// narrow costs that work.
func (s *rounds) fitted(solve func(*graph.Graph) ([]int32, error)) (err error) {
	// The second width leaves room for duals that add up along a path.
	for _, width := range []int{halflp.MaxBits, 50 - bits.Len(uint(s.in.N))} {
		for _, s.fit = range s.fits(width) {
			var used []int32
			used, err = solve(&graph.Graph{N: s.in.N, U: s.in.U, V: s.in.V, Cost: s.fit.Cost})
			if err != nil || !s.fit.UsesCap(used) {
				break
			}
		}
		if !errors.Is(err, halflp.ErrRange) {
			break
		}
	}
	return err
}

func (s *rounds) fits(width int) []bootstrap.Fit {
	if g, ok := wide.Narrow(s.in, s.opts.Maximize, width); ok {
		return []bootstrap.Fit{bootstrap.Unchanged(g.Cost)}
	}
	costs := s.wideCosts()
	// A self-loop borrows the cost of an edge, so as not to spoil the common divisor.
	for e := range costs {
		if s.in.U[e] != s.in.V[e] {
			for loop := range costs {
				if s.in.U[loop] == s.in.V[loop] {
					costs[loop].Set(&costs[e])
				}
			}
			break
		}
	}
	return bootstrap.Fits(costs, width)
}

func (s *rounds) points() bootstrap.PointSet {
	return bootstrap.PointSet{Points: s.in.Points, Left: s.in.Left, Negate: s.opts.Maximize}
}

// price solves a point set that has a solution, on candidate edges.
func (s *rounds) price(ctx context.Context, solve func(*graph.Graph) (dual.Layer, error)) (err error) {
	if s.in.N > maxPricedPoints {
		return fmt.Errorf("%w: the relaxation takes at most %d points, not %d; the exact method takes more", ErrLimit, maxPricedPoints, s.in.N)
	}
	s.bound, err = s.points().Price(ctx, s.engine.Threads, solve)
	return err
}

// asLimit marks the errors that come of too many digits.
func asLimit(err error) error {
	if errors.Is(err, halflp.ErrRange) || errors.Is(err, wide.ErrNoProgress) {
		return fmt.Errorf("%w: %w", ErrLimit, err)
	}
	return err
}
