package frontier

import (
	"context"
	"math/rand/v2"
	"slices"
)

// The bounds from the order can be too high by many powers of ten, because most
// subsets of a frontier may be out of reach. The census measures that.
//
// With random edge weights, the values of a layer are Pfaffians: they are the
// amplitudes of a free-fermion state, which is fixed by the w operators that
// annihilate it. A w × 2w matrix modulo a prime therefore knows which states of a
// frontier of width w are reachable, and Knuth's random descent through the tree
// of their bits estimates how many there are.
const (
	censusFloor  = 1 << 11 // a smaller bound is good enough
	censusCeil   = 1e200   // a larger one is hopeless anyway
	censusWidth  = 192
	censusEffort = 3e7 // for following the sweep, and again for the descents
	censusLayers = 24
	descents     = 48
	prime        = 1<<31 - 1
)

// census lowers p.states from bounds to estimates.
func (p *Plan) census(ctx context.Context) error {
	peak, w := slices.Max(p.states), float64(p.width)
	if peak < censusFloor || peak > censusCeil || p.width > censusWidth {
		return nil
	}
	// A long graph is followed only part of the way; the rest keeps the last ratio
	// while its bounds are no larger than those seen.
	steps := min(len(p.steps), int(censusEffort/(w*w)))
	layers := max(3, min(censusLayers, int(8*censusEffort/(descents*w*w*w))))
	stride := (steps + layers - 1) / layers
	rng := rand.New(rand.NewPCG(3, 4))
	f, ratio, seen := vacuum(p.width), 1.0, 0.0
	for i, st := range p.steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		bound := p.states[i+1]
		if i < steps {
			if !f.sweep(st, rng) {
				return nil // probably no matching; the bounds stand
			}
			seen = max(seen, bound)
			if i%stride == stride/2 && bound >= censusFloor {
				ratio = min(1, f.estimate(rng)/bound)
			}
		}
		if bound <= seen {
			p.states[i+1] = max(1, bound*ratio)
		}
	}
	return nil
}

// fermions lists the annihilators of a state. Entry 2s of a row is the
// coefficient of the operator that empties slot s, and entry 2s+1 of the one that
// fills it. Slot s can be found empty exactly if column 2s is not zero, and
// filled exactly if column 2s+1 is not.
type fermions [][]uint64

func vacuum(width int) fermions {
	f := make(fermions, width+1) // the last slot is for a vertex off the frontier
	for s := range f {
		f[s] = make([]uint64, 2*len(f))
		f[s][2*s] = 1
	}
	return f
}

// sweep applies a step, and reports whether any state survives.
func (f fermions) sweep(st step, rng *rand.Rand) bool {
	if st.slot < 0 {
		st.slot = int32(len(f) - 1)
	}
	for _, l := range st.links {
		t := 1 + rng.Uint64N(prime-1)
		for _, row := range f {
			row[2*l.slot+1] = (row[2*l.slot+1] + (prime-t)*row[2*st.slot]) % prime
			row[2*st.slot+1] = (row[2*st.slot+1] + t*row[2*l.slot]) % prime
		}
	}
	for _, s := range st.leaving(nil) {
		pivot := f.find(2*int(s) + 1)
		if pivot < 0 {
			return false
		}
		f.project(pivot, 2*int(s)+1)
		clear(f[pivot])
		f[pivot][2*s] = 1
	}
	return true
}

// find returns a row that uses the column, or -1.
func (f fermions) find(column int) int {
	return slices.IndexFunc(f, func(row []uint64) bool { return row[column] != 0 })
}

// project fixes a slot as empty (an even column) or filled (an odd one), and
// removes it from every row but the pivot, which is then void.
func (f fermions) project(pivot, column int) {
	by := f[pivot]
	for i, row := range f {
		if i == pivot {
			continue
		}
		if row[column] != 0 {
			a, b := by[column], prime-row[column]
			for j, x := range by {
				row[j] = (a*row[j] + b*x) % prime
			}
		}
		row[column^1] = 0
	}
}

// estimate returns an unbiased estimate of the number of reachable states.
func (f fermions) estimate(rng *rand.Rand) float64 {
	scratch := vacuum(len(f) - 1)
	sum, filled, choices := 0.0, 1.0, 2.0
	for range descents {
		g := slices.Clone(scratch)
		for i, row := range f {
			copy(g[i], row)
		}
		// Filling as often as earlier descents did keeps the variance low where
		// nearly all slots are empty.
		weight, chance := 1.0, min(max(filled/choices, 0.05), 0.95)
		for _, s := range rng.Perm(len(f)) {
			empty, full := g.find(2*s), g.find(2*s+1)
			column, pivot := 2*s, empty
			switch {
			case empty < 0:
				column, pivot = 2*s+1, full
			case full < 0:
			case rng.Float64() < chance:
				column, pivot, weight = 2*s+1, full, weight/chance
			default:
				weight /= 1 - chance
			}
			if f.find(2*s+1) >= 0 {
				filled, choices = filled+float64(column&1), choices+1
			}
			g.project(pivot, column)
			g = slices.Delete(g, pivot, pivot+1)
		}
		sum += weight
	}
	return sum / descents
}
