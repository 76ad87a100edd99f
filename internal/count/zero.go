package count

import (
	"context"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve"
)

// refute has the checker accept that the barrier leaves in no perfect matching.
func (m *Model) refute(ctx context.Context, in *instance.Instance, barrier []int32) error {
	r, err := solve.Certify(ctx, in, dual.Proof{Infeasible: true, Barrier: barrier}, m.opts.Threads)
	if r == nil {
		return err
	}
	m.Refusal = &fault.InfeasibleError{Witness: fault.Witness(*r.Witness), Cause: "the graph has no perfect matching, so Z = 0"}
	return nil
}

// support returns the edges whose weight is not 0. It goes back to the instance, so
// that a witness does not rest on the merging of edges.
func (m *Model) support() *instance.Instance {
	if !m.opts.Weighted {
		return m.in
	}
	support := &instance.Instance{N: m.in.N}
	for e, u := range m.in.U {
		if m.in.Costs.At(e).Sign() != 0 {
			support.U, support.V = append(support.U, u), append(support.V, m.in.V[e])
		}
	}
	return support
}
