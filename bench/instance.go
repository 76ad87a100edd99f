package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/internal/base/delaunay"
)

// cacheVersion must rise whenever a name comes to stand for different bytes.
const cacheVersion = 1

// The formats of instances, as file extensions.
const (
	dimacs = ".dimacs"
	csv    = ".csv"
	tsplib = ".tsp"
	matrix = ".txt"
	npy    = ".npy"
)

// An instance is an input file. Its name, its size and the seed determine its content.
type instance struct {
	name, format string
	edges        int // where a suite needs to know
	write        func(ctx context.Context, text *bufio.Writer, seed uint64) error
	path         string // set by store, unless the file is the user's

	size    int       // where the name does not tell it
	goal    goal      // of a graph
	array   array     // of a .npy file
	listed  *instance // of points on one side: every pair, as the graph peers get them
	grows   bool      // it is in the growth suite
	tenfold *instance // there, the same shape with ten times the vertices
}

// store makes sure that the instance's file exists. It appears whole or not at all.
func (b *bench) store(ctx context.Context, in *instance) error {
	if in.write != nil {
		file := in.name
		if in.size > 0 {
			file += fmt.Sprintf("-%d", in.size)
		}
		in.path = filepath.Join(b.cache, fmt.Sprintf("v%d-seed%d", cacheVersion, b.seed), file+in.format)
	}
	if _, err := os.Stat(in.path); err == nil || in.write == nil {
		return err
	}
	b.logf("writing %s", in.path)
	if err := os.MkdirAll(filepath.Dir(in.path), 0o750); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(in.path), "partial")
	if err != nil {
		return err
	}
	text := bufio.NewWriter(file)
	if err := errors.Join(in.write(ctx, text, b.seed), text.Flush(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return os.Rename(file.Name(), in.path)
}

// put leaves any error for Flush to report.
func put(text *bufio.Writer, format string, args ...any) { _, _ = fmt.Fprintf(text, format, args...) }

// scale returns n, or with -small an even number near n/by.
func (b *bench) scale(n, by int) int {
	if b.small {
		return n / by &^ 1
	}
	return n
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0xbe7c4)) }

// A graphMaker makes the graph of a seed.
type graphMaker func(context.Context, generate.Options) (*dimer.Graph, error)

// graphInstance writes a graph itself, so that no mistake in dimer's own writers can
// hide the same mistake in its readers.
func graphInstance(name, format string, maker graphMaker) instance {
	return instance{name: name, format: format, write: func(ctx context.Context, text *bufio.Writer, seed uint64) error {
		g, err := maker(ctx, generate.Options{Seed: seed})
		if err != nil {
			return err
		}
		row := "e %d %d %v\n"
		if format == csv {
			row = "%d,%d,%v\n"
			put(text, "u,v,cost\n")
		} else {
			put(text, "p edge %d %d\n", g.Vertices(), g.Edges())
		}
		for e := range int(g.Edges()) {
			u, v, cost := g.Edge(e)
			put(text, row, u+1, v+1, cost)
		}
		return ctx.Err()
	}}
}

// A layout places n points.
type layout func(rng *rand.Rand, n int) []delaunay.Point

func pointInstance(name string, n int, place layout) instance {
	name = fmt.Sprintf("%s-points-%d", name, n)
	return instance{name: name, format: tsplib, write: func(ctx context.Context, text *bufio.Writer, seed uint64) error {
		put(text, "NAME : %s\nTYPE : TSP\nDIMENSION : %d\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n", name, n)
		for i, p := range place(newRand(seed), n) {
			put(text, "%d %d %d\n", i+1, p.X, p.Y)
		}
		put(text, "EOF\n")
		return ctx.Err()
	}}
}

func delaunayInstance(n int) instance {
	return graphInstance(fmt.Sprintf("delaunay-%d", n), dimacs, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		return generate.Delaunay(ctx, n, opt)
	})
}

// randomInstance has costs up to maxCost, or up to 2^20 if that is 0.
func randomInstance(family, format string, n, m int, maxCost int64) instance {
	in := graphInstance(fmt.Sprintf("%s-%d", family, n), format, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		opt.MaxCost = maxCost
		return generate.Random(ctx, n, m, opt)
	})
	in.edges = m
	return in
}

func sparseInstance(n int) instance { return randomInstance("sparse", dimacs, n, 5*n, 0) }

func denseInstance(n int) instance { return randomInstance("dense", dimacs, n, 197*n*n/1000, 0) }

func chainInstance(triangles, links int) instance {
	return graphInstance(fmt.Sprintf("chain%d-%d", links, triangles), dimacs, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		return generate.Triangles(ctx, triangles, links, opt)
	})
}
