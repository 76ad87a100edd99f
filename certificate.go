package dimer

import (
	"context"
	"io"

	"github.com/dimer-go/dimer/internal/check/certificate"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve"
)

// A Certificate is the evidence for a result: the matching with vertex and
// blossom duals, or a witness. Its size is linear in the number of vertices.
// [Solve] makes one, [Verify] checks it, and [WriteCertificate] and
// [ReadCertificate] keep it in a file.
type Certificate struct {
	// Input may record how the graph was read, so that whoever verifies can read
	// it the same way. It is kept in the file, and is no part of the proof.
	Input map[string]string

	body certificate.Certificate
}

// Problem returns the question that c claims to answer: the options from Match to
// Bottleneck. A certificate proves nothing about any other. One that was read from a file
// has its capacities in the order of its own vertices; the result of [Verify]
// has them in the order of the graph.
func (c *Certificate) Problem() Options {
	p := c.body.Proof.Problem
	o := Options{Match: Match(p.Match), Maximize: p.Maximize}
	if p.Match == dual.Exactly {
		o.Pairs = p.Pairs
	}
	if e := c.body.Proof.Evidence; e != nil {
		o.setGoal(&e.Goal)
	}
	return o
}

// Avoided returns the pairs of g that a certificate from a file says were ruled out. With
// [Graph.Avoid] they restore that rule, without the files that it came from.
func (c *Certificate) Avoided(g *Graph) (pairs []Pair) {
	named := c.body.Avoided()
	if len(named) == 0 || g == nil {
		return nil
	}
	find := g.data().Finder()
	for _, names := range named {
		if u, v := find(names[0]), find(names[1]); u >= 0 && v >= 0 {
			pairs = append(pairs, Pair{U: u, V: v, Edge: -1})
		}
	}
	return pairs
}

// WriteCertificate writes c, a certificate for g, as versioned JSON that names
// the vertices and holds a fingerprint of g. It does not check c. It takes time
// linear in the size of g.
func WriteCertificate(ctx context.Context, w io.Writer, g *Graph, c *Certificate) error {
	if err := checkCertificateArguments(g, c); err != nil {
		return err
	}
	return c.body.Write(ctx, w, g.data(), c.Input)
}

// ReadCertificate reads what [WriteCertificate] wrote, in this release or an
// earlier one, in linear time and memory. It checks only the form of the file, and if
// that is wrong its error matches [ErrInvalid], or [ErrRejected] for a list far too
// long to hold. [Verify] checks the claim.
func ReadCertificate(ctx context.Context, r io.Reader) (*Certificate, error) {
	return readCertificate(ctx, r, nil)
}

// ReadCertificateFor is like [ReadCertificate], but stops at a list far longer than g
// allows. So its memory is bounded by the size of g, whatever the file holds.
func ReadCertificateFor(ctx context.Context, r io.Reader, g *Graph) (*Certificate, error) {
	if err := g.Err(); err != nil {
		return nil, err
	}
	return readCertificate(ctx, r, g.data())
}

func readCertificate(ctx context.Context, r io.Reader, in *instance.Instance) (*Certificate, error) {
	body, input, err := certificate.Read(ctx, r, in)
	if err != nil {
		return nil, err
	}
	return &Certificate{Input: input, body: body}, nil
}

// Verify checks c against g, on every edge or pair of points and in exact
// arithmetic, with code that the solvers do not share. It returns the result that
// c proves for [Certificate.Problem], whose status is Optimal or Infeasible;
// either way the error is nil. A certificate that does not hold gives an error
// that matches [ErrRejected] and says why.
//
// A certificate read from a file finds its vertices by name, and holds only for
// the graph that it was written for, with vertices and edges in any order.
//
// On n vertices and m edges it takes O(n + m log n) time at worst for each layer of
// duals, and usually one pass over the edges. A point set takes from about n log n
// steps in few dimensions to n² in many.
func Verify(ctx context.Context, g *Graph, c *Certificate) (*Result, error) {
	if err := checkCertificateArguments(g, c); err != nil {
		return nil, err
	}
	r, err := solve.Verify(ctx, g.data(), &c.body)
	if err != nil {
		return nil, err
	}
	result := new(resultMemory).publish(r)
	result.Certificate = c
	return result, nil
}

func checkCertificateArguments(g *Graph, c *Certificate) error {
	if c == nil {
		return fault.Invalid("the certificate is nil")
	}
	return g.Err()
}
