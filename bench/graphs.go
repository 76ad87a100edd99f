package main

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/internal/base/delaunay"
)

// topCost is the greatest random cost, as in package generate.
const topCost = 1 << 20

// A graphShape draws a graph of about n vertices.
type graphShape func(ctx context.Context, rng *rand.Rand, n int) (*dimer.Graph, error)

func shapedGraph(name string, n int, g goal, draw graphShape) instance {
	in := graphInstance(name, dimacs, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		return draw(ctx, newRand(opt.Seed), n)
	})
	in.size, in.goal = n, g
	return in
}

type pair = delaunay.Edge

func pairOf(u, v int) pair { return pair{U: int32(min(u, v)), V: int32(max(u, v))} }

// simple sorts the pairs, and drops loops and repeats.
func simple(pairs []pair) []pair {
	slices.SortFunc(pairs, func(e, f pair) int { return cmp.Or(cmp.Compare(e.U, f.U), cmp.Compare(e.V, f.V)) })
	return slices.DeleteFunc(slices.Compact(pairs), func(e pair) bool { return e.U == e.V })
}

func drawPairs(m int, end func() int) []pair {
	pairs := make([]pair, m)
	for k := range pairs {
		pairs[k] = pairOf(end(), end())
	}
	return pairs
}

// priced gives each distinct pair a cost from 1 to top.
func priced(rng *rand.Rand, n int, pairs []pair, top int64) *dimer.Graph {
	g := dimer.NewGraph(n)
	for _, e := range simple(pairs) {
		g.AddEdge(int(e.U), int(e.V), 1+rng.Int64N(top))
	}
	return g
}

// randomGraph draws so many edges for each vertex, and plants no matching.
func randomGraph(perVertex int) graphShape {
	return func(_ context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
		return priced(rng, n, drawPairs(perVertex*n, func() int { return rng.IntN(n) }), topCost), nil
	}
}

// social has degrees that follow a power law.
func social(_ context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
	return priced(rng, n, drawPairs(5*n, func() int { return int(float64(n) * math.Pow(rng.Float64(), 3)) }), 1000), nil
}

// hubs is a sparse graph whose first five vertices reach all the others cheaply.
func hubs(_ context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
	const count = 5
	pairs := drawPairs(2*n, func() int { return rng.IntN(n) })
	for ends := range slices.Chunk(rng.Perm(n), 2) {
		pairs = append(pairs, pairOf(ends[0], ends[1]))
	}
	g := priced(rng, n, slices.DeleteFunc(pairs, func(e pair) bool { return e.U < count }), topCost)
	for hub := range count {
		for v := count; v < n; v++ {
			g.AddEdge(hub, v, 1+rng.Int64N(topCost/8-1))
		}
	}
	g.AddEdge(0, 1, topCost)
	return g, nil
}

func gaussianBond(rng *rand.Rand) int64 { return int64(math.Round(1e5 * rng.NormFloat64())) }

func signBond(rng *rand.Rand) int64 { return 2*rng.Int64N(2) - 1 }

// spinGlass is the ground state of an Ising model on a torus. Each site is four
// vertices, joined at no cost, and each of them has a bond to a neighbouring site.
func spinGlass(bond func(*rand.Rand) int64) graphShape {
	return func(_ context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
		k := evenRoot(n/4, 2)
		g := dimer.NewGraph(4 * k * k)
		for a := range 4 {
			for b := range a {
				for site := range k * k {
					g.AddEdge(4*site+a, 4*site+b, 0)
				}
			}
		}
		for site := range k * k {
			above := (site + k*k - k) % (k * k)
			g.AddEdge(4*site, 4*above+1, bond(rng))
		}
		for site := range k * k {
			before := site - site%k + (site+k-1)%k
			g.AddEdge(4*site+2, 4*before+3, bond(rng))
		}
		return g, nil
	}
}

// A plane holds points x+iy.
type plane []complex128

func scatter(rng *rand.Rand, n int, width, height float64) plane {
	at := make(plane, n)
	for i := range at {
		at[i] = complex(width*rng.Float64(), height*rng.Float64())
	}
	return at
}

func (at plane) distance(u, v int32) float64 {
	return math.Hypot(real(at[u]-at[v]), imag(at[u]-at[v]))
}

// triangulate first moves the points to the finest grid that package delaunay takes.
func (at plane) triangulate(ctx context.Context) ([]pair, error) {
	extent := 0.0
	for _, p := range at {
		extent = max(extent, real(p), imag(p))
	}
	zoom := (delaunay.Side - 1) / extent
	grid := make([]delaunay.Point, len(at))
	for i, p := range at {
		grid[i] = delaunay.Point{X: int32(zoom * real(p)), Y: int32(zoom * imag(p))}
	}
	return delaunay.Edges(ctx, grid, nil)
}

// measured gives each pair its rounded length.
func (at plane) measured(pairs []pair) *dimer.Graph {
	g := dimer.NewGraph(len(at))
	for _, e := range pairs {
		g.AddEdge(int(e.U), int(e.V), int64(math.Round(at.distance(e.U, e.V))))
	}
	return g
}

// withNearest adds to a Delaunay triangulation the k nearest neighbours of each point.
// The next nearest is always adjacent to the point itself or to a nearer one.
func (at plane) withNearest(pairs []pair, k int) []pair {
	adjacent := make([][]int32, len(at))
	for _, e := range pairs {
		adjacent[e.U] = append(adjacent[e.U], e.V)
		adjacent[e.V] = append(adjacent[e.V], e.U)
	}
	for u := range int32(len(at)) {
		seen := []int32{u}
		for found := range k {
			for _, v := range adjacent[seen[found]] {
				if !slices.Contains(seen, v) {
					seen = append(seen, v)
				}
			}
			slices.SortFunc(seen[found+1:], func(v, w int32) int { return cmp.Compare(at.distance(u, v), at.distance(u, w)) })
			pairs = append(pairs, pairOf(int(u), int(seen[found+1])))
		}
	}
	return simple(pairs)
}

// coarseDelaunay has lengths that round to a few small integers.
func coarseDelaunay(ctx context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
	width := 2 * math.Sqrt(float64(n))
	at := scatter(rng, n, width, width)
	pairs, err := at.triangulate(ctx)
	return at.measured(pairs), err
}

// tenNeighbours also has small lengths. Its triangulation ensures a perfect matching.
func tenNeighbours(ctx context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
	width := 4 * math.Sqrt(float64(n))
	at := scatter(rng, n, width, width)
	pairs, err := at.triangulate(ctx)
	if err != nil {
		return nil, err
	}
	return at.measured(at.withNearest(pairs, 10)), nil
}

// strip is a corridor about six points wide, less the long edges along its walls.
func strip(ctx context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
	at := scatter(rng, n, 6000, float64(n)*1000/6)
	pairs, err := at.triangulate(ctx)
	return at.measured(slices.DeleteFunc(pairs, func(e pair) bool { return math.Abs(imag(at[e.U]-at[e.V])) >= 1e5 })), err
}

// oddOneOut triangulates an odd number of points.
func oddOneOut(ctx context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
	at := scatter(rng, n+1, side, side)
	pairs, err := at.triangulate(ctx)
	return at.measured(pairs), err
}

// A costShape draws what n vertices are like, and returns the cost of joining u < v.
type costShape func(rng *rand.Rand, n int) func(u, v int) float64

// complete joins all pairs, at rounded costs.
func complete(draw costShape) graphShape {
	return func(ctx context.Context, rng *rand.Rand, n int) (*dimer.Graph, error) {
		g, cost := dimer.NewGraph(n), draw(rng, n)
		for u := 0; u < n && ctx.Err() == nil; u++ {
			for v := u + 1; v < n; v++ {
				g.AddEdge(u, v, int64(math.Round(cost(u, v))))
			}
		}
		return g, cmp.Or(ctx.Err(), g.Err())
	}
}

func repeatedly[T any](n int, draw func() T) []T {
	list := make([]T, n)
	for i := range list {
		list[i] = draw()
	}
	return list
}

// product multiplies two ratings from 0 to 1000.
func product(rng *rand.Rand, n int) func(u, v int) float64 {
	rating := repeatedly(n, func() float64 { return 1000 * rng.Float64() })
	return func(u, v int) float64 { return rating[u] * rating[v] }
}

// popular has vertices that are cheap for everyone.
func popular(rng *rand.Rand, n int) func(u, v int) float64 {
	fee := repeatedly(n, func() float64 { return 1e5 * rng.ExpFloat64() })
	return func(u, v int) float64 { return fee[u] + fee[v] + 1e4*rng.Float64() }
}

// swiss pairs a tournament after 12 games. Equal scores matter most, then opposite
// colours, then that the top half of a score group meets its bottom half.
func swiss(rng *rand.Rand, n int) func(u, v int) float64 {
	const games = 12
	score := repeatedly(n, func() int { return bits.OnesCount(rng.UintN(1 << games)) })
	slices.Sort(score)
	colour := repeatedly(n, func() int { return rng.IntN(2) })
	var group [games + 1]int
	for _, s := range score {
		group[s]++
	}
	return func(u, v int) float64 {
		gap, clash := score[u]-score[v], 1^colour[u]^colour[v]
		return 1e6*float64(gap*gap) + 1e4*float64(clash) + math.Abs(float64(v-u-group[score[u]]/2))
	}
}

// farthest wants points in the plane paired as far apart as can be.
func farthest(rng *rand.Rand, n int) func(u, v int) float64 {
	at := scatter(rng, n, side, side)
	return func(u, v int) float64 { return 2*side - at.distance(int32(u), int32(v)) }
}
