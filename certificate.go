package dimer

import (
	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/dual"
)

// A Certificate is the evidence for a result: the matching with vertex and
// blossom duals, or a witness. Its size is linear in the number of vertices.
// [Solve] makes one, [Verify] checks it, and [WriteCertificate] and
// [ReadCertificate] keep it in a file.
type Certificate struct {
	// Input may record how the graph was read, so that whoever verifies can read
	// it the same way. It is kept in the file, and is no part of the proof.
	Input map[string]string

	proof dual.Proof
	// ledger, if set, holds the mates and layers of the proof.
	ledger *check.Ledger
	cost   Number
	// subject is nil until the certificate has been through a file. Until then its
	// vertices are those of the graph, by number.
	subject *subject
}

// evidence returns the whole proof.
func (c *Certificate) evidence() dual.Proof {
	if c.ledger != nil {
		return c.ledger.Proof()
	}
	return c.proof
}

// Problem returns the question that c claims to answer: the Match, Pairs and
// Maximize of the options. A certificate proves nothing about any other.
func (c *Certificate) Problem() Options {
	p := c.proof.Problem
	o := Options{Match: Match(p.Match), Maximize: p.Maximize}
	if p.Match == dual.Exactly {
		o.Pairs = p.Pairs
	}
	return o
}
