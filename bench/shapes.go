package main

import (
	"context"
	"math"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
)

// A goal says which matchings of a graph compete, and which of them wins.
type goal int

const (
	perfect  goal = iota // the cheapest that covers every vertex
	maximum              // the cheapest of the largest
	heaviest             // the dearest of any size
)

// fewestVertices leaves every shape room for its hubs, neighbours or two sides.
const fewestVertices = 20

func (b *bench) solveInstances() []instance { return b.shapes(b.factor) }

// shapes lists the solve suite, with so many times the vertices.
func (b *bench) shapes(factor float64) []instance {
	size := func(n, by int) int {
		return max(fewestVertices, 2*int(math.Round(float64(b.scale(n, by))*factor/2)))
	}
	sparse := func(name string, n int, g goal, draw graphShape) instance {
		return growing(shapedGraph(name, size(n, 100), g, draw))
	}
	dense := func(name string, n int, draw costShape) instance {
		return shapedGraph(name, size(n, 10), perfect, complete(draw))
	}
	n, triangles := size(100_000, 100), size(10_000, 100)
	return []instance{
		delaunayInstance(size(5000, 100)),
		growing(delaunayInstance(n)),
		delaunayInstance(10 * n),
		denseInstance(size(1000, 10)),
		growing(sparseInstance(n)),
		growing(randomInstance("sparse-ties", dimacs, n, 5*n, 10)),
		growing(chainInstance(triangles, 1)),
		growing(chainInstance(triangles, 3)),

		sparse("delaunay_coarse", 100_000, perfect, coarseDelaunay),
		sparse("neighbours", 50_000, perfect, tenNeighbours),
		sparse("spin_glass_gauss", 160_000, perfect, spinGlass(gaussianBond)),
		sparse("spin_glass_signs", 160_000, perfect, spinGlass(signBond)),
		growing(cubeInstance(size(64_000, 100))),
		sparse("strip", 100_000, perfect, strip),
		sparse("hubs", 30_000, maximum, hubs),
		sparse("social", 100_000, heaviest, social),
		sparse("sparse_heaviest", 50_000, heaviest, randomGraph(5)),
		sparse("sparse_maximum", 100_000, maximum, randomGraph(2)),
		sparse("odd_one_out", 100_000, maximum, oddOneOut),

		dense("product", 600, product),
		dense("popular", 1000, popular),
		dense("swiss", 1000, swiss),
		dense("farthest", 600, farthest),

		assignment("assign_uniform", size(2000, 20), 1, uniformEntries),
		assignment("assign_wide", size(500, 10), 10, uniformEntries),
		assignment("assign_transport", size(1000, 10), 1, transportEntries),
		assignment("assign_product", size(600, 10), 1, productEntries),

		growing(oneSide("covariates", size(5000, 20), covariate)),
		growing(twoSides("treated_controls", size(10_000, 20), 5, gaussian(8, 0.5, 3), gaussian(8, 0, 3))),
		growing(twoSides("propensity", size(4000, 20), 4, betaScore(4, 2), betaScore(2, 4))),
		growing(twoSides("two_clouds", size(3000, 20), 2, gaussian(2, 0, 5), gaussian(2, 1, 5))),
		growing(oneSide("embeddings", size(3000, 20), gaussian(64, 0, 4))),
	}
}

// growing enters an instance in the growth suite.
func growing(in instance) instance {
	in.grows = true
	return in
}

// cubeInstance is a cubic lattice of about n vertices, with random costs.
func cubeInstance(n int) instance {
	in := graphInstance("cube", dimacs, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		opt.MaxCost = topCost
		k := evenRoot(n, 3)
		return generate.Grid(ctx, []int{k, k, k}, opt)
	})
	in.size = n
	return in
}

// evenRoot returns the even side of a lattice with about n sites.
func evenRoot(n, dimensions int) int {
	return 2 * int(math.Round(math.Pow(float64(n), 1/float64(dimensions))/2))
}
