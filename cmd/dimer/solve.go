package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
)

// solveFlags are the flags of solve. Those that state the problem set it directly.
type solveFlags struct {
	problem                 dimer.Options
	lp, certificate         string
	annotate                string
	capacity, unmatchedCost string
	best                    int
	trace                   bool
}

func newSolveCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find the cheapest perfect matching, and prove it",
		Long: `Find the cheapest perfect matching, or the best matching of another kind, and
print its pairs as CSV. A result is called optimal only after its certificate has
been checked on every edge. If no such matching exists, the summary says why.

Kinds of matching:
  --match perfect   covers every vertex
  --match maximum   has as many pairs as can be
  --match any       has any number of pairs
  --pairs K         has exactly K pairs

--capacity and --ratio let a vertex be in several pairs; no pair is made twice.

Methods:
  exact       a primal-dual blossom algorithm; the fastest
  bootstrap   contracts odd cycles and never expands them: a matching and a bound
  bp          as exact as the first, with each relaxation solved by messages

A file with several graphs gives one result a line.`,
		Example: `  dimer solve costs.csv
  dimer solve cities.tsp --certificate proof.json -o pairs.csv
  dimer solve scores.xlsx --bipartite --maximize --match maximum
  dimer solve study.csv --group treated --ratio 2
  dimer solve costs.csv --best 5 --json`,
		Args: wantArgs("FILE"),
	}
	f, flags := new(solveFlags), cmd.Flags()
	choiceFlag(cmd, &f.problem.Method, "method", "the algorithm", dimer.Exact, dimer.Bootstrap, dimer.BP)
	choiceFlag(cmd, &f.lp, "lp", "what solves each relaxation of --method bootstrap", "flow", "bp")
	choiceFlag(cmd, &f.problem.Match, "match", "which matchings compete", dimer.Perfect, dimer.Maximum, dimer.Any)
	flags.IntVar(&f.problem.Pairs, "pairs", 0, "find the best matching with exactly `K` pairs")
	flags.BoolVar(&f.problem.Maximize, "maximize", false, "find the greatest total, not the least")
	flags.IntVar(&f.best, "best", 0, "list the `K` best perfect or largest matchings, in order; the certificate is for the first")
	flags.StringVar(&f.certificate, "certificate", "", "write the proof to `OUT`, for dimer verify")
	flags.StringVar(&f.annotate, "annotate", "", "write the rows of a table of points to `OUT`, with a column \"pair\" that partners share")
	flags.BoolVar(&f.trace, "trace", false, "show each round of --method bootstrap or bp on standard error")
	f.addGoalFlags(cmd)
	input := addInputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		opts, err := f.options(a, cmd)
		if err := cmp.Or(err, f.checkCertificatePath(a, args[0]), f.checkAnnotatePath(a, args[0]), checkAvoidKept(input, f.certificate, f.annotate)); err != nil {
			return err
		}
		input.KeepRows = f.annotate != ""
		if a.json && isStdout(a.output) {
			a.standby.Store(new(fmt.Sprintf(`{"status":"unknown","method":%q,"cost":null,"bound":null,"pairs":[],"unmatched":[]}`, opts.Method)))
		}
		file, err := a.readShare(cmd, args[0], input, opts.Method)
		if err != nil {
			return err
		}
		if err := f.fitGoal(cmd.Context(), a, file, &opts); err != nil {
			return err
		}
		if len(file.Graphs) > 1 {
			return f.solveEach(cmd.Context(), a, file, opts)
		}
		return f.solveOne(cmd.Context(), a, file, opts, givenInputFlags(cmd))
	}
	return cmd
}

// options turns the flags into a question, and refuses those that conflict.
func (f *solveFlags) options(a *app, cmd *cobra.Command) (dimer.Options, error) {
	given, opts := cmd.Flags().Changed, f.problem
	opts.Threads, opts.Seed = a.threads, a.seed
	switch {
	case given("pairs") && given("match"):
		return opts, errors.New("--pairs and --match both set the size of the matching: give one of them")
	case opts.Pairs < 0:
		return opts, errors.New("--pairs must not be negative")
	case given("best") && f.best < 1:
		return opts, errors.New("--best must be at least 1")
	case given("best") && (opts.Method != dimer.Exact || opts.Match == dimer.Any || given("pairs")):
		return opts, errors.New("--best ranks perfect or largest matchings by the exact method: leave out --match any, --pairs and --method")
	case given("lp") && opts.Method != dimer.Bootstrap && (f.lp == "bp") != (opts.Method == dimer.BP):
		return opts, fmt.Errorf("--lp %s needs --method bootstrap", f.lp)
	}
	if given("pairs") {
		opts.Match = dimer.Exactly
	}
	if f.lp == "bp" {
		opts.LP = dimer.Messages
	}
	if f.trace && opts.Method == dimer.Exact {
		a.notef("--trace shows rounds, which only --method bootstrap and --method bp have")
	} else if f.trace {
		opts.Trace = func(r dimer.Round) { a.printErr(describeRound(r)) }
	}
	err := f.settleGoal(cmd, &opts)
	return opts, err
}

func (f *solveFlags) checkCertificatePath(a *app, input string) error {
	switch {
	case f.certificate == "":
		return nil
	case sameDestination(f.certificate, a.output):
		return errors.New("the certificate and the result would go to the same place: change --certificate or -o")
	}
	return checkDestination(f.certificate, input)
}

// solve returns the answer, if there is one to print, and why it falls short.
func (f *solveFlags) solve(ctx context.Context, g *dimer.Graph, opts dimer.Options) (*answer, error) {
	ans := &answer{graph: g, problem: opts, method: opts.Method.String()}
	var err error
	if f.best == 0 {
		ans.Result, err = dimer.Solve(ctx, g, opts)
	} else {
		ans.ranked, err = dimer.SolveBest(ctx, g, f.best, opts)
		if err == nil || errors.Is(err, dimer.ErrInfeasible) {
			ans.Result = ans.ranked[0] // A list that was cut short is no answer.
		}
	}
	if ans.Result == nil && exitStatus(err) == exitUnknown {
		ans.Result = &dimer.Result{Status: dimer.Unknown}
	}
	switch {
	case errors.Is(err, dimer.ErrRejected):
		return nil, withStatus(exitUnknown, fmt.Errorf("the solver's answer failed its check, which is a fault in dimer: %w", err))
	case ans.Result == nil:
		return nil, err
	case errors.Is(err, dimer.ErrDeadEnd):
		err = fmt.Errorf("%w; the graph itself has one: use --method exact", err)
	}
	if err != nil {
		ans.ranked = nil
	}
	return ans, err
}

func (f *solveFlags) solveOne(ctx context.Context, a *app, file *graphio.File, opts dimer.Options, input map[string]string) error {
	var finish func()
	opts.Progress, finish = a.progress("solving")
	ans, outcome := f.solve(ctx, file.Graph, opts)
	finish()
	if ans == nil {
		return outcome
	}
	ans.file, ans.seconds = file, a.seconds()
	if err := a.poolLines(ctx, ans); err != nil {
		return err
	}
	if err := f.writeCertificate(ctx, a, ans, input); err != nil {
		return err
	}
	ans.diagnose(ctx, a)
	if err := f.writeAnnotated(a, ans); err != nil {
		return err
	}
	if err := ans.emit(a); err != nil {
		return err
	}
	a.summarize(ans)
	if len(ans.ranked) > 0 && len(ans.ranked) < f.best {
		a.sayf("There are no more.")
	}
	if ans.Status == dimer.Infeasible && !a.quiet {
		return withStatus(exitNo, errExplained)
	}
	return outcome
}

func (f *solveFlags) writeCertificate(ctx context.Context, a *app, ans *answer, input map[string]string) error {
	if f.certificate == "" {
		return nil
	}
	if a.job != nil && ans.Status == dimer.Unknown {
		return nil // a job that is stopped ends with one message
	}
	if ans.Certificate == nil {
		a.printErr(fmt.Sprintf("dimer: %s was not written, since the result is not proven", f.certificate))
		return nil
	}
	ans.Certificate.Input = input
	return a.writeFile(f.certificate, func(w *bufio.Writer) error {
		return dimer.WriteCertificate(ctx, w, ans.graph, ans.Certificate)
	})
}

// solveEach prints a line for each graph of a file. Its status is the worst.
func (f *solveFlags) solveEach(ctx context.Context, a *app, file *graphio.File, opts dimer.Options) error {
	if f.certificate != "" || f.best > 0 && !a.json {
		return fmt.Errorf("the file holds %d graphs: --certificate, and --best without --json, take one", len(file.Graphs))
	}
	tally := map[dimer.Status]int{}
	var worst error
	err := a.emitEach("solving", []string{"status", "cost", "pairs", "matching"}, file.Graphs, func(w *bufio.Writer, number int, g *dimer.Graph) error {
		ans, outcome := f.solve(ctx, g, opts)
		if ans == nil || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), outcome)
		}
		tally[ans.Status]++
		if exitStatus(outcome) > exitStatus(worst) {
			worst = fmt.Errorf("graph %d: %w", number, outcome)
		}
		if a.json {
			ans.seconds = a.seconds()
			ans.writeJSON(a, w)
		} else {
			ans.writeRow(w, number)
		}
		return nil
	})
	if err != nil {
		return err
	}
	a.seconds()
	a.sayf("Problem: %s, in each of %d graphs.", describeProblem(opts), len(file.Graphs))
	a.sayf("Results: %d optimal, %d feasible, %d infeasible, %d unknown.",
		tally[dimer.Optimal], tally[dimer.Feasible], tally[dimer.Infeasible], tally[dimer.Unknown])
	return worst
}
