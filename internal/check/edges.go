package check

import (
	"context"
	"sync/atomic"

	"github.com/dimer-go/dimer/internal/model/instance"
)

// An edgeScan checks the slack of every edge, and finds those of the matching.
//
// The bound can equal the cost only if each pair is joined by an edge without
// slack, and such an edge is the best of its parallels. So mates are looked up
// at tight edges alone.
type edgeScan struct {
	in   *instance.Instance
	mate []int32
	// found[u] is 1 + the first tight edge from u to a higher mate, or 0.
	found []atomic.Int32
	edges []int32
	gauge gauge // for a scan that takes one thread
}

func (s *edgeScan) check(ctx context.Context, in *instance.Instance, mate []int32, d *duals, threads int) (Report, error) {
	s.in, s.mate, s.found, s.gauge.duals = in, mate, resize(s.found, in.N), d
	clear(s.found)
	var err error
	if batch := max(pollEvery/max(len(d.layers)*len(d.layers), 1), 64); len(in.U) <= batch {
		err = s.scan(&s.gauge, 0, len(in.U))
	} else {
		err = inParallel(ctx, (len(in.U)+batch-1)/batch, threads, func(i int) error {
			return s.scan(&gauge{duals: d}, i*batch, min(i*batch+batch, len(in.U)))
		})
	}
	if in.Share != nil {
		return s.pool(ctx, err)
	}
	if err != nil {
		return Report{}, err
	}
	edges := resize(s.edges, in.N/2)[:0]
	for u, v := range mate {
		if int(v) > u {
			e := s.found[u].Load() - 1
			if e < 0 {
				return Report{}, s.untight(int32(u), v)
			}
			edges = append(edges, e)
		}
	}
	s.edges = edges
	return Report{Edges: edges, Cost: in.Costs.Sum(edges)}, nil
}

func (s *edgeScan) scan(g *gauge, from, to int) error {
	if g.narrow != nil && !s.in.Costs.IsWide() {
		return s.scanNarrow(g, from, to)
	}
	return s.scanWide(g, from, to)
}

// scanNarrow first sifts a block of edges by the vertex duals alone, in a loop
// whose loads need not wait for one another. Most edges end there.
func (s *edgeScan) scanNarrow(g *gauge, from, to int) error {
	var doubtful [256]int32
	y, fine, sign := g.narrow.y, g.fine&63, int64(1)
	if g.maximize {
		sign = -1 // The least int64 stays as it is, and so counts as doubtful.
	}
	for ; from < to; from += len(doubtful) {
		end, count := min(from+len(doubtful), to), 0
		us, vs, costs := s.in.U[from:end], s.in.V[from:end], s.in.Costs.Units[from:end]
		for i, cost := range costs {
			doubtful[uint8(count)] = int32(i)
			if sign*cost <= (y[us[i]]+y[vs[i]])>>fine {
				count++
			}
		}
		for _, i := range doubtful[:count] {
			if slack := g.slack(costs[i], us[i], vs[i]); slack <= 0 {
				if err := s.note(int32(from)+i, slack); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (s *edgeScan) scanWide(g *gauge, from, to int) error {
	for e := from; e < to; e++ {
		s.in.Costs.At(e).BigUnits(&g.sum, s.in.Costs.Exp)
		if err := s.note(int32(e), g.wideSlack(s.in.U[e], s.in.V[e])); err != nil {
			return err
		}
	}
	return nil
}

// note acts on the sign of the slack of edge e.
func (s *edgeScan) note(e int32, slack int) error {
	u, v := min(s.in.U[e], s.in.V[e]), max(s.in.U[e], s.in.V[e])
	switch {
	case u == v || slack > 0 || !s.gauge.rules.allowsEdge(s.in, int(e)):
	case slack < 0:
		return negativeSlack(s.in, u, v)
	case s.mate[u] == v:
		for old := int32(0); old == 0 || old > e+1; old = s.found[u].Load() {
			if s.found[u].CompareAndSwap(old, e+1) {
				break
			}
		}
	}
	return nil
}

// untight says why no tight edge joins the mates u and v.
func (s *edgeScan) untight(u, v int32) error {
	flaw := noEdge(s.in, u, v)
	for e, end := range s.in.U {
		switch {
		case min(end, s.in.V[e]) != u || max(end, s.in.V[e]) != v:
		case !s.gauge.rules.allowsEdge(s.in, e):
			flaw = s.gauge.rules.breach(s.in, u, v)
		default:
			return flawf("the pair %q, %q has slack, so the duals do not prove the matching the best", s.in.Name(int(u)), s.in.Name(int(v)))
		}
	}
	return flaw
}

func negativeSlack(in *instance.Instance, u, v int32) error {
	return flawf("the duals give the edge %q, %q negative slack", in.Name(int(u)), in.Name(int(v)))
}

func noEdge(in *instance.Instance, u, v int32) error {
	return flawf("no edge joins the pair %q, %q", in.Name(int(u)), in.Name(int(v)))
}
