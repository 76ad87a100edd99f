// Package decimal holds costs exactly as users write them.
package decimal

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// A Decimal is an integer times a power of ten. The zero value is 0.
// Values are immutable, and their integer never ends in a zero digit.
type Decimal struct {
	coef int64
	exp  int32
	wide *big.Int // replaces coef when that cannot hold the integer
}

// New returns coef × 10^exp.
func New(coef int64, exp int) Decimal {
	if coef == 0 {
		return Decimal{}
	}
	for coef%10 == 0 {
		coef /= 10
		exp++
	}
	return Decimal{coef: coef, exp: int32(exp)}
}

// FromBig returns coef × 10^exp. It does not keep coef.
func FromBig(coef *big.Int, exp int) Decimal {
	if coef.IsInt64() {
		return New(coef.Int64(), exp)
	}
	c := new(big.Int).Set(coef)
	for endsInZero(c) {
		c.Quo(c, big.NewInt(10))
		exp++
	}
	if c.IsInt64() {
		return New(c.Int64(), exp)
	}
	return Decimal{exp: int32(exp), wide: c}
}

// endsInZero takes no division, since the base of a word leaves 1 modulo 5.
func endsInZero(x *big.Int) bool {
	var sum big.Word
	for _, word := range x.Bits() {
		sum += word % 5
	}
	return sum%5 == 0 && x.Bit(0) == 0
}

// FromBinary returns coef × 2^shift × 10^exp, which is a finite decimal for
// every shift.
func FromBinary(coef *big.Int, shift, exp int) Decimal {
	if c := coef.Int64(); coef.IsInt64() && -63 < shift && shift <= 0 && c>>-shift<<-shift == c {
		return New(c>>-shift, exp)
	}
	if shift >= 0 {
		return FromBig(new(big.Int).Lsh(coef, uint(shift)), exp)
	}
	if coef.TrailingZeroBits() >= uint(-shift) {
		return FromBig(new(big.Int).Rsh(coef, uint(-shift)), exp)
	}
	c := new(big.Int).Exp(big.NewInt(5), big.NewInt(int64(-shift)), nil)
	return FromBig(c.Mul(c, coef), exp+shift)
}

// Exp returns the power of ten of the last non-zero digit; it is 0 for zero.
func (d Decimal) Exp() int { return int(d.exp) }

// Sign returns -1, 0 or 1.
func (d Decimal) Sign() int {
	if d.wide != nil {
		return d.wide.Sign()
	}
	return cmp.Compare(d.coef, 0)
}

// Units returns d as a multiple of 10^exp, and whether it is one that fits.
func (d Decimal) Units(exp int) (int64, bool) {
	if d.wide != nil || d.coef != 0 && int(d.exp) < exp {
		return 0, false
	}
	return scaleUp(d.coef, int(d.exp)-exp)
}

// WrappedUnits returns d as a multiple of 10^exp, modulo 2^64. The integer of d must fit
// 64 bits, and unless it is 0, exp must be at most d.Exp().
func (d Decimal) WrappedUnits(exp int) int64 {
	units := d.coef
	for k := int(d.exp) - exp; k > 0 && units != 0; k -= len(powers) - 1 {
		units *= powers[min(k, len(powers)-1)]
	}
	return units
}

// BigUnits sets z to d as a multiple of 10^exp and returns z.
// Unless d is zero, exp must be at most d.Exp().
func (d Decimal) BigUnits(z *big.Int, exp int) *big.Int {
	if d.wide != nil {
		z.Set(d.wide)
	} else {
		z.SetInt64(d.coef)
	}
	for k := int(d.exp) - exp; k > 0 && z.Sign() != 0; k -= len(powers) - 1 {
		z.Mul(z, &bigPowers[min(k, len(powers)-1)])
	}
	return z
}

// Neg returns -d.
func (d Decimal) Neg() Decimal {
	if d.wide == nil && d.coef != math.MinInt64 {
		return Decimal{coef: -d.coef, exp: d.exp}
	}
	c := d.BigUnits(new(big.Int), d.Exp())
	return FromBig(c.Neg(c), d.Exp())
}

// Add returns d + e.
func (d Decimal) Add(e Decimal) Decimal {
	exp := min(d.Exp(), e.Exp())
	a, aFits := d.Units(exp)
	b, bFits := e.Units(exp)
	if aFits && bFits && (a+b > a) == (b > 0) {
		return New(a+b, exp)
	}
	sum := d.BigUnits(new(big.Int), exp)
	return FromBig(sum.Add(sum, e.BigUnits(new(big.Int), exp)), exp)
}

// Cmp returns -1, 0 or 1 as d is less than, equal to or greater than e.
func (d Decimal) Cmp(e Decimal) int {
	if d.wide != nil && e.wide != nil && d.exp == e.exp {
		return d.wide.Cmp(e.wide)
	}
	return d.Add(e.Neg()).Sign()
}

// Float64 returns the float nearest to d, or an infinity beyond their range.
func (d Decimal) Float64() float64 {
	// Both operands are exact here, so the one rounding is the right one.
	if d.wide == nil && -1<<53 < d.coef && d.coef < 1<<53 && -22 <= d.exp && d.exp <= 22 {
		if d.exp < 0 {
			return float64(d.coef) / math.Pow10(int(-d.exp))
		}
		return float64(d.coef) * math.Pow10(int(d.exp))
	}
	digits := d.digits()
	if len(digits) > 2*MaxPlaces { // strconv misplaces the point after 800 digits
		f, _ := d.Rat().Float64()
		return f
	}
	f, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(d.Exp()), 64) // a range error still gives ±Inf
	return f
}

// Rat returns d as a fraction.
func (d Decimal) Rat() *big.Rat {
	exp := min(d.Exp(), 0)
	return new(big.Rat).SetFrac(d.BigUnits(new(big.Int), exp), New(1, 0).BigUnits(new(big.Int), exp))
}

// String writes d in full, without an exponent. The result is a JSON number.
func (d Decimal) String() string {
	digits := d.digits()
	if d.exp >= 0 {
		return digits + strings.Repeat("0", d.Exp())
	}
	sign := ""
	if d.Sign() < 0 {
		sign, digits = "-", digits[1:]
	}
	whole := len(digits) + d.Exp()
	if whole <= 0 {
		return sign + "0." + strings.Repeat("0", -whole) + digits
	}
	return sign + digits[:whole] + "." + digits[whole:]
}

func (d Decimal) digits() string {
	if d.wide != nil {
		return d.wide.String()
	}
	return strconv.FormatInt(d.coef, 10)
}

var powers = [...]int64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9,
	1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
}

// bigPowers are the same, and for reading only.
var bigPowers = func() (table [len(powers)]big.Int) {
	for k, p := range powers {
		table[k].SetInt64(p)
	}
	return table
}()

// scaleUp returns x × 10^k, and whether that fits. Unless x is 0, k ≥ 0.
func scaleUp(x int64, k int) (int64, bool) {
	if x == 0 || k == 0 {
		return x, true
	}
	if k >= len(powers) {
		return 0, false
	}
	limit := math.MaxInt64 / powers[k]
	return x * powers[k], -limit <= x && x <= limit
}
