package check

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// A GoalReport is what a sound proof for a goal has established.
type GoalReport struct {
	// Pairs is the matching, in order.
	Pairs []Pair
	// Objective is the cost with the prices of the empty places, if they have one.
	Cost, Objective decimal.Decimal
	// Worst is the cost of the worst pair of a bottleneck that has pairs.
	Worst *decimal.Decimal
	// Limit is set for an infeasible proof.
	Limit *Limit
}

// A Pair has U below V. Edge is the best edge of a list that joins them.
type Pair struct {
	U, V, Edge int32
	Cost       decimal.Decimal
}

// A goalCheck checks a proof that has [dual.Evidence].
type goalCheck struct {
	*dual.Evidence
	in      *instance.Instance
	proof   *dual.Proof
	threads int
	rules   *referee

	// room is each vertex's capacity, cut down to the partners that it could have.
	room   []int32
	places int64 // the sum of the capacities as stated
	// wanted is the number of pairs that Perfect or Exactly asks for. Perfect wants too
	// many if the places are odd in number.
	wanted int64
	// ceiling is the price of an empty place, in quarters of a unit.
	ceiling *big.Int
}

// Goal is [Check] for a proof with evidence.
func Goal(ctx context.Context, in *instance.Instance, p *dual.Proof, threads int) (GoalReport, error) {
	c := &goalCheck{Evidence: p.Evidence, in: in, proof: p, threads: threads, rules: newReferee(in)}
	if err := cmp.Or(ctx.Err(), c.readGoal()); err != nil {
		return GoalReport{}, err
	}
	if p.Infeasible {
		return c.checkInfeasible(ctx)
	}
	var report GoalReport
	var err error
	report.Pairs, err = c.findPairs(ctx, c.Pairs)
	if err != nil {
		return GoalReport{}, err
	}
	slices.SortFunc(report.Pairs, func(a, b Pair) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	if err := c.checkSize(ctx, report.Pairs); err != nil {
		return GoalReport{}, err
	}
	var rivals rules.Rules // those that the competing matchings keep
	if in.Rules != nil {
		rivals = *in.Rules
	}
	if c.Bottleneck && len(report.Pairs) > 0 {
		report.Worst, err = c.checkFloor(ctx, report.Pairs, &rivals)
		if err != nil {
			return GoalReport{}, err
		}
	}
	total := new(big.Int)
	for _, pair := range report.Pairs {
		total.Add(total, c.units(pair.Cost))
	}
	if c.Gadget != nil {
		err = c.checkGadget(ctx, report.Pairs, total, rivals)
	} else {
		err = c.checkDuals(ctx, report.Pairs, total, rivals)
	}
	report.Cost = c.signed(decimal.FromBig(total, in.Exp()))
	report.Objective = report.Cost.Add(c.penalty(len(report.Pairs)))
	return report, err
}

// signed negates a cost to maximise.
func (c *goalCheck) signed(cost decimal.Decimal) decimal.Decimal {
	if c.proof.Problem.Maximize {
		return cost.Neg()
	}
	return cost
}

// units returns what is minimised for a cost.
func (c *goalCheck) units(cost decimal.Decimal) *big.Int {
	return c.signed(cost).BigUnits(new(big.Int), c.in.Exp())
}

// penalty returns what the empty places add to the cost of so many pairs.
func (c *goalCheck) penalty(pairs int) decimal.Decimal {
	if c.UnmatchedCost == nil {
		return decimal.Decimal{}
	}
	exp := c.UnmatchedCost.Exp()
	sum := c.UnmatchedCost.BigUnits(new(big.Int), exp)
	return c.signed(decimal.FromBig(sum.Mul(sum, big.NewInt(c.places-2*int64(pairs))), exp))
}

// readGoal checks that the proof states a problem, and works out its numbers.
func (c *goalCheck) readGoal() error {
	in, problem := c.in, c.proof.Problem
	switch {
	case problem.Match > dual.Exactly || problem.Pairs < 0 || c.Ratio < 0 || c.Ratio > math.MaxInt32,
		c.Ratio > 0 && c.Capacity != nil,
		c.UnmatchedCost != nil && problem.Match != dual.Any,
		c.Bottleneck && problem.Match == dual.Any:
		return Flaw("it states no known problem")
	case c.Ratio > 0 && in.Left == 0:
		return Flaw("it states a ratio, and the graph does not have two sides")
	case c.Capacity != nil && (len(c.Capacity) != in.N || slices.ContainsFunc(c.Capacity, func(k int32) bool { return k < 0 })):
		return flawf("the capacities are not those of %d vertices", in.N)
	}
	c.room = make([]int32, in.N)
	filled := int64(0) // the places that a ratio asks to have filled
	for v := range c.room {
		capacity := int32(1)
		if c.Capacity != nil {
			capacity = c.Capacity[v]
		}
		if c.Ratio > 0 && (v < in.Left) == (in.Left <= in.N-in.Left) {
			capacity, filled = int32(c.Ratio), filled+int64(c.Ratio)
		}
		c.room[v], c.places = min(capacity, int32(max(in.N-1, 1))), c.places+int64(capacity)
	}
	switch {
	case problem.Match == dual.Exactly:
		c.wanted = int64(problem.Pairs)
	case c.Ratio > 0:
		c.wanted = filled
	default:
		c.wanted = c.places - c.places/2
	}
	return c.readCeiling()
}

// readCeiling rounds the price of two places to a half unit, unless it is whole. The least
// cost of k pairs is convex in k, and its steps are whole, so the best k does not change.
func (c *goalCheck) readCeiling() error {
	c.ceiling = new(big.Int)
	if c.UnmatchedCost == nil {
		return nil
	}
	fine, rest := min(c.UnmatchedCost.Exp(), c.in.Exp()), new(big.Int)
	c.ceiling.Lsh(c.UnmatchedCost.BigUnits(c.ceiling, fine), 1)
	c.ceiling.DivMod(c.ceiling, decimal.New(1, c.in.Exp()).BigUnits(new(big.Int), fine), rest)
	c.ceiling.Add(c.ceiling.Lsh(c.ceiling, 1), big.NewInt(int64(rest.Sign())))
	// That needs whole costs. The unit of a matrix may have come from the certificate.
	for i, m := 0, c.in.Matrix; m != nil && !m.Short && rest.Sign() != 0 && i < m.Rows; i++ {
		values, _ := m.Row(i)
		for _, value := range values {
			if _, err := (&matrixScan{in: c.in}).cost(value); err != nil && !math.IsNaN(value) {
				return err
			}
		}
	}
	return nil
}

// findPairs checks that ends lists different pairs, each of them allowed, and finds their costs.
func (c *goalCheck) findPairs(ctx context.Context, ends []int32) ([]Pair, error) {
	in := c.in
	if len(ends)%2 != 0 {
		return nil, Flaw("a pair lacks its second vertex")
	}
	pairs, place := make([]Pair, len(ends)/2), make(map[[2]int32]int, len(ends)/2)
	for i := range pairs {
		u, v := min(ends[2*i], ends[2*i+1]), max(ends[2*i], ends[2*i+1])
		if u < 0 || u == v || int(v) >= in.N {
			return nil, Flaw("a pair is not of two vertices")
		}
		if _, twice := place[[2]int32{u, v}]; twice {
			return nil, flawf("it has the pair %q, %q twice", in.Name(int(u)), in.Name(int(v)))
		}
		pairs[i], place[[2]int32{u, v}] = Pair{U: u, V: v, Edge: -1}, i
	}
	for e, u := range in.U {
		if e%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if i, paired := place[[2]int32{min(u, in.V[e]), max(u, in.V[e])}]; paired && c.rules.allowsEdge(in, e) {
			if p, cost := &pairs[i], in.Costs.At(e); p.Edge < 0 || c.signed(cost).Cmp(c.signed(p.Cost)) < 0 {
				p.Edge, p.Cost = int32(e), cost
			}
		}
	}
	for i := range pairs {
		if err := c.price(&pairs[i]); err != nil {
			return nil, err
		}
	}
	return pairs, nil
}

// price finds the cost of a pair of a matrix or of points, and checks that any pair exists.
func (c *goalCheck) price(p *Pair) (err error) {
	in, u, v := c.in, int(p.U), int(p.V)
	switch {
	case in.Left > 0 && (u < in.Left) == (v < in.Left):
		return noEdge(in, p.U, p.V)
	case !c.rules.mayMeet(p.U, p.V):
		return c.rules.breach(in, p.U, p.V)
	case in.Points != nil:
		p.Cost = decimal.New(in.Points.Cost(u, v), in.Exp())
	case in.Matrix != nil && !math.IsNaN(in.Matrix.At(u, v)):
		p.Cost, err = (&matrixScan{in: in}).cost(in.Matrix.At(u, v))
	case p.Edge < 0:
		return noEdge(in, p.U, p.V)
	}
	if err == nil && !c.rules.allowsCost(p.Cost) {
		return c.rules.breach(in, p.U, p.V)
	}
	return err
}

// checkSize checks that the matching is one of those that compete. Within the capacities,
// only one that fills them can have the pairs that Perfect wants.
func (c *goalCheck) checkSize(ctx context.Context, pairs []Pair) error {
	spare, count := slices.Clone(c.room), int64(len(pairs))
	for _, p := range pairs {
		for _, v := range [...]int32{p.U, p.V} {
			spare[v]--
			if spare[v] < 0 {
				return flawf("%q is in more pairs than its capacity", c.in.Name(int(v)))
			}
		}
	}
	switch c.proof.Problem.Match {
	case dual.Any:
	case dual.Maximum:
		limit, err := c.limit(ctx, c.rules, c.Size, count)
		if err == nil && count < limit.Most {
			return flawf("the number of pairs is %d, but the cut allows %d", count, limit.Most)
		}
		return err
	case dual.Perfect, dual.Exactly:
		if count != c.wanted {
			return flawf("the number of pairs is %d, not %d", count, c.wanted)
		}
	}
	return nil
}

func (c *goalCheck) checkInfeasible(ctx context.Context) (GoalReport, error) {
	if match := c.proof.Problem.Match; match == dual.Maximum || match == dual.Any {
		return GoalReport{}, Flaw("it calls a problem infeasible that always has an answer")
	}
	limit, err := c.limit(ctx, c.rules, c.Size, c.wanted-1)
	if err != nil {
		return GoalReport{}, err
	}
	if limit.Most >= c.wanted {
		return GoalReport{}, flawf("the cut does not rule the matching out: it allows %d pairs", limit.Most)
	}
	limit.Wanted = c.wanted
	return GoalReport{Limit: &limit}, nil
}

// checkFloor checks that the pairs better than the worst of these make no matching as
// large. It returns the cost of that one, and sets it as the limit of the rivals.
func (c *goalCheck) checkFloor(ctx context.Context, pairs []Pair, rivals *rules.Rules) (*decimal.Decimal, error) {
	worst := slices.MaxFunc(pairs, func(a, b Pair) int { return c.signed(a.Cost).Cmp(c.signed(b.Cost)) }).Cost
	limit := &rivals.Most
	if c.proof.Problem.Maximize {
		limit = &rivals.Least
	}
	if m := c.in.Matrix; m != nil && !m.Short {
		// Its unit came from the certificate, and the entries need not be multiples of it.
		*limit = new(worst.Add(c.signed(decimal.New(-1, -decimal.MaxPlaces))))
	} else {
		*limit = new(worst.Add(c.signed(decimal.New(-1, c.in.Exp()))))
	}
	better, err := c.limit(ctx, newReferee(c.under(*rivals)), c.Floor, int64(len(pairs))-1)
	if err == nil && better.Most >= int64(len(pairs)) {
		return nil, flawf("the worst pair costs %v, but the floor allows %d better pairs", worst, better.Most)
	}
	*limit = &worst
	return &worst, err
}

// under returns the instance under other rules.
func (c *goalCheck) under(r rules.Rules) *instance.Instance {
	in := *c.in
	in.Rules = &r
	if r.Least == nil && r.Most == nil && len(r.Calipers)+len(r.Exact)+len(r.Avoid) == 0 {
		in.Rules = nil
	}
	return &in
}
