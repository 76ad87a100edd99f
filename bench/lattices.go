package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
)

// A latticeCount is a count beyond the plane, timed against that of a planar grid.
type latticeCount struct {
	instance
	yardstick instance
	check     func(a answer) error
}

func (b *bench) lattices() []latticeCount {
	side, solid, grid := b.scale(200, 10), b.scale(16, 4), gridInstance(b.scale(64, 8))
	// The counts of the hypercubes are OEIS A005271.
	dimension, count := 7, 391689748492473664721077609089.0
	if b.small {
		dimension, count = 4, 272
	}
	return []latticeCount{
		{shuffledTorus(side, side), gridInstance(side), func(a answer) error { return near("log Z", a.LogZ, kasteleynTorus(side), 1e-9/a.LogZ) }},
		{shuffledTorus(solid, solid, solid), grid, func(a answer) error { return near("log Z plus its standard error", a.LogZ+a.StdError, a.LogZ, 1e-3) }},
		{shuffledTorus(slices.Repeat([]int{2}, dimension)...), grid, func(a answer) error { return near("log Z", a.LogZ, math.Log(count), 0.02/a.LogZ) }},
	}
}

func (b *bench) latticeInstances() (list []instance) {
	for _, l := range b.lattices() {
		list = append(list, l.instance)
	}
	return list
}

// shuffledTorus hides the lattice behind random numbers, for vertices and edges alike. With
// sides of 2 it is a hypercube.
func shuffledTorus(shape ...int) instance {
	name := "torus-" + strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", "x")
	return graphInstance(name, dimacs, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		opt.Torus = shape[0] > 2
		g, err := generate.Grid(ctx, shape, opt)
		if err != nil {
			return nil, err
		}
		rng, shuffled := newRand(opt.Seed), dimer.NewGraph(g.Vertices())
		number := rng.Perm(g.Vertices())
		for _, e := range rng.Perm(int(g.Edges())) {
			u, v, _ := g.Edge(e)
			shuffled.AddEdge(number[u], number[v], 1)
		}
		return shuffled, nil
	})
}

// countLattices runs plain "dimer count" on each lattice and on its yardstick.
func (b *bench) countLattices(ctx context.Context, list []instance) error {
	solvers := b.dimer("count")
	t := table{{"instance", "solver", "log Z", "standard error", "seconds", "yardstick", "÷ its seconds"}}
	for _, l := range b.lattices() {
		i := slices.IndexFunc(list, func(in instance) bool { return in.name == l.name })
		if i < 0 {
			continue
		}
		if err := b.store(ctx, &l.yardstick); err != nil {
			return err
		}
		c, err := b.compare(ctx, []instance{list[i], l.yardstick}, solvers, func(_, a answer) error {
			if a.Kind == "approximation" {
				return errors.New("gave neither an exact value nor an estimate")
			}
			return nil
		})
		if err != nil {
			return err
		}
		for j, runs := range c.results[0] {
			if len(runs) == 0 {
				continue
			}
			if err := l.check(runs[0].answer); err != nil {
				b.fail(l.instance, err)
			}
			seconds := runs.median(wallSeconds)
			t = append(t, []string{
				l.name, solvers[j].name, fmt.Sprintf("%.4f", runs[0].LogZ), fmt.Sprintf("%.2g", runs[0].StdError),
				number(seconds), l.yardstick.name, number(seconds / c.results[1][j].median(wallSeconds)),
			})
		}
	}
	b.print("Counts beyond the plane, and the time of the whole process:", t)
	return nil
}

// kasteleynTorus returns the logarithm of the number of perfect matchings of the n×n torus,
// for even n. Of the four Pfaffians one is zero and two are equal.
func kasteleynTorus(n int) float64 {
	wave := func(j int) float64 { return math.Pow(2*math.Sin(math.Pi*float64(j)/float64(n)), 2) }
	var both, one float64
	for j := range n {
		var rowBoth, rowOne float64 // short sums keep the rounding small
		for k := range n {
			rowBoth += math.Log(wave(2*j+1)+wave(2*k+1)) / 4
			rowOne += math.Log(wave(2*j+1)+wave(2*k)) / 4
		}
		both, one = both+rowBoth, one+rowOne
	}
	return both + math.Log(0.5+math.Exp(one-both))
}
