package solve

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/solve/capacity"
)

// proveGoal is prove for a problem with a goal, which must suit the instance.
func (p *prover) proveGoal(ctx context.Context, in *instance.Instance, problem dual.Problem, goal *dual.Goal) (dual.Proof, error) {
	inner := capacity.Problem{Problem: problem, Room: capacities(in, goal), Ceiling: new(big.Int), Threads: p.threads, Plain: p.provePlain}
	if problem.Match == dual.Perfect {
		inner.Match, inner.Pairs = dual.Exactly, int(min(pairsToFill(in, goal), math.MaxInt))
	}
	for v, places := range inner.Room {
		inner.Room[v] = min(places, max(int32(in.N-1), 1))
	}
	if goal.UnmatchedCost != nil {
		inner.Ceiling = ceilingFor(*goal.UnmatchedCost, in.Exp())
	}
	proof, err := p.proveWithin(ctx, in, inner)
	if err == nil && goal.Bottleneck && len(proof.Evidence.Pairs) > 0 {
		proof, err = p.narrow(ctx, in, inner, proof)
	}
	if err != nil {
		return dual.Proof{}, err
	}
	if !proof.Infeasible && problem.Match != dual.Maximum {
		proof.Evidence.Size = dual.Cut{}
	}
	proof.Problem, proof.Evidence.Goal = problem, *goal
	return proof, nil
}

// smallerSide returns the range of the side that a ratio applies to.
func smallerSide(in *instance.Instance) (from, to int) {
	if 2*in.Left <= in.N {
		return 0, in.Left
	}
	return in.Left, in.N
}

// capacities returns the capacity that a goal gives each vertex.
func capacities(in *instance.Instance, goal *dual.Goal) []int32 {
	if goal.Capacity != nil {
		return slices.Clone(goal.Capacity)
	}
	room := slices.Repeat([]int32{1}, in.N)
	for v, to := smallerSide(in); v < to && goal.Ratio > 0; v++ {
		room[v] = int32(goal.Ratio)
	}
	return room
}

// pairsToFill returns the number of pairs that Perfect asks for.
func pairsToFill(in *instance.Instance, goal *dual.Goal) int64 {
	if from, to := smallerSide(in); goal.Ratio > 0 {
		return int64(to-from) * int64(goal.Ratio)
	}
	places := int64(0)
	for _, c := range capacities(in, goal) {
		places += int64(c)
	}
	return (places + 1) / 2
}

// ceilingFor returns the price of a place in quarters of a unit of 10^exp. Each further
// pair adds a whole number of units to the best cost, so all prices of two places between
// two whole numbers act alike, and the middle one stands for them.
func ceilingFor(price decimal.Decimal, exp int) *big.Int {
	twice := price.Add(price).Rat()
	twice.Quo(twice, decimal.New(1, exp).Rat())
	ceiling := new(big.Int).Div(twice.Num(), twice.Denom())
	ceiling.Lsh(ceiling, 1)
	if !twice.IsInt() {
		ceiling.Add(ceiling, big.NewInt(1))
	}
	return ceiling
}

// proveWithin proves a problem within capacities, by the plain engines if it has no need of more.
func (p *prover) proveWithin(ctx context.Context, in *instance.Instance, problem capacity.Problem) (dual.Proof, error) {
	switch ceiling := problem.Ceiling; {
	case slices.ContainsFunc(problem.Room, func(places int32) bool { return places != 1 }):
		return capacity.Solve(ctx, in, problem)
	case ceiling.Sign() == 0:
	case in.Points != nil && in.Rules == nil && ceiling.Bit(0) == 0 && ceiling.BitLen() <= blossom.CostBits:
		// The blossom engine has the trees for points. Its duals count halves of a unit.
		var proof dual.Proof
		p.list.Ceiling = ceiling.Int64() / 2
		err := p.matchPoints(ctx, in, problem.Problem, &proof)
		p.list.Ceiling = 0
		return asEvidence(proof), err
	default:
		return capacity.Solve(ctx, in, problem)
	}
	if problem.Match == dual.Exactly && 2*problem.Pairs == in.N {
		problem.Match, problem.Pairs = dual.Perfect, 0
	}
	proof, err := p.provePlain(ctx, in, problem.Problem)
	return asEvidence(proof), err
}

// asEvidence restates a plain proof.
func asEvidence(proof dual.Proof) dual.Proof {
	e := &dual.Evidence{Size: dual.Cut{Full: proof.Barrier}}
	if proof.Infeasible {
		return dual.Proof{Infeasible: true, Evidence: e}
	}
	e.Pairs = capacity.PairsOf(proof.Mate)
	return dual.Proof{Layers: proof.Layers, Evidence: e}
}

// provePlain is prove, with a proof that outlasts the next call.
func (p *prover) provePlain(ctx context.Context, in *instance.Instance, problem dual.Problem) (proof dual.Proof, err error) {
	err = p.prove(ctx, in, problem, &proof)
	proof.Mate, proof.Barrier, proof.Layers = slices.Clone(proof.Mate), slices.Clone(proof.Barrier), slices.Clone(proof.Layers)
	for i, l := range proof.Layers {
		proof.Layers[i] = dual.Layer{Shift: l.Shift, Y: slices.Clone(l.Y), In: slices.Clone(l.In), Z: slices.Clone(l.Z), Parent: slices.Clone(l.Parent)}
	}
	return proof, err
}
