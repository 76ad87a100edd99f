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

// The kinds up to ChordHaversine are real distances, rounded to a multiple of 10^Exp
// far below the extent of the set. The others are TSPLIB's integer distances.
//
// Certificates rest on every bit of a cost, so the costs of a kind never change. A
// better rule is a new kind, which keeps the one it replaces as its [Points.Former].
const (
	Euclidean        Kind = iota
	Manhattan             // the sum of the differences
	Haversine             // km along a great circle, from latitude and longitude in degrees
	Line                  // what New makes of Euclidean and Manhattan in one dimension
	ChordHaversine        // the former Haversine, which loses half its digits near antipodes
	RoundedEuclidean      // EUC_2D and EUC_3D
	CeilEuclidean         // CEIL_2D
	RoundedManhattan      // MAN_2D and MAN_3D
	RoundedMaximum        // MAX_2D and MAX_3D
	ATT                   // pseudo-Euclidean
	GEO                   // km, from latitude and longitude written as degrees.minutes
)

// MaxCost bounds every cost, in units of 10^Exp.
const MaxCost = 1 << 50

// Points is an immutable point set with its distance rule.
type Points struct {
	Kind Kind
	N    int
	// Dim and Coords are the points as given, one after another.
	Dim    int
	Coords []float64
	// SpaceDim and Space place the points in a flat space where costs grow with the
	// gaps along the axes. They differ from Dim and Coords on the sphere and for Line.
	SpaceDim int
	Space    []float64
	// Costs are multiples of 10^Exp.
	Exp int

	scale  float64 // the units of cost in one of Space, or on the sphere in a km
	former Kind    // Kind itself, if it replaced none
}

// New returns the points whose coordinates follow one another in coords, which
// it keeps.
func New(kind Kind, dim int, coords []float64) (*Points, error) {
	switch {
	case kind > GEO || kind == Line && dim != 1:
		return nil, fmt.Errorf("unknown metric %d", kind)
	case dim < 1 || len(coords)%dim != 0:
		return nil, errors.New("every point needs the same number of coordinates, at least one")
	case kind.spherical() && dim != 2:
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
	former := kind
	switch {
	case kind == Haversine:
		former = ChordHaversine
	case dim == 1 && (kind == Euclidean || kind == Manhattan):
		kind = Line
	}
	p := &Points{Kind: kind, N: len(coords) / dim, Dim: dim, Coords: coords, former: former}
	switch extent := p.extent(); {
	case !p.Rounds() && extent >= MaxCost:
		return nil, fmt.Errorf("the points span %.3g, and integer distances must stay below 2^50", extent)
	case p.Rounds() && extent > 0 && extent < 1e-130:
		return nil, fmt.Errorf("the points span only %.3g: rescale them", extent)
	}
	p.place()
	return p, nil
}

// Former returns the same points under the kind that an earlier release gave them,
// or nil if that is the kind they have.
func (p *Points) Former() *Points {
	if p.former == p.Kind {
		return nil
	}
	q := &Points{Kind: p.former, N: p.N, Dim: p.Dim, Coords: p.Coords, former: p.former}
	q.place()
	return q
}

// place chooses the finest unit that keeps costs below MaxCost, and fills Space.
func (p *Points) place() {
	if extent := p.extent(); p.Rounds() && extent > 0 {
		for extent*math.Pow10(-p.Exp) >= MaxCost {
			p.Exp++
		}
		for extent*math.Pow10(1-p.Exp) < MaxCost {
			p.Exp--
		}
	}
	p.SpaceDim, p.Space, p.scale = p.Dim, p.Coords, math.Pow10(-p.Exp)
	switch {
	case p.Kind == Line:
		p.placeOnLine()
	case p.Kind.spherical():
		p.placeOnSphere()
	}
}

func (k Kind) spherical() bool { return k == Haversine || k == ChordHaversine || k == GEO }

// Rounds reports whether costs are rounded images of the distances that the
// user means.
func (p *Points) Rounds() bool { return p.Kind <= ChordHaversine }

// Tolerance returns how far a cost may be from the true distance, in units of 10^Exp.
func (p *Points) Tolerance() int64 {
	switch {
	case p.Kind == ChordHaversine:
		return p.chordTolerance()
	case p.Rounds():
		return 1
	}
	return 0
}

// extent bounds every distance: in flat space, by the sum of the sides of the bounding box.
func (p *Points) extent() float64 {
	if p.Kind.spherical() {
		return math.Pi * geoRadius
	}
	sum := 0.0
	for axis := 0; axis < p.Dim && p.N > 0; axis++ {
		sum += side(p.Coords[axis:], p.Dim)
	}
	return sum
}

// side returns the range of the first value and every stride-th after it.
func side(values []float64, stride int) float64 {
	low, high := values[0], values[0]
	for i := 0; i < len(values); i += stride {
		low, high = min(low, values[i]), max(high, values[i])
	}
	return high - low
}

// Cost returns the distance between points i and j, in units of 10^Exp.
func (p *Points) Cost(i, j int) int64 {
	d := p.SpaceDim
	a, b := p.Space[i*d:][:d], p.Space[j*d:][:d]
	norm := 0.0
	switch p.Kind {
	case GEO:
		return p.geo(i, j)
	case Haversine:
		return p.haversine(a, b)
	case Manhattan, Line, RoundedManhattan:
		for k, x := range a {
			norm += math.Abs(x - b[k])
		}
	case RoundedMaximum:
		for k, x := range a {
			norm = max(norm, math.Abs(x-b[k]))
		}
	default:
		for k, x := range a {
			norm += float64((x - b[k]) * (x - b[k]))
		}
	}
	return p.FromNorm(norm)
}

// FromNorm returns the cost of two points whose gaps add up to norm. It is exact
// except for GEO, where it may be one too low, and for Haversine beyond a quarter circle.
func (p *Points) FromNorm(norm float64) int64 {
	switch p.Kind {
	case RoundedEuclidean, Euclidean:
		return int64(float64(math.Sqrt(norm)*p.scale) + 0.5)
	case CeilEuclidean:
		return int64(math.Ceil(math.Sqrt(norm)))
	case ATT:
		return int64(math.Ceil(math.Sqrt(norm / 10)))
	case Haversine:
		return p.fromChords(norm, max(4-norm, 0))
	case ChordHaversine:
		return p.fromAngle(libraryArc(norm))
	case GEO:
		return int64(float64(geoRadius*libraryArc(norm)) + 0.99)
	default:
		return int64(float64(norm*p.scale) + 0.5)
	}
}

// Reordered returns some of the points, in the same unit: the one numbered order[i] in place i.
func (p *Points) Reordered(order []int32) *Points {
	gather := func(values []float64, dim int) []float64 {
		out := make([]float64, 0, len(order)*dim)
		for _, v := range order {
			out = append(out, values[int(v)*dim:][:dim]...)
		}
		return out
	}
	q := *p
	q.N = len(order)
	q.Space = gather(p.Space, p.SpaceDim)
	q.Coords = q.Space
	if p.Kind == Line || p.Kind.spherical() {
		q.Coords = gather(p.Coords, p.Dim)
	}
	return &q
}
