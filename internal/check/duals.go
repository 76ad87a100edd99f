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
)

// MaxLayers is several times what the widest costs need, and bounds the work on an edge.
const MaxLayers = 1 << 12

// duals is the sum of the layers of a proof.
type duals struct {
	layers   []layer
	maximize bool
	// fine ≥ 0 is such that all duals are multiples of 2^-fine units of cost.
	fine uint
	// narrow is the only layer, if int64 arithmetic on it cannot overflow.
	narrow *layer
	// rules say which pairs need slack.
	rules *referee
}

// read checks the shape of the layers of p, and takes them.
func (d *duals) read(ctx context.Context, n int, p *dual.Proof) error {
	if len(p.Layers) > MaxLayers {
		return flawf("it has more than %d layers", MaxLayers)
	}
	*d = duals{maximize: p.Problem.Maximize, layers: resize(d.layers, len(p.Layers))}
	for i := range p.Layers {
		if err := cmp.Or(d.layers[i].read(n, &p.Layers[i]), ctx.Err()); err != nil {
			return err
		}
		d.fine = max(d.fine, uint(max(-d.layers[i].shift, 0)))
	}
	if len(d.layers) == 1 && d.layers[0].narrow && d.layers[0].shift <= 0 && d.fine < 60 {
		d.narrow = &d.layers[0]
	}
	return nil
}

// resize returns n elements, in the memory of s if that is large enough. It does
// not clear them.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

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
	g.sum.Lsh(&g.sum, g.fine)
	if g.maximize {
		g.sum.Neg(&g.sum)
	}
	for i := range g.layers {
		l := &g.layers[i]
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
func (g *gauge) bound(ctx context.Context, in *instance.Instance, match dual.Match, unmatched int) (decimal.Decimal, error) {
	g.sum.SetInt64(0)
	if unmatched > 0 || match == dual.Any {
		if err := g.largestY(ctx, 0, in.N); err != nil {
			return decimal.Decimal{}, err
		}
	}
	if match == dual.Any {
		if g.sum.Sign() > 0 {
			return decimal.Decimal{}, Flaw("a vertex's dual is positive, so the duals do not bound matchings of every size")
		}
		g.sum.SetInt64(0)
	}
	g.sum.Mul(&g.sum, g.scratch.SetInt64(int64(-unmatched)))
	for i := range g.layers {
		g.add(&g.layers[i], g.layers[i].value, 1)
	}
	if g.maximize {
		g.sum.Neg(&g.sum)
	}
	return decimal.FromBinary(&g.sum, -int(g.fine), in.Exp()), nil
}

// largestY sets g.sum to the largest Y of the vertices from first on, of n in all.
func (g *gauge) largestY(ctx context.Context, first, n int) error {
	if g.narrow != nil && n > first {
		g.sum.SetInt64(slices.Max(g.narrow.y[first:]))
		return nil
	}
	top := new(big.Int)
	for v := first; v < n; v++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if y := g.dualOf(v); v == first || y.Cmp(top) > 0 {
			top.Set(y)
		}
	}
	g.sum.Set(top)
	return nil
}
