package check

import (
	"math"

	"github.com/dimer-go/dimer/internal/model/metric"
)

// A norm is a way to add up the gaps along the axes.
type norm uint8

const (
	sumOfSquares norm = iota
	sumOfGaps
	largestGap
)

// A ruler bounds the costs between boxes. It is the checker's own reading of each
// metric: were it the solvers', a pair that they wrongly skip would be skipped here too.
//
// In flat space it rounds at the same steps as a cost does. Each step is monotonic, so
// the bounds need no margin, and exact ties can be passed over.
type ruler struct {
	kind metric.Kind
	norm norm
	// scale is the units of cost in one of length, or on the sphere in a radian.
	scale  float64
	sphere bool
}

func newRuler(points *metric.Points) ruler {
	r := ruler{kind: points.Kind, scale: math.Pow10(-points.Exp)}
	switch r.kind {
	case metric.Line:
		r.norm, r.scale = sumOfGaps, 1 // its places are in units already
	case metric.Manhattan, metric.RoundedManhattan:
		r.norm = sumOfGaps
	case metric.RoundedMaximum:
		r.norm = largestGap
	case metric.ATT:
		r.scale = 1 / math.Sqrt(10)
	case metric.Haversine, metric.ChordHaversine:
		r.scale, r.sphere = 6371.0088*r.scale, true
	case metric.GEO:
		r.scale, r.sphere = 6378.388, true
	}
	return r
}

// A box has a low and a high corner. A point is a box whose corners are the same.
type box struct{ low, high []float64 }

// chordError is four times what rounding can do to a chord between two unit vectors.
const chordError = 4e-15

// least returns a lower bound on the cost between a point of a and one of b.
func (r *ruler) least(a, b box) int64 {
	sum := 0.0
	for k, low := range a.low {
		if gap := low - b.high[k]; gap > 0 {
			sum = r.add(sum, gap)
		} else if gap := b.low[k] - a.high[k]; gap > 0 {
			sum = r.add(sum, gap)
		}
	}
	if r.sphere {
		return max(int64(r.arc(math.Sqrt(sum)-chordError))-1, 0)
	}
	return r.round(sum)
}

// most returns an upper bound on the cost between a point of a and one of b.
func (r *ruler) most(a, b box) int64 {
	sum := 0.0
	for k, low := range a.low {
		sum = r.add(sum, max(a.high[k]-b.low[k], b.high[k]-low))
	}
	if r.sphere {
		return int64(r.arc(math.Sqrt(sum)+chordError)) + 2 // GEO rounds up
	}
	return r.round(sum)
}

func (r *ruler) add(sum, gap float64) float64 {
	switch r.norm {
	case sumOfSquares:
		return sum + float64(gap*gap)
	case sumOfGaps:
		return sum + gap
	}
	return max(sum, gap)
}

// round returns the cost in flat space.
func (r *ruler) round(sum float64) int64 {
	switch {
	case r.kind == metric.ATT:
		return int64(math.Ceil(math.Sqrt(sum / 10)))
	case r.kind == metric.CeilEuclidean:
		return int64(math.Ceil(math.Sqrt(sum)))
	case r.norm == sumOfSquares:
		sum = math.Sqrt(sum)
	}
	return int64(float64(sum*r.scale) + 0.5)
}

// arc returns the length of the great circle over a chord, in units.
func (r *ruler) arc(chord float64) float64 { return 2 * math.Asin(min(chord/2, 1)) * r.scale }
