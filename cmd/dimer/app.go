package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
)

const maxThreads = 4096

// An app is one run of the program: its streams and the flags that every
// command takes. A command's context ends on an interrupt or at --timeout.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	json    bool
	output  string // -o; empty for standard output
	threads int    // at least 1 once a command runs
	seed    uint64
	timeout time.Duration
	quiet   bool
	timing  bool
	strict  bool

	// warnings are those on the input, which end each JSON result. They are nil until it is read.
	warnings []string
	warned   atomic.Bool // of the input or of the result
	expired  atomic.Bool // the time is up

	cancel        context.CancelCauseFunc
	started, read time.Time
	drafts        drafts
	memory        memoryFiles
	// standby is printed if the run ends with status 3 before it emits anything.
	standby atomic.Pointer[string]

	job   cluster.Job // nil without --mpi
	begun atomic.Bool // the ranks have met
	flags string      // those that every rank must have been given alike
	// certificate is the command's flag of that name, if it has one.
	certificate *pflag.Flag
	// lineOf gives the line of one of this rank's edges, if it holds only its share.
	lineOf func(edge int) int

	console sync.Mutex // guards stderr and bar
	bar     *progressBar
}

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "dimer",
		Short: "Find, prove, count and sample perfect matchings",
		Long: `Find, prove, count and sample perfect matchings.

A FILE may be compressed, or "-" for standard input; its format is told from its
content. The result goes to standard output, and all else to standard error.

Exit status:
  0  an answer was printed
  1  the answer is no: no such matching exists, or a certificate does not hold
  2  bad usage or bad input
  3  no answer: a time-out, an interrupt, a limit or a heuristic's dead end`,
		Example: `  dimer solve costs.csv --certificate proof.json
  dimer verify costs.csv proof.json`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(_ *cobra.Command, args []string) error { return a.start(args) },
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print the result as one JSON object")
	flags.StringVarP(&a.output, "output", "o", "", "write the result to `FILE`, whole or not at all")
	flags.IntVar(&a.threads, "threads", 0, "use at most `N` cores (default all); the result is the same")
	flags.Uint64Var(&a.seed, "seed", 1, "seed every random choice with `N`")
	flags.DurationVar(&a.timeout, "timeout", 0, "give up after this long, such as 30s or 5m")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print no summary, notes or progress")
	flags.BoolVar(&a.strict, "strict", false, "end with exit status 2 at a warning")
	flags.BoolVar(&a.timing, "timing", false, "report the seconds spent reading and solving")
	root.AddCommand(
		a.distributed(newSolveCommand(a)),
		a.distributed(newVerifyCommand(a)),
		newInspectCommand(a),
		a.distributed(newRelaxCommand(a), "lp"),
		a.distributed(newCountCommand(a)),
		newMarginalsCommand(a),
		newSampleCommand(a),
		newLoopsCommand(a),
		newGenerateCommand(a),
		newConvertCommand(a),
		a.distributed(newHafnianCommand(a)),
		a.distributed(newPermanentCommand(a)),
		newDrawCommand(a),
		a.distributed(newReproduceCommand(a)),
		newVersionCommand(a),
	)
	return root
}

// start checks and applies the global flags.
func (a *app) start(args []string) error {
	switch {
	case a.threads < 0 || a.threads > maxThreads:
		return fmt.Errorf("--threads %d: give a number from 1 to %d", a.threads, maxThreads)
	case a.timeout < 0:
		return errors.New("--timeout must not be negative")
	case a.threads > 0:
		runtime.GOMAXPROCS(min(a.threads, runtime.NumCPU()))
	}
	a.threads = par.Threads(a.threads)
	if a.timeout >= time.Millisecond {
		time.AfterFunc(a.timeout, a.expire)
	} else if a.timeout > 0 {
		a.expire() // A timer is not this punctual.
	}
	a.started = time.Now()
	a.read = a.started
	if a.job != nil && a.job.Rank() > 0 {
		a.output = ""
	}
	return checkDestination(a.output, args...)
}

// seconds is the "seconds" member that --timing adds to a JSON result.
type seconds struct {
	Read  float64 `json:"read"`
	Solve float64 `json:"solve"`
}

// doneReading marks the moment when reading ends and solving begins.
func (a *app) doneReading() { a.read = time.Now() }

// seconds returns the times so far, or nil without --timing. Without --json it
// also prints them on standard error. Call it once, when the answer is known.
func (a *app) seconds() *seconds {
	if !a.timing {
		return nil
	}
	s := &seconds{Read: a.read.Sub(a.started).Seconds(), Solve: time.Since(a.read).Seconds()}
	if !a.json {
		a.printErr(fmt.Sprintf("Read in %.6f s, solved in %.6f s.", s.Read, s.Solve))
	}
	return s
}

// wantArgs accepts exactly the named arguments.
func wantArgs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("missing %s; usage: %s", strings.Join(names[len(args):], " and "), cmd.UseLine())
		case len(args) > len(names):
			return fmt.Errorf("unexpected argument %q; usage: %s", args[len(names)], cmd.UseLine())
		}
		return nil
	}
}
