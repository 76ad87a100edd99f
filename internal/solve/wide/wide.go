// Package wide solves problems whose costs have any number of bits, exactly, with
// an engine that takes only narrow ones.
//
// It solves for the leading bits of the costs and subtracts the duals found. The
// matching found is then within a small gap of the optimum, so any slack or dual
// larger than that gap can be cut down to it without changing the optimum. What
// is left is a problem with fewer bits. Each pass adds a layer of duals, and the
// layers sum to a proof for the costs as given.
package wide

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// ErrNoProgress reports a graph so large that a pass cannot narrow its costs.
var ErrNoProgress = errors.New("the costs have too many digits for a graph this large: round them")

// An Engine returns a proof, with one layer, for the cheapest matching of a graph.
type Engine func(graph.Graph) (dual.Proof, error)

// Fits reports whether a cost lies within ±2^bits.
func Fits(cost int64, bits int) bool { return (cost^cost>>63)>>bits == 0 }

// Negate changes the sign of each cost.
func Negate(costs []int64) {
	for e, c := range costs {
		costs[e] = -c
	}
}

// Narrow returns the edges of in, with costs negated to maximise, if they all lie
// within ±2^bits.
func Narrow(in *instance.Instance, maximize bool, bits int) (g graph.Graph, ok bool) {
	g = graph.Graph{N: in.N, U: in.U, V: in.V, Cost: in.Costs.Units}
	var all int64
	for _, c := range g.Cost {
		all |= c ^ c>>63
	}
	if in.Costs.IsWide() || !Fits(all, bits) {
		return g, false
	}
	if maximize {
		g.Cost = slices.Clone(g.Cost)
		Negate(g.Cost)
	}
	return g, true
}

// Solve returns a proof for problem p on the edges of in. It calls the engine
// once if the costs lie within ±2^bits, and otherwise a few times.
func Solve(ctx context.Context, in *instance.Instance, p dual.Problem, bits int, engine Engine) (dual.Proof, error) {
	g, ok := Narrow(in, p.Maximize, bits)
	ok, err := in.Share.All(ctx, ok)
	if err != nil {
		return dual.Proof{}, err
	}
	if ok {
		proof, err := engine(g)
		proof.Problem = p
		return proof, err
	}
	r := &residue{in: in, match: p.Match, cost: Costs(in, p.Maximize)}
	g.Cost = make([]int64, len(g.U))
	var layers []dual.Layer
	for last := math.MaxInt; ctx.Err() == nil; {
		width, err := in.Share.Max(ctx, Width(r.cost))
		if err != nil || width >= last {
			return dual.Proof{}, cmp.Or(err, ErrNoProgress)
		}
		last = width
		drop := max(0, width-bits)
		r.leading(drop, g.Cost)
		proof, err := engine(g)
		proof.Problem = p
		if err != nil || proof.Infeasible {
			proof.Layers = nil // they are not in the unit of the costs
			return proof, err
		}
		layer := clone(proof.Layers[0])
		layer.Shift += drop + r.shift
		layers = append(layers, layer)
		gap, err := r.subtract(ctx, &layer, proof.Mate)
		if err != nil {
			return dual.Proof{}, err
		}
		if gap.Sign() == 0 {
			proof.Layers = layers
			return proof, nil
		}
		r.cut(&layer, gap) // which changes the layer in place
	}
	return dual.Proof{}, ctx.Err()
}

func clone(l dual.Layer) dual.Layer {
	return dual.Layer{Shift: l.Shift, Y: slices.Clone(l.Y), In: slices.Clone(l.In), Z: slices.Clone(l.Z), Parent: slices.Clone(l.Parent)}
}

// A residue is the part of the costs that the layers so far leave unexplained.
type residue struct {
	in    *instance.Instance
	match dual.Match
	cost  []big.Int // in units of 2^shift
	shift int
}

// Costs returns the costs of in as multiples of their unit, negated to maximise, and
// 0 for self-loops.
func Costs(in *instance.Instance, maximize bool) []big.Int {
	costs := make([]big.Int, len(in.U))
	for e := range costs {
		if in.U[e] == in.V[e] {
			continue
		}
		c := in.Costs.At(e).BigUnits(&costs[e], in.Costs.Exp)
		if maximize {
			c.Neg(c)
		}
	}
	return costs
}

// Width returns the number of bits of the largest cost.
func Width(costs []big.Int) (width int) {
	for e := range costs {
		width = max(width, costs[e].BitLen())
	}
	return width
}

// leading writes the costs without their last bits. It rounds down, so duals that
// are feasible for the result are feasible for the costs.
func (r *residue) leading(drop int, out []int64) {
	var c big.Int
	for e := range r.cost {
		out[e] = c.Rsh(&r.cost[e], uint(drop)).Int64()
	}
}

// subtract replaces the costs by their slacks, and returns the slack of the
// matching: the gap between its cost and the bound.
func (r *residue) subtract(ctx context.Context, l *dual.Layer, mate []int32) (*big.Int, error) {
	finer := max(0, r.shift-l.Shift)
	r.shift -= finer
	var nest Forest
	nest.Reset(l)
	least := make([]*big.Int, len(mate))
	var term big.Int
	for e, u := range r.in.U {
		v, c := r.in.V[e], &r.cost[e]
		if u == v {
			continue
		}
		c.Lsh(c, uint(finer))
		c.Sub(c, term.Lsh(term.SetInt64(l.Y[u]+l.Y[v]-2*nest.Shared(u, v)), uint(l.Shift-r.shift)))
		if low := min(u, v); mate[u] == v && (least[low] == nil || c.Cmp(least[low]) < 0) {
			least[low] = c
		}
	}
	err := poolLeast(ctx, r.in.Share, least)
	gap := new(big.Int)
	for _, c := range least {
		if c != nil {
			gap.Add(gap, c)
		}
	}
	return gap, err
}

// cut makes the next problem from the slacks. A matching exceeds the bound by its
// slacks, by 2z for each pair that a blossom lacks, and by a vertex's distance
// from the highest dual if it leaves that vertex out. An optimal one pays at most
// the gap in all, so each of these prices can be cut to just above it. The cut
// prices move from the layer to the costs.
func (r *residue) cut(l *dual.Layer, gap *big.Int) {
	up := uint(l.Shift - r.shift)
	limit := new(big.Int).Rsh(gap, up).Int64() + 1
	z := make([]int64, len(l.Z))
	for b := range z {
		z[b] = min(l.Z[b], limit)
		l.Z[b] -= z[b]
	}
	price := make([]int64, len(l.Y))
	if r.match != dual.Perfect {
		var top int64
		if r.match != dual.Any {
			top = slices.Max(l.Y)
		}
		for v := range price {
			price[v] = min(top-l.Y[v], limit)
			l.Y[v] += price[v]
		}
	}
	var nest Forest
	nest.Reset(&dual.Layer{In: l.In, Parent: l.Parent, Z: z})
	ceiling := new(big.Int).Add(gap, big.NewInt(1))
	var term big.Int
	for e, u := range r.in.U {
		v, c := r.in.V[e], &r.cost[e]
		if u == v {
			continue
		}
		if c.Cmp(ceiling) > 0 {
			c.Set(ceiling)
		}
		c.Sub(c, term.Lsh(term.SetInt64(price[u]+price[v]+2*nest.Shared(u, v)), up))
	}
}
