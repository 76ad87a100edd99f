package solve

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/solve/assign"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// proveRuled is prove for an instance with rules. A list loses its forbidden edges. For a
// matrix or points the rules filter the pricing, unless the duals outgrow one layer.
func (p *prover) proveRuled(ctx context.Context, in *instance.Instance, problem dual.Problem, proof *dual.Proof) error {
	err := errUnsuited
	if in.Points != nil || in.Matrix != nil {
		filter := in.Filter()
		if list := fewEntries(ctx, in, filter); list != nil {
			err = p.proveList(ctx, list, problem, proof)
			p.work = p.list.Stats()
			return err
		}
		// A number of pairs cannot be shared out among strata beforehand.
		switch strata := filter.Strata(); {
		case len(strata) < 2 || problem.Match == dual.Exactly:
		case in.Points != nil:
			err = p.proveApart(ctx, in, filter, strata, problem, proof, false)
		case in.Left > 0 && problem.Match != dual.Any && !in.Matrix.Absent:
			err = p.proveMatrixApart(ctx, in, filter, strata, problem, proof, false)
		}
		if errors.Is(err, errUnsuited) {
			_, err = p.proveFiltered(ctx, in, filter, problem, proof, false)
		}
	}
	if !errors.Is(err, errUnsuited) && !errors.Is(err, blossom.ErrOverflow) {
		return err
	}
	list, err := in.Allowed(ctx)
	if err != nil {
		return err
	}
	return p.prove(ctx, list, problem, proof)
}

// fewEntries lists the allowed entries of a matrix, if a limit leaves each row only a few.
// Otherwise it soon gives up, and returns nil.
func fewEntries(ctx context.Context, in *instance.Instance, filter *rules.Filter) *instance.Instance {
	const (
		perRow = 8  // about what pricing would take as candidates anyway
		share  = 32 // a row must be so many times as long, or reading it again costs little
		grace  = 16 // rows' worth of entries, by which the first rows may exceed the rest
	)
	m := in.Matrix
	if m == nil || in.Share != nil || in.Rules.Least == nil && in.Rules.Most == nil || m.Columns < share*perRow {
		return nil
	}
	list := &instance.Instance{N: in.N, Left: in.Left, Costs: decimal.Column{Exp: m.Exp}}
	low, high := filter.Floats()
	kept, found, seen := make([]float64, m.Columns), make([]int32, m.Columns), 0
	for u := range m.Rows {
		values, first := m.Row(u)
		vec.Blank(kept[:len(values)], values, values, low, high)
		within := vec.Below(found, kept[:len(values)], math.Inf(1))
		if seen += len(within); seen > perRow*(u+grace) || ctx.Err() != nil {
			return nil
		}
		for _, j := range within {
			if v := int32(first) + j; filter.Admits(int32(u), v) {
				list.U, list.V = append(list.U, int32(u)), append(list.V, v)
				list.Costs.Wide = append(list.Costs.Wide, m.Cost(u, int(v)))
			}
		}
	}
	return list
}

// proveFiltered is proveDense under a filter. If that makes the largest matching smaller, it
// returns the odd components that the proof's barrier leaves. A half is one of [halves].
func (p *prover) proveFiltered(ctx context.Context, in *instance.Instance, filter *rules.Filter, problem dual.Problem, proof *dual.Proof, isHalf bool) (odd [][]int32, err error) {
	f := price.NewFilter(filter, in)
	if f != nil {
		f.AnySize, f.Fills = problem.Match == dual.Maximum && in.Points != nil, isHalf
	}
	p.filter = f
	defer func() { p.filter = nil }()
	err = p.proveDense(ctx, in, problem, proof)
	switch {
	case f == nil || f.Size == nil || !f.Size.Short || err != nil && !errors.Is(err, price.ErrTooFew):
		return nil, err
	case err == nil:
	case problem.Match != dual.Maximum:
		*proof = dual.Proof{Problem: problem, Infeasible: true, Barrier: f.Size.Barrier}
		return nil, nil
	case in.Matrix != nil && in.Left > 0:
		err = p.proveMatrixApart(ctx, in, filter, halves(in, f.Size.Barrier), problem, proof, true)
	case in.Matrix != nil:
		proof.Problem = problem
		err = p.matchMatrix(ctx, in.Matrix, problem, proof)
	default:
		err = p.proveApart(ctx, in, filter, halves(in, f.Size.Barrier), problem, proof, true)
	}
	proof.Problem, proof.Barrier = problem, f.Size.Barrier
	return f.Size.Odd, err
}

// runAssign runs the engine for two sides. Under a filter, rows that cannot all be assigned
// give price.ErrTooFew, and that is settled before an auction, which would not end.
func (p *prover) runAssign(ctx context.Context, costs assign.Costs, sides price.Sides, names []int32, whole bool) error {
	e, f := &p.assign, p.filter
	e.BeforeAuction = nil
	if f == nil || f.Fills {
		return e.Solve(ctx, costs, whole)
	}
	e.BeforeAuction = func() error { return f.Fill(ctx, e, costs, sides, names) }
	err := e.Solve(ctx, costs, whole)
	if errors.Is(err, assign.ErrInfeasible) && f.Size == nil {
		return cmp.Or(e.BeforeAuction(), err)
	}
	return err
}
