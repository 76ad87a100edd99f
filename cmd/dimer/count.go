package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/partition"
)

func newCountCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "count FILE",
		Short: "Count the perfect matchings, or find their total weight Z",
		Long: `Print the number of perfect matchings, or their total weight Z. Where that is not
known as a whole number, print log Z. The summary says how far to trust it, and
gives proven bounds.

` + weightsHelp + monomersHelp + `

Methods:
  auto        exact if that is affordable, else mcmc, else bp with a warning
  exact       refuses hopeless work at once
  bp          fractional belief propagation: log Z_gamma in place of log Z
  bootstrap   the three terms of the bootstrap identity, which sum to log Z
  estimate    sequential Monte Carlo, checked by mcmc, with a standard error
  mcmc        annealed Markov chains, with a standard error

A file with several graphs gives one result a line.`,
		Example: `  dimer generate grid --shape 8x8 | dimer count -
  dimer count molecule.csv --monomers --by-size
  dimer count costs.csv --temperature 0.5 --json
  dimer count lattice.dimacs --method bp --gamma -0.5`,
	}
	c := newCountingByAnyMethod(a, cmd)
	c.header = []string{"kind", "count", "log_z", "std_error", "log_lower", "log_upper"}
	c.alone = func(w *bufio.Writer, f finding) { fmt.Fprintln(w, f) }
	bySize := cmd.Flags().Bool("by-size", false, "count the matchings with 0, 1, 2 and more pairs, with --monomers")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if *bySize && !c.opts.Monomers {
			return errors.New("--by-size needs --monomers")
		}
		if *bySize {
			c.header, c.alone = []string{"pairs", "count"}, nil
		}
		return nil
	}
	c.find = func(ctx context.Context, g *dimer.Graph, opts partition.Options) (_ finding, err error) {
		f := countFinding{graph: g, method: opts.Method}
		if *bySize {
			f.sizes, err = partition.CountBySize(ctx, g, opts)
		}
		if err == nil {
			f.result, err = partition.Count(ctx, g, opts)
		}
		return f, err
	}
	c.allowSplit(cmd)
	return cmd
}

type countFinding struct {
	result *partition.Result
	graph  *dimer.Graph
	method partition.Method
	sizes  []partition.Size // with --by-size
}

type countJSON struct {
	sourceJSON
	LogZ     *float64 `json:"log_z"`
	Count    string   `json:"count,omitempty"`
	LogLower *float64 `json:"log_lower"`
	LogUpper *float64 `json:"log_upper"`
	StdError *float64 `json:"std_error,omitempty"`
	BySize   []string `json:"by_size,omitempty"`
	*convergenceJSON
	*termsJSON
	Witness json.RawMessage `json:"witness,omitempty"`
	Seconds *seconds        `json:"seconds,omitempty"`
}

// termsJSON has the fields of [partition.Terms].
type termsJSON struct {
	LogZGamma        float64 `json:"log_z_gamma"`
	LogFactor        float64 `json:"log_factor"`
	LogZBootstrapped float64 `json:"log_z_bootstrapped"`
}

func (f countFinding) object(times *seconds) any {
	r := f.result
	out := countJSON{
		sourceJSON: newSourceJSON(r.Source), Count: f.digits(), BySize: f.bySize(), Seconds: times,
		LogZ: finiteOrNull(r.LogZ), LogLower: finiteOrNull(r.LogLower), LogUpper: finiteOrNull(r.LogUpper),
		convergenceJSON: (*convergenceJSON)(r.Bethe), termsJSON: (*termsJSON)(r.Terms), Witness: witnessJSON(f.graph, r.Witness),
	}
	if r.Kind == partition.KindEstimate {
		out.StdError = &r.StdError
	}
	return out
}

func (f countFinding) digits() string {
	if f.result.Count == nil {
		return ""
	}
	return f.result.Count.String()
}

// bySize returns each count in full, or to ten digits where the weights are not whole.
func (f countFinding) bySize() (counts []string) {
	for _, size := range f.sizes {
		switch exponent := math.Floor(size.Log / math.Ln10); {
		case size.Count != nil:
			counts = append(counts, size.Count.String())
		case math.Abs(exponent) < 300:
			counts = append(counts, fmt.Sprintf("%.10g", math.Exp(size.Log)))
		default:
			counts = append(counts, fmt.Sprintf("%.10ge%+.0f", math.Exp(size.Log-exponent*math.Ln10), exponent))
		}
	}
	return counts
}

func (f countFinding) warnings() []string { return warningsOf(f.result.Source, f.result.Bethe) }

func (f countFinding) rows(emit func(cells ...string)) {
	if f.sizes != nil {
		for pairs, count := range f.bySize() {
			emit(strconv.Itoa(pairs), count)
		}
		return
	}
	r, stdError := f.result, ""
	if r.Kind == partition.KindEstimate {
		stdError = floatCell(r.StdError)
	}
	if finiteOrNull(r.LogZ) == nil {
		emit(r.Kind.String(), f.digits(), "", "", "", "")
		return
	}
	emit(r.Kind.String(), f.digits(), floatCell(r.LogZ), stdError, floatCell(r.LogLower), floatCell(r.LogUpper))
}

// String keeps a logarithm from being mistaken for a count.
func (f countFinding) String() string {
	switch r := f.result; {
	case r.Count != nil:
		return f.digits()
	case r.Kind == partition.KindEstimate:
		return fmt.Sprintf("log Z = %.12g +- %.2g", r.LogZ, r.StdError)
	case f.method == partition.BP:
		return fmt.Sprintf("log Z_gamma = %.12g", r.LogZ+0)
	case r.Degenerate:
		return fmt.Sprintf("log Z in [%.12g, %.12g]", r.LogLower+0, r.LogUpper+0)
	case r.Kind == partition.KindApproximation:
		return fmt.Sprintf("log Z ~ %.12g", r.LogZ+0)
	}
	return fmt.Sprintf("log Z = %.12g", f.result.LogZ+0)
}

func (f countFinding) summarize(a *app) {
	r := f.result
	if r.Witness != nil {
		a.sayf("Z = 0: %s.", explainImperfect(f.graph, r.Witness))
		return
	}
	a.sayHow(r.Source, r.Bethe)
	if t := r.Terms; t != nil {
		a.sayf("The terms: log Z_gamma %.12g, log factor %.12g, log Z of the bootstrapped weights %.12g.",
			t.LogZGamma, t.LogFactor, t.LogZBootstrapped)
	}
	if r.Kind != partition.KindExact {
		a.sayf("Proven: %.12g <= log Z <= %.12g.", r.LogLower+0, r.LogUpper+0)
	} else if r.Count != nil {
		a.sayf("log Z = %.12g.", r.LogZ)
	}
}
