package flow

import (
	"math/big"
	"math/bits"
)

// CostBits bounds the size of costs. It leaves room for a path through every vertex, and
// for a ceiling several times as high.
const CostBits = 88

// An integer has 128 bits, which hold the decimals of floats far apart in size.
type integer struct {
	hi int64
	lo uint64
}

func fromBig(x *big.Int) integer {
	if x.IsInt64() {
		return integer{x.Int64() >> 63, uint64(x.Int64())}
	}
	hi := new(big.Int).Rsh(x, 64)
	lo := new(big.Int).Lsh(hi, 64)
	return integer{hi.Int64(), lo.Sub(x, lo).Uint64()}
}

func (a integer) toBig(z *big.Int) {
	z.Lsh(z.SetInt64(a.hi), 64)
	z.Add(z, new(big.Int).SetUint64(a.lo))
}

func (a integer) plus(b integer) integer {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	return integer{a.hi + b.hi + int64(carry), lo}
}

func (a integer) minus(b integer) integer {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	return integer{a.hi - b.hi - int64(borrow), lo}
}

func (a integer) less(b integer) bool { return a.minus(b).hi < 0 }

// A queue is a binary heap of vertices, with the nearest first.
type queue []entry

type entry struct {
	distance integer
	vertex   int32
}

func (q *queue) push(x entry) {
	*q = append(*q, x)
	q.rise(len(*q)-1, x)
}

// rise moves a hole at i up past the farther entries, and fills it with x.
func (q *queue) rise(i int, x entry) {
	s := *q
	for ; i > 0 && x.distance.less(s[(i-1)/2].distance); i = (i - 1) / 2 {
		s[i] = s[(i-1)/2]
	}
	s[i] = x
}

// pop moves the hole at the top down to a leaf, where the last entry fills it.
func (q *queue) pop() entry {
	s, hole := *q, 0
	first, last := s[0], len(s)-1
	for child := 1; child < last; hole, child = child, 2*child+1 {
		if child+1 < last && s[child+1].distance.less(s[child].distance) {
			child++
		}
		s[hole] = s[child]
	}
	q.rise(hole, s[last])
	*q = s[:last]
	return first
}
