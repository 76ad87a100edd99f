package instance

import (
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/model/share"
)

// IsPartial reports whether in is a list of which it holds only this rank's edges.
func (in *Instance) IsPartial() bool { return in.Share != nil && in.Points == nil && in.Matrix == nil }

// Divide makes a whole instance, which every rank holds alike, this rank's share of it.
// Of a list it keeps a copy of one stretch, and returns the former number of its first edge.
func (in *Instance) Divide(comm cluster.Comm) (first int) {
	in.Share = &share.Share{Comm: comm, Edges: in.Edges()}
	if in.Matrix != nil {
		in.Matrix = in.Matrix.Part(in.Share)
	}
	first, end := cluster.Stretch(comm, len(in.U))
	in.U, in.V = slices.Clone(in.U[first:end]), slices.Clone(in.V[first:end])
	if in.Costs.IsWide() {
		in.Costs.Wide = slices.Clone(in.Costs.Wide[first:end])
	} else {
		in.Costs.Units = slices.Clone(in.Costs.Units[first:end])
	}
	return first
}
