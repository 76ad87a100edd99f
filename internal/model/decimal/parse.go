package decimal

import (
	"errors"
	"math/big"
	"strings"
)

// MaxPlaces bounds how far from the decimal point a digit may stand. It covers
// every float64, and keeps a short text from costing much time or memory.
const MaxPlaces = 400

// The errors of Parse.
var (
	ErrSyntax = errors.New("not a finite number")
	ErrRange  = errors.New("a digit lies more than 400 places from the decimal point")
)

// Parse reads an optional sign, digits with an optional decimal point, and an
// optional exponent, as in "-12", ".5" and "3e-20".
func Parse[Text string | []byte](s Text) (Decimal, error) { return ParseWithin(s, MaxPlaces) }

// ParseWithin is Parse with another bound than MaxPlaces, as a sum of costs needs.
func ParseWithin[Text string | []byte](s Text, places int) (Decimal, error) {
	i, negative := sign(s, 0)
	var coef int64
	first, last, point, digits := -1, -1, -1, 0 // first and last are the outer non-zero digits
	for ; i < len(s); i++ {
		if s[i] == '.' && point < 0 {
			point = i
			continue
		}
		if s[i]-'0' > 9 {
			break
		}
		digits++
		if s[i] != '0' {
			last = i
			if first < 0 {
				first = i
			}
		}
	}
	if point < 0 {
		point = i
	}
	exp, ok := exponent(s, i, places)
	if !ok || digits == 0 {
		return Decimal{}, ErrSyntax
	}
	if first < 0 {
		return Decimal{}, nil
	}
	high, low := exp+place(first, point), exp+place(last, point)
	if high > places || low < -places {
		return Decimal{}, ErrRange
	}
	if high-low >= 18 {
		return parseWide(string(s[first:last+1]), negative, low), nil
	}
	for i = first; i <= last; i++ {
		if i != point {
			coef = coef*10 + int64(s[i]-'0')
		}
	}
	if negative {
		coef = -coef
	}
	return Decimal{coef: coef, exp: int32(low)}, nil
}

// place returns the power of ten of the digit at index i.
func place(i, point int) int {
	if i < point {
		return point - i - 1
	}
	return point - i
}

func sign[Text string | []byte](s Text, i int) (next int, negative bool) {
	if i < len(s) && (s[i] == '-' || s[i] == '+') {
		return i + 1, s[i] == '-'
	}
	return i, false
}

// exponent reads s[i:], which is empty or an exponent. A huge one saturates.
func exponent[Text string | []byte](s Text, i, places int) (exp int, ok bool) {
	if i == len(s) {
		return 0, true
	}
	if s[i]|0x20 != 'e' {
		return 0, false
	}
	i, negative := sign(s, i+1)
	if i == len(s) {
		return 0, false
	}
	for ; i < len(s); i++ {
		if s[i]-'0' > 9 {
			return 0, false
		}
		exp = min(exp*10+int(s[i]-'0'), len(s)+2*places)
	}
	if negative {
		exp = -exp
	}
	return exp, true
}

// parseWide reads digits, which may have a point among them.
func parseWide(digits string, negative bool, exp int) Decimal {
	coef, _ := new(big.Int).SetString(strings.Replace(digits, ".", "", 1), 10)
	if negative {
		coef.Neg(coef)
	}
	return FromBig(coef, exp)
}
