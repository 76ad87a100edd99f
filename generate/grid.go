package generate

import (
	"cmp"
	"context"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// Grid returns the lattice with the given sides, in any number of dimensions.
// Vertices are numbered with the last axis running fastest. Every cost is 1 unless
// opt.MaxCost is set. With opt.Torus each axis wraps around, except one of side 1
// or 2, where that would only add a self-loop or double an edge.
func Grid(ctx context.Context, shape []int, opt Options) (*dimer.Graph, error) {
	vertices, err := volume(shape)
	if err != nil {
		return nil, err
	}
	wraps := func(side int) bool { return opt.Torus && side > 2 }
	var edges int64
	for _, side := range shape {
		edges += int64(vertices)
		if !wraps(side) {
			edges -= int64(vertices / side)
		}
	}
	opt.MaxCost = cmp.Or(opt.MaxCost, 1)
	b, err := newBuilder(ctx, int64(vertices), edges, opt)
	if err != nil {
		return nil, err
	}
	return b.finish(vertices, func(v int) {
		stride := vertices
		for _, side := range shape {
			stride /= side
			if v/stride%side < side-1 {
				b.join(int32(v), int32(v+stride))
			} else if wraps(side) {
				b.join(int32(v), int32(v-(side-1)*stride))
			}
		}
	})
}

// volume returns the product of the sides.
func volume(shape []int) (int, error) {
	if len(shape) == 0 {
		return 0, fault.Invalid("a grid needs at least one side")
	}
	product := 1
	for _, side := range shape {
		if side < 1 {
			return 0, fault.Invalid("a side of %d: each must be at least 1", side)
		}
		if side > instance.MaxVertices/product {
			return 0, tooMany("vertices", instance.MaxVertices)
		}
		product *= side
	}
	return product, nil
}
