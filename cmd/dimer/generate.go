package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/graphio"
)

func newGenerateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Make a random graph, a triangulation, a chain of triangles or a grid",
		Long: `Make a graph of one of four families. The same flags and --seed give the same
graph on every machine.

The output is DIMACS, unless the extension of the name given to -o stands for
another format. With --json it is NetworkX's node-link JSON.`,
		Example: `  dimer generate delaunay --vertices 1000 | dimer solve -
  dimer generate grid --shape 8x8 -o board.csv`,
		RunE: func(_ *cobra.Command, args []string) error {
			const families = "choose from random, delaunay, triangles, grid"
			if len(args) == 0 {
				return fmt.Errorf("missing the family: %s", families)
			}
			return fmt.Errorf("unknown family %q: %s", args[0], families)
		},
	}
	cmd.AddCommand(newRandomCommand(a), newDelaunayCommand(a), newTrianglesCommand(a), newGridCommand(a))
	return cmd
}

func newRandomCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "random --vertices N --edges M",
		Short: "Make a random graph with random costs",
		Long: `Make a random graph with M distinct edges and random costs. If N is even and M is
at least N/2, it has a perfect matching.`,
		Example: "  dimer generate random --vertices 1000 --edges 5000 --max-cost 100",
	}
	vertices := requiredInt(cmd, "vertices", "make `N` vertices")
	edges := requiredInt(cmd, "edges", "make `M` edges")
	maxCostFlag(cmd, 1<<20)
	return a.generating(cmd, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		return generate.Random(ctx, *vertices, *edges, opt)
	})
}

func newDelaunayCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "delaunay --vertices N",
		Short: "Make the Delaunay triangulation of random points",
		Long: `Make the Delaunay triangulation of N distinct points, uniform in a square of side
2^20. Costs are lengths, rounded to the nearest integer.`,
		Example: "  dimer generate delaunay --vertices 100000 --seed 7 -o mesh.dimacs",
	}
	vertices := requiredInt(cmd, "vertices", "make `N` vertices")
	return a.generating(cmd, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		return generate.Delaunay(ctx, *vertices, opt)
	})
}

func newTrianglesCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "triangles --triangles K",
		Short: "Make a chain of triangles with random costs",
		Long: `Make a chain of K triangles with random costs. One link joins the last vertex of a
triangle to the first of the next; three links join each vertex to its
counterpart. The chain has a perfect matching if K is even.`,
		Example: "  dimer generate triangles --triangles 100 --links 3",
	}
	triangles := requiredInt(cmd, "triangles", "make `K` triangles")
	links := cmd.Flags().Int("links", 1, "join each triangle to the next by `1|3` edges")
	maxCostFlag(cmd, 1<<20)
	return a.generating(cmd, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		return generate.Triangles(ctx, *triangles, *links, opt)
	})
}

func newGridCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "grid --shape AxB[xC...]",
		Short: "Make a lattice in any number of dimensions",
		Long: `Make a lattice in any number of dimensions. Vertices are numbered with the last
axis running fastest. On a torus, an axis of side 1 or 2 gains no edge.`,
		Example: `  dimer generate grid --shape 8x8 | dimer count -
  dimer generate grid --shape 6x6x6 --torus --max-cost 100`,
	}
	shape := cmd.Flags().String("shape", "", "the `SIDES`, such as 8x8 or 4x4x4")
	_ = cmd.MarkFlagRequired("shape") // fails only for an unknown flag
	torus := cmd.Flags().Bool("torus", false, "wrap around along each axis")
	maxCostFlag(cmd, 1)
	return a.generating(cmd, func(ctx context.Context, opt generate.Options) (*dimer.Graph, error) {
		sides, err := parseShape(*shape)
		if err != nil {
			return nil, err
		}
		opt.Torus = *torus
		return generate.Grid(ctx, sides, opt)
	})
}

func parseShape(shape string) ([]int, error) {
	var sides []int
	for field := range strings.SplitSeq(strings.NewReplacer("X", "x", "×", "x").Replace(shape), "x") {
		side, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return nil, fmt.Errorf("--shape %q: give whole numbers joined by x, such as 8x8", shape)
		}
		sides = append(sides, side)
	}
	return sides, nil
}

func requiredInt(cmd *cobra.Command, name, usage string) *int {
	value := cmd.Flags().Int(name, 0, usage)
	_ = cmd.MarkFlagRequired(name) // fails only for an unknown flag
	return value
}

func maxCostFlag(cmd *cobra.Command, value int64) {
	cmd.Flags().Int64("max-cost", value, "draw costs uniformly from 1 to `C`")
}

// generating makes cmd write the graph that build returns.
func (a *app) generating(cmd *cobra.Command, build func(context.Context, generate.Options) (*dimer.Graph, error)) *cobra.Command {
	cmd.Args = wantArgs()
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		maxCost, err := cmd.Flags().GetInt64("max-cost") // fails for a family without the flag
		if err == nil && maxCost < 1 {
			return fmt.Errorf("--max-cost %d: it must be at least 1", maxCost)
		}
		update, finish := a.progress("generating")
		g, err := build(cmd.Context(), generate.Options{Seed: a.seed, MaxCost: maxCost, Progress: update})
		finish()
		if err != nil {
			return err
		}
		return a.emitGenerated(cmd.Context(), g)
	}
	return cmd
}

func (a *app) emitGenerated(ctx context.Context, g *dimer.Graph) error {
	options := graphio.WriteOptions{Name: a.output}
	if a.json {
		options.Format = graphio.JSON
	}
	if err := a.writeGraphs(ctx, &graphio.File{Graph: g}, options); err != nil {
		return err
	}
	a.sayf("Made %s and %s.", counted(g.Vertices(), "vertex", "vertices"), counted(g.Edges(), "edge", "edges"))
	return nil
}
