package generate

import (
	"context"
	"math"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/base/delaunay"
)

const squareSide = 1 << 20

// Delaunay returns the Delaunay triangulation of distinct integer points, uniform
// in a square of side 2^20. Costs are lengths, rounded to the nearest integer.
// Vertices keep the order in which they were drawn, which says nothing of where
// they lie.
func Delaunay(ctx context.Context, vertices int, opt Options) (*dimer.Graph, error) {
	if vertices > delaunay.MaxPoints {
		return nil, tooMany("vertices", delaunay.MaxPoints)
	}
	b, err := newBuilder(ctx, int64(vertices), 3*int64(vertices), opt)
	if err != nil {
		return nil, err
	}
	points, err := b.distinctPoints(vertices, squareSide)
	if err != nil {
		return nil, err
	}
	edges, err := delaunay.Edges(ctx, points, opt.Progress)
	if err != nil {
		return nil, err
	}
	return b.finish(len(edges), func(e int) {
		u, v := edges[e].U, edges[e].V
		dx, dy := int64(points[u].X-points[v].X), int64(points[u].Y-points[v].Y)
		b.joinAt(u, v, int64(math.Round(math.Sqrt(float64(dx*dx+dy*dy)))))
	})
}

// distinctPoints draws again wherever it meets a repeat. A repeated point would
// hang from the triangulation by one edge, and might spoil its perfect matching.
func (b *builder) distinctPoints(n int, side int64) ([]delaunay.Point, error) {
	points := make([]delaunay.Point, n)
	taken := make(map[delaunay.Point]struct{}, min(n, 1<<22))
	err := b.each(n, func(i int) {
		for len(taken) == i {
			points[i] = delaunay.Point{X: int32(b.below(side)), Y: int32(b.below(side))}
			taken[points[i]] = struct{}{}
		}
	})
	return points, err
}
