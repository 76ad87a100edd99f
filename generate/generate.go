// Package generate makes the families of graphs on which matching algorithms are
// usually compared.
//
// The same arguments and seed give the same graph, edge for edge, on every
// machine and with every version of Go. Vertices are numbered from 0 and, as in a
// DIMACS file, named from "1". An error matches [dimer.ErrInvalid],
// [dimer.ErrLimit] or the error of the context.
package generate

import (
	"cmp"
	"context"
	"math/bits"
	"math/rand/v2"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// Options tune a generator. The zero value is the default.
type Options struct {
	// Seed picks the instance.
	Seed uint64
	// MaxCost makes costs uniform from 1 to MaxCost. Zero means 2^20, but 1 for
	// [Grid]. [Delaunay], whose costs are lengths, ignores it.
	MaxCost int64
	// Torus makes [Grid] wrap around along each axis.
	Torus bool
	// Progress, if set, is told now and then how much of the work is done.
	Progress func(done, total int64)
}

const defaultMaxCost = 1 << 20

// A builder gathers the edges of one graph.
type builder struct {
	ctx      context.Context
	progress func(done, total int64)
	source   *rand.PCG
	maxCost  int64
	in       instance.Instance
}

// newBuilder reserves room for a graph of the given size.
func newBuilder(ctx context.Context, vertices, edges int64, opt Options) (*builder, error) {
	switch {
	case opt.MaxCost < 0:
		return nil, fault.Invalid("the largest cost is %d, but must be positive", opt.MaxCost)
	case vertices < 0:
		return nil, fault.Invalid("%d vertices: the number cannot be negative", vertices)
	case vertices > instance.MaxVertices:
		return nil, tooMany("vertices", instance.MaxVertices)
	case edges > instance.MaxEdges:
		return nil, tooMany("edges", instance.MaxEdges)
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	b := &builder{
		ctx:      ctx,
		progress: opt.Progress,
		source:   rand.NewPCG(opt.Seed, 0x9e3779b97f4a7c15),
		maxCost:  cmp.Or(opt.MaxCost, defaultMaxCost),
		in:       instance.Instance{N: int(vertices), Base: 1, U: make([]int32, 0, edges), V: make([]int32, 0, edges)},
	}
	b.in.Costs.Units = make([]int64, 0, edges)
	return b, nil
}

// below draws uniformly from 0 to n-1. The generator's raw output is fixed by its
// definition, whereas the methods of rand.Rand are free to change.
func (b *builder) below(n int64) int64 {
	for {
		x, rest := bits.Mul64(b.source.Uint64(), uint64(n))
		if rest >= uint64(n) || rest >= -uint64(n)%uint64(n) {
			return int64(x)
		}
	}
}

// join adds an edge of random cost.
func (b *builder) join(u, v int32) { b.joinAt(u, v, 1+b.below(b.maxCost)) }

func (b *builder) joinAt(u, v int32, cost int64) {
	b.in.U, b.in.V = append(b.in.U, min(u, v)), append(b.in.V, max(u, v))
	b.in.Costs.AppendInt(cost)
}

// each calls step for 0 to n-1, unless the context ends first.
func (b *builder) each(n int, step func(i int)) error {
	for i := range n {
		if (i+1)%(1<<16) == 0 {
			if err := b.ctx.Err(); err != nil {
				return err
			}
			if b.progress != nil {
				b.progress(int64(i), int64(n))
			}
		}
		step(i)
	}
	return nil
}

// finish runs the last loop of a generator and returns the graph.
func (b *builder) finish(n int, step func(i int)) (*dimer.Graph, error) {
	if err := b.each(n, step); err != nil {
		return nil, err
	}
	return (*dimer.Graph)(instance.Wrap(b.in)), nil
}

func tooMany(what string, limit int) error {
	return fault.Limit("more than %d %s", limit, what)
}
