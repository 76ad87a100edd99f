package dimer

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
)

// A Number is an exact decimal of any size: a cost, a sum of costs or a dual.
// The zero value is 0. Compare Numbers with [Number.Cmp].
type Number decimal.Decimal

// Int returns x as a Number.
func Int(x int64) Number { return Number(decimal.New(x, 0)) }

// ParseNumber reads a decimal such as "-12", "0.1" or "3e-20" without rounding.
func ParseNumber(s string) (Number, error) {
	d, err := decimal.Parse(s)
	if err != nil {
		return Number{}, fmt.Errorf("%w: %q: %w", ErrInvalid, s, err)
	}
	return Number(d), nil
}

// String returns every digit of x, without an exponent.
func (x Number) String() string { return decimal.Decimal(x).String() }

// Format implements [fmt.Formatter]. The verbs %e, %f and %g, and their capitals,
// work as for a float64, except that they ignore the flag #. They round the exact
// value, ties to even, and %g without a precision keeps every digit. Other verbs,
// such as %v and %s, treat x as its [Number.String].
func (x Number) Format(f fmt.State, verb rune) {
	switch {
	case strings.ContainsRune("eEfFgG", verb):
		decimal.Decimal(x).FormatFloat(f, verb)
	case verb == 'v' && f.Flag('#'):
		type Number decimal.Decimal // the same name and fields, without this method
		fmt.Fprintf(f, fmt.FormatString(f, verb), Number(x))
	default:
		fmt.Fprintf(f, fmt.FormatString(f, verb), x.String())
	}
}

// Float64 returns the float nearest to x.
func (x Number) Float64() float64 { return decimal.Decimal(x).Float64() }

// Int64 returns x, and whether it is an integer that fits.
func (x Number) Int64() (int64, bool) { return decimal.Decimal(x).Units(0) }

// Rat returns x as a fraction.
func (x Number) Rat() *big.Rat { return decimal.Decimal(x).Rat() }

// Cmp returns -1, 0 or 1 as x is less than, equal to or greater than y.
func (x Number) Cmp(y Number) int { return decimal.Decimal(x).Cmp(decimal.Decimal(y)) }

// MarshalJSON writes x as a JSON number with all its digits.
func (x Number) MarshalJSON() ([]byte, error) { return []byte(x.String()), nil }

// UnmarshalJSON reads a JSON number without rounding.
func (x *Number) UnmarshalJSON(text []byte) (err error) {
	if string(text) != "null" {
		*x, err = ParseNumber(string(text))
	}
	return err
}
