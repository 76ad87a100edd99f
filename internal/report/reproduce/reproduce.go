// Package reproduce repeats the experiments of Chertkov, Gelfand and Shin.
//
// A [Trial] depends only on its row, its index and the seed, so trials can run in
// any order and on any machine before [Plan.Summarize] adds them up.
package reproduce

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"sync"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
)

// A Plan says what to run.
type Plan struct {
	Rows      []Row
	Instances int // of each row
	Method    dimer.Method
	Seed      uint64
}

// A Trial is the outcome of one instance.
type Trial struct {
	Edges   int
	Correct bool // the cost is that of the exact method
	Proven  bool
	DeadEnd bool
	Stats   dimer.Stats
}

// Trial runs trial k, which is instance k % Instances of row k / Instances.
func (p Plan) Trial(ctx context.Context, k int) (Trial, error) {
	row, index := p.Rows[k/p.Instances], k%p.Instances
	seed := fnv.New64a()
	fmt.Fprint(seed, row.Family, " ", row.Vertices, index, p.Seed)
	g, err := row.instance(ctx, seed.Sum64())
	if err != nil {
		return Trial{}, err
	}
	exact, err := dimer.Solve(ctx, g, dimer.Options{Threads: 1})
	if err != nil {
		return Trial{}, err
	}
	r, err := dimer.Solve(ctx, g, dimer.Options{Method: p.Method, Seed: p.Seed, Threads: 1})
	if err != nil && !errors.Is(err, dimer.ErrDeadEnd) {
		return Trial{}, fmt.Errorf("%s with %d vertices, instance %d: %w", row.Family, row.Vertices, index+1, err)
	}
	return Trial{
		Edges: int(g.Edges()), Correct: err == nil && r.Cost.Cmp(exact.Cost) == 0,
		Proven: r.Status == dimer.Optimal, DeadEnd: err != nil, Stats: r.Stats,
	}, nil
}

// Run runs every trial, on the given number of threads, and returns them in order.
// The ranks of a cluster take turns. It calls progress after each;
// calls never overlap.
func (p Plan) Run(ctx context.Context, threads int, progress func(done, total int64)) ([]Trial, error) {
	trials := make([]Trial, len(p.Rows)*p.Instances)
	comm := cluster.From(ctx)
	alone := cluster.With(ctx, nil)
	var mu sync.Mutex
	var done int64
	err := par.Try(ctx, max(1, threads), len(trials), func(_, turn int) (err error) {
		k := turn%len(p.Rows)*p.Instances + turn/len(p.Rows) // rows take turns, for even progress
		if !cluster.Owns(comm, k) {
			return nil
		}
		trials[k], err = p.Trial(alone, k)
		mu.Lock()
		defer mu.Unlock()
		done++
		progress(min(done*int64(comm.Size()), int64(len(trials))), int64(len(trials)))
		return err
	})
	if err := cluster.Agree(ctx, comm, err); err != nil {
		return nil, err
	}
	if err := cluster.Complete(ctx, comm, trials); err != nil {
		return nil, err
	}
	return trials, ctx.Err()
}

// A Summary is a row of results.
type Summary struct {
	Row
	Edges float64 // the mean
	// These count instances.
	Instances, Correct, Proven, DeadEnds, FellBack int

	LPs, Blossoms, Expansions Spread
}

// Summarize adds up all the trials of a plan, row by row.
func (p Plan) Summarize(trials []Trial) []Summary {
	summaries := make([]Summary, len(p.Rows))
	for i, row := range p.Rows {
		own := trials[i*p.Instances : (i+1)*p.Instances]
		summaries[i] = Summary{
			Row: row, Instances: p.Instances,
			Edges:      spread(own, func(t Trial) int { return t.Edges }).Mean,
			Correct:    count(own, func(t Trial) bool { return t.Correct }),
			Proven:     count(own, func(t Trial) bool { return t.Proven }),
			DeadEnds:   count(own, func(t Trial) bool { return t.DeadEnd }),
			FellBack:   count(own, func(t Trial) bool { return t.Stats.Fallbacks > 0 }),
			LPs:        spread(own, func(t Trial) int { return t.Stats.LPs }),
			Blossoms:   spread(own, func(t Trial) int { return t.Stats.Contractions }),
			Expansions: spread(own, func(t Trial) int { return t.Stats.Expansions }),
		}
	}
	return summaries
}

func count(trials []Trial, holds func(Trial) bool) (n int) {
	for _, t := range trials {
		if holds(t) {
			n++
		}
	}
	return n
}

func spread(trials []Trial, of func(Trial) int) Spread {
	s := Spread{Min: of(trials[0])}
	for _, t := range trials {
		s = Spread{s.Mean + float64(of(t)), min(s.Min, of(t)), max(s.Max, of(t))}
	}
	s.Mean /= float64(len(trials))
	return s
}
