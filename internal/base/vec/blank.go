package vec

import "math"

// Blank copies values to out, which may be the same, with NaN wherever the key does not
// lie from low to high.
func Blank(out, values, keys []float64, low, high float64) {
	done := 0
	if n := len(out) / Lanes * Lanes; n > 0 && (best == avx2 || best == avx512) {
		blankAVX2(&out[0], &values[:n][0], &keys[:n][0], n, low, high)
		done = n
	}
	for i := done; i < len(out); i++ {
		if low <= keys[i] && keys[i] <= high {
			out[i] = values[i]
		} else {
			out[i] = math.Float64frombits(math.MaxUint64) // the NaN that a mask makes
		}
	}
}
