package build

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/read/text"
)

// whiten maps the points so that their sample covariance is the identity, which
// makes Mahalanobis distances Euclidean. An axis that is constant, or follows from those
// before it, becomes 0 and is listed.
//
// This is Gram-Schmidt on the centred columns. Sums run over the points in sorted
// order, and products are rounded before they are added, so that neither the
// order of the rows nor the processor changes a cost. A library's vector code
// gives no such promise.
func whiten(ctx context.Context, dim int, x []float64) (dependent []int, err error) {
	n := len(x) / dim
	if n <= dim {
		return nil, text.Errorf(0, "the Mahalanobis distance needs more points than coordinates")
	}
	points := slices.SortedFunc(slices.Chunk(x, dim), slices.Compare)
	covariance := func(a, b int) (sum float64) {
		for _, p := range points {
			sum += float64(p[a] * p[b])
		}
		return sum / float64(n-1)
	}
	for a := range dim {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		centre(points, a)
		before := covariance(a, a)
		for b := range a {
			along := covariance(a, b)
			for _, p := range points {
				p[a] -= float64(along * p[b])
			}
		}
		variance := covariance(a, a)
		if !(variance > 1e-18*before) {
			dependent, variance = append(dependent, a), math.Inf(1)
		}
		for _, p := range points {
			p[a] /= math.Sqrt(variance)
		}
	}
	return dependent, nil
}

// centre gives an axis the mean 0. Measuring from a point of the set makes a
// constant axis exactly 0.
func centre(points [][]float64, axis int) {
	origin, sum := points[0][axis], 0.0
	for _, p := range points {
		p[axis] -= origin
		sum += p[axis]
	}
	for _, p := range points {
		p[axis] -= sum / float64(len(points))
	}
}
