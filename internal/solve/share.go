package solve

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// Refute returns nil if the edges of all ranks hold a perfect matching, whatever their
// costs. Otherwise it returns what [Certify] does for the proof that they hold none.
func Refute(ctx context.Context, in *instance.Instance, problem dual.Problem, threads int) (*Result, error) {
	mine := price.NewShare(&graph.Graph{N: in.N, U: in.U, V: in.V}, in.Share, threads)
	barrier, feasible, err := mine.Widen(ctx, &graph.Graph{N: in.N}, (in.N+1)/2)
	if err != nil || feasible {
		return nil, err
	}
	return Certify(ctx, in, dual.Proof{Problem: problem, Infeasible: true, Barrier: barrier}, threads)
}

// rejectTogether makes all ranks reject a certificate that one of them does.
func rejectTogether(ctx context.Context, in *instance.Instance, mine error) error {
	if in.Share == nil || ctx.Err() != nil {
		return mine
	}
	accepted, err := in.Share.All(ctx, mine == nil)
	if err == nil && mine == nil && !accepted {
		return fault.Rejected("it does not fit the edges that another rank holds")
	}
	return errors.Join(mine, err)
}
