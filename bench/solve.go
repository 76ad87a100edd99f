package main

import (
	"context"
	"slices"
	"strconv"
)

// solve compares the exact method with every peer that takes some instance of the list.
func (b *bench) solve(ctx context.Context, list []instance) error {
	ours, err := b.exact(ctx)
	if err != nil {
		return err
	}
	peers, err := b.solvePeers(ctx, list)
	if err != nil {
		return err
	}
	c, err := b.compare(ctx, list, slices.Concat(ours, peers), sameCost)
	if err != nil {
		return err
	}
	b.print("Solve time on one thread, in seconds:", c.only(func(s solver) bool { return s.threads == 1 }).table(solveSeconds))
	if len(ours) > 1 {
		b.print("Solve time by threads, in seconds:", c.only(func(s solver) bool { return !s.peer }).table(solveSeconds))
	}
	b.reportProcess(c)
	return nil
}

// exact returns dimer's exact method: the real binary for a file that it reads as
// edges or TSPLIB points, and internal/arrays for an array.
func (b *bench) exact(ctx context.Context) ([]solver, error) {
	list := b.dimer("solve")
	flags := map[goal][]string{maximum: {"--match", "maximum"}, heaviest: {"--match", "any", "--maximize"}}
	for i, s := range list {
		list[i].commandFor = func(in instance) []string {
			if in.format == npy {
				return append([]string{b.program("arrays")}, arrayArguments(in)...)
			}
			return slices.Concat(s.command, flags[in.goal], []string{in.path})
		}
	}
	return list, b.buildGo(ctx, "bench/internal/arrays")
}

func arrayArguments(in instance) []string {
	return []string{in.array.kind, strconv.Itoa(in.array.left), in.path}
}

// growthInstances are the sparse graphs and the point sets of the solve suite.
func (b *bench) growthInstances() []instance {
	var list []instance
	large := b.shapes(10 * b.factor)
	for i, in := range b.shapes(b.factor) {
		if in.grows {
			in.tenfold = &large[i]
			list = append(list, in)
		}
	}
	return list
}

// grow measures dimer alone, on one thread, on each instance and on ten times its vertices.
func (b *bench) grow(ctx context.Context, list []instance) error {
	ours, err := b.exact(ctx)
	if err != nil {
		return err
	}
	t := table{{"instance", "seconds", "at ten times", "factor", "MB", "at ten times", "factor"}}
	for _, in := range list {
		if err := b.store(ctx, in.tenfold); err != nil {
			return err
		}
		c, err := b.compare(ctx, []instance{in, *in.tenfold}, ours[:1], sameCost)
		if err != nil {
			return err
		}
		var values []float64
		for _, f := range []figure{solveSeconds, peakMB} {
			before, after := c.results[0][0].median(f), c.results[1][0].median(f)
			values = append(values, before, after, after/before)
		}
		t = append(t, numbers(in.name, values...))
	}
	b.print("Solve time and peak memory on one thread, and with ten times the vertices:", t)
	return nil
}
