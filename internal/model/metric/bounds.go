package metric

import "math"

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

// Slopes returns rates between which costs grow with the distance in Space, which is
// Euclidean if squares is set, and else Manhattan. No cost is more than 2 units below
// low × distance, or above high × distance.
func (p *Points) Slopes() (low, high float64, squares bool) {
	switch p.Kind {
	case Manhattan, Line, RoundedManhattan:
		return p.scale, p.scale, false
	case RoundedMaximum:
		return 1 / math.Sqrt(float64(p.Dim)), 1, true
	case ATT:
		return math.Sqrt(0.1), math.Sqrt(0.1), true
	case Haversine, ChordHaversine, GEO: // an arc is from 1 to π/2 times its chord
		radius := earthRadius * p.scale
		if p.Kind == GEO {
			radius = geoRadius
		}
		return radius * (1 - chordSlop), radius * 1.6, true
	default:
		return p.scale, p.scale, true
	}
}
