package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// certifyGoal is certify for a proof with evidence, which the certificate already holds.
func (c *certifier) certifyGoal(ctx context.Context, in *instance.Instance, threads int) (*Result, error) {
	proof := &c.certificate.Proof
	report, err := check.Goal(ctx, in, proof, par.Threads(threads))
	if flaw, ok := errors.AsType[check.Flaw](err); ok {
		return nil, fault.Rejected("%s", flaw)
	} else if err != nil {
		return nil, err
	}
	goal := &proof.Evidence.Goal
	room := capacities(in, goal)
	var stated []int32
	if goal.Capacity != nil || goal.Ratio > 0 {
		stated = room
	}
	if proof.Infeasible {
		c.result = Result{Status: infeasible, Capacity: stated, Shortage: newShortage(in, proof, room, report.Limit), Certificate: &c.certificate}
		return &c.result, fault.ErrInfeasible
	}
	pairs, taken := make([]Pair, len(report.Pairs)), make([]int32, in.N)
	for i, p := range report.Pairs {
		pairs[i] = Pair(p)
		if in.Matrix != nil {
			pairs[i].Edge = int32(in.Matrix.Edge(int(p.U), int(p.V)))
		}
		taken[p.U]++
		taken[p.V]++
	}
	r, places := c.optimal(pairs, report.Cost), int64(0)
	for v, count := range taken {
		if count == 0 {
			r.Unmatched = append(r.Unmatched, v)
		}
		places += int64(min(int(room[v]), in.N))
	}
	r.Worst, r.Capacity = report.Worst, stated
	if goal.UnmatchedCost != nil {
		r.Objective, r.Bound = &report.Objective, &report.Objective
	}
	rivals := int64(len(pairs))
	if proof.Problem.Match == dual.Any {
		rivals = places / 2
	}
	r.Tolerance = Rounding(in, int(min(rivals, math.MaxInt)))
	return r, nil
}

// newShortage words a limit for users. With two sides it keeps to the one that has to be
// served, if that is short: the one that a ratio is for, or else the one with more places.
func newShortage(in *instance.Instance, proof *dual.Proof, room []int32, limit *check.Limit) *Shortage {
	s := &Shortage{Wanted: limit.Wanted, Most: limit.Most}
	var places [2]int64
	side := func(v int) int { return min(v/max(in.Left, 1), 1) }
	for v, count := range room {
		places[side(v)] += int64(count)
	}
	for _, v := range limit.Short {
		s.Short = append(s.Short, int(v))
	}
	for _, v := range limit.Full {
		s.Full = append(s.Full, int(v))
	}
	if in.Left == 0 {
		return s
	}
	served := 0
	switch from, _ := smallerSide(in); {
	case proof.Evidence.Ratio > 0:
		served = side(from)
	case proof.Problem.Match == dual.Perfect && places[1] > places[0], proof.Problem.Match == dual.Exactly && places[1] < places[0]:
		served = 1
	}
	if places[served] < s.Wanted {
		s.Short, s.Full = nil, nil // no choice of vertices is to blame
		return s
	}
	if len(s.Short) == 0 && places[1-served] < s.Wanted {
		for v := range in.N {
			s.Short, s.Full = append(s.Short, v), append(s.Full, v)
		}
	}
	if slices.ContainsFunc(s.Short, func(v int) bool { return side(v) == served }) {
		s.Short = slices.DeleteFunc(s.Short, func(v int) bool { return side(v) != served })
		s.Full = slices.DeleteFunc(s.Full, func(v int) bool { return side(v) == served })
	}
	return s
}
