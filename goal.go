package dimer

import (
	"math"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A Shortage shows why a problem with capacities, a ratio or a bottleneck has no answer.
type Shortage struct {
	// The problem needs Wanted pairs, and the checker has found that there are at most Most.
	Wanted, Most int64
	// The places of Short cannot all be filled, even if the vertices of Full serve only
	// them. Both are empty if the sum of the capacities is to blame.
	Short, Full []int
}

// hasGoal reports whether o asks for more than a plain matching.
func (o *Options) hasGoal() bool {
	return o.Capacity != nil || o.Ratio != 0 || o.UnmatchedCost != nil || o.Bottleneck
}

// goal returns what o asks of a graph beyond a plain matching, or nil.
func (o *Options) goal(in *instance.Instance) (*dual.Goal, error) {
	switch {
	case !o.hasGoal():
		return nil, nil //nolint:nilnil // No goal is no error.
	case o.Method != Exact:
		return nil, fault.Invalid("capacities, a ratio, an unmatched cost and a bottleneck need the exact method")
	case o.Ratio < 0 || o.Ratio > math.MaxInt32:
		return nil, fault.Invalid("the ratio %d: it must be from 1 to %d", o.Ratio, math.MaxInt32)
	case o.Ratio > 0 && o.Capacity != nil:
		return nil, fault.Invalid("a ratio sets the capacities: give one or the other")
	case o.Ratio > 0 && in.Left == 0:
		return nil, fault.Invalid("a ratio needs a graph with two sides")
	case o.UnmatchedCost != nil && o.Match != Any:
		return nil, fault.Invalid("an unmatched cost chooses the number of pairs, so Match must be Any")
	case o.UnmatchedCost != nil && o.UnmatchedCost.Cmp(Number{}) < 0:
		return nil, fault.Invalid("the unmatched cost %v is negative: it is a penalty, also when maximising", o.UnmatchedCost)
	case o.Bottleneck && o.Match == Any:
		return nil, fault.Invalid("a bottleneck needs a set number of pairs, so Match must not be Any")
	case o.Capacity != nil && len(o.Capacity) != in.N:
		return nil, fault.Invalid("%d capacities for %d vertices", len(o.Capacity), in.N)
	}
	goal := &dual.Goal{Ratio: o.Ratio, Bottleneck: o.Bottleneck}
	if o.UnmatchedCost != nil {
		goal.UnmatchedCost = new(decimal.Decimal(*o.UnmatchedCost))
	}
	if o.Capacity != nil {
		goal.Capacity = make([]int32, in.N)
	}
	for v, capacity := range o.Capacity {
		if capacity < 0 || capacity > math.MaxInt32 {
			return nil, fault.Invalid("%q has the capacity %d: it must be from 0 to %d", in.Name(v), capacity, math.MaxInt32)
		}
		goal.Capacity[v] = int32(capacity)
	}
	return goal, nil
}

// setGoal undoes [Options.goal].
func (o *Options) setGoal(goal *dual.Goal) {
	o.Ratio, o.Bottleneck, o.UnmatchedCost = goal.Ratio, goal.Bottleneck, copyNumber(goal.UnmatchedCost)
	o.Capacity = widen(goal.Capacity)
}

func widen(counts []int32) []int {
	if counts == nil {
		return nil
	}
	wide := make([]int, len(counts))
	for i, count := range counts {
		wide[i] = int(count)
	}
	return wide
}

func copyNumber(d *decimal.Decimal) *Number {
	if d == nil {
		return nil
	}
	return new(Number(*d))
}
