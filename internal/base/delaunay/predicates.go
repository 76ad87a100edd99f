package delaunay

import "math/bits"

// orient is positive if a, b, c turn left, negative if they turn right, and zero
// if they lie on a line. Its magnitude is below 2^61.
func orient(a, b, c Point) int64 {
	return int64(b.X-a.X)*int64(c.Y-a.Y) - int64(b.Y-a.Y)*int64(c.X-a.X)
}

// dot returns the scalar product of a-p and b-p, which is below 2^61.
func dot(p, a, b Point) int64 {
	return int64(a.X-p.X)*int64(b.X-p.X) + int64(a.Y-p.Y)*int64(b.Y-p.Y)
}

// inCircle reports whether p is strictly inside the circle through a, b and c,
// which must turn left. The determinant needs 124 bits.
func inCircle(a, b, c, p Point) bool {
	var det int128
	det.addProduct(dot(p, a, a), orient(p, b, c))
	det.addProduct(dot(p, b, b), orient(p, c, a))
	det.addProduct(dot(p, c, c), orient(p, a, b))
	return int64(det.hi) >= 0 && det != int128{}
}

// beyond is inCircle for a circle through a, b and infinity: the open half-plane
// to the left of ab, together with the open segment.
func beyond(a, b, p Point) bool {
	side := orient(a, b, p)
	return side > 0 || side == 0 && dot(p, a, b) < 0
}

// An int128 is in two's complement.
type int128 struct{ hi, lo uint64 }

// addProduct adds x·y to s; x must not be negative.
func (s *int128) addProduct(x, y int64) {
	hi, lo := bits.Mul64(uint64(x), uint64(y))
	hi -= uint64(x & (y >> 63))
	var carry uint64
	s.lo, carry = bits.Add64(s.lo, lo, 0)
	s.hi += hi + carry
}
