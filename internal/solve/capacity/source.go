package capacity

import (
	"context"
	"math"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// A source reads the allowed pairs of an instance of any kind, a vertex at a time.
type source struct {
	in     *instance.Instance
	filter *rules.Filter
	sign   float64
	// The costs allowed: of points in units, and of a matrix as floats.
	lowUnits, highUnits int64
	lowFloat, highFloat float64
	// A list has its edges by vertex, and their costs as floats. Of parallel edges, all but
	// the best are NaN.
	edges graph.Adjacency
	costs []float64
}

func newSource(ctx context.Context, in *instance.Instance, maximize bool) (*source, error) {
	s := &source{in: in, sign: 1}
	if maximize {
		s.sign = -1
	}
	if in.Points != nil || in.Matrix != nil {
		s.filter = in.Filter()
		s.lowUnits, s.highUnits = s.filter.Units(in.Exp())
		s.lowFloat, s.highFloat = s.filter.Floats()
		return s, nil
	}
	list, err := in.Allowed(ctx)
	if err != nil {
		return nil, err
	}
	s.edges, s.costs = (&graph.Graph{N: in.N, U: list.U, V: list.V}).Adjacency(), make([]float64, len(in.U))
	for e := range s.costs {
		s.costs[e] = in.Costs.At(e).Float64()
	}
	s.dropParallels()
	return s, ctx.Err()
}

func (s *source) dropParallels() {
	from, best := make([]int32, s.in.N), make([]int32, s.in.N) // per neighbour; from counts from 1
	for u := range int32(s.in.N) {
		for i, v := range s.edges.Near(u) {
			switch e := s.edges.Edges(u)[i]; {
			case from[v] != u+1:
				from[v], best[v] = u+1, e
			case s.in.Costs.At(int(e)).Cmp(s.in.Costs.At(int(best[v]))) == -int(s.sign):
				s.costs[best[v]], best[v] = math.NaN(), e
			default:
				s.costs[e] = math.NaN()
			}
		}
	}
}

// read appends the partners of u, with their costs as floats, negated to maximise.
func (s *source) read(u int32, offers []offer) []offer {
	in, from, to := s.in, int32(0), int32(s.in.N)
	if left := int32(in.Left); u < left {
		from = left
	} else if left > 0 {
		to = left
	}
	switch {
	case in.Points != nil:
		unit := s.sign * math.Pow10(in.Exp())
		for v := from; v < to; v++ {
			if v == u || !s.filter.Admits(u, v) {
				continue
			}
			if cost := in.Points.Cost(int(u), int(v)); s.lowUnits <= cost && cost <= s.highUnits {
				offers = append(offers, offer{to: v, value: float64(cost) * unit})
			}
		}
	case in.Matrix != nil:
		for v := from; v < to; v++ {
			if v == u {
				continue
			}
			if cost := in.Matrix.At(int(min(u, v)), int(max(u, v))); s.lowFloat <= cost && cost <= s.highFloat && s.filter.Admits(u, v) {
				offers = append(offers, offer{to: v, value: s.sign * cost})
			}
		}
	default:
		for i, e := range s.edges.Edges(u) {
			if !math.IsNaN(s.costs[e]) {
				offers = append(offers, offer{to: s.edges.Near(u)[i], edge: e, value: s.sign * s.costs[e]})
			}
		}
	}
	return offers
}

// units returns the exact cost of an offer to u, negated to maximise.
func (s *source) units(u int32, o offer) *big.Int {
	var cost decimal.Decimal
	switch in := s.in; {
	case in.Points != nil:
		cost = decimal.New(in.Points.Cost(int(u), int(o.to)), in.Exp())
	case in.Matrix != nil:
		cost = in.Matrix.Cost(int(min(u, o.to)), int(max(u, o.to)))
	default:
		cost = in.Costs.At(int(o.edge))
	}
	if s.sign < 0 {
		cost = cost.Neg()
	}
	return cost.BigUnits(new(big.Int), s.in.Exp())
}

// sides marks the side with the lesser capacity, if the graph has two. A list may have
// them without saying so.
func (s *source) sides(room []int32) []bool {
	isRow, level := make([]bool, s.in.N), make([]int32, s.in.N)
	mark := func(vertices []int32) {
		var places [2]int64
		for _, v := range vertices {
			places[level[v]%2] += int64(room[v])
		}
		for _, v := range vertices {
			isRow[v] = (level[v]%2 == 1) == (places[1] <= places[0])
		}
	}
	if s.in.Left > 0 {
		all := make([]int32, s.in.N)
		for v := range all {
			all[v] = int32(v)
			if v < s.in.Left {
				level[v] = 1
			}
		}
		mark(all)
		return isRow
	}
	if s.costs == nil {
		return nil
	}
	for u := range int32(s.in.N) {
		if level[u] == 0 {
			mark(s.edges.Search(u, level, nil))
		}
		for _, v := range s.edges.Near(u) {
			if isRow[u] == isRow[v] {
				return nil
			}
		}
	}
	return isRow
}
