package solve

import (
	"context"
	"errors"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/check/certificate"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// The statuses that claim a proof. They are unexported so that no other package can
// give them to a result.
const (
	optimal    Status = "optimal"
	infeasible Status = "infeasible"
)

// A certifier turns proofs into results, and nothing else calls a result optimal
// or infeasible. Each result takes the memory of the one before.
type certifier struct {
	checker     check.Checker
	ledger      check.Ledger
	result      Result
	certificate certificate.Certificate
	spare       []Pair // amend merges into it
}

// Certify checks a solver's proof and returns the result that it establishes.
// A proof of infeasibility gives both a result and fault.ErrInfeasible; a proof that
// fails gives no result and fault.ErrRejected. The result keeps the proof's slices.
func Certify(ctx context.Context, in *instance.Instance, proof dual.Proof, threads int) (*Result, error) {
	c := new(certifier)
	defer c.retire()
	return c.certify(ctx, in, proof, threads)
}

// retire frees the checker's memory, which the last result would otherwise keep alive.
func (c *certifier) retire() { c.checker = check.Checker{} }

// Verify is Certify for a certificate, which must also state the right cost. A proof
// of infeasibility is no error here.
func Verify(ctx context.Context, in *instance.Instance, c *certificate.Certificate) (*Result, error) {
	proof, aligned, err := c.Align(ctx, in)
	if err := rejectTogether(ctx, in, err); err != nil {
		return nil, err
	}
	r, err := Certify(ctx, aligned, proof, 0)
	if r == nil {
		return nil, err
	}
	if r.Cost.Cmp(c.Cost) != 0 {
		return nil, fault.Rejected("it states the cost %v, but its matching costs %v", c.Cost, r.Cost)
	}
	return r, nil
}

// certifyLean is certify, but where any size will do it leaves out the pairs that gain
// nothing. The same duals prove that matching too.
func (c *certifier) certifyLean(ctx context.Context, in *instance.Instance, proof dual.Proof, threads int) (*Result, error) {
	r, err := c.certify(ctx, in, proof, threads)
	idle := func(p Pair) bool { return p.Cost.Sign() == 0 }
	if err != nil || proof.Problem.Match != dual.Any || proof.Evidence != nil || !slices.ContainsFunc(r.Pairs, idle) {
		return r, err
	}
	proof.Mate = slices.Clone(proof.Mate)
	for _, p := range r.Pairs {
		if idle(p) {
			proof.Mate[p.U], proof.Mate[p.V] = -1, -1
		}
	}
	return c.certify(ctx, in, proof, threads)
}

func (c *certifier) certify(ctx context.Context, in *instance.Instance, proof dual.Proof, threads int) (*Result, error) {
	c.certificate = certificate.Certificate{Proof: proof}
	if proof.Evidence != nil {
		return c.certifyGoal(ctx, in, threads)
	}
	report, err := c.checker.Check(ctx, in, &c.certificate.Proof, par.Threads(threads))
	if flaw, ok := errors.AsType[check.Flaw](err); ok {
		return nil, fault.Rejected("%s", flaw)
	} else if err != nil {
		return nil, err
	}
	if proof.Infeasible {
		w := &Witness{OddComponents: report.OddComponents}
		for _, v := range proof.Barrier {
			w.Remove = append(w.Remove, int(v))
		}
		slices.Sort(w.Remove)
		c.result = Result{Status: infeasible, Witness: w, Certificate: &c.certificate}
		return &c.result, fault.ErrInfeasible
	}
	pairs, unmatched := slices.Grow(c.result.Pairs[:0], in.N/2), c.result.Unmatched[:0]
	for u, v := range proof.Mate {
		switch {
		case v < 0:
			unmatched = append(unmatched, u)
		case int(v) < u:
		case in.Matrix != nil:
			pairs = append(pairs, Pair{int32(u), v, int32(in.Matrix.Edge(u, int(v))), report.Costs[len(pairs)]})
		case in.IsPartial():
			pairs = append(pairs, Pair{int32(u), v, report.Edges[len(pairs)], report.Costs[len(pairs)]})
		case in.Points != nil:
			pairs = append(pairs, NewPair(in, int32(u), v, -1))
		default:
			pairs = append(pairs, NewPair(in, int32(u), v, report.Edges[len(pairs)]))
		}
	}
	r := c.optimal(pairs, report.Cost)
	r.Unmatched = unmatched
	if in.Points != nil && in.Points.Rounds() {
		rivals := len(pairs) // the most pairs of any matching that competes
		if proof.Problem.Match == dual.Any {
			rivals = in.N / 2
		}
		r.Tolerance = Rounding(in, rivals)
	}
	return r, nil
}

// amend is certify for a proof of the part of the graph that differs from the
// ledger's, given the edges that have changed.
func (c *certifier) amend(ctx context.Context, in *instance.Instance, part []int32, proof *dual.Proof, changed []int32) (*Result, error) {
	report, err := c.ledger.Amend(ctx, in, part, proof, changed)
	if err != nil {
		return nil, err
	}
	// Merge the part's pairs into the rest. Both are in the order of their lower ends.
	old, merged, edges := c.result.Pairs, c.spare[:0], report.Edges
	for i, u := range part {
		run := 0
		for run < len(old) && old[run].U < u {
			run++
		}
		merged, old = append(merged, old[:run]...), old[run:]
		if len(old) > 0 && old[0].U == u {
			old = old[1:]
		}
		if mate := proof.Mate[i]; int(mate) > i {
			merged, edges = append(merged, NewPair(in, u, part[mate], edges[0])), edges[1:]
		}
	}
	merged = append(merged, old...)
	c.spare = c.result.Pairs
	c.certificate = certificate.Certificate{Proof: dual.Proof{Problem: proof.Problem}, Ledger: &c.ledger}
	return c.optimal(merged, report.Cost), nil
}

func (c *certifier) optimal(pairs []Pair, cost decimal.Decimal) *Result {
	c.certificate.Cost = cost
	c.result = Result{Status: optimal, Pairs: pairs, Cost: cost, Bound: &c.certificate.Cost, Certificate: &c.certificate}
	return &c.result
}
