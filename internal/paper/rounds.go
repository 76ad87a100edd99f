package paper

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/solve"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// Options tune [Relax], [Bootstrap] and [BP].
type Options struct {
	solve.Options
	Messages bool // solve the relaxations by message passing, as BP always does
	Seed     uint64
	// Trace, if set, is told of each round, and of the energy so far as the user counts it.
	Trace func(r bootstrap.Round, energy decimal.Decimal)
}

// rounds carries one call of Relax, Bootstrap or BP between the user's costs and
// the narrow integers, always minimised, that the engine takes.
type rounds struct {
	in     *instance.Instance
	opts   Options
	engine bootstrap.Options
	fit    bootstrap.Fit // of the costs now being solved
	stats  solve.Stats
	bound  *big.Int // the best so far, in halves of a unit; nil if none
	// refining is set once the engine works on what earlier passes left of the costs.
	refining bool
}

func newRounds(in *instance.Instance, opts Options) (*rounds, error) {
	if opts.Match != dual.Perfect {
		return nil, fault.Invalid("the relaxation and the methods built on it cover every vertex; the exact method finds other matchings")
	}
	s := &rounds{in: in, opts: opts, fit: bootstrap.Unchanged(nil)}
	threads := min(par.Threads(opts.Threads), par.Threads(0)) // the messages keep memory for each
	s.engine = bootstrap.Options{Messages: opts.Messages, Seed: opts.Seed, Threads: threads, Progress: opts.Progress}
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
	r.Number += s.stats.LPs
	s.opts.Trace(r, s.number(value))
}

// record takes in the counts and the bound of a run of the engine.
func (s *rounds) record(out bootstrap.Outcome) {
	s.stats.LPs += out.Stats.LPs
	s.stats.Contractions += out.Stats.Contractions
	s.stats.Expansions += out.Stats.Expansions
	s.stats.Sweeps += out.Stats.Sweeps
	s.stats.Fallbacks += out.Stats.Fallbacks
	if s.refining || out.Bound == nil {
		return
	}
	if bound := s.fit.Widen(out.Bound, s.in.N); s.bound == nil || bound.Cmp(s.bound) > 0 {
		s.bound = bound
	}
}

// number returns a count of half units in the user's scale and sign.
func (s *rounds) number(halves *big.Int) decimal.Decimal {
	var d decimal.Decimal
	if halves.BitLen() < 60 { // five times it fits 64 bits
		d = decimal.New(5*halves.Int64(), s.in.Exp()-1)
	} else {
		d = decimal.FromBinary(halves, -1, s.in.Exp())
	}
	if s.opts.Maximize {
		d = d.Neg()
	}
	return d
}

// tolerance returns what the rounding of costs can add up to over a solution.
func (s *rounds) tolerance() decimal.Decimal {
	if !s.fit.Rounded && (s.in.Points == nil || !s.in.Points.Rounds()) {
		return decimal.Decimal{}
	}
	return decimal.FromBinary(new(big.Int).Mul(s.fit.Step, big.NewInt(int64(s.in.N))), -1, s.in.Exp())
}

// fitted calls run, which returns the edges that it used, on the most faithful
// narrow costs that work, or on the first candidates of a point set.
func (s *rounds) fitted(ctx context.Context, run func(*graph.Graph) ([]int32, error)) (err error) {
	if s.in.Points != nil {
		points, g, err := price.Candidates(ctx, s.in.Points, s.in.Left, s.opts.Maximize, s.opts.Threads)
		if err == nil {
			s.engine.Points = points
			_, err = run(g)
		}
		return err
	}
	// The second width leaves room for duals that add up along a path.
	for _, width := range []int{halflp.MaxBits, 50 - bits.Len(uint(s.in.N))} {
		for _, fit := range s.fits(width) {
			s.fit = fit
			var used []int32
			used, err = run(&graph.Graph{N: s.in.N, U: s.in.U, V: s.in.V, Cost: s.fit.Cost})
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
	costs := wide.Costs(s.in, s.opts.Maximize)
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

// asLimit marks the errors that come of too many digits.
func asLimit(err error) error {
	if errors.Is(err, halflp.ErrRange) || errors.Is(err, wide.ErrNoProgress) {
		return fmt.Errorf("%w: %w", fault.ErrLimit, err)
	}
	return err
}
