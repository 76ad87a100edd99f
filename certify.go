package dimer

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A certifier turns proofs into results, and nothing else calls a result Optimal
// or Infeasible. Each result takes the memory of the one before.
type certifier struct {
	checker     check.Checker
	ledger      check.Ledger
	result      Result
	certificate Certificate
	bound       Number
	kept        []Pair // the ledger's pairs, safe from a caller who reorders a result's
}

// certify checks a solver's proof and returns the result that it establishes.
// A proof of infeasibility gives both a result and ErrInfeasible; a proof that
// fails gives no result and ErrRejected. The result keeps the proof's slices.
func certify(ctx context.Context, g *Graph, proof dual.Proof, threads int) (*Result, error) {
	c := new(certifier)
	r, err := c.certify(ctx, g.data(), proof, threads)
	c.checker = check.Checker{} // the result must not keep its memory alive
	return r, err
}

func (c *certifier) certify(ctx context.Context, in *instance.Instance, proof dual.Proof, threads int) (*Result, error) {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	c.certificate = Certificate{proof: proof}
	report, err := c.checker.Check(ctx, in, &c.certificate.proof, threads)
	if flaw, ok := errors.AsType[check.Flaw](err); ok {
		return nil, rejected("%s", flaw)
	} else if err != nil {
		return nil, err
	}
	if proof.Infeasible {
		w := &Witness{OddComponents: report.OddComponents}
		for _, v := range proof.Barrier {
			w.Remove = append(w.Remove, int(v))
		}
		slices.Sort(w.Remove)
		c.result = Result{Status: Infeasible, Witness: w, Certificate: &c.certificate}
		return &c.result, ErrInfeasible
	}
	pairs, unmatched := slices.Grow(c.result.Pairs[:0], in.N/2), c.result.Unmatched[:0]
	for u, v := range proof.Mate {
		switch {
		case v < 0:
			unmatched = append(unmatched, u)
		case int(v) < u:
		case in.Points != nil:
			pairs = append(pairs, Pair{U: u, V: int(v), Edge: -1, Cost: Number(decimal.New(in.Points.Cost(u, int(v)), in.Exp()))})
		default:
			e := int(report.Edges[len(pairs)])
			pairs = append(pairs, Pair{U: u, V: int(v), Edge: e, Cost: Number(in.Costs.At(e))})
		}
	}
	r := c.optimal(pairs, report.Cost)
	r.Unmatched = unmatched
	if in.Points != nil && in.Points.Rounds() {
		rivals := len(pairs) // the most pairs of any matching that competes
		if proof.Problem.Match == dual.Any {
			rivals = in.N / 2
		}
		r.Tolerance = Number(decimal.New(int64(rivals), in.Exp()))
	}
	return r, nil
}

// openLedger prepares amend after certify has succeeded, and reports whether it could.
func (c *certifier) openLedger(in *instance.Instance) bool {
	c.kept = append(c.kept[:0], c.result.Pairs...)
	return c.ledger.Open(in, &c.checker)
}

// amend is certify for a proof of the part of the graph that differs from the
// ledger's, given the edges that have changed.
func (c *certifier) amend(ctx context.Context, in *instance.Instance, part []int32, proof *dual.Proof, changed []int32) (*Result, error) {
	report, err := c.ledger.Amend(ctx, in, part, proof, changed)
	if err != nil {
		return nil, err
	}
	// Merge the part's pairs into the rest. Both are in the order of their lower ends.
	old, merged, edges := c.kept, c.result.Pairs[:0], report.Edges
	for i, u := range part {
		run := 0
		for run < len(old) && old[run].U < int(u) {
			run++
		}
		merged, old = append(merged, old[:run]...), old[run:]
		if len(old) > 0 && old[0].U == int(u) {
			old = old[1:]
		}
		if mate := proof.Mate[i]; int(mate) > i {
			e := int(edges[0])
			merged, edges = append(merged, Pair{U: int(u), V: int(part[mate]), Edge: e, Cost: Number(in.Costs.At(e))}), edges[1:]
		}
	}
	merged = append(merged, old...)
	c.kept = append(c.kept[:0], merged...)
	c.certificate = Certificate{proof: dual.Proof{Problem: proof.Problem}, ledger: &c.ledger}
	return c.optimal(merged, report.Cost), nil
}

func (c *certifier) optimal(pairs []Pair, cost decimal.Decimal) *Result {
	c.bound, c.certificate.cost = Number(cost), Number(cost)
	c.result = Result{Status: Optimal, Pairs: pairs, Cost: c.bound, Bound: &c.bound, Certificate: &c.certificate}
	return &c.result
}
