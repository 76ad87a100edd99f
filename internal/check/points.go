package check

import (
	"context"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A pairScan checks the slack of every pair of points.
type pairScan struct {
	in      *instance.Instance
	mate    []int32
	duals   *duals
	rules   *referee
	ruler   ruler
	threads int
}

func checkPoints(ctx context.Context, in *instance.Instance, mate []int32, d *duals, threads int) (Report, error) {
	s := &pairScan{in: in, mate: mate, duals: d, rules: d.rules, ruler: newRuler(in.Points), threads: threads}
	cost, err := s.total()
	if err == nil && in.Edges() > 0 {
		err = s.checkAlike(ctx)
	}
	return Report{Cost: cost}, err
}

// total returns the cost of the matching. It also tries the ruler on each pair, so that
// a bound at odds with the costs stops the check, and does not weaken it.
func (s *pairScan) total() (decimal.Decimal, error) {
	var sum int128
	for u, v := range s.mate {
		if int(v) <= u {
			continue
		}
		if !s.joins(int32(u), v) {
			return decimal.Decimal{}, noEdge(s.in, int32(u), v)
		}
		cost, a, b := s.cost(int32(u), v), s.place(int32(u)), s.place(v)
		if !s.allows(int32(u), v, cost) {
			return decimal.Decimal{}, s.rules.breach(s.in, int32(u), v)
		}
		if cost < s.ruler.least(box{a, a}, box{b, b}) || cost > s.ruler.most(box{a, a}, box{b, b}) {
			return decimal.Decimal{}, flawf("internal error: the checker's bounds miss the cost of %q, %q", s.in.Name(u), s.in.Name(int(v)))
		}
		sum = sum.plus(cost, 1)
	}
	return decimal.FromBig(sum.toBig(new(big.Int), new(big.Int)), s.in.Exp()), nil
}

func (s *pairScan) joins(u, v int32) bool {
	return u != v && (s.in.Left == 0 || (int(u) < s.in.Left) != (int(v) < s.in.Left))
}

func (s *pairScan) allows(u, v int32, cost int64) bool {
	return s.rules.allowsUnits(cost) && s.rules.mayMeet(u, v)
}

func (s *pairScan) cost(u, v int32) int64 { return s.in.Points.Cost(int(u), int(v)) }

func (s *pairScan) place(v int32) []float64 {
	points := s.in.Points
	return points.Space[int(v)*points.SpaceDim:][:points.SpaceDim]
}
