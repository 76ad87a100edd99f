package table

import (
	"math/big"
	"strings"

	"github.com/dimer-go/dimer/internal/read/text"
)

// fractionDigits is how many digits of a fraction are kept at least, if no decimal
// equals it. They fix the nearest 64-bit float.
const fractionDigits = 17

var (
	// A leading zero, as in 01/02, marks a date.
	fraction = text.Pattern(`^[-+−]?(?:0|[1-9]\d{0,99})/[1-9]\d{0,99}$`)
	// Months such as 3/2024 and seasons such as 2023/24 are common as headings.
	period = text.Pattern(`^(?:(?:[1-9]|1[0-2])/(?:19|20)\d\d|(?:19|20)\d\d/(?:\d\d?|(?:19|20)\d\d))$`)
)

func looksLikeFraction(cell string) bool {
	return strings.Contains(cell, "/") && fraction().MatchString(cell) && !period().MatchString(cell)
}

// Fraction returns the value of a fraction, and nil for other text.
func Fraction(cell string) *big.Rat {
	if !fraction().MatchString(cell) {
		return nil
	}
	r, _ := new(big.Rat).SetString(strings.Replace(cell, "−", "-", 1)) // it has matched the pattern
	return r
}

// Divide writes a fraction as a decimal, and records it if that takes rounding. Other text
// comes back as it is.
func (n *Numbers) Divide(cell string) []byte {
	r := Fraction(cell)
	if r == nil {
		return []byte(cell)
	}
	places, exact := r.FloatPrec()
	if !exact {
		// With so many places it cannot come out as a whole number either.
		places = fractionDigits - 1 + len(r.Denom().String())
		if n.Rounded == "" {
			n.Rounded = cell
		}
	}
	return []byte(r.FloatString(places))
}
