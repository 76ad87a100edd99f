package bethe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dimer-go/dimer/internal/count/ldl"
)

// A random graph has no sparse factorisation. Newton's method then factorises only
// a skeleton, the edges of greatest D, and uses that to precondition conjugate
// gradients. While the D are alike, the graph's expansion makes those fast; once
// they have spread out, the skeleton holds nearly all of the matrix.

// patience is how many steps conjugate gradients get to shrink the residual.
const patience = 50

// chooseSkeleton keeps the heavy edges, a maximum spanning forest by D, and as many
// of the next edges as are cheap to factorise. It orders the vertices to suit.
func (n *newton) chooseSkeleton(ctx context.Context, partner []int32) error {
	type bid struct {
		ease float64
		edge int32
	}
	bids := make([]bid, len(n.ease))
	for e, d := range n.ease {
		bids[e] = bid{math.Abs(d), int32(e)}
	}
	slices.SortFunc(bids, func(a, b bid) int { return cmp.Compare(b.ease, a.ease) })
	// The ends of a heavy edge are eliminated together, so they make one node.
	node := make([]int32, n.g.N)
	for v, u := range partner {
		node[v] = int32(v)
		if u >= 0 {
			node[v] = min(u, int32(v))
		}
	}
	parent, near := slices.Clone(node), make([][]int32, n.g.N)
	root := func(v int32) int32 {
		for ; parent[v] != v; v = parent[v] {
			parent[v] = parent[parent[v]]
		}
		return v
	}
	spare := int(20 * math.Cbrt(float64(len(bids)))) // the factorisation is cubic in these
	n.dropped = make([]bool, len(bids))
	for _, b := range bids {
		u, v := node[n.g.U[b.edge]], node[n.g.V[b.edge]]
		switch ru, rv := root(u), root(v); {
		case u == v:
			continue
		case ru != rv:
			parent[ru] = rv
		case spare > 0:
			spare--
		default:
			n.dropped[b.edge] = true
			continue
		}
		near[u], near[v] = append(near[u], v), append(near[v], u)
	}
	for v := range near {
		slices.Sort(near[v])
		near[v] = slices.Compact(near[v])
	}
	nodes, err := ldl.MinimumDegree(ctx, near)
	n.order = make([]int32, 0, n.g.N)
	for _, v := range nodes {
		if partner[v] < 0 {
			n.order = append(n.order, v)
		} else if node[v] == v {
			n.order = append(n.order, v, partner[v])
		}
	}
	return err
}

// conjugateGradients solves A D Aᵀ x = rest, and spoils rest. It returns the best
// iterate, not the last: on a bipartite graph the matrix is singular, and once the
// residual is down to rounding the iterates diverge.
func (n *newton) conjugateGradients(ctx context.Context, rest []float64) []float64 {
	x, heading, image := make([]float64, n.g.N), make([]float64, n.g.N), make([]float64, n.g.N)
	best, before, least := make([]float64, n.g.N), math.Inf(1), n.excess(rest)
	for idle := 0; least > 1 && idle < patience && ctx.Err() == nil; idle++ {
		guess := n.solveFactored(rest)
		now := floats.Dot(guess, rest)
		floats.AddScaledTo(heading, guess, now/before, heading)
		clear(image)
		for e, u := range n.g.U {
			v := n.g.V[e]
			flow := n.ease[e] * (heading[u] + heading[v])
			image[u] += flow
			image[v] += flow
		}
		length := now / floats.Dot(heading, image)
		if length == 0 || math.IsNaN(length) || math.IsInf(length, 0) {
			break
		}
		floats.AddScaled(x, length, heading)
		floats.AddScaled(rest, -length, image)
		before = now
		if excess := n.excess(rest); excess < 0.9*least {
			least, idle = excess, 0
			copy(best, x)
		}
	}
	return best
}

// excess returns the largest residual, in units of its vertex's leeway.
func (n *newton) excess(rest []float64) (worst float64) {
	for v, r := range rest {
		if math.Abs(r) > worst*n.leeway[v] {
			worst = math.Abs(r) / n.leeway[v]
		}
	}
	return worst
}
