package certificate

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/decimal"
	"github.com/dimer-go/dimer/internal/dual"
	"github.com/dimer-go/dimer/internal/instance"
)

const maxLayers = 1 << 12

// duals is the sum of the layers of a proof.
type duals struct {
	layers   []*layer
	maximize bool
	// fine ≥ 0 is such that all duals are multiples of 2^-fine units of cost.
	fine uint
	// narrow is the only layer, if int64 arithmetic on it cannot overflow.
	narrow *layer
}

func newDuals(ctx context.Context, n int, p *dual.Proof) (*duals, error) {
	if len(p.Layers) > maxLayers {
		return nil, flawf("it has more than %d layers", maxLayers)
	}
	d := &duals{maximize: p.Problem.Maximize}
	for i := range p.Layers {
		l, err := newLayer(n, &p.Layers[i])
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		d.layers, d.fine = append(d.layers, l), max(d.fine, uint(max(-l.shift, 0)))
	}
	if len(d.layers) == 1 && d.layers[0].narrow && d.layers[0].shift <= 0 && d.fine < 60 {
		d.narrow = d.layers[0]
	}
	return d, nil
}

// A gauge finds the sign of slacks. Each thread needs its own.
type gauge struct {
	*duals
	sum, term, scratch big.Int
}

// slack returns the sign of the slack of an edge between the sites u and v.
func (g *gauge) slack(cost int64, u, v int32) int {
	l := g.narrow
	if l == nil || cost == math.MinInt64 {
		g.sum.SetInt64(cost)
		return g.wideSlack(u, v)
	}
	if g.maximize {
		cost = -cost
	}
	// The duals are shifted down, as the cost might overflow if shifted up.
	load := l.y[u] + l.y[v]
	if cost > load>>g.fine {
		return 1 // blossoms only add to the slack
	}
	load -= 2 * int64(l.shared(u, v).lo)
	switch whole := load >> g.fine; {
	case cost > whole:
		return 1
	case cost == whole && whole<<g.fine == load:
		return 0
	}
	return -1
}

// wideSlack is slack for the cost in g.sum, at any size.
func (g *gauge) wideSlack(u, v int32) int {
	if g.sum.Lsh(&g.sum, g.fine); g.maximize {
		g.sum.Neg(&g.sum)
	}
	for _, l := range g.layers {
		g.add(l, int128{}.plus(l.y[u], 1).plus(l.y[v], 1), -1)
		g.add(l, l.shared(u, v), 2)
	}
	return g.sum.Sign()
}

// add adds times·x units of l to g.sum, which counts 2^-fine units of cost.
func (g *gauge) add(l *layer, x int128, times int64) {
	if x != (int128{}) {
		x.toBig(&g.term, &g.scratch)
		g.term.Mul(&g.term, g.scratch.SetInt64(times))
		g.sum.Add(&g.sum, g.term.Lsh(&g.term, uint(l.shift+int(g.fine))))
	}
}

// bound returns the limit that the duals set on the cost of the matchings that
// compete, provided that no slack is negative.
func (d *duals) bound(ctx context.Context, in *instance.Instance, match dual.Match, unmatched int) (decimal.Decimal, error) {
	top := new(big.Int)
	if unmatched > 0 || match == dual.Any {
		var err error
		if top, err = d.largestY(ctx, in.N); err != nil {
			return decimal.Decimal{}, err
		}
	}
	if match == dual.Any {
		if top.Sign() > 0 {
			return decimal.Decimal{}, Flaw("a vertex's dual is positive, so the duals do not bound matchings of every size")
		}
		top.SetInt64(0)
	}
	g := gauge{duals: d}
	g.sum.Mul(top, big.NewInt(int64(-unmatched)))
	for _, l := range d.layers {
		g.add(l, l.value, 1)
	}
	if d.maximize {
		g.sum.Neg(&g.sum)
	}
	return decimal.FromBinary(&g.sum, -int(d.fine), in.Exp()), nil
}

// largestY returns the largest Y of n vertices, in 2^-fine units of cost.
func (d *duals) largestY(ctx context.Context, n int) (*big.Int, error) {
	if d.narrow != nil && n > 0 {
		return big.NewInt(slices.Max(d.narrow.y)), nil
	}
	top, g := new(big.Int), gauge{duals: d}
	for v := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		g.sum.SetInt64(0)
		for _, l := range d.layers {
			g.add(l, int128{}.plus(l.y[v], 1), 1)
		}
		if v == 0 || g.sum.Cmp(top) > 0 {
			top.Set(&g.sum)
		}
	}
	return top, nil
}
