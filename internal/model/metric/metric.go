// Package metric defines the costs between the points of a point set. It is
// part of the input's definition: solvers and the checker both read it.
//
// Products are wrapped in float64() throughout, which forbids fused
// multiply-adds, so that a cost is the same on every processor.
package metric

import (
	"errors"
	"fmt"
	"math"
)

// A Kind is a rule for the distance between two points.
type Kind uint8

// The first three kinds are real distances, rounded to a multiple of 10^Exp far
// below the extent of the set. The others are TSPLIB's integer distances.
const (
	Euclidean        Kind = iota
	Manhattan             // the sum of the differences
	Haversine             // km along a great circle, from latitude and longitude in degrees
	RoundedEuclidean      // EUC_2D and EUC_3D
	CeilEuclidean         // CEIL_2D
	RoundedManhattan      // MAN_2D and MAN_3D
	RoundedMaximum        // MAX_2D and MAX_3D
	ATT                   // pseudo-Euclidean
	GEO                   // km, from latitude and longitude written as degrees.minutes
)

const (
	// MaxCost bounds every cost, in units of 10^Exp.
	MaxCost = 1 << 50

	earthRadius = 6371.0088 // the mean radius, in km
	geoRadius   = 6378.388  // TSPLIB's radius
	geoPi       = 3.141592  // TSPLIB's π
)

// Points is an immutable point set with its distance rule.
type Points struct {
	Kind Kind
	N    int
	// Dim and Coords are the points as given, one after another.
	Dim    int
	Coords []float64
	// SpaceDim and Space place the points in a flat space where AtLeast holds,
	// for spatial trees. They differ from Dim and Coords only on the sphere.
	SpaceDim int
	Space    []float64
	// Costs are multiples of 10^Exp.
	Exp int

	scale float64 // 10^-Exp
}

// New returns the points whose coordinates follow one another in coords, which
// it keeps.
func New(kind Kind, dim int, coords []float64) (*Points, error) {
	spherical := kind == Haversine || kind == GEO
	switch {
	case kind > GEO:
		return nil, fmt.Errorf("unknown metric %d", kind)
	case dim < 1 || len(coords)%dim != 0:
		return nil, errors.New("every point needs the same number of coordinates, at least one")
	case spherical && dim != 2:
		return nil, fmt.Errorf("a place on the globe has 2 coordinates, not %d", dim)
	}
	for i, x := range coords {
		if !(math.Abs(x) <= 1e150) {
			return nil, fmt.Errorf("point %d has the coordinate %v: it must be finite and at most 1e150", i/dim, x)
		}
		if kind == Haversine && i%2 == 0 && math.Abs(x) > 90 {
			return nil, fmt.Errorf("point %d has the latitude %v, beyond 90 degrees", i/dim, x)
		}
	}
	p := &Points{Kind: kind, N: len(coords) / dim, Dim: dim, Coords: coords, SpaceDim: dim, Space: coords, scale: 1}
	extent := math.Pi * geoRadius
	if spherical {
		p.placeOnSphere()
	} else {
		extent = p.extent()
	}
	switch {
	case !p.Rounds():
		if extent >= MaxCost {
			return nil, fmt.Errorf("the points span %.3g, and integer distances must stay below 2^50", extent)
		}
	case extent > 0 && extent < 1e-130:
		return nil, fmt.Errorf("the points span only %.3g: rescale them", extent)
	case extent > 0:
		for extent*math.Pow10(-p.Exp) >= MaxCost {
			p.Exp++
		}
		for extent*math.Pow10(1-p.Exp) < MaxCost {
			p.Exp--
		}
		p.scale = math.Pow10(-p.Exp)
	}
	return p, nil
}

// Rounds reports whether costs are rounded images of the distances that the
// user means, each within 10^Exp of the true one.
func (p *Points) Rounds() bool { return p.Kind <= Haversine }

// extent bounds every distance by the sum of the sides of the bounding box.
func (p *Points) extent() float64 {
	sum := 0.0
	for axis := 0; axis < p.Dim && p.N > 0; axis++ {
		low, high := math.Inf(1), math.Inf(-1)
		for i := axis; i < len(p.Coords); i += p.Dim {
			low, high = min(low, p.Coords[i]), max(high, p.Coords[i])
		}
		sum += high - low
	}
	return sum
}

func (p *Points) placeOnSphere() {
	p.SpaceDim, p.Space = 3, make([]float64, 0, 3*p.N)
	for i := range p.N {
		lat, lon := p.radians(p.Coords[2*i]), p.radians(p.Coords[2*i+1])
		p.Space = append(p.Space, math.Cos(lat)*math.Cos(lon), math.Cos(lat)*math.Sin(lon), math.Sin(lat))
	}
}

func (p *Points) radians(x float64) float64 {
	if p.Kind == GEO {
		degrees := math.Trunc(x)
		return geoPi * (degrees + 5*(x-degrees)/3) / 180
	}
	return x * math.Pi / 180
}

// Cost returns the distance between points i and j, in units of 10^Exp.
func (p *Points) Cost(i, j int) int64 {
	if p.Kind == GEO {
		return p.geo(i, j)
	}
	d := p.SpaceDim
	a, b := p.Space[i*d:i*d+d], p.Space[j*d:j*d+d]
	norm := 0.0
	for k, x := range a {
		norm = p.Extend(norm, math.Abs(x-b[k]))
	}
	return p.FromNorm(norm)
}

// Extend adds the gap along one more axis of Space to a norm, which starts at 0.
func (p *Points) Extend(norm, gap float64) float64 {
	switch p.Kind {
	case Manhattan, RoundedManhattan:
		return norm + gap
	case RoundedMaximum:
		return max(norm, gap)
	default:
		return norm + float64(gap*gap)
	}
}

// FromNorm returns the cost of two points whose gaps add up to norm. It is
// exact for every kind but GEO, where it may be one too low.
func (p *Points) FromNorm(norm float64) int64 {
	switch p.Kind {
	case RoundedEuclidean, Euclidean:
		return int64(float64(math.Sqrt(norm)*p.scale) + 0.5)
	case CeilEuclidean:
		return int64(math.Ceil(math.Sqrt(norm)))
	case ATT:
		return int64(math.Ceil(math.Sqrt(norm / 10)))
	case Haversine:
		return int64(float64(earthRadius*arc(norm)*p.scale) + 0.5)
	case GEO:
		return int64(float64(geoRadius*arc(norm)) + 0.99)
	default:
		return int64(float64(norm*p.scale) + 0.5)
	}
}

// AtLeast returns a lower bound on the cost of any two points whose gap along
// each axis of Space is no less than the one that went into norm.
func (p *Points) AtLeast(norm float64) int64 {
	if p.Kind == Haversine {
		return p.FromNorm(norm) - 2 // math.Asin is not monotonic in its last bit
	}
	return p.FromNorm(norm)
}

// arc returns the angle of a chord of the unit sphere, given its square.
func arc(norm float64) float64 { return 2 * math.Asin(min(1, math.Sqrt(norm)/2)) }

func (p *Points) geo(i, j int) int64 {
	i, j = min(i, j), max(i, j)
	latI, latJ := p.radians(p.Coords[2*i]), p.radians(p.Coords[2*j])
	q1 := math.Cos(p.radians(p.Coords[2*i+1]) - p.radians(p.Coords[2*j+1]))
	q2, q3 := math.Cos(latI-latJ), math.Cos(latI+latJ)
	cosine := 0.5 * (float64((1+q1)*q2) - float64((1-q1)*q3))
	return int64(float64(geoRadius*math.Acos(max(-1, min(1, cosine)))) + 1)
}

// AtMost is the counterpart of AtLeast for gaps that are no greater.
func (p *Points) AtMost(norm float64) int64 {
	if p.Kind == Haversine || p.Kind == GEO {
		return p.FromNorm(norm) + 2
	}
	return p.FromNorm(norm)
}

// Reordered returns the same points, with the one numbered order[i] in place i.
func (p *Points) Reordered(order []int32) *Points {
	gather := func(values []float64, dim int) []float64 {
		out := make([]float64, 0, len(values))
		for _, v := range order {
			out = append(out, values[int(v)*dim:][:dim]...)
		}
		return out
	}
	q := *p
	q.Space = gather(p.Space, p.SpaceDim)
	q.Coords = q.Space
	if p.SpaceDim != p.Dim {
		q.Coords = gather(p.Coords, p.Dim)
	}
	return &q
}
