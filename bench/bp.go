package main

import (
	"context"
	"strconv"
)

func (b *bench) bpInstances() []instance {
	return []instance{delaunayInstance(b.scale(5000, 100)), denseInstance(b.scale(1000, 10))}
}

// bp compares message passing with LEMON. It shows the fallbacks, since a time that
// includes one is partly that of another method.
func (b *bench) bp(ctx context.Context, list []instance) error {
	lemon, err := b.lemon(ctx)
	if err != nil {
		return err
	}
	c, err := b.compare(ctx, list, append(b.dimer("solve", "--method", "bp"), lemon), sameCost)
	if err != nil {
		return err
	}
	b.report(c)
	t := table{{"instance", "sweeps", "fallbacks", "dimer/1 ÷ LEMON"}}
	for i, row := range c.results {
		if ours := row[0]; len(ours) > 0 {
			ratio := ours.median(solveSeconds) / row[len(row)-1].median(solveSeconds)
			t = append(t, []string{list[i].name, strconv.Itoa(ours[0].Stats.Sweeps), strconv.Itoa(ours[0].Stats.Fallbacks), number(ratio)})
		}
	}
	b.print("Message passing:", t)
	return nil
}
