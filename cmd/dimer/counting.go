package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/partition"
)

const weightsHelp = `Every edge has the weight 1, unless --weighted takes the file's numbers as
weights, or --temperature T takes them as costs, with weights exp(-cost/T).
Parallel edges add. Logarithms are natural.`

const monomersHelp = `
With --monomers all matchings count, and an unmatched vertex weighs --fugacity.`

// A finding is the result of a counting command for one graph.
type finding interface {
	// object returns the JSON form, which is encoded by reflection.
	object(times *seconds) any
	// rows calls emit with each row of the CSV form.
	rows(emit func(cells ...string))
	summarize(a *app)
	// warnings says where the result is less than was asked for.
	warnings() []string
}

// A counting is a run of count, marginals, sample or loops.
type counting struct {
	*app
	cmd             *cobra.Command
	input           *graphio.Options
	opts            partition.Options
	gamma           float64
	gib             float64
	fugacity, steps float64

	header []string
	// alone, if set, prints the result for a single graph in place of CSV.
	alone func(w *bufio.Writer, f finding)
	find  func(ctx context.Context, g *dimer.Graph, opts partition.Options) (finding, error)
}

// newCounting adds the flags for weights, and for the given methods if any.
func newCounting(a *app, cmd *cobra.Command, methods ...partition.Method) *counting {
	c := &counting{app: a, cmd: cmd, input: addInputFlags(cmd), gib: 2}
	flags := cmd.Flags()
	flags.BoolVar(&c.opts.Weighted, "weighted", false, "take the file's numbers as weights")
	flags.Float64Var(&c.opts.Temperature, "temperature", 0, "take the file's numbers as costs at the temperature `T`")
	if len(methods) > 0 {
		choiceFlag(cmd, &c.opts.Method, "method", "the algorithm", methods...)
		flags.IntVar(&c.opts.Particles, "particles", 0, "give each batch of Monte Carlo `N` particles (default by size)")
		flags.Float64Var(&c.steps, "steps", 0, "give the Markov chains about `N` steps at most (default 4e8)")
		flags.BoolVar(&c.opts.Monomers, "monomers", false, "take all matchings, not just perfect ones")
		flags.Float64Var(&c.fugacity, "fugacity", 1, "give an unmatched vertex the weight `Z`, with --monomers")
		flags.Float64Var(&c.gib, "memory", c.gib, "cap the memory of exact engines and particles at this many `GiB`")
	}
	cmd.Args = wantArgs("FILE")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) }
	return c
}

// newCountingByAnyMethod is newCounting with all the flags of count.
func newCountingByAnyMethod(a *app, cmd *cobra.Command) *counting {
	c := newCounting(a, cmd, partition.Auto, partition.Exact, partition.BP, partition.Bootstrap, partition.Estimate, partition.MCMC)
	cmd.Flags().Float64Var(&c.gamma, "gamma", -1, "minimise the free energy with `G` from -1 to 1, for bp and bootstrap")
	return c
}

// settle checks the flags before a large file is read, and completes the options.
func (c *counting) settle() error {
	given, o := c.cmd.Flags().Changed, &c.opts
	o.Threads, o.Seed, o.Memory = c.threads, c.seed, int64(c.gib*(1<<30))
	switch {
	case given("temperature") && (!(o.Temperature > 0) || math.IsInf(o.Temperature, 1)):
		return fmt.Errorf("--temperature %v: the temperature must be positive and finite; at 0, use dimer solve", o.Temperature)
	case given("temperature") && o.Weighted:
		return errors.New("--weighted takes the numbers as weights and --temperature as costs: give one of them")
	case !(math.Abs(c.gamma) <= 1):
		return fmt.Errorf("--gamma %v: gamma must be from -1 to 1", c.gamma)
	case given("gamma") && o.Method != partition.BP && o.Method != partition.Bootstrap:
		return errors.New("--gamma needs --method bp or --method bootstrap")
	case given("particles") && o.Particles < 1:
		return errors.New("--particles must be at least 1")
	case given("steps") && !(1 <= c.steps && c.steps <= 1e18):
		return errors.New("--steps must be from 1 to 1e18")
	case given("fugacity") && !o.Monomers:
		return errors.New("--fugacity needs --monomers")
	case given("fugacity") && (!(c.fugacity >= 0) || math.IsInf(c.fugacity, 1)):
		return fmt.Errorf("--fugacity %v: the fugacity must be finite, and not negative", c.fugacity)
	case given("max-edges") && o.MaxEdges < 1:
		return errors.New("--max-edges must be at least 1")
	case !(1e-6 <= c.gib && c.gib <= 1e6):
		return fmt.Errorf("--memory %v: give a positive number of GiB", c.gib)
	case given("gamma"):
		o.Gamma = &c.gamma
	}
	o.Steps = int64(c.steps)
	if given("fugacity") {
		o.Fugacity = &c.fugacity
	}
	c.input.ZeroAbsent = c.input.ZeroAbsent || o.Temperature == 0 && !c.input.ZeroCost
	c.input.CostsUnused = o.Temperature == 0 && !o.Weighted
	return nil
}

func (c *counting) run(ctx context.Context, path string) error {
	if err := c.settle(); err != nil {
		return err
	}
	file, err := c.readGraph(ctx, path, c.input)
	if err != nil {
		return err
	}
	if len(file.Graphs) > 1 {
		return c.runEach(ctx, file.Graphs)
	}
	var finish func()
	c.opts.Progress, finish = c.progress("counting")
	found, outcome := c.find(ctx, file.Graph, c.opts)
	finish()
	if outcome != nil {
		return c.fail(outcome, path, file)
	}
	times := c.seconds()
	if err := c.heed(found, ""); err != nil {
		return err
	}
	err = c.emit(func(w *bufio.Writer) error {
		switch {
		case c.json:
			return c.writeJSON(w, found.object(times))
		case c.alone != nil:
			c.alone(w, found)
		default:
			writeCSV(w, c.header...)
			found.rows(func(cells ...string) { writeCSV(w, cells...) })
		}
		return nil
	})
	if err == nil {
		found.summarize(c.app)
	}
	return err
}

// heed prints the warnings on a result, and adds them to its JSON. Under --strict
// they are an error, and the result must not be printed.
func (c *counting) heed(f finding, prefix string) error {
	warnings := f.warnings()
	if c.strict && len(warnings) > 0 {
		return fmt.Errorf("--strict stops at a warning: %s", strings.Join(warnings, "; and: "))
	}
	for _, warning := range warnings {
		c.warn(prefix + warning)
	}
	c.warnings = append(c.warnings, warnings...)
	return nil
}

// writeNoMatching writes the JSON line for a graph on which a command has nothing to say.
func (a *app) writeNoMatching(w *bufio.Writer, g *dimer.Graph, witness *dimer.Witness) {
	w.WriteString(`{"status":"infeasible","witness":`)
	writeWitness(w, g, witness)
	w.WriteString(a.objectEnd() + "\n")
}

// fail adds the place or the cure to an error.
func (c *counting) fail(err error, path string, file *graphio.File) error {
	if bad, ok := errors.AsType[*partition.WeightError](err); ok {
		return &graphio.ParseError{File: inputName(path), Line: file.Line(bad.Edge), Cause: bad.Cause}
	}
	switch witness := witnessOf(err); {
	case witness != nil:
		c.sayf("Infeasible: %s.", explainImperfect(file.Graph, witness))
		if c.json {
			return cmp.Or(c.emit(func(w *bufio.Writer) error { c.writeNoMatching(w, file.Graph, witness); return nil }), err)
		}
	case errors.Is(err, partition.ErrFrozen):
		return fmt.Errorf("%w (--method bootstrap --gamma 0)", err)
	case errors.Is(err, dimer.ErrLimit) && c.opts.Method == partition.Exact:
		return fmt.Errorf("%w; try --method estimate or --method mcmc", err)
	}
	return err
}

// runEach prints a JSON line, or numbered CSV rows, for each graph of a file.
func (c *counting) runEach(ctx context.Context, graphs []*dimer.Graph) error {
	without, onInput := 0, c.warnings
	err := c.emitEach("counting", c.header, graphs, func(w *bufio.Writer, number int, g *dimer.Graph) error {
		found, err := c.find(ctx, g, c.opts)
		c.warnings = slices.Clip(onInput)
		if err == nil {
			err = c.heed(found, fmt.Sprintf("graph %d: ", number))
		}
		switch {
		case witnessOf(err) != nil:
			without++
			if c.json {
				c.writeNoMatching(w, g, witnessOf(err))
			}
		case err != nil:
			return fmt.Errorf("graph %d: %w", number, err)
		case c.json:
			return c.writeJSON(w, found.object(c.seconds()))
		default:
			found.rows(func(cells ...string) { writeCSV(w, append([]string{strconv.Itoa(number)}, cells...)...) })
		}
		return nil
	})
	if !c.json {
		c.seconds()
	}
	if err == nil && without > 0 {
		return fmt.Errorf("%w in %d of the %d graphs", dimer.ErrInfeasible, without, len(graphs))
	}
	return err
}

// sourceJSON opens the JSON of count, marginals and sample.
type sourceJSON struct {
	Kind       string `json:"kind"`
	Algorithm  string `json:"algorithm"`
	Degenerate bool   `json:"degenerate,omitempty"`
	*mixingJSON
}

// mixingJSON has the fields of a [partition.Mixing].
type mixingJSON struct {
	Mixed            bool    `json:"mixed"`
	EffectiveSamples float64 `json:"effective_samples"`
	StdError         float64 `json:"std_error"` // hidden by that of a count
}

func newSourceJSON(s partition.Source) sourceJSON {
	return sourceJSON{s.Kind.String(), s.Algorithm, s.Degenerate, (*mixingJSON)(s.Mixing)}
}

// convergenceJSON has the fields of a [partition.Convergence].
type convergenceJSON struct {
	Gamma       float64 `json:"gamma"`
	Converged   bool    `json:"converged"`
	Residual    float64 `json:"residual"`
	Sweeps      int     `json:"sweeps"`
	NewtonSteps int     `json:"newton_steps"`
}

// sayHow summarises the way to a result.
func (a *app) sayHow(s partition.Source, c *partition.Convergence) {
	a.sayf("Kind: %s. Algorithm: %s.", s.Kind, s.Algorithm)
	if m := s.Mixing; m != nil && m.Mixed {
		a.sayf("The chains mixed: about %.0f effective samples.", m.EffectiveSamples)
	}
	// That BP has converged says nothing for an approximation that nobody asked for.
	if c != nil && c.Converged && s.Warning == "" {
		a.sayf("Converged at gamma %v: %s.", c.Gamma, workOf(c))
	}
}

func workOf(c *partition.Convergence) string {
	return fmt.Sprintf("residual %.1e after %s and %s", c.Residual,
		counted(c.Sweeps, "sweep", "sweeps"), counted(c.NewtonSteps, "Newton step", "Newton steps"))
}

func warningsOf(s partition.Source, c *partition.Convergence) (warnings []string) {
	if s.Warning != "" {
		warnings = append(warnings, s.Warning)
	}
	if c != nil && !c.Converged {
		warnings = append(warnings, "BP did not converge: "+workOf(c))
	}
	return warnings
}

// finiteOrNull returns nil, which is null in JSON, unless x is finite.
func finiteOrNull(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return new(x + 0) // not −0
}

func floatCell(x float64) string { return strconv.FormatFloat(x+0, 'g', -1, 64) }

func namePairs(g *dimer.Graph, pairs []partition.Pair) [][2]string {
	names := make([][2]string, len(pairs))
	for i, p := range pairs {
		names[i] = [2]string{g.Name(p.U), g.Name(p.V)}
	}
	return names
}
