package count

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/branch"
	"github.com/dimer-go/dimer/internal/count/exact/frontier"
	"github.com/dimer-go/dimer/internal/count/exact/minors"
	"github.com/dimer-go/dimer/internal/count/exact/pfaffian"
	"github.com/dimer-go/dimer/internal/count/exact/planar"
	"github.com/dimer-go/dimer/internal/model/fault"
)

// Budgets for one component, in predicted multiply-adds.
const (
	modestOps   = 3e10 // what Auto spends to be exact
	hopelessOps = 1e14 // what Exact refuses
	// opsPerEdge widens the budget for a log Z, since on a large graph the
	// alternatives are not cheap either.
	opsPerEdge = 5e4
	// planningOps is what the search for a sweep's order and its census can take.
	planningOps = 1e9
)

// An engine is an exact algorithm's plan for a part.
type engine struct {
	name string
	exact.Plan
}

// engines returns the plans that apply to the part. It leaves out the sweep if that looks
// dearer than another engine that does the job sooner than a sweep is planned.
func (p *part) engines(ctx context.Context, job exact.Job) ([]engine, error) {
	if p.m.opts.Monomers {
		return p.monomerEngines(ctx)
	}
	var list []engine
	drawn, err := p.pfaffianPlan(ctx)
	if err != nil {
		return nil, err
	}
	if drawn != nil {
		list = append(list, engine{"pfaffian", drawn})
	}
	if p.Graph.N <= minors.MaxVertices {
		name := "hafnian"
		if p.Side != nil {
			name = "permanent"
		}
		list = append(list, engine{name, minors.NewPlan(p.Graph, p.Side != nil)})
	}
	if rival := p.cheapest(list, job); rival < planningOps {
		if promising, err := frontier.Within(ctx, p.Graph, rival); !promising {
			return list, err
		}
	}
	return p.withSweep(ctx, list)
}

const sweepName = "frontier"

func (p *part) withSweep(ctx context.Context, list []engine) ([]engine, error) {
	sweep, err := frontier.NewPlan(ctx, p.Graph)
	if err != nil {
		return nil, err
	}
	p.order = sweep.Order()
	return append(list, engine{sweepName, sweep}), nil
}

// pfaffianPlan returns a plan if the part is planar, a mesh on the torus, or planar
// but for a few edges, and otherwise nil.
func (p *part) pfaffianPlan(ctx context.Context) (exact.Plan, error) {
	plan, err := pfaffian.NewPlan(ctx, p.Graph)
	if errors.Is(err, planar.ErrNotPlanar) {
		plan, err = pfaffian.NewTorusPlan(ctx, p.Graph)
	}
	if !errors.Is(err, planar.ErrNoTorus) {
		return plan, err
	}
	cases, err := branch.NewPlan(ctx, p.Graph, p.budget())
	if errors.Is(err, planar.ErrNotPlanar) {
		return nil, nil
	}
	return cases, err
}

// cheapest returns the least predicted work of a job that fits in memory.
func (p *part) cheapest(list []engine, job exact.Job) float64 {
	least := math.Inf(1)
	for _, e := range list {
		if cost := e.Cost(job); cost.Bytes <= p.limits.Cap() {
			least = min(least, cost.Ops)
		}
	}
	return least
}

func (p *part) budget() float64 {
	if p.m.opts.Method == Exact {
		return hopelessOps
	}
	return modestOps + opsPerEdge*float64(len(p.Edge))
}

// exactly does a job with the cheapest engine that succeeds. An engine may be used
// if it could find log Z within the budget, so that marginals and samples are exact
// wherever the count is. If none does, the error matches fault.ErrLimit.
func (p *part) exactly(ctx context.Context, list []engine, job exact.Job, run func(exact.Plan) error) (Source, error) {
	type bid struct {
		engine
		exact.Cost
	}
	bids := make([]bid, len(list))
	for i, e := range list {
		bids[i] = bid{e, e.Cost(job)}
	}
	slices.SortStableFunc(bids, func(a, b bid) int { return cmp.Compare(a.Ops, b.Ops) })
	var failure error
	for _, b := range bids {
		if b.Bytes > p.limits.Cap() || b.Ops > hopelessOps || b.Ops > p.budget() && b.Plan.Cost(exact.Job{Task: exact.LogZ}).Ops > p.budget() {
			continue
		}
		err := run(b.Plan)
		if !errors.Is(err, exact.ErrMemory) && !errors.Is(err, exact.ErrAccuracy) {
			return Source{Algorithm: b.name}, err
		}
		failure = cmp.Or(failure, fmt.Errorf("the %s engine failed: %w", b.name, err))
	}
	if !slices.ContainsFunc(list, func(e engine) bool { return e.name == sweepName }) {
		// The engine for whose sake the sweep was left out has failed.
		rest, err := p.withSweep(ctx, nil)
		if err != nil {
			return Source{}, err
		}
		if source, err := p.exactly(ctx, rest, job, run); !errors.Is(err, fault.ErrLimit) {
			return source, err
		}
	}
	edges := len(p.Edge)
	if p.m.opts.Monomers {
		edges -= p.Graph.N
	}
	component := fmt.Sprintf("no exact answer for a component of %d vertices and %d edges", p.Graph.N, edges)
	if failure != nil {
		return Source{}, fault.Limit("%s: %v", component, failure)
	}
	best := bids[0]
	if math.IsInf(best.Ops, 1) {
		return Source{}, fault.Limit("%s: the predicted cost is over 1e300 operations; the limit is %.0e", component, hopelessOps)
	}
	return Source{}, fault.Limit("%s: the predicted cost of the cheapest engine (%s) is %.1e operations and %.1e bytes; the limits are %.0e and %.1e",
		component, best.name, best.Ops, best.Bytes, hopelessOps, p.limits.Cap())
}

// mayFallBack reports whether err is a refusal that the method can get round.
func (p *part) mayFallBack(err error) bool {
	return p.m.opts.Method != Exact && errors.Is(err, fault.ErrLimit)
}

// engineWeights returns the log-weights as the exact engines like them.
func (p *part) engineWeights() []float64 {
	if p.uniform() {
		return nil
	}
	return p.logWeight
}
