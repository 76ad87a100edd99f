package dimer

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/dimer-go/dimer/internal/certificate"
	"github.com/dimer-go/dimer/internal/decimal"
	"github.com/dimer-go/dimer/internal/dual"
	"github.com/dimer-go/dimer/internal/instance"
)

// Verify checks c against g, on every edge or pair of points and in exact
// arithmetic, with code that the solvers do not share. It returns the result that
// c proves for [Certificate.Problem], whose status is Optimal or Infeasible;
// either way the error is nil. A certificate that does not hold gives an error
// that matches [ErrRejected] and says why.
//
// A certificate read from a file finds its vertices by name, and holds only for
// the graph that it was written for, with vertices and edges in any order.
func Verify(ctx context.Context, g *Graph, c *Certificate) (*Result, error) {
	if err := checkCertificateArguments(g, c); err != nil {
		return nil, err
	}
	proof := c.proof
	if c.subject != nil {
		actual, err := newSubject(ctx, g.data())
		if err != nil {
			return nil, err
		}
		places, err := c.subject.locate(actual)
		if err != nil {
			return nil, err
		}
		proof = renumber(proof, places)
		if g, err = inUnit(g, c.subject.exponent); err != nil {
			return nil, err
		}
	}
	r, err := certify(ctx, g, proof, 0)
	if r == nil {
		return nil, err
	}
	if r.Cost.Cmp(c.cost) != 0 {
		return nil, rejected("it states the cost %v, but its matching costs %v", c.cost, r.Cost)
	}
	r.Certificate = c
	return r, nil
}

func checkCertificateArguments(g *Graph, c *Certificate) error {
	if c == nil {
		return invalid("the certificate is nil")
	}
	return g.Err()
}

// certify checks a solver's proof and returns the result that it establishes.
// A proof of infeasibility gives both a result and ErrInfeasible; a proof that
// fails gives no result and ErrRejected. The result keeps the proof's slices.
func certify(ctx context.Context, g *Graph, proof dual.Proof, threads int) (*Result, error) {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	in := g.data()
	report, err := certificate.Check(ctx, in, &proof, threads)
	if flaw, ok := errors.AsType[certificate.Flaw](err); ok {
		return nil, rejected("%s", flaw)
	} else if err != nil {
		return nil, err
	}
	cost := Number(report.Cost)
	r := &Result{Certificate: &Certificate{proof: proof, cost: cost}}
	if proof.Infeasible {
		r.Status, r.Witness = Infeasible, &Witness{OddComponents: report.OddComponents}
		for _, v := range proof.Barrier {
			r.Witness.Remove = append(r.Witness.Remove, int(v))
		}
		slices.Sort(r.Witness.Remove)
		return r, ErrInfeasible
	}
	r.Status, r.Cost, r.Bound = Optimal, cost, &cost
	r.Pairs, r.Unmatched = listPairs(in, proof.Mate, report.Edges)
	if in.Points != nil && in.Points.Rounds() {
		rivals := len(r.Pairs) // the most pairs of any matching that competes
		if proof.Problem.Match == dual.Any {
			rivals = in.N / 2
		}
		r.Tolerance = Number(decimal.New(int64(rivals), in.Exp()))
	}
	return r, nil
}

// listPairs spells out a checked matching, given the edge of each pair.
func listPairs(in *instance.Instance, mate, edges []int32) (pairs []Pair, unmatched []int) {
	pairs = make([]Pair, 0, in.N/2)
	for u, v := range mate {
		switch {
		case v < 0:
			unmatched = append(unmatched, u)
		case int(v) < u:
		case in.Points != nil:
			pairs = append(pairs, Pair{U: u, V: int(v), Edge: -1, Cost: Number(decimal.New(in.Points.Cost(u, int(v)), in.Exp()))})
		default:
			e := int(edges[len(pairs)])
			pairs = append(pairs, Pair{U: u, V: int(v), Edge: e, Cost: Number(in.Costs.At(e))})
		}
	}
	return pairs, unmatched
}

func rejected(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrRejected, fmt.Sprintf(format, args...))
}
