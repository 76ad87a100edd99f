package solve

import (
	"context"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/solve/capacity"
)

// narrow turns the proof of a best matching into that of the best among those of its size
// whose worst pair is as good as can be.
//
// It halves the range of limits on a pair's cost. Each success moves the upper end down to
// a cost that occurs, and after two failures it tries just below that one, which ends the
// search if it fails too. So the number of solves follows the logarithm of the number of
// costs in the range, and not their digits.
func (p *prover) narrow(ctx context.Context, in *instance.Instance, problem capacity.Problem, best dual.Proof) (dual.Proof, error) {
	const patience = 2
	size, one := best.Evidence.Size, big.NewInt(1)
	problem.Match, problem.Pairs = dual.Exactly, len(best.Evidence.Pairs)/2
	costs := pairCosts(in, best.Evidence.Pairs, problem.Maximize)
	// A matching whose pairs all beat the best of these would have a better total.
	failed, worst := new(big.Int).Sub(slices.MinFunc(costs, (*big.Int).Cmp), one), slices.MaxFunc(costs, (*big.Int).Cmp)
	for failures := 0; ; {
		limit, below := new(big.Int).Add(failed, worst), new(big.Int).Sub(worst, one)
		limit.Rsh(limit, 1)
		if failures == patience {
			limit = below
		}
		proof, err := p.proveWithin(ctx, limited(in, limit, problem.Maximize), problem)
		switch {
		case err != nil:
			return dual.Proof{}, err
		case !proof.Infeasible:
			best, failures = proof, 0
			worst = slices.MaxFunc(pairCosts(in, best.Evidence.Pairs, problem.Maximize), (*big.Int).Cmp)
		case limit.Cmp(below) == 0:
			best.Evidence.Size, best.Evidence.Floor = size, proof.Evidence.Size
			return best, nil
		default:
			failed, failures = limit, failures+1
		}
	}
}

// limited returns in without the pairs beyond a limit, which is in units and negated to
// maximise. It must be tighter than the one that in has.
func limited(in *instance.Instance, limit *big.Int, maximize bool) *instance.Instance {
	tighter, r, cost := *in, rules.Rules{}, decimal.FromBig(limit, in.Exp())
	if in.Rules != nil {
		r = *in.Rules
	}
	if maximize {
		r.Least = new(cost.Neg())
	} else {
		r.Most = &cost
	}
	tighter.Rules = &r
	return &tighter
}

// pairCosts returns the cost of each pair in units, negated to maximise.
func pairCosts(in *instance.Instance, pairs []int32, maximize bool) []*big.Int {
	costs, place := make([]*big.Int, len(pairs)/2), map[[2]int32]int{}
	offer := func(i int, cost decimal.Decimal) {
		if maximize {
			cost = cost.Neg()
		}
		if units := cost.BigUnits(new(big.Int), in.Exp()); costs[i] == nil || units.Cmp(costs[i]) < 0 {
			costs[i] = units
		}
	}
	for i := range costs {
		switch u, v := min(pairs[2*i], pairs[2*i+1]), max(pairs[2*i], pairs[2*i+1]); {
		case in.Matrix != nil:
			offer(i, in.Matrix.Cost(int(u), int(v)))
		case in.Points != nil:
			offer(i, NewPair(in, u, v, -1).Cost)
		default:
			place[[2]int32{u, v}] = i
		}
	}
	filter := in.Filter()
	for e, u := range in.U {
		if i, paired := place[[2]int32{min(u, in.V[e]), max(u, in.V[e])}]; paired && filter.Allows(u, in.V[e], in.Costs.At(e)) {
			offer(i, in.Costs.At(e))
		}
	}
	return costs
}
