package metric

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
)

// Position returns where point i of a Line lies: in units of 10^Exp beyond the least
// point, and below MaxCost. The cost of two points is the difference of their positions.
func (p *Points) Position(i int) int64 { return int64(p.Space[i]) }

// placeOnLine rounds each point to the nearest unit. Two roundings take the whole
// tolerance of a cost, so they are done exactly.
func (p *Points) placeOnLine() {
	p.Space, p.scale = make([]float64, p.N), 1
	if p.N == 0 {
		return
	}
	least, greatest := slices.Min(p.Coords), slices.Max(p.Coords)
	for nearestUnit(greatest, p.Exp)-nearestUnit(least, p.Exp) >= MaxCost {
		p.Exp++ // The decimals can span a little more than their floats.
	}
	origin := nearestUnit(least, p.Exp)
	for i, x := range p.Coords {
		p.Space[i] = float64(nearestUnit(x, p.Exp) - origin)
	}
}

// nearestUnit returns the shortest decimal of x in units of 10^exp, with halves
// rounded up. It counts modulo 2^64, which keeps the differences within a set right
// however far from 0 that lies.
func nearestUnit(x float64, exp int) uint64 {
	d, _ := decimal.FromFloat(x) // x is finite
	digits, _ := d.Units(d.Exp())
	const mostDigits = 17 // of a float
	if exp-d.Exp() > mostDigits {
		return 0
	}
	up, down := uint64(1), int64(1)
	for range d.Exp() - exp {
		up *= 10
	}
	for range exp - d.Exp() {
		down *= 10
	}
	digits += down / 2
	if digits < 0 {
		digits -= down - 1 // so that the division rounds down
	}
	return uint64(digits/down) * up
}
