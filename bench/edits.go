package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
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

// editRounds multiplies the costs of random edges by factors from ½ to 1½.
func (b *bench) editRounds(ctx context.Context, in instance) (afresh, again []float64, err error) {
	file, err := graphio.ReadFile(ctx, in.path, graphio.Options{})
	if err != nil {
		return nil, nil, err
	}
	g, opts, rng := file.Graph, dimer.Options{Threads: 1}, newRand(b.seed)
	solver := dimer.NewSolver(g, opts)
	if _, err := solver.Solve(ctx); err != nil {
		return nil, nil, err
	}
	for range b.runs * roundsPerRun {
		runtime.GC()
		start := time.Now()
		for range editsPerRound {
			e := rng.IntN(int(g.Edges()))
			_, _, old := g.Edge(e)
			err = errors.Join(err, solver.SetCost(e, dimer.Int(int64(old.Float64()*(0.5+rng.Float64())))))
		}
		warm, warmErr := solver.Solve(ctx)
		again = append(again, time.Since(start).Seconds()*1e3)

		g = solver.Graph()
		start = time.Now()
		cold, coldErr := dimer.Solve(ctx, g, opts)
		afresh = append(afresh, time.Since(start).Seconds()*1e3)
		if err := errors.Join(err, warmErr, coldErr); err != nil {
			return nil, nil, err
		}
		if warm.Cost.Cmp(cold.Cost) != 0 {
			return nil, nil, fmt.Errorf("solving again costs %v, and afresh %v", warm.Cost, cold.Cost)
		}
	}
	return afresh, again, nil
}
