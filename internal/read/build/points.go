package build

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Placements collect where a file puts its vertices, for drawing.
type Placements []placement

type placement struct {
	v  int32
	at [2]float64
}

// Place records the place of v, if x and y are numbers.
func (ps *Placements) Place(v int32, x, y []byte) {
	east, isX := text.Float(x)
	north, isY := text.Float(y)
	if isX && isY {
		*ps = append(*ps, placement{v, [2]float64{east, north}})
	}
}

// OfAll returns the place of each of n vertices, or nil if one has none.
func (ps Placements) OfAll(n int) [][2]float64 {
	if len(ps) != n || n == 0 {
		return nil
	}
	coords, seen := make([][2]float64, n), make([]bool, n)
	for _, p := range ps {
		if seen[p.v] {
			return nil
		}
		coords[p.v], seen[p.v] = p.at, true
	}
	return coords
}

// SetPoints makes the graph a point set under the named metric.
func (p *Parser) SetPoints(name string, dim int, values []float64) error {
	kind := map[string]metric.Kind{"manhattan": metric.Manhattan, "haversine": metric.Haversine}[name]
	p.PlacePoints(kind, dim, values)
	if name == "mahalanobis" {
		dependent, err := whiten(p.Ctx, dim, values)
		switch {
		case err != nil:
			return err
		case len(dependent) > 0 && (len(p.Opts.Covariates) == 0 || len(dependent) == dim):
			return text.Errorf(0, "coordinate %d is constant or follows from those before it, so there is no Mahalanobis distance: leave it out with --columns", dependent[0]+1)
		case len(dependent) > 0: // as the last indicator of a text always is; they add nothing to a distance
			dim, values = dim-len(dependent), withoutAxes(dim, values, dependent)
		}
	}
	return p.SetMetric(kind, dim, values)
}

// withoutAxes removes some axes from the points, in place.
func withoutAxes(dim int, values []float64, axes []int) []float64 {
	kept := values[:0]
	for i, x := range values {
		if _, gone := slices.BinarySearch(axes, i%dim); !gone {
			kept = append(kept, x)
		}
	}
	return kept
}

// SetMetric makes the graph a point set, and does not place it for drawing.
func (p *Parser) SetMetric(kind metric.Kind, dim int, values []float64) (err error) {
	if len(values)/dim > instance.MaxVertices {
		return text.Limitf(0, "more than %d points, which is the limit", instance.MaxVertices)
	}
	p.In.Points, err = metric.New(kind, dim, values)
	if err != nil {
		return text.Errorf(0, "%v", err)
	}
	p.In.N, p.In.Base = p.In.Points.N, 1
	return nil
}

// PlacePoints keeps the first two coordinates for drawing, with east as x.
func (p *Parser) PlacePoints(kind metric.Kind, dim int, values []float64) {
	p.Coords = make([][2]float64, len(values)/dim)
	for v := range p.Coords {
		at := &p.Coords[v]
		copy(at[:], values[v*dim:v*dim+dim])
		if kind == metric.Haversine || kind == metric.GEO {
			at[0], at[1] = at[1], at[0]
		}
	}
}
