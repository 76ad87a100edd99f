package metric

// This file is the solvers' alone. Neither a cost nor the checker may depend on it,
// so that a wrong bound here is caught.

// chordSlop exceeds the relative error of a squared chord between points of Space.
// Near antipodes that error moves the angle by far more than a unit.
const chordSlop = 0x1p-48

// Extend adds the gap along one more axis of Space to a norm, which starts at 0.
func (p *Points) Extend(norm, gap float64) float64 {
	switch p.Kind {
	case Manhattan, Line, RoundedManhattan:
		return norm + gap
	case RoundedMaximum:
		return max(norm, gap)
	default:
		return norm + float64(gap*gap)
	}
}

// AtLeast returns a lower bound on the cost of any two points whose gap along
// each axis of Space is no less than the one that went into norm.
func (p *Points) AtLeast(norm float64) int64 {
	if p.Kind == Haversine || p.Kind == ChordHaversine {
		return p.FromNorm(float64(norm*(1-chordSlop))) - 2 // an arc is not monotonic in its last bits
	}
	return p.FromNorm(norm)
}

// AtMost is the counterpart of AtLeast for gaps that are no greater.
func (p *Points) AtMost(norm float64) int64 {
	if p.Kind.spherical() {
		return p.FromNorm(float64(norm*(1+chordSlop))) + 2
	}
	return p.FromNorm(norm)
}

// Slope returns a rate at which costs grow with the straight distance in Space: none is
// more than a unit below their product. It is 0 for a metric that has no such rate.
func (p *Points) Slope() float64 {
	switch p.Kind {
	case Euclidean, RoundedEuclidean, CeilEuclidean:
		return p.scale
	case Haversine: // an arc is longer than its chord
		return earthRadius * p.scale * (1 - chordSlop)
	default:
		return 0
	}
}
