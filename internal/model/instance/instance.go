// Package instance is the data behind a dimer.Graph: a problem as the user
// gave it, with exact costs and names.
package instance

import (
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/model/share"
)

// These limits keep every vertex, blossom and half-edge index within an int32.
const (
	MaxVertices = 500_000_000
	MaxEdges    = 1_000_000_000
)

// An Instance is a list of edges, a matrix, or a point set that stands for a complete
// graph.
type Instance struct {
	// N counts the vertices, which are 0 to N-1.
	N int
	// Edge e joins U[e] and V[e], at cost Costs.At(e). Edges may be parallel.
	// An edge from a vertex to itself is in no matching.
	U, V  []int32
	Costs decimal.Column
	// FormerName gives for each name the one that the first release read from the same
	// file, which its certificates use. It is nil if the two agree.
	FormerName map[string]string
	// Points or Matrix, if not nil, replaces the edges.
	Points *metric.Points
	Matrix *matrix.Matrix
	// Rules, if not nil, forbid some of the edges, entries or pairs of points.
	Rules *rules.Rules
	// Share, if not nil, divides the work among the ranks of a job. Each holds all of a
	// point set, but of a list its own edges, and of a matrix its block. There must be no rules.
	Share *share.Share
	// If Left is positive, every edge joins a vertex below it to one that is not.
	Left int
	// EmptyLeft marks two sides of which the first has no vertex, so no edge is allowed.
	EmptyLeft bool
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

// Finder returns a function that gives the vertex with a name, or -1.
func (in *Instance) Finder() func(name string) int {
	places := make(map[string]int, len(in.Names))
	for v, name := range in.Names {
		places[name] = v + 1
	}
	return func(name string) int {
		if number, err := strconv.Atoi(name); in.Names == nil && err == nil && number >= in.Base && number-in.Base < in.N {
			return number - in.Base
		}
		return places[name] - 1
	}
}

// Edges returns the number of edges, stored or implied, whatever the rules.
func (in *Instance) Edges() int64 {
	n, left := int64(in.N), int64(in.Left)
	switch {
	case in.Matrix != nil:
		return int64(in.Matrix.Edges())
	case in.IsPartial():
		return in.Share.Edges
	case in.Points == nil:
		return int64(len(in.U))
	case left > 0:
		return left * (n - left)
	}
	return n * (n - 1) / 2
}

// Exp returns the power of ten that every cost is a multiple of.
func (in *Instance) Exp() int {
	switch {
	case in.Points != nil:
		return in.Points.Exp
	case in.Matrix != nil:
		return in.Matrix.Exp
	}
	return in.Costs.Exp
}

// Listed returns in, or for a matrix the same problem as a list of edges. That is for
// reading only.
func (in *Instance) Listed() *Instance {
	if in.Matrix == nil {
		return in
	}
	list := *in
	list.U, list.V, list.Costs = in.Matrix.List()
	list.Matrix = nil
	return &list
}

// MakeList turns a matrix into a list of edges that may be changed.
func (in *Instance) MakeList() {
	if in.Matrix != nil {
		in.Listed().CopyTo(in)
	}
}

// CheckEdge returns why u and v cannot be joined, or nil.
func (in *Instance) CheckEdge(u, v int) error {
	switch {
	case in.Points != nil:
		return fault.Invalid("a point set takes no edges")
	case u < 0 || u >= in.N || v < 0 || v >= in.N:
		return fault.Invalid("edge %d-%d: the vertices are 0 to %d", u, v, in.N-1)
	case in.EmptyLeft || in.Left > 0 && (u < in.Left) == (v < in.Left):
		return fault.Invalid("edge %d-%d lies within one side of a bipartite graph", u, v)
	case len(in.U) == MaxEdges:
		return fault.Invalid("more than %d edges", MaxEdges)
	}
	return nil
}

// CopyTo copies the edges into the memory of to, and shares what never changes.
func (in *Instance) CopyTo(to *Instance) {
	u, v, units := to.U[:0], to.V[:0], to.Costs.Units[:0]
	u, v, units = append(u, in.U...), append(v, in.V...), append(units, in.Costs.Units...)
	*to = *in
	to.U, to.V, to.Costs.Units, to.Costs.Wide = u, v, units, slices.Clone(in.Costs.Wide)
}

// A Handle hides an Instance. dimer.Graph is defined as a Handle, so the
// module's packages can convert between the two while users see no field.
type Handle struct{ in Instance }

// Wrap returns a handle on in.
func Wrap(in Instance) *Handle { return &Handle{in} }

// Stored returns the instance behind h.
func (h *Handle) Stored() *Instance { return &h.in }

// Open returns that instance for reading, with a matrix listed as edges.
func (h *Handle) Open() *Instance { return h.in.Listed() }
