// Ruled times one solve of a workload under a rule, from the graph in memory to the checked
// optimum. Stating the rule counts.
//
//	ruled none|limit|caliper|exact|avoid perfect|maximum|heaviest graph|matrix|points LEFT FILE
//
// The workload is first solved as it is, off the clock, since two rules come from its answer.
package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
)

func main() {
	if err := run(context.Background(), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) != 5 {
		return errors.New("usage: ruled RULE GOAL KIND LEFT FILE")
	}
	rule, goal := args[0], args[1]
	g, err := load(ctx, args[2], args[3], args[4])
	if err != nil {
		return err
	}
	opts := map[string]dimer.Options{"maximum": {Match: dimer.Maximum}, "heaviest": {Match: dimer.Any, Maximize: true}}[goal]
	plain, err := dimer.Solve(ctx, g, opts)
	if err != nil {
		return err
	}
	state := prepare(rule, g, plain.Pairs, opts.Maximize)
	if rule != "none" && goal == "perfect" { // a rule may leave some vertex without a partner
		opts.Match = dimer.Maximum
	}
	runtime.GC()
	start := time.Now()
	state()
	r, err := dimer.Solve(ctx, g, opts)
	if err != nil {
		return err
	}
	fmt.Printf(`{"status": %q, "cost": %v, "seconds": {"read": 0, "solve": %g}}`+"\n", r.Status, r.Cost, time.Since(start).Seconds())
	return nil
}

func load(ctx context.Context, kind, left, path string) (*dimer.Graph, error) {
	opts := map[string]graphio.Options{"matrix": {Format: graphio.DenseMatrix, Bipartite: true}, "points": {Metric: "euclidean"}}[kind]
	file, err := graphio.ReadFile(ctx, path, opts)
	if err != nil {
		return nil, err
	}
	if kind == "points" {
		(*instance.Handle)(file.Graph).Stored().Left, err = strconv.Atoi(left)
	}
	return file.Graph, err
}

// prepare returns the function that gives g a rule.
func prepare(rule string, g *dimer.Graph, pairs []dimer.Pair, maximize bool) func() {
	rng := rand.New(rand.NewPCG(1, 1))
	ages, sites := make([]float64, g.Vertices()), make([]string, g.Vertices())
	for v := range ages {
		ages[v], sites[v] = float64(18+rng.IntN(63)), strconv.Itoa(rng.IntN(4))
	}
	slices.SortFunc(pairs, func(a, b dimer.Pair) int { return a.Cost.Cmp(b.Cost) })
	return func() {
		switch {
		case rule == "limit" && maximize:
			g.SetMinCost(pairs[len(pairs)/10].Cost)
		case rule == "limit":
			g.SetMaxCost(pairs[len(pairs)*9/10].Cost)
		case rule == "caliper":
			g.AddCaliper("age", ages, 5)
		case rule == "exact":
			g.AddExact("site", sites)
		case rule == "avoid":
			g.Avoid(pairs...)
		}
	}
}
