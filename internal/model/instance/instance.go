// Package instance is the data behind a dimer.Graph: a problem as the user
// gave it, with exact costs and names.
package instance

import (
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// These limits keep every vertex, blossom and half-edge index within an int32.
const (
	MaxVertices = 500_000_000
	MaxEdges    = 1_000_000_000
)

// An Instance is a list of edges, or a point set that stands for a complete
// graph.
type Instance struct {
	// N counts the vertices, which are 0 to N-1.
	N int
	// Edge e joins U[e] and V[e], at cost Costs.At(e). Edges may be parallel.
	// An edge from a vertex to itself is in no matching.
	U, V  []int32
	Costs decimal.Column
	// Points, if not nil, replaces the edges.
	Points *metric.Points
	// If Left is positive, every edge joins a vertex below it to one that is not.
	Left int
	// Names, if not nil, has a distinct name for each vertex. Otherwise vertex v
	// is called by the number v+Base.
	Names []string
	Base  int
	// Err is the first mistake made in building the instance.
	Err error
}

// Name returns the name of vertex v.
func (in *Instance) Name(v int) string {
	if in.Names != nil {
		return in.Names[v]
	}
	return strconv.Itoa(v + in.Base)
}

// Edges returns the number of edges, stored or implied.
func (in *Instance) Edges() int64 {
	n, left := int64(in.N), int64(in.Left)
	switch {
	case in.Points == nil:
		return int64(len(in.U))
	case left > 0:
		return left * (n - left)
	}
	return n * (n - 1) / 2
}

// Exp returns the power of ten that every cost is a multiple of.
func (in *Instance) Exp() int {
	if in.Points != nil {
		return in.Points.Exp
	}
	return in.Costs.Exp
}

// A Handle hides an Instance. dimer.Graph is defined as a Handle, so the
// module's packages can convert between the two while users see no field.
type Handle struct{ in Instance }

// Wrap returns a handle on in.
func Wrap(in Instance) *Handle { return &Handle{in} }

// Open returns the instance behind h.
func (h *Handle) Open() *Instance { return &h.in }
