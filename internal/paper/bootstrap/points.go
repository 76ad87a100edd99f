package bootstrap

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// A PointSet is the complete graph on some points.
type PointSet struct {
	*metric.Points
	// Left, if positive, joins the points below it only to the others.
	Left int
	// Negate turns the distances into negative costs.
	Negate bool
}

func (p PointSet) add(g *graph.Graph, u, v int) {
	g.U, g.V, g.Cost = append(g.U, int32(u)), append(g.V, int32(v)), append(g.Cost, p.cost(u, v))
}

func (p PointSet) cost(u, v int) int64 {
	if p.Negate {
		return -p.Cost(u, v)
	}
	return p.Cost(u, v)
}

func (p PointSet) joins(u, v int) bool {
	return u != v && (p.Left == 0 || (u < p.Left) != (v < p.Left))
}

// Complete returns every edge.
func (p PointSet) Complete(ctx context.Context) (*graph.Graph, error) {
	m := p.N * (p.N - 1) / 2
	g := &graph.Graph{N: p.N, U: make([]int32, 0, m), V: make([]int32, 0, m), Cost: make([]int64, 0, m)}
	for u := 0; u < p.N && ctx.Err() == nil; u++ {
		for v := u + 1; v < p.N; v++ {
			if p.joins(u, v) {
				p.add(g, u, v)
			}
		}
	}
	return g, ctx.Err()
}

// Skeleton returns a few edges that hold a perfect matching, or a fractional one,
// if the complete graph does: a ring, or the rungs of a ladder between two sides.
func (p PointSet) Skeleton() *graph.Graph {
	g := &graph.Graph{N: p.N}
	for u := range p.N {
		if p.Left == 0 && p.N > 1 {
			p.add(g, u, (u+1)%p.N)
		} else if u < p.Left && p.Left+u < p.N {
			p.add(g, u, p.Left+u)
		}
	}
	return g
}

// perPoint is how many edges a point may add to the candidates in one pass.
const perPoint = 8

// Price calls solve on a growing list of candidate edges, until the duals that it
// returns are feasible for every pair. A pass costs time quadratic in the number of
// points. Even with an error, Price returns a lower bound in halves of a unit, or
// nil.
func (p PointSet) Price(ctx context.Context, threads int, solve func(*graph.Graph) (dual.Layer, error)) (bound *big.Int, err error) {
	g := p.Skeleton()
	pairs, err := p.cheapest(ctx, threads, nil)
	if err != nil {
		return nil, err
	}
	bound = new(big.Int)
	for u, list := range pairs {
		bound.Add(bound, big.NewInt(p.cost(u, int(list[0]))))
	}
	for {
		for u, list := range pairs {
			for _, v := range list {
				if u < int(v) || !slices.Contains(pairs[v], int32(u)) {
					p.add(g, u, int(v))
				}
			}
		}
		duals, err := solve(g)
		if err == nil {
			pairs, err = p.cheapest(ctx, threads, &duals)
		}
		if err != nil || !slices.ContainsFunc(pairs, func(list []int32) bool { return len(list) > 0 }) {
			return bound, err
		}
	}
}

// cheapest returns, for each point, its partners of most negative slack in order,
// or without duals its nearest ones.
func (p PointSet) cheapest(ctx context.Context, threads int, duals *dual.Layer) ([][]int32, error) {
	below := int64(0)
	if duals == nil {
		below, duals = math.MaxInt64, &dual.Layer{Y: make([]int64, p.N), In: slices.Repeat([]int32{-1}, p.N)}
	}
	pairs := make([][]int32, p.N)
	shared := make([][]int64, par.Workers(threads, p.N))
	for worker := range shared {
		shared[worker] = make([]int64, len(duals.Z)+1)
	}
	return pairs, par.For(ctx, threads, p.N, func(worker, u int) {
		share(duals, u, shared[worker])
		pairs[u] = p.row(u, duals, shared[worker], below)
	})
}

// share sets shared[1+b] to the duals of the blossoms that hold both b and point u.
func share(duals *dual.Layer, u int, shared []int64) {
	clear(shared)
	for b := duals.In[u]; b >= 0; b = duals.Parent[b] {
		shared[1+b] = duals.Z[b]
	}
	for b, parent := range slices.Backward(duals.Parent) {
		shared[1+b] += shared[1+parent]
	}
}

// row starts after u, so that coincident points do not all name the same partners.
func (p PointSet) row(u int, duals *dual.Layer, shared []int64, below int64) (partners []int32) {
	var slacks []int64
	for k := 1; k < p.N; k++ {
		v := u + k
		if v >= p.N {
			v -= p.N
		}
		if !p.joins(u, v) {
			continue
		}
		slack := 2*p.cost(u, v) - duals.Y[u] - duals.Y[v] + 2*shared[1+duals.In[v]]
		if slack >= below {
			continue
		}
		at, _ := slices.BinarySearch(slacks, slack+1)
		slacks, partners = slices.Insert(slacks, at, slack), slices.Insert(partners, at, int32(v))
		if len(slacks) >= perPoint {
			slacks, partners, below = slacks[:perPoint], partners[:perPoint], slacks[perPoint-1]
		}
	}
	return partners
}
