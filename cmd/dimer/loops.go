package main

import (
	"context"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/partition"
)

func newLoopsCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "loops FILE",
		Short: "Sum the loop series that corrects belief propagation",
		Long: `Sum the series Z = Z_BP (1 + sum of r_C) over generalised loops: the sets C of
edges that touch no vertex exactly once. The sums by size are printed as CSV, and
--json adds the largest terms. A series too long to finish is refused at once;
--max-edges then gives its first terms.

` + weightsHelp,
		Example: `  dimer generate grid --shape 4x4 | dimer loops -
  dimer loops sparse.dimacs --max-edges 8 --json`,
	}
	c := newCounting(a, cmd)
	cmd.Flags().IntVar(&c.opts.MaxEdges, "max-edges", 0, "take only the loops of at most `K` edges")
	c.header = []string{"edges", "loops", "sum"}
	c.find = func(ctx context.Context, g *dimer.Graph, opts partition.Options) (finding, error) {
		r, err := partition.Loops(ctx, g, opts)
		return loopsFinding{r, g}, err
	}
	return cmd
}

type loopsFinding struct {
	*partition.Series
	graph *dimer.Graph
}

func (f loopsFinding) object(times *seconds) any {
	type size struct {
		Edges int     `json:"edges"`
		Loops int64   `json:"loops"`
		Sum   float64 `json:"sum"`
	}
	type loop struct {
		R     float64     `json:"r"`
		Edges [][2]string `json:"edges"`
	}
	sizes, largest := make([]size, len(f.BySize)), make([]loop, len(f.Largest))
	for i, s := range f.BySize {
		sizes[i] = size(s)
	}
	for i, l := range f.Largest {
		largest[i] = loop{l.Term, namePairs(f.graph, l.Pairs)}
	}
	return struct {
		LogZBP   *float64 `json:"log_z_bp"`
		Loops    int64    `json:"loops"`
		Complete bool     `json:"complete"`
		Series   float64  `json:"series"`
		Rounding float64  `json:"rounding"`
		LogZ     *float64 `json:"log_z"`
		BySize   []size   `json:"by_size"`
		Largest  []loop   `json:"largest"`
		Seconds  *seconds `json:"seconds,omitempty"`
	}{finiteOrNull(f.LogZBP), f.Loops, f.Complete, f.Sum, f.Rounding, finiteOrNull(f.LogZ), sizes, largest, times}
}

func (f loopsFinding) rows(emit func(cells ...string)) {
	for _, s := range f.BySize {
		emit(strconv.Itoa(s.Edges), strconv.FormatInt(s.Loops, 10), floatCell(s.Sum))
	}
}

func (loopsFinding) warnings() []string { return nil }

func (f loopsFinding) summarize(a *app) {
	a.sayf("log Z_BP = %.12g. Over %s, 1 + sum of r_C = %.12g.", f.LogZBP+0, counted(f.Loops, "loop", "loops"), f.Sum)
	switch {
	case math.IsNaN(f.LogZ):
		a.sayf("That is not above its rounding error of %.1e, so it gives no log Z.", f.Rounding)
	case f.Complete:
		a.sayf("The series is complete: log Z = %.12g.", f.LogZ)
	default:
		a.sayf("The series is incomplete; so far it gives log Z ~ %.12g.", f.LogZ)
	}
}
