// Package rules says which pairs of an instance exist. The instance keeps all its edges,
// entries or points, and the rules are a filter on them.
//
// This file is data, which the checker reads by its own code. A [Filter] is the solvers'
// reading of it.
package rules

import "github.com/dimer-go/dimer/internal/model/decimal"

// Rules are immutable. A pair exists if it passes them all.
type Rules struct {
	// No pair costs less than Least or more than Most. Either may be nil.
	Least, Most *decimal.Decimal
	Calipers    []Caliper
	Exact       []Category
	// Avoid lists pairs that are ruled out, either way round.
	Avoid [][2]int32
}

// A Caliper lets two vertices pair only if their values differ by at most Width.
type Caliper struct {
	Name   string
	Width  decimal.Decimal
	Values []decimal.Decimal // per vertex
}

// A Category lets two vertices pair only if they have the same label. The vertices that
// agree in all categories are a stratum.
type Category struct {
	Name   string
	Labels []string // per vertex
}
