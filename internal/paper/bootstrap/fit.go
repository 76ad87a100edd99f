package bootstrap

import (
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/solve/wide"
)

// A Fit is a list of costs of any width, made narrow. A true cost is at least
// Base + Step × its narrow cost. Every solution has the same number of edges, so
// narrow duals map to feasible true ones, and narrow bounds to true bounds.
type Fit struct {
	Cost       []int64
	Base, Step *big.Int
	// Rounded says that a true cost may be up to Step above its image.
	Rounded bool
	// Cap, unless 0, is a narrow cost that stands for anything larger.
	Cap int64
}

// Unchanged returns the Fit of costs that are narrow already.
func Unchanged(cost []int64) Fit { return Fit{Cost: cost, Base: new(big.Int), Step: big.NewInt(1)} }

// Fits returns ways to bring costs within the given number of bits, the most
// faithful first. It takes out their least value and their common divisor. If that
// is not enough, the first Fit caps the large costs, which loses nothing unless the
// solution uses one, and the second rounds all costs down. It overwrites costs.
func Fits(costs []big.Int, bits int) []Fit {
	base, step := new(big.Int), new(big.Int)
	for e := range costs {
		if e == 0 || costs[e].Cmp(base) < 0 {
			base.Set(&costs[e])
		}
	}
	for e := range costs {
		if c := costs[e].Sub(&costs[e], base); step.BitLen() != 1 {
			step.GCD(nil, nil, step, c)
		}
	}
	if step.Sign() == 0 {
		step.SetInt64(1)
	}
	capped := Fit{Cost: make([]int64, len(costs)), Base: base, Step: step}
	for e := range costs {
		c := costs[e].Quo(&costs[e], step)
		if c.BitLen() <= bits {
			capped.Cost[e] = c.Int64()
		}
	}
	width := wide.Width(costs)
	if width <= bits {
		return []Fit{capped}
	}
	// The cap need only outweigh all the small costs together, twice over for x = ½.
	count := 2 * int64(len(costs))
	capped.Cap = min(1<<bits, min(slices.Max(capped.Cost), 1<<bits/count+1)*count+1)
	drop := uint(width - bits)
	rounded := Fit{Cost: make([]int64, len(costs)), Base: base, Step: new(big.Int).Lsh(step, drop), Rounded: true}
	for e := range costs {
		if c := &costs[e]; c.BitLen() > bits {
			capped.Cost[e] = capped.Cap
		}
		rounded.Cost[e] = costs[e].Rsh(&costs[e], drop).Int64()
	}
	return []Fit{capped, rounded}
}

// UsesCap reports whether one of the edges has a capped cost.
func (f *Fit) UsesCap(edges []int32) bool {
	return f.Cap != 0 && slices.ContainsFunc(edges, func(e int32) bool { return f.Cost[e] == f.Cap })
}

// Widen maps a sum of narrow duals over the given number of vertices to the true
// sum. Both are in halves of a unit.
func (f *Fit) Widen(halves *big.Int, vertices int) *big.Int {
	sum := new(big.Int).Mul(f.Base, big.NewInt(int64(vertices)))
	return sum.Add(sum, new(big.Int).Mul(halves, f.Step))
}

// WidenLayer maps narrow duals to true ones, which take a layer for each digit of
// digitBits bits.
func (f *Fit) WidenLayer(l dual.Layer) []dual.Layer {
	if f.Base.Sign() == 0 && f.Step.BitLen() == 1 {
		return []dual.Layer{l}
	}
	const digitBits = 48 // a digit is then no wider than the duals of narrow costs
	var layers []dual.Layer
	spell := func(narrow int64, vertices int, set func(l *dual.Layer, digit int64)) {
		rest, digit := f.Widen(big.NewInt(narrow), vertices), new(big.Int)
		for k := 0; k == 0 || rest.Sign() != 0; k++ {
			if k == len(layers) {
				layers = append(layers, dual.Layer{
					Shift: l.Shift + k*digitBits, In: l.In, Parent: l.Parent, Y: make([]int64, len(l.Y)), Z: make([]int64, len(l.Z)),
				})
			}
			rest.QuoRem(rest, big.NewInt(1<<digitBits), digit)
			set(&layers[k], digit.Int64())
		}
	}
	for v, y := range l.Y {
		spell(y, 1, func(l *dual.Layer, digit int64) { l.Y[v] = digit })
	}
	for b, z := range l.Z {
		spell(z, 0, func(l *dual.Layer, digit int64) { l.Z[b] = digit })
	}
	return layers
}
