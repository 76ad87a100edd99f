package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

func (b *bench) capacityInstances() []instance {
	controls := twoSides("treated_controls", b.scale(10_000, 20), 5, gaussian(8, 0.5, 3), gaussian(8, 0, 3))
	controls.array.kind = controlRows
	papers := b.scale(5000, 20)
	reviews := func(name string, draw matrixShape) instance {
		return arrayInstance(name, papers, array{kind: reviewRows, rows: papers}, func(rng *rand.Rand) [][]float64 {
			return draw(rng, papers, papers*2/5)
		})
	}
	return []instance{controls, reviews("reviews_affinity", affinityEntries), reviews("reviews_bids", bidEntries)}
}

// capacities sets a ratio of 3 beside SciPy on rows repeated three times. No peer here takes
// capacities on both sides, so papers and reviewers show dimer alone.
func (b *bench) capacities(ctx context.Context, list []instance) error {
	ours, err := b.exact(ctx)
	if err != nil {
		return err
	}
	scipy, err := b.pythonPeers("SciPy")
	if err != nil {
		return err
	}
	c, err := b.compare(ctx, list, slices.Concat(ours, scipy), sameCost)
	if err != nil {
		return err
	}
	b.print("Solve time, in seconds:", c.table(solveSeconds))
	b.reportProcess(c)
	return nil
}

// affinityEntries are products of mixtures of 20 topics. A reviewer's standing scales them,
// so that many papers want the same few.
func affinityEntries(rng *rand.Rand, papers, reviewers int) [][]float64 {
	mixture := func(sum float64) []float64 {
		topics := repeatedly(20, func() float64 { return math.Pow(rng.ExpFloat64(), 3) })
		floats.Scale(sum/floats.Sum(topics), topics)
		return topics
	}
	experts := repeatedly(reviewers, func() []float64 { return mixture(0.5 + rng.Float64()) })
	return repeatedly(papers, func() []float64 {
		paper, row := mixture(1), make([]float64, reviewers)
		for j, expert := range experts {
			row[j] = floats.Dot(paper, expert)
		}
		return row
	})
}

// bidEntries are bids from 0 to 4, nearly all of them 0, so most choices are ties.
func bidEntries(rng *rand.Rand, papers, reviewers int) [][]float64 {
	return repeatedly(papers, func() []float64 {
		appeal := rng.ExpFloat64() / 200
		return repeatedly(reviewers, func() float64 {
			if rng.Float64() < appeal {
				return float64(1 + rng.IntN(4))
			}
			return 0
		})
	})
}
