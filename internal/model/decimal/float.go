package decimal

import (
	"math"
	"math/bits"
	"strconv"
)

// FromFloat returns the shortest decimal that reads back as f. It fails on
// infinities and NaN.
func FromFloat(f float64) (Decimal, error) {
	if f == math.Trunc(f) && math.Abs(f) < 1<<53 {
		return New(int64(f), 0), nil
	}
	if d, ok := shortest(f); ok {
		return d, nil
	}
	var buf [32]byte
	return Parse(strconv.AppendFloat(buf[:0], f, 'e', -1, 64))
}

// shortest is FromFloat in 128-bit arithmetic, for most floats from about 1e-11 to
// 1e15. Formatting and parsing take eight times as long.
//
// It picks the power of ten in which the numbers that round to f span from 1 to 10.
// At most one multiple of 10 is then among them, and that is the shortest. Without
// one, the whole number nearest to f is.
func shortest(f float64) (Decimal, bool) {
	const leading = 1 << 52
	raw := math.Float64bits(f)
	mantissa, exp := raw&(leading-1)|leading, int(raw>>52&0x7ff)-1075 // |f| = mantissa × 2^exp
	places := -(exp * 1262611 >> 22)                                  // ⌈−exp × log10(2)⌉
	shift := uint(1 - exp - places)
	// Below a power of two the floats lie closer, which is left to strconv.
	if exp >= -1 || places >= len(powersOfFive) || shift > 63 || mantissa == leading {
		return Decimal{}, false
	}
	// scaled returns halves of the last place, times 10^places, and the fraction dropped.
	scaled := func(halves uint64) (whole, fraction uint64) {
		hi, lo := bits.Mul64(halves, powersOfFive[places])
		return hi<<(64-shift) | lo>>shift, lo << (64 - shift)
	}
	// The two ends are odd multiples of 2^-shift, so neither is whole.
	low, _ := scaled(2*mantissa - 1)
	high, _ := scaled(2*mantissa + 1)
	coef := high / 10 * 10
	if coef <= low {
		whole, fraction := scaled(2 * mantissa)
		if fraction == 1<<63 {
			return Decimal{}, false
		}
		coef = whole + fraction>>63
	}
	if f < 0 {
		coef = -coef
	}
	return New(int64(coef), -places), true
}

var powersOfFive = func() (p [28]uint64) {
	p[0] = 1
	for k := 1; k < len(p); k++ {
		p[k] = 5 * p[k-1]
	}
	return p
}()
