package vec

import "math"

// A Probe measures from one point to a panel of Lanes points or boxes, and marks those
// whose value may be below a bar. A value is slope × distance + max(price, floor).
//
// A panel holds the first coordinate of each of its members, then the second, and so on.
// Margins for rounding are the caller's business.
type Probe struct {
	X          []float64
	Floor, Bar float64

	squares    bool
	slope      float64
	rate, sign float64 // one over the size of the slope, and its sign
}

// NewProbe returns a probe for Euclidean distance if squares is set, and else for
// Manhattan. A negative slope seeks far points.
func NewProbe(squares bool, slope float64) Probe {
	return Probe{squares: squares, slope: slope, rate: 1 / math.Abs(slope), sign: math.Copysign(1, slope)}
}

// A Group has a number for each member of a panel.
type Group = [Lanes]float64

// Points returns a bit for each point whose value is below the bar.
func (p *Probe) Points(panel []float64, prices *Group) (marks uint32) {
	panel = panel[:len(p.X)*Lanes]
	if best != portable {
		return pointsAVX2(p, &panel[0], prices)
	}
	for i, price := range prices {
		norm := 0.0
		for axis, at := range p.X {
			norm = p.extend(norm, math.Abs(at-panel[axis*Lanes+i]))
		}
		room := (p.Bar - max(price, p.Floor)) * p.rate
		if p.squares {
			room *= math.Abs(room)
		}
		if p.sign*norm < room {
			marks |= 1 << i
		}
	}
	return marks
}

func (p *Probe) extend(norm, gap float64) float64 {
	if p.squares {
		return norm + float64(gap*gap)
	}
	return norm + gap
}

// Boxes writes the least value that each box allows, given its lowest price. It returns a
// bit for each that is below the bar.
func (p *Probe) Boxes(bounds *Group, low, high []float64, lowest *Group) (marks uint32) {
	low, high = low[:len(p.X)*Lanes], high[:len(p.X)*Lanes]
	if p.slope < 0 {
		low, high = high, low // which measures to the far corner
	}
	if best != portable {
		return boxesAVX2(p, bounds, &low[0], &high[0], lowest)
	}
	for i, price := range lowest {
		norm := 0.0
		for axis, at := range p.X {
			norm = p.extend(norm, max(low[axis*Lanes+i]-at, at-high[axis*Lanes+i], 0))
		}
		if p.squares {
			norm = math.Sqrt(norm)
		}
		bounds[i] = float64(p.slope*norm) + max(price, p.Floor)
		if bounds[i] < p.Bar {
			marks |= 1 << i
		}
	}
	return marks
}

// Planes raises the bounds of boxes, and marks them anew. It needs squares and a positive
// slope. No price in a box is below its plane, and planes is a panel of their tilts along
// each axis, and last their heights at the middle of the box.
//
// Distance is convex, so it lies above its tangent at that middle. The tangent and the
// plane add up to a plane that is lowest at a corner.
func (p *Probe) Planes(bounds *Group, low, high, planes []float64) (marks uint32) {
	size := len(p.X) * Lanes
	low, high, planes = low[:size], high[:size], planes[:size+Lanes]
	if best != portable {
		return planesAVX2(p, bounds, &low[0], &high[0], &planes[0])
	}
	for i := range bounds {
		var norm, drop float64 // of twice the gaps, and twice the drop
		for axis, at := range p.X {
			norm = p.extend(norm, (low[axis*Lanes+i]-at)+(high[axis*Lanes+i]-at))
		}
		distance := math.Sqrt(norm)
		rate := p.slope / distance
		for axis, at := range p.X {
			k := axis*Lanes + i
			drop += float64((high[k] - low[k]) * math.Abs(float64(rate*((low[k]-at)+(high[k]-at)))+planes[k]))
		}
		if bound := float64((float64(p.slope*distance)-drop)*0.5) + planes[size+i]; bound > bounds[i] {
			bounds[i] = bound
		}
		if bounds[i] < p.Bar {
			marks |= 1 << i
		}
	}
	return marks
}
