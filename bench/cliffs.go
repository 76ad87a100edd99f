package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/internal/base/delaunay"
)

// cliffInstances have the structures on which matching codes tend to slow down.
func (b *bench) cliffInstances() []instance {
	n := b.scale(100_000, 100)
	var list []instance
	for _, l := range []struct {
		name  string
		place layout
	}{{"clustered", clustered}, {"collinear", collinear}, {"lattice", lattice}, {"repeated", repeated}} {
		list = append(list,
			graphInstance(fmt.Sprintf("%s-graph-%d", l.name, n), dimacs, neighbourGraph(n, l.place)),
			pointInstance(l.name, b.scale(2000, 10), l.place))
	}
	depth := b.scale(5000, 50)
	return append(list,
		randomInstance("equal", dimacs, n, 5*n, 1),
		graphInstance(fmt.Sprintf("path-%d", 10*n), dimacs, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
			opt.MaxCost = 1000 // duals add up along a path, and must fit in a peer's 32 bits
			return generate.Grid(ctx, []int{10 * n}, opt)
		}),
		graphInstance(fmt.Sprintf("nested-%d", depth), dimacs, nestedBlossoms(depth)))
}

func shuffled(rng *rand.Rand, points []delaunay.Point) []delaunay.Point {
	rng.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points
}

// clumps scatters groups of the given size, each within a square of the given width.
// An odd size forces an edge out of every group.
func clumps(rng *rand.Rand, n, size int, width int32) []delaunay.Point {
	corners := uniform(rng, n/size+1)
	points := make([]delaunay.Point, n)
	for i := range points {
		points[i] = delaunay.Point{X: corners[i/size].X + rng.Int32N(width), Y: corners[i/size].Y + rng.Int32N(width)}
	}
	return shuffled(rng, points)
}

func clustered(rng *rand.Rand, n int) []delaunay.Point { return clumps(rng, n, 51, 1000) }

func repeated(rng *rand.Rand, n int) []delaunay.Point { return clumps(rng, n, 5, 1) }

func collinear(rng *rand.Rand, n int) []delaunay.Point {
	points := uniform(rng, n)
	for i := range points {
		points[i].Y = points[i].X
	}
	return points
}

func lattice(rng *rand.Rand, n int) []delaunay.Point {
	columns := int32(math.Ceil(math.Sqrt(float64(n))))
	points := make([]delaunay.Point, n)
	for i := range int32(n) {
		points[i] = delaunay.Point{X: i % columns * 1000, Y: i / columns * 1000}
	}
	return shuffled(rng, points)
}

// neighbourGraph triangulates the points, and also joins each to the next three from
// left to right. That ensures a perfect matching, and puts odd cycles on a line.
func neighbourGraph(n int, place layout) graphMaker {
	return func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		points := place(newRand(opt.Seed), n)
		edges, err := delaunay.Edges(ctx, points, nil)
		if err != nil {
			return nil, err
		}
		order := make([]int32, n)
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortStableFunc(order, func(u, v int32) int {
			return cmp.Or(cmp.Compare(points[u].X, points[v].X), cmp.Compare(points[u].Y, points[v].Y))
		})
		for i, u := range order {
			for _, v := range order[i+1 : min(i+4, n)] {
				edges = append(edges, pairOf(int(u), int(v)))
			}
		}
		g := dimer.NewGraph(n)
		for _, e := range simple(edges) {
			dx, dy := int64(points[e.U].X-points[e.V].X), int64(points[e.U].Y-points[e.V].Y)
			g.AddEdge(int(e.U), int(e.V), int64(math.Round(math.Sqrt(float64(dx*dx+dy*dy)))))
		}
		return g, g.Err()
	}
}

// nestedBlossoms is a ladder with cheap rungs, dear rails and a triangle at each end.
// The relaxation takes the rungs and half of each triangle, but a matching must use
// a rail in every gap, since an odd number of vertices lies on either side. So a
// blossom grows from each end, swallowing one rung at a time, depth times over.
func nestedBlossoms(depth int) graphMaker {
	return func(_ context.Context, opt generate.Options) (*dimer.Graph, error) {
		rng := newRand(opt.Seed)
		n := 4*depth + 2
		g := dimer.NewGraph(n)
		rail := func(u, v int) { g.AddEdge(u, v, 10_000+rng.Int64N(1000)) }
		rail(0, 1)
		rail(0, 2)
		for v := 1; v < n-1; v += 2 {
			g.AddEdge(v, v+1, 1+rng.Int64N(1000))
			rail(v, v+2)
			rail(v+1, min(v+3, n-1))
		}
		return g, g.Err()
	}
}
