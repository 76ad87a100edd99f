package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
)

// stackOrder is that of the small matrices, as a tracker meets one in each frame.
const stackOrder = 20

func (b *bench) assignInstances() []instance {
	count := b.scale(5000, 100)
	stack := array{kind: stacked, rows: count * stackOrder, square: true}
	return []instance{
		assignment("assign_uniform", b.scale(2000, 20), 1, uniformEntries),
		arrayInstance(fmt.Sprintf("reuse-%dx%d", stackOrder, stackOrder), count, stack, func(rng *rand.Rand) [][]float64 {
			return uniformEntries(rng, stack.rows, stackOrder)
		}),
	}
}

// assign sets two uses of matrices beside SciPy: the real binary on a large file, and
// one Solver on many small matrices.
func (b *bench) assign(ctx context.Context, list []instance) error {
	exact, err := b.exact(ctx)
	if err != nil {
		return err
	}
	scipy, err := b.pythonPeers("SciPy")
	if err != nil {
		return err
	}
	for _, in := range list {
		ours := b.dimer("solve", "--bipartite")
		if in.array.kind == stacked {
			ours = exact[:1]
		}
		c, err := b.compare(ctx, []instance{in}, slices.Concat(ours, scipy), sameCost)
		if err != nil {
			return err
		}
		if in.array.kind == stacked {
			b.print(fmt.Sprintf("Microseconds for a matrix, in the mean over %d:", in.size), c.table(func(s sample) float64 { return 1e6 * s.Seconds.Solve }))
		} else {
			b.printf("`dimer solve --bipartite` on a .npy file of %d×%[1]d floats.\n\n", in.size)
			b.reportProcess(c)
		}
	}
	return nil
}
