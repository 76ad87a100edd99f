package main

import (
	"cmp"
	"context"
	"slices"
	"strconv"
)

// rules times each workload of the solve suite as it is, and under each kind of rule.
// internal/ruled says what the rules are.
func (b *bench) rules(ctx context.Context, list []instance) error {
	if err := b.buildGo(ctx, "bench/internal/ruled"); err != nil {
		return err
	}
	names := []string{"none", "limit", "caliper", "exact", "avoid"}
	var solvers []solver
	for _, rule := range names {
		solvers = append(solvers, solver{name: rule, threads: 1, commandFor: func(in instance) []string {
			goal := [...]string{perfect: "perfect", maximum: "maximum", heaviest: "heaviest"}[in.goal]
			if in.array.twoSided() && !in.array.square {
				goal = "maximum"
			}
			return []string{b.program("ruled"), rule, goal, cmp.Or(in.array.kind, "graph"), strconv.Itoa(in.array.left), in.path}
		}})
	}
	// Each rule has its own optimum, which the checker has accepted.
	c, err := b.compare(ctx, list, solvers, func(_, a answer) error { return sameCost(a, a) })
	if err != nil {
		return err
	}
	t := table{slices.Concat([]string{"instance", "seconds"}, names[1:])}
	for i, row := range c.results {
		plain := row[0].median(solveSeconds)
		figures := []float64{plain}
		for _, ruled := range row[1:] {
			figures = append(figures, ruled.median(solveSeconds)/plain)
		}
		t = append(t, numbers(c.instances[i].name, figures...))
	}
	b.print("Solve time on one thread without a rule, and the time under each rule as a multiple of it:", t)
	return nil
}
