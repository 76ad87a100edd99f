package main

import (
	"context"
	"math/rand/v2"
	"path/filepath"

	"github.com/dimer-go/dimer/internal/base/delaunay"
)

// side is that of the square which holds every generated point set.
const side = 1 << 20

func (b *bench) pointInstances() []instance {
	var list []instance
	if b.tsplib == "" {
		b.logf("without -tsplib, the points suite leaves out the TSPLIB files")
	} else {
		for _, name := range []string{"pr2392", "d15112", "pla85900"} {
			list = append(list, instance{name: name, format: tsplib, path: filepath.Join(b.tsplib, name+tsplib)})
		}
	}
	if b.small {
		list = list[:min(1, len(list))]
	}
	return append(list, pointInstance("uniform", b.scale(1_000_000, 1000), uniform))
}

// points leaves out LEMON, which would have to store the complete graph.
func (b *bench) points(ctx context.Context, list []instance) error {
	solvers := b.dimer("solve")
	if !b.alone {
		solvers = append(solvers, b.pointPeers...)
	}
	c, err := b.compare(ctx, list, solvers, sameCost)
	if err == nil {
		b.report(c)
	}
	return err
}

func uniform(rng *rand.Rand, n int) []delaunay.Point {
	points := make([]delaunay.Point, n)
	for i := range points {
		points[i] = delaunay.Point{X: rng.Int32N(side), Y: rng.Int32N(side)}
	}
	return points
}
