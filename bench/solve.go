package main

import (
	"context"
	"slices"
)

func (b *bench) solveInstances() []instance {
	n, triangles := b.scale(100_000, 100), b.scale(10_000, 100)
	return []instance{
		delaunayInstance(b.scale(5000, 100)),
		delaunayInstance(n),
		delaunayInstance(10 * n),
		denseInstance(b.scale(1000, 10)),
		sparseInstance(n),
		randomInstance("sparse-ties", dimacs, n, 5*n, 10),
		chainInstance(triangles, 1),
		chainInstance(triangles, 3),
	}
}

// solve compares the exact method with LEMON and the user's peers: first on the
// graphs of the list, then on its point sets, which have other peers.
func (b *bench) solve(ctx context.Context, list []instance) error {
	lemon, err := b.lemon(ctx)
	if err != nil {
		return err
	}
	for _, kind := range []struct {
		format string
		peers  peerList
	}{{dimacs, b.graphPeers}, {tsplib, b.pointPeers}} {
		part := slices.DeleteFunc(slices.Clone(list), func(in instance) bool { return in.format != kind.format })
		c, err := b.compare(ctx, part, slices.Concat(b.dimer("solve"), []solver{lemon}, kind.peers), sameCost)
		if err != nil {
			return err
		}
		b.report(c)
		n := b.scale(100_000, 100)
		b.growth(c, delaunayInstance(n), delaunayInstance(10*n), solveSeconds)
	}
	return nil
}
