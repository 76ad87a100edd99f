package decimal

import (
	"fmt"
	"math/big"
	"strings"
)

// FormatFloat prints d as package fmt prints a float under one of the verbs e, E, f,
// F, g and G. It rounds the exact value, ties to even.
func (d Decimal) FormatFloat(f fmt.State, verb rune) {
	precision, given := f.Precision()
	if !given {
		precision = 6 // fmt's default
	}
	rounded, point := d, d.Exp()+len(strings.TrimPrefix(d.digits(), "-"))
	switch {
	case verb == 'f' || verb == 'F':
		rounded = d.round(-precision)
	case verb == 'e' || verb == 'E':
		rounded = d.round(point - precision - 1)
	case given:
		rounded = d.round(point - max(precision, 1))
	}
	// A digit takes under 4 bits, so this float gives back every digit to be printed.
	x := new(big.Float).SetPrec(uint(4*(len(rounded.String())+precision) + 64)).SetRat(rounded.Rat())
	if rounded.Sign() == 0 && d.Sign() < 0 {
		x.Neg(x)
	}
	x.Format(leftFirst{f}, verb)
}

// leftFirst lets the flag - override 0, as it does for a float64 but not for a big.Float.
type leftFirst struct{ fmt.State }

func (f leftFirst) Flag(c int) bool { return f.State.Flag(c) && (c != '0' || !f.State.Flag('-')) }

// round returns the nearest multiple of 10^exp, and of two the even one.
func (d Decimal) round(exp int) Decimal {
	if exp <= d.Exp() {
		return d
	}
	unit := New(1, exp).BigUnits(new(big.Int), d.Exp())
	floor, rest := new(big.Int).DivMod(d.BigUnits(new(big.Int), d.Exp()), unit, new(big.Int))
	if c := rest.Lsh(rest, 1).Cmp(unit); c > 0 || c == 0 && floor.Bit(0) == 1 {
		floor.Add(floor, big.NewInt(1))
	}
	return FromBig(floor, exp)
}
