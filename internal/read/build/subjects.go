package build

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
)

// A Caliper is the most by which two partners may differ in a column.
type Caliper struct {
	Column string
	Width  decimal.Decimal
}

// RuleColumns returns the columns that --exact and --caliper name, in that order.
func (o *Options) RuleColumns() []string {
	names := slices.Clone(o.Exact)
	for _, c := range o.Calipers {
		names = append(names, c.Column)
	}
	return names
}

// SubjectColumns returns the columns that are named by the flags which treat each row as
// a subject, and so ask for a table of points.
func (o *Options) SubjectColumns() []string {
	names := slices.Concat(o.Covariates, o.RuleColumns())
	if o.ID != "" {
		names = append(names, o.ID)
	}
	return names
}

// Subjects are what a table of points says beyond its graph.
type Subjects struct {
	// Covariates names the coordinates. With two groups, Values has those of each vertex in
	// their own units, and Groups has the value that marks each side.
	Covariates []string
	Values     []float64
	Groups     []string
	// Dropped names the rows that were left out for a missing value.
	Dropped []string

	// If the options keep rows, Vertex has the vertex of each, or -1.
	Header    []string
	Rows      [][]string
	Vertex    []int32
	Delimiter byte
}
