package check

import (
	"math/big"
	"math/bits"
)

// An int128 is a two's complement sum. The checker adds fewer than 2^32 terms
// below 2^94 in size, so it cannot overflow.
type int128 struct{ hi, lo uint64 }

// plus returns s + x·times.
func (s int128) plus(x int64, times uint32) int128 {
	hi, lo := bits.Mul64(uint64(x), uint64(times))
	hi -= uint64(x>>63) & uint64(times) // uint64(x) is 2^64 too much when x < 0
	lo, carry := bits.Add64(s.lo, lo, 0)
	return int128{s.hi + hi + carry, lo}
}

// toBig sets z to s and returns z. It overwrites scratch.
func (s int128) toBig(z, scratch *big.Int) *big.Int {
	z.SetInt64(int64(s.hi))
	return z.Add(z.Lsh(z, 64), scratch.SetUint64(s.lo))
}
