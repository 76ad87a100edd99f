package dimer

import (
	"context"
	"fmt"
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
	proof := c.evidence()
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

func rejected(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrRejected, fmt.Sprintf(format, args...))
}
