package main

import (
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/partition"
)

func newSampleCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sample FILE",
		Short: "Draw random perfect matchings",
		Long: `Draw independent perfect matchings, each in proportion to its weight, and print
their pairs as CSV. The draws are exact wherever the count is. Elsewhere, and with
--method mcmc, they come from Markov chains, with a warning if those do not mix.
With --method estimate they come from particles, whose law is approximate.

` + weightsHelp + monomersHelp,
		Example: `  dimer generate grid --shape 20x20 | dimer sample - -n 3
  dimer sample costs.csv -n 100 --temperature 0.5 --seed 7 --json`,
	}
	c := newCounting(a, cmd, partition.Auto, partition.Exact, partition.Estimate, partition.MCMC)
	k := cmd.Flags().IntP("samples", "n", 1, "draw `K` matchings")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if *k < 0 {
			return errors.New("-n must not be negative")
		}
		return nil
	}
	c.header = []string{"sample", "u", "v"}
	c.find = func(ctx context.Context, g *dimer.Graph, opts partition.Options) (finding, error) {
		r, err := partition.Sample(ctx, g, *k, opts)
		return sampleFinding{r, g}, err
	}
	return cmd
}

type sampleFinding struct {
	*partition.Samples
	graph *dimer.Graph
}

func (f sampleFinding) object(times *seconds) any {
	samples := make([][][2]string, len(f.Matchings))
	for i, pairs := range f.Matchings {
		samples[i] = namePairs(f.graph, pairs)
	}
	return struct {
		sourceJSON
		Samples [][][2]string `json:"samples"`
		Seconds *seconds      `json:"seconds,omitempty"`
	}{newSourceJSON(f.Source), samples, times}
}

func (f sampleFinding) rows(emit func(cells ...string)) {
	for i, pairs := range f.Matchings {
		for _, names := range namePairs(f.graph, pairs) {
			emit(strconv.Itoa(i+1), names[0], names[1])
		}
	}
}

func (f sampleFinding) summarize(a *app) { a.sayHow(f.Source, nil) }

func (f sampleFinding) warnings() []string { return warningsOf(f.Source, nil) }
