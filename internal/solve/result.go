package solve

import (
	"github.com/dimer-go/dimer/internal/check/certificate"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A Status says what is known of a Result.
type Status string

// The statuses that claim no proof. The two that do belong to the certifier.
const (
	Feasible Status = "feasible"
	Unknown  Status = "unknown"
)

// A Result is what package dimer publishes as its Result, which explains the fields.
type Result struct {
	Status           Status
	Pairs            []Pair
	Unmatched        []int
	Cost, Tolerance  decimal.Decimal
	Bound            *decimal.Decimal
	Objective, Worst *decimal.Decimal
	Witness          *Witness
	Capacity         []int32
	Shortage         *Shortage
	Certificate      *certificate.Certificate
	Stats            Stats
}

// A Witness is a barrier and the odd components that it leaves.
type Witness struct {
	Remove        []int
	OddComponents [][]int
}

// A Shortage is a limit on the number of pairs, and the vertices that set it.
type Shortage struct {
	Wanted, Most int64
	Short, Full  []int
}

// Stats count the work of a solver.
type Stats struct {
	LPs, Contractions, Expansions, Sweeps, Fallbacks int
}

// A Pair is an edge of a matching.
type Pair struct {
	U, V, Edge int32
	Cost       decimal.Decimal
}

// NewPair returns the pair that an edge of in makes of u and v. A point set has no
// numbered edges, so there it ignores edge.
func NewPair(in *instance.Instance, u, v, edge int32) Pair {
	if in.Points != nil {
		return Pair{u, v, -1, decimal.New(in.Points.Cost(int(u), int(v)), in.Exp())}
	}
	return Pair{u, v, edge, in.Costs.At(int(edge))}
}
