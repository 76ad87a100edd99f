// Bench times dimer beside its peers and prints Markdown tables. README.md
// describes the suites, the flags and how to add a peer.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// largestFactor makes 100 million vertices of the largest graph.
const largestFactor = 100

// A bench is one run of the benchmark.
type bench struct {
	suites        []suite
	family        *regexp.Regexp
	runs, threads int
	seed          uint64
	factor        float64 // -scale
	small, alone  bool
	prepare       bool
	timeout       time.Duration
	cache, tsplib string
	python        string

	graphPeers, pointPeers, hafnianPeers, permanentPeers peerList

	out, log io.Writer
	scratch  string  // holds the programs built for this run, and their output
	failures []error // of single instances, which let the others go on
}

// A suite is a list of instances and a way to measure them.
type suite struct {
	name      string
	instances func(*bench) []instance
	run       func(*bench, context.Context, []instance) error
}

func allSuites() []suite {
	return []suite{
		{"solve", (*bench).solveInstances, (*bench).solve},
		{"growth", (*bench).growthInstances, (*bench).grow},
		{"assign", (*bench).assignInstances, (*bench).assign},
		{"capacities", (*bench).capacityInstances, (*bench).capacities},
		{"rules", (*bench).solveInstances, (*bench).rules},
		{"points", (*bench).pointInstances, (*bench).points},
		{"cliffs", (*bench).cliffInstances, (*bench).solve},
		{"edits", (*bench).editInstances, (*bench).edits},
		{"bp", (*bench).bpInstances, (*bench).bp},
		{"minsum", (*bench).minsumInstances, (*bench).bp},
		{"read", (*bench).readInstances, (*bench).read},
		{"count", (*bench).countInstances, (*bench).count},
		{"lattices", (*bench).latticeInstances, (*bench).countLattices},
		{"hafnian", (*bench).matrixInstances, (*bench).hafnian},
		{"mpi", (*bench).mpiInstances, (*bench).mpi},
	}
}

func main() {
	b, err := newBench(os.Args[1:], os.Stdout, os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	} else if err != nil {
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err = b.run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// newBench parses the flags, and explains any mistake on log.
func newBench(args []string, out, log io.Writer) (*bench, error) {
	b := &bench{suites: allSuites()[:1], family: regexp.MustCompile(""), out: out, log: log}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(log)
	flags.Func("suite", "comma-separated `names`: solve (default), growth, assign, capacities, rules, points, cliffs, edits, bp, minsum, read, count, lattices, hafnian, mpi; or all", b.pickSuites)
	flags.Func("family", "keep the instances whose names match this `regexp`", func(s string) (err error) {
		b.family, err = regexp.Compile(s)
		return err
	})
	flags.IntVar(&b.runs, "runs", 5, "runs of each solver; the median is shown")
	flags.IntVar(&b.threads, "threads", runtime.GOMAXPROCS(0), "threads for dimer's second column; 1 drops it")
	flags.Uint64Var(&b.seed, "seed", 1, "picks the instances")
	flags.BoolVar(&b.small, "small", false, "shrink the instances, to try out a setup")
	flags.Float64Var(&b.factor, "scale", 1, "multiplies the vertices in the suites solve and growth")
	flags.BoolVar(&b.alone, "alone", false, "run no peers in the suites solve, assign, capacities, points and cliffs")
	flags.BoolVar(&b.prepare, "prepare", false, "only write the instances, and print their paths")
	flags.DurationVar(&b.timeout, "timeout", 10*time.Minute, "limit on each run")
	flags.StringVar(&b.cache, "cache", defaultCache(), "`folder` for the instances")
	flags.StringVar(&b.tsplib, "tsplib", "", "`folder` with pr2392.tsp, d15112.tsp and pla85900.tsp")
	flags.Func("python", "`path` of a Python with SciPy, lap and lapjv, the peers for two sides", func(s string) (err error) {
		b.python, err = exec.LookPath(s)
		return err
	})
	flags.Func("peer", "`name=command` of a solver for DIMACS graphs (repeatable)", b.graphPeers.add)
	flags.Func("points-peer", "`name=command` of a solver for TSPLIB point sets (repeatable)", b.pointPeers.add)
	flags.Func("hafnian-peer", "`name=command` of a hafnian program (repeatable)", b.hafnianPeers.add)
	flags.Func("permanent-peer", "`name=command` of a permanent program (repeatable)", b.permanentPeers.add)
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	if flags.NArg() > 0 || b.runs < 1 || b.threads < 1 || b.timeout <= 0 || !(b.factor > 0 && b.factor <= largestFactor) {
		err := fmt.Errorf("bench takes only flags; -runs, -threads, -timeout and -scale must be positive, and -scale at most %d", largestFactor)
		b.logf("%v", err)
		return nil, err
	}
	return b, nil
}

func defaultCache() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		dir = os.TempDir()
	}
	return filepath.Join(dir, "dimer-bench")
}

func (b *bench) pickSuites(names string) error {
	all := allSuites()
	if names == "all" {
		b.suites = all
		return nil
	}
	b.suites = nil
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(all, func(s suite) bool { return s.name == name })
		if i < 0 {
			return fmt.Errorf("no suite is named %q", name)
		}
		b.suites = append(b.suites, all[i])
	}
	return nil
}

func (b *bench) run(ctx context.Context) (err error) {
	if b.scratch, err = os.MkdirTemp("", "dimer-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	matched := false
	for _, s := range b.suites {
		list := slices.DeleteFunc(s.instances(b), func(in instance) bool { return !b.family.MatchString(in.name) })
		if len(list) == 0 {
			continue
		}
		matched = true
		if err := b.runSuite(ctx, s, list); err != nil {
			return errors.Join(append(b.failures, fmt.Errorf("suite %s: %w", s.name, err))...)
		}
	}
	if !matched {
		return fmt.Errorf("no instance of these suites matches %q", b.family)
	}
	return errors.Join(b.failures...)
}

func (b *bench) runSuite(ctx context.Context, s suite, list []instance) error {
	for i := range list {
		if err := b.store(ctx, &list[i]); err != nil {
			return fmt.Errorf("%s: %w", list[i].name, err)
		}
		if b.prepare {
			b.printf("%s\n", list[i].path)
		}
	}
	if b.prepare {
		return nil
	}
	if err := b.buildGo(ctx, "cmd/dimer", "bench/internal/launch"); err != nil {
		return err
	}
	b.printf("## %s\n\nMedian of %d, seed %d, scale %g, %s, %s/%s, %d cores.\n\n",
		s.name, b.runs, b.seed, b.factor, runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	return s.run(b, ctx, list)
}

func (b *bench) printf(format string, args ...any) { _, _ = fmt.Fprintf(b.out, format, args...) }

func (b *bench) logf(format string, args ...any) { _, _ = fmt.Fprintf(b.log, format+"\n", args...) }

// fail notes that the benchmark must end with an error.
func (b *bench) fail(in instance, err error) {
	b.logf("%s: FAILED: %v", in.name, err)
	b.failures = append(b.failures, fmt.Errorf("%s: %w", in.name, err))
}
