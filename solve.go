package dimer

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/paper"
	"github.com/dimer-go/dimer/internal/solve"
)

// Solve returns the cheapest perfect matching of g, or the best matching of
// another kind that opts asks for. It calls a result Optimal only after checking
// its certificate on every edge.
//
// Some errors come with a Result. If no such matching exists, the error matches
// [ErrInfeasible] and the result holds the witness. If ctx ends the work, or the
// error matches [ErrDeadEnd], the result is Unknown and holds the best bound
// known, if any.
//
// On n vertices and m edges the Exact method takes O(n + m) memory. A run of it makes
// O(n) augmentations, each after O(n) steps that grow a tree or change a blossom, and
// a step may read O(m) edges. But most searches stay local, so on typical sparse graphs
// the time grows little faster than m. Dense graphs, and costs of more than about 15
// digits, take a few runs. So does a point set, whose pairs are searched between runs:
// in about n log n steps in few dimensions, and up to n² in many. A matrix takes a few
// passes, and more where many rows want the same columns. Bootstrap solves O(n)
// relaxations, as [Relax] does. BP has no such bound on their number.
func Solve(ctx context.Context, g *Graph, opts Options) (*Result, error) {
	if err := errors.Join(g.Err(), opts.check()); err != nil {
		return nil, err
	}
	exact := opts.forSolve()
	var r *solve.Result
	var err error
	exact.Goal, err = opts.goal(g.data())
	if err != nil {
		return nil, err
	}
	switch opts.Method {
	case Exact:
		r, err = solve.Solve(ctx, g.data(), exact)
	case Bootstrap:
		r, err = solve.OnAllowed(ctx, g.data(), opts.Threads, func(in *instance.Instance) (*solve.Result, error) {
			return paper.Bootstrap(ctx, in, opts.forPaper())
		})
	case BP:
		r, err = solve.OnAllowed(ctx, g.data(), opts.Threads, func(in *instance.Instance) (*solve.Result, error) {
			return paper.BP(ctx, in, opts.forPaper())
		})
	}
	return new(resultMemory).publish(r), err
}

// maxRankedPoints bounds the point sets whose pairs SolveBest stores: 12.5 million.
const maxRankedPoints = 5000

// SolveBest returns the k cheapest perfect matchings of g in order, or the k
// dearest with opts.Maximize; fewer if g has fewer. Under Maximum it ranks those with
// the most pairs. They differ in their pairs: of
// parallel edges, only the best is used. A point set may have up to 5,000 points.
//
// The first result is that of [Solve], also when there is an error. The others
// are Feasible and have no certificate. If ctx ends the work, those found so far
// come with its error.
//
// Each matching after the first takes up to n repairs of a solution, as a [Solver]
// makes them after an edit, and usually far fewer.
func SolveBest(ctx context.Context, g *Graph, k int, opts Options) ([]*Result, error) {
	switch {
	case k < 1:
		return nil, fault.Invalid("the best %d matchings: ask for at least 1", k)
	case opts.Method != Exact || opts.Match != Perfect && opts.Match != Maximum || opts.hasGoal():
		return nil, fault.Invalid("only plain matchings that are perfect or have the most pairs can be ranked, and only by the exact method")
	case k > 1 && g.Err() == nil && g.data().Points != nil && g.Vertices() > maxRankedPoints:
		return nil, fault.Limit("matchings of at most %d points can be ranked", maxRankedPoints)
	}
	if err := errors.Join(g.Err(), opts.check()); err != nil {
		return nil, err
	}
	quiet := opts.forSolve()
	quiet.Progress = nil // it counts matchings here, not vertices
	first, err := solve.Solve(ctx, g.data(), quiet)
	if first == nil {
		return nil, err
	}
	var rest []*solve.Result
	if err == nil && k > 1 {
		rest, err = solve.RunnersUp(ctx, g.data().Listed(), first, k, opts.forSolve())
	}
	results := []*Result{new(resultMemory).publish(first)}
	for _, r := range rest {
		results = append(results, new(resultMemory).publish(r))
	}
	return results, err
}
