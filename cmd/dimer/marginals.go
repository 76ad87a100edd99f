package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/partition"
)

func newMarginalsCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "marginals FILE",
		Short: "Find the probability that each edge is matched",
		Long: `Print, as CSV, the probability of each edge in a perfect matching drawn in
proportion to its weight. It is exact wherever the count is; elsewhere Markov
chains estimate it, with a standard error and a warning if they do not mix. With
--method bp it is the belief of BP, and --json adds the chemical potentials.

` + weightsHelp + monomersHelp,
		Example: `  dimer marginals benzene.csv
  dimer marginals costs.csv --temperature 2 --method bp --json`,
	}
	c := newCountingByAnyMethod(a, cmd)
	c.header = []string{"u", "v", "p"}
	c.find = func(ctx context.Context, g *dimer.Graph, opts partition.Options) (finding, error) {
		r, err := partition.Marginals(ctx, g, opts)
		return marginalsFinding{r, g}, err
	}
	return cmd
}

type marginalsFinding struct {
	*partition.Probabilities
	graph *dimer.Graph
}

func (f marginalsFinding) object(times *seconds) any {
	type edge struct {
		U string  `json:"u"`
		V string  `json:"v"`
		P float64 `json:"p"`
	}
	edges, potentials := make([]edge, len(f.Pairs)), make(map[string]*float64, len(f.Potentials))
	for e, pair := range f.Pairs {
		edges[e] = edge{f.graph.Name(pair.U), f.graph.Name(pair.V), f.P[e]}
	}
	for v, mu := range f.Potentials {
		potentials[f.graph.Name(v)] = finiteOrNull(mu)
	}
	return struct {
		sourceJSON
		*convergenceJSON
		Edges      []edge              `json:"edges"`
		Potentials map[string]*float64 `json:"potentials,omitempty"`
		Seconds    *seconds            `json:"seconds,omitempty"`
	}{newSourceJSON(f.Source), (*convergenceJSON)(f.Bethe), edges, potentials, times}
}

func (f marginalsFinding) rows(emit func(cells ...string)) {
	for e, pair := range f.Pairs {
		emit(f.graph.Name(pair.U), f.graph.Name(pair.V), floatCell(f.P[e]))
	}
}

func (f marginalsFinding) summarize(a *app) {
	a.sayHow(f.Source, f.Bethe)
	if f.Mixing != nil && f.Mixing.Mixed {
		a.sayf("The largest standard error is %.2g.", f.Mixing.StdError)
	}
}

func (f marginalsFinding) warnings() []string { return warningsOf(f.Source, f.Bethe) }
