package metric

import "math"

// Haversine takes only sums, products, quotients and square roots, which IEEE 754
// fixes to the bit. The sines of package math differ between processors in their last
// bit; ChordHaversine and GEO keep them, since that is how they were released.

const (
	earthRadius = 6371.0088 // the mean radius, in km
	geoRadius   = 6378.388  // TSPLIB's radius
	geoPi       = 3.141592  // TSPLIB's π
)

// placeOnSphere makes each point a unit vector.
func (p *Points) placeOnSphere() {
	sinCos := sinCosDegrees
	if p.Kind != Haversine {
		sinCos = func(x float64) (sin, cos float64) { return math.Sin(p.radians(x)), math.Cos(p.radians(x)) }
	}
	p.SpaceDim, p.Space = 3, make([]float64, 0, 3*p.N)
	for i := range p.N {
		sinLat, cosLat := sinCos(p.Coords[2*i])
		sinLon, cosLon := sinCos(p.Coords[2*i+1])
		p.Space = append(p.Space, cosLat*cosLon, cosLat*sinLon, sinLat)
	}
}

// sinCosDegrees takes whole right angles off x, which is exact, and sums Taylor's
// series for the rest.
func sinCosDegrees(x float64) (sin, cos float64) {
	x = math.Mod(x, 360)
	quarters := math.Round(x / 90)
	angle := float64((x - float64(90*quarters)) * (math.Pi / 180))
	square := float64(angle * angle)
	sin, cos = 1, 1
	for k := 18.0; k > 0; k -= 2 { // (π/4)^20 / 20! is below 2^-64
		sin = 1 - float64(sin*square)/float64(k*(k+1))
		cos = 1 - float64(cos*square)/float64(k*(k-1))
	}
	sin = float64(sin * angle)
	for range int(quarters) & 3 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

func (p *Points) haversine(a, b []float64) int64 {
	direct, opposite := 0.0, 0.0
	for k, x := range a {
		direct += float64((x - b[k]) * (x - b[k]))
		opposite += float64((x + b[k]) * (x + b[k]))
	}
	return p.fromChords(direct, opposite)
}

// fromChords returns the cost of two points, given the squared chords from one of
// them to the other and to its antipode. A chord near the diameter says little about
// its angle, so the shorter one is used.
func (p *Points) fromChords(direct, opposite float64) int64 {
	if direct <= opposite {
		return p.fromAngle(arc(direct))
	}
	return p.fromAngle(math.Pi - arc(opposite))
}

func (p *Points) fromAngle(angle float64) int64 {
	return int64(float64(earthRadius*angle*p.scale) + 0.5)
}

// arcSeries has the coefficients of angle/chord = asin(c/2)/(c/2) in powers of c², from
// the highest. For c² ≤ 1/16 the next term is below 2^-60.
var arcSeries = [...]float64{
	6435.0 / 36507222016, 143.0 / 167772160, 231.0 / 54525952, 63.0 / 2883584, 35.0 / 294912, 5.0 / 7168, 3.0 / 640, 1.0 / 24, 1,
}

// arc returns the angle of a chord of the unit sphere, given its square, which is at
// most about 2. It halves the angle until the series suits it.
func arc(square float64) float64 {
	times := 1.0
	for ; square > 1.0/16; times *= 2 {
		square /= 2 + math.Sqrt(4-square)
	}
	sum := 0.0
	for _, coefficient := range arcSeries {
		sum = float64(sum*square) + coefficient
	}
	return float64(times * math.Sqrt(square) * sum)
}

// libraryArc is arc for any chord, as ChordHaversine and GEO have it.
func libraryArc(square float64) float64 { return 2 * math.Asin(min(1, math.Sqrt(square)/2)) }

// chordTolerance is the tolerance of ChordHaversine.
func (p *Points) chordTolerance() int64 {
	diagonal, turns := 0.0, 1.0
	for axis := 0; axis < 3 && p.N > 0; axis++ {
		length := side(p.Space[axis:], 3)
		diagonal += float64(length * length)
	}
	// A longitude loses under a unit for each turn, on its way to radians.
	for i := range p.N {
		turns = max(turns, math.Ceil(math.Abs(p.Coords[2*i+1])/360))
	}
	// Up to 120°, a squared chord of 3, the arcsine at most doubles an error. At the
	// antipode an error of 10^-15 in the chord makes 6·10^-8 in the angle: under a metre.
	units := turns
	if metre := p.scale / 1000; diagonal > 3 {
		units = metre + (turns - 1)
	}
	return int64(min(units, MaxCost))
}

func (p *Points) radians(x float64) float64 {
	if p.Kind == GEO {
		degrees := math.Trunc(x)
		return geoPi * (degrees + 5*(x-degrees)/3) / 180
	}
	return x * math.Pi / 180
}

func (p *Points) geo(i, j int) int64 {
	i, j = min(i, j), max(i, j)
	latI, latJ := p.radians(p.Coords[2*i]), p.radians(p.Coords[2*j])
	q1 := math.Cos(p.radians(p.Coords[2*i+1]) - p.radians(p.Coords[2*j+1]))
	q2, q3 := math.Cos(latI-latJ), math.Cos(latI+latJ)
	cosine := 0.5 * (float64((1+q1)*q2) - float64((1-q1)*q3))
	return int64(float64(geoRadius*math.Acos(max(-1, min(1, cosine)))) + 1)
}
