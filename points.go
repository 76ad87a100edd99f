package dimer

import (
	"slices"

	"github.com/dimer-go/dimer/internal/model/metric"
)

// A Metric is a rule for the distance between two points.
type Metric int

// The metrics of a point set.
const (
	Euclidean Metric = iota // the straight line
	Manhattan               // the sum of the differences
	Haversine               // km along a great circle; a point is latitude and longitude in degrees
)

// String returns the name of the constant, in lower case.
func (m Metric) String() string {
	return enumName("Metric", int(m), "euclidean", "manhattan", "haversine")
}

// NewPoints returns the complete graph on the points, with their distances as
// costs. The edges are never stored. Distances keep about 14 digits of the
// extent of the set; [Result.Tolerance] states what that may cost. It copies the
// coordinates, in linear time.
func NewPoints(m Metric, points [][]float64) *Graph {
	g := NewGraph(len(points))
	kind, known := map[Metric]metric.Kind{Euclidean: metric.Euclidean, Manhattan: metric.Manhattan, Haversine: metric.Haversine}[m]
	if !known {
		g.fail("unknown metric %d", m)
		return g
	}
	dim := 2
	if len(points) > 0 {
		dim = len(points[0])
	}
	for i, p := range points {
		if len(p) != dim {
			g.fail("point %d has %d coordinates, but point 0 has %d", i, len(p), dim)
			return g
		}
	}
	set, err := metric.New(kind, dim, slices.Concat(points...))
	if err != nil {
		g.fail("%v", err)
	}
	g.data().Points = set
	return g
}

// NewBipartitePoints is like [NewPoints], but joins only points of left to
// points of right. The vertices of left come first.
func NewBipartitePoints(m Metric, left, right [][]float64) *Graph {
	g := NewPoints(m, slices.Concat(left, right))
	if g.Err() == nil && (len(left) == 0 || len(right) == 0) {
		return NewBipartite(len(left), len(right))
	}
	g.data().Left = len(left)
	return g
}
