package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
)

func (b *bench) countInstances() []instance {
	n := b.scale(20_000, 100)
	return []instance{sparseInstance(n), sparseInstance(10 * n), gridInstance(b.scale(300, 20)), gridInstance(b.exactSide())}
}

// exactSide is that of the one grid that is counted exactly.
func (b *bench) exactSide() int { return b.scale(500, 20) }

func gridInstance(n int) instance {
	in := graphInstance(fmt.Sprintf("grid-%d", n), dimacs, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		return generate.Grid(ctx, []int{n, n}, opt)
	})
	in.edges = 2 * n * (n - 1)
	return in
}

func (b *bench) count(ctx context.Context, list []instance) error {
	last := len(list) - 1
	if list[last].name != gridInstance(b.exactSide()).name {
		return b.countByBP(ctx, list)
	}
	if err := b.countByBP(ctx, list[:last]); err != nil {
		return err
	}
	want := kasteleyn(b.exactSide())
	c, err := b.compare(ctx, list[last:], b.dimer("count", "--method", "exact"), func(_, a answer) error {
		return near("log Z", a.LogZ, want, 1e-9)
	})
	if err == nil {
		b.printf("Exact counting, checked against Kasteleyn's product.\n\n")
		b.report(c)
	}
	return err
}

// countByBP takes the costs as weights. LEMON answers another question, so it is
// only a yardstick of time here.
func (b *bench) countByBP(ctx context.Context, list []instance) error {
	lemon, err := b.lemon(ctx)
	if err != nil {
		return err
	}
	c, err := b.compare(ctx, list, append(b.dimer("count", "--method", "bp", "--weighted"), lemon), func(first, a answer) error {
		switch {
		case a.Cost != "":
			return nil
		case !a.Converged || a.Residual > 1e-8:
			return fmt.Errorf("BP did not converge: its residual is %g", a.Residual)
		}
		return near("log Z", a.LogZ, first.LogZ, 0)
	})
	if err != nil {
		return err
	}
	b.print("Seconds for BP to converge, and for LEMON to find the cheapest matching:", c.table(solveSeconds))
	t := table{{"instance", "edges", "sweeps", "ns per edge and sweep", "bytes per edge", "dimer/1 ÷ LEMON"}}
	for i, row := range c.results {
		if ours := row[0]; len(ours) > 0 {
			edges, sweeps, seconds := float64(list[i].edges), ours[0].Sweeps, ours.median(solveSeconds)
			t = append(t, slices.Insert(
				numbers(list[i].name, edges, 1e9*seconds/edges/float64(sweeps), 1e6*ours.median(peakMB)/edges, seconds/row[len(row)-1].median(solveSeconds)),
				2, strconv.Itoa(sweeps)))
		}
	}
	b.print("BP at one thread:", t)
	return nil
}

// kasteleyn returns the logarithm of the number of perfect matchings of the n×n
// grid, for even n.
func kasteleyn(n int) float64 {
	term := func(j int) float64 { return math.Pow(2*math.Cos(math.Pi*float64(j+1)/float64(n+1)), 2) }
	sum := 0.0
	for j := range n / 2 {
		for k := range n / 2 {
			sum += math.Log(term(j) + term(k))
		}
	}
	return sum
}

// near holds a value to a relative tolerance.
func near(what string, got, want, tolerance float64) error {
	if math.Abs(got-want) <= tolerance*math.Abs(want) {
		return nil
	}
	return fmt.Errorf("%s is %v, not %v", what, got, want)
}
