package halflp

import (
	"math/big"
	"math/bits"
)

// A sum is a signed 128-bit accumulator.
type sum struct{ high, low uint64 }

func (s *sum) add(x int64) {
	var carry uint64
	s.low, carry = bits.Add64(s.low, uint64(x), 0)
	s.high += uint64(x>>63) + carry
}

func (s *sum) big() *big.Int {
	z := big.NewInt(int64(s.high))
	return z.Add(z.Lsh(z, 64), new(big.Int).SetUint64(s.low))
}

// marks is a set of nodes that empties in constant time.
type marks struct {
	at  []uint32
	now uint32
}

func newMarks(n int) marks { return marks{at: make([]uint32, n), now: 1} }

func (m *marks) clear() {
	m.now++
	if m.now == 0 {
		clear(m.at)
		m.now = 1
	}
}

func (m *marks) has(i int32) bool { return m.at[i] == m.now }

func (m *marks) remove(i int32) { m.at[i] = 0 }

// add reports whether i is new to the set.
func (m *marks) add(i int32) bool {
	fresh := !m.has(i)
	m.at[i] = m.now
	return fresh
}
