package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
)

const (
	editsPerRound = 10
	roundsPerRun  = 10
)

func (b *bench) editInstances() []instance {
	n := b.scale(100_000, 100)
	return []instance{delaunayInstance(n), sparseInstance(n)}
}

// edits compares a Solver that goes on from its last duals with solving afresh, in
// this process and on one thread. Repairs differ widely, so it shows their spread.
func (b *bench) edits(ctx context.Context, list []instance) error {
	t := table{{"instance", "afresh", "again, median", "mean", "longest", "afresh ÷ median", "afresh ÷ mean"}}
	for _, in := range list {
		afresh, again, err := b.editRounds(ctx, in)
		if err != nil {
			b.fail(in, err)
			continue
		}
		slices.Sort(afresh)
		slices.Sort(again)
		mean := 0.0
		for _, x := range again {
			mean += x / float64(len(again))
		}
		cold, warm := afresh[len(afresh)/2], again[len(again)/2]
		t = append(t, numbers(in.name, cold, warm, mean, slices.Max(again), cold/warm, cold/mean))
	}
	b.print(fmt.Sprintf("Solve time after %d cost changes, in milliseconds, over %d rounds:", editsPerRound, b.runs*roundsPerRun), t)
	return ctx.Err()
}

// editRounds makes the same rounds of edits twice: once to solve again after each,
// and once to solve afresh. An edit multiplies a random cost by ½ to 1½.
func (b *bench) editRounds(ctx context.Context, in instance) (afresh, again []float64, err error) {
	file, err := graphio.ReadFile(ctx, in.path, graphio.Options{})
	if err != nil {
		return nil, nil, err
	}
	g, opts := file.Graph, dimer.Options{Threads: 1}
	rounds := func(warm bool) (times []float64, costs []string, err error) {
		solver, rng := dimer.NewSolver(g, opts), newRand(b.seed)
		var r *dimer.Result
		_, err = solver.Solve(ctx)
		for err == nil && len(times) < b.runs*roundsPerRun {
			start := time.Now()
			for range editsPerRound {
				e := rng.IntN(int(g.Edges()))
				_, _, old := g.Edge(e)
				if err := solver.SetCost(e, dimer.Int(int64(old.Float64()*(0.5+rng.Float64())))); err != nil {
					return nil, nil, err
				}
			}
			if warm {
				r, err = solver.Solve(ctx)
			} else {
				edited := solver.Graph()
				start = time.Now()
				r, err = dimer.Solve(ctx, edited, opts)
			}
			if err == nil {
				times, costs = append(times, time.Since(start).Seconds()*1e3), append(costs, r.Cost.String())
			}
		}
		return times, costs, err
	}
	again, warmCosts, warmErr := rounds(true)
	afresh, coldCosts, coldErr := rounds(false)
	if err = errors.Join(warmErr, coldErr); err == nil && !slices.Equal(warmCosts, coldCosts) {
		err = fmt.Errorf("solving again costs %v, and afresh %v", warmCosts, coldCosts)
	}
	return afresh, again, err
}
