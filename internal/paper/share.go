package paper

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/bootstrap"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/price"
)

// onShares is exactly for a list of which g is this rank's part. The rounds run on
// candidates, as they do for a point set, and each rank prices its own edges.
func (s *rounds) onShares(ctx context.Context, g *graph.Graph) (proof dual.Proof, err error) {
	mine := price.NewShare(g, s.in.Share, s.opts.Threads)
	some, err := mine.Cheapest(ctx)
	if err != nil {
		return proof, err
	}
	if mine.IsSparse() {
		return s.exactly(ctx, some)
	}
	if _, _, err := mine.Widen(ctx, some, g.N/2); err != nil {
		return proof, err
	}
	engine := s.engine
	engine.Points = mine
	out, err := bootstrap.Run(ctx, some, engine)
	s.record(out)
	if !errors.Is(err, bootstrap.ErrCycling) {
		return out.Proof, err
	}
	s.stats.Fallbacks++
	err = mine.Solve(ctx, &blossom.Engine{Threads: s.opts.Threads}, dual.Problem{}, &proof)
	return proof, err
}
