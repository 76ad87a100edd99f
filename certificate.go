package dimer

import "github.com/dimer-go/dimer/internal/dual"

// A Certificate is the evidence for a result: the matching with vertex and
// blossom duals, or a witness. Its size is linear in the number of vertices.
type Certificate struct {
	proof dual.Proof
	cost  Number
}
