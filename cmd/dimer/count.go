package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"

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

` + weightsHelp + `

Methods:
  auto        exact if that is affordable, else estimate, else bp
  exact       refuses hopeless work at once
  bp          fractional belief propagation: log Z_gamma in place of log Z
  bootstrap   the three terms of the bootstrap identity, which sum to log Z
  estimate    unbiased Monte Carlo, with a standard error

A file with several graphs gives one result a line.`,
		Example: `  dimer generate grid --shape 8x8 | dimer count -
  dimer count costs.csv --temperature 0.5 --json
  dimer count lattice.dimacs --method bp --gamma -0.5`,
	}
	c := newCountingByAnyMethod(a, cmd)
	c.header = []string{"kind", "count", "log_z", "std_error", "log_lower", "log_upper"}
	c.find = func(ctx context.Context, g *dimer.Graph, opts partition.Options) (finding, error) {
		r, err := partition.Count(ctx, g, opts)
		return countFinding{r, g, opts.Method}, err
	}
	c.alone = func(w *bufio.Writer, f finding) { fmt.Fprintln(w, f) }
	c.allowSplit(cmd)
	return cmd
}

type countFinding struct {
	result *partition.Result
	graph  *dimer.Graph
	method partition.Method
}

type countJSON struct {
	sourceJSON
	LogZ     *float64 `json:"log_z"`
	Count    string   `json:"count,omitempty"`
	LogLower *float64 `json:"log_lower"`
	LogUpper *float64 `json:"log_upper"`
	StdError *float64 `json:"std_error,omitempty"`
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
		sourceJSON: newSourceJSON(r.Source), Count: f.digits(), Seconds: times,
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

func (f countFinding) rows(emit func(cells ...string)) {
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
