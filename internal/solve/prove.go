package solve

import (
	"context"
	"errors"
	"math"
	"math/bits"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/solve/assign"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// A prover picks the engine that suits an instance, and keeps the memory of them all.
type prover struct {
	threads  int
	list     price.List // holds the blossom engine
	assign   assign.Engine
	table    price.Table
	polisher polisher
	filter   *price.Filter // of the matrix or the points at hand
	work     blossom.Stats // on the instance itself, and not on polishing

	edges  graph.Graph
	y      []int64
	prices []float64
}

func (p *prover) configure(opts Options) {
	p.threads = opts.Threads
	p.list.Threads, p.list.Progress = opts.Threads, opts.Progress
	p.assign.Threads, p.assign.Progress = opts.Threads, opts.Progress
}

// prove writes a proof for a problem on an instance of any kind. It lasts until the next call.
func (p *prover) prove(ctx context.Context, in *instance.Instance, problem dual.Problem, proof *dual.Proof) error {
	p.work, p.list.Left = blossom.Stats{}, 0
	if in.Rules != nil {
		return p.proveRuled(ctx, in, problem, proof)
	}
	err := p.proveDense(ctx, in, problem, proof)
	if errors.Is(err, errUnsuited) && price.HasGaps(in) && in.Share == nil {
		// Its rows may be more than can be assigned, as under rules.
		if _, err = p.proveFiltered(ctx, in, in.Filter(), problem, proof, false); errors.Is(err, blossom.ErrOverflow) {
			err = errUnsuited
		}
	}
	if !errors.Is(err, errUnsuited) {
		return err
	}
	if err := ctx.Err(); err != nil { // before a matrix is listed for nothing
		return err
	}
	err = p.proveList(ctx, in.Listed(), problem, proof)
	p.work = p.list.Stats()
	return err
}

// proveDense solves what has most of its pairs, without listing them.
func (p *prover) proveDense(ctx context.Context, in *instance.Instance, problem dual.Problem, proof *dual.Proof) error {
	inner, barrier, feasible := price.BySize(in.N, in.Left, problem)
	fillsSide := in.Left > 0 && feasible && (inner.Match == dual.Perfect || inner.Match == dual.Exactly && inner.Pairs == min(in.Left, in.N-in.Left))
	m := in.Matrix
	if m == nil && in.Points == nil {
		dense := fillsSide && in.Share == nil
		if dense {
			m, dense = asMatrix(in, problem.Maximize)
		}
		if !dense {
			return errUnsuited
		}
	}
	if !feasible {
		*proof = dual.Proof{Problem: problem, Infeasible: true, Barrier: barrier}
		return nil
	}
	proof.Problem, proof.Infeasible = inner, false
	if inner.Match == dual.Exactly && (fillsSide || inner.Pairs == in.N/2) { // no more pairs can be had
		proof.Problem = dual.Problem{Match: dual.Maximum, Maximize: inner.Maximize}
	}
	err := errUnsuited
	switch {
	case fillsSide && m != nil:
		err = p.assignMatrix(ctx, m, proof)
	case fillsSide:
		err = p.assignPoints(ctx, in, proof)
	case m != nil:
		err = p.matchMatrix(ctx, m, inner, proof)
	}
	if in.Points != nil && errors.Is(err, errUnsuited) {
		err = p.matchPoints(ctx, in, inner, proof)
	}
	proof.Problem, proof.Barrier = problem, barrier
	return err
}

// matchPoints solves any problem on a point set, by blossoms and pricing.
func (p *prover) matchPoints(ctx context.Context, in *instance.Instance, problem dual.Problem, proof *dual.Proof) (err error) {
	e := &p.list.Engine
	if p.table.SetPointsIfSuited(in.Points, in.Left, problem.Maximize, p.threads, p.filter) {
		err = p.table.Solve(ctx, e, problem)
	} else {
		err = price.Points(ctx, e, in.Points, in.Left, problem, p.filter)
	}
	p.work = e.Stats()
	if err == nil {
		e.Proof(proof)
	}
	return err
}

// matchMatrix solves any problem on a matrix, by blossoms and pricing.
func (p *prover) matchMatrix(ctx context.Context, m *matrix.Matrix, problem dual.Problem, proof *dual.Proof) error {
	t, size := &p.table, max(-m.Low, m.High)
	t.SetMatrix(m, problem.Maximize, p.threads)
	t.Restrict(p.filter)
	if m.Short {
		t.Round(math.Pow10(-m.Exp), exactFloats)
		return p.matchTable(ctx, problem, proof)
	}
	if isExtreme(m) {
		return errUnsuited
	}
	// Costs are rounded to 50 bits. Huge ones, such as stand for forbidden pairs, would
	// leave the others none, so they are cut down unless the matching needs them.
	const costBits, headroom = 50, 1 << 10
	typical, err := t.Typical(ctx)
	if err != nil {
		return err
	}
	polished := proof.Problem
	for _, size := range []float64{min(size, max(typical, m.Finest)*headroom), size} {
		shift := shiftFor(size, m.Exp, costBits) + 1
		scale := perUnit(shift, m.Exp)
		t.Round(scale, 1<<costBits)
		if err := p.matchTable(ctx, problem, proof); err != nil {
			return err
		}
		proof.Problem = polished
		if done, err := p.finishOnPlateau(ctx, m, proof); done || err != nil {
			return err
		}
		proof.Layers[0].Shift += shift
		if fits, err := m.Ranks.All(ctx, !exceeds(m, proof.Mate, (1<<costBits)/scale)); err != nil {
			return err
		} else if fits {
			break
		}
	}
	const blur = 8 // halves of a unit: the rounding, and the errors in scale and of the decimal
	return p.polish(ctx, m, roughProof{proof, blur, func(loose *wide.Forest, _, bar int64, to *residue) error {
		edges, err := t.Near(ctx, loose, bar)
		for _, e := range edges {
			to.offer(pair{e.U, e.V})
		}
		return err
	}})
}

// exceeds reports whether the cost of a pair that m holds is greater in size than limit.
func exceeds(m *matrix.Matrix, mate []int32, limit float64) bool {
	for u, v := range mate {
		if u < int(v) && m.Holds(u, int(v)) && math.Abs(m.At(u, int(v))) > limit {
			return true
		}
	}
	return false
}

func (p *prover) matchTable(ctx context.Context, problem dual.Problem, proof *dual.Proof) error {
	e := &p.list.Engine
	err := p.table.Solve(ctx, e, problem)
	p.work = e.Stats()
	if errors.Is(err, blossom.ErrOverflow) || err == nil && !e.Feasible() {
		return errUnsuited // a barrier among the candidates says nothing about the matrix
	}
	if err == nil {
		e.Proof(proof)
	}
	return err
}

// proveList solves a list of edges, with costs of any size.
func (p *prover) proveList(ctx context.Context, in *instance.Instance, problem dual.Problem, proof *dual.Proof) error {
	p.list.Left = in.Left
	engine := func(g graph.Graph) (dual.Proof, error) {
		p.edges = g
		if in.Share != nil {
			err := price.NewShare(&p.edges, in.Share, p.threads).Solve(ctx, &p.list.Engine, problem, proof)
			return *proof, err
		}
		err := p.list.Solve(ctx, &p.edges, problem)
		if err == nil {
			p.list.Proof(proof)
		}
		return *proof, err
	}
	// Duals seldom exceed a few costs.
	whole, err := wide.Solve(ctx, in, problem, blossom.CostBits-4, engine)
	if errors.Is(err, blossom.ErrOverflow) {
		// Leave room for a dual that adds up the costs along a path through all vertices.
		whole, err = wide.Solve(ctx, in, problem, blossom.CostBits-max(4, bits.Len(uint(in.N))), engine)
	}
	*proof = whole
	return err
}
