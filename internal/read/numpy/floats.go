package numpy

import (
	"encoding/binary"
	"math"

	"github.com/dimer-go/dimer/internal/read/table"
)

// floats reads entries for as long as each is the shortest decimal of a float64. Room
// is made at first for no more than the given bytes can hold.
func (a *array) floats(bytes int64) ([]float64, error) {
	width := len(a.entry)
	if a.class == 'c' {
		return nil, nil
	}
	values := make([]float64, 0, min(a.count(), bytes/int64(width)))
	for left := a.count(); left > 0; left = a.count() - a.done {
		block, err := a.r.Peek(int(min(left, int64(a.r.Size()/width))) * width)
		before := len(values)
		for ; len(block) >= width; block = block[width:] {
			x, exact := a.asFloat(block[:width])
			if !exact {
				left = 0
				break
			}
			values = append(values, x)
		}
		a.done += int64(len(values) - before)
		_, _ = a.r.Discard((len(values) - before) * width) // Peek has them in the buffer
		switch {
		case left == 0:
			return values, nil
		case err != nil:
			return nil, a.endedEarly(err)
		}
	}
	return values, nil
}

func (a *array) asFloat(entry []byte) (x float64, exact bool) {
	switch {
	case a.class == 'f' && len(entry) == 8 && !a.bigEndian:
		return math.Float64frombits(binary.LittleEndian.Uint64(entry)), true
	case a.class == 'f':
		kind, value := a.float(entry)
		switch kind {
		case table.Number:
			return value.Float64(), true
		case table.Infinite:
			return math.Inf(1), true
		default:
			return math.NaN(), true
		}
	case a.class == 'b':
		return float64(min(entry[0], 1)), true
	}
	n := a.integer(entry)
	return float64(n), -1<<53 <= n && n <= 1<<53 && (n >= 0 || a.class == 'i')
}
