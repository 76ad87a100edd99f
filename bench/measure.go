package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"
)

// An answer is what a solver prints: the part of dimer's JSON that is used here.
type answer struct {
	Status    string      `json:"status"`
	Cost      json.Number `json:"cost"`
	Re        *float64    `json:"re"`
	LogZ      float64     `json:"log_z"`
	Kind      string      `json:"kind"`
	StdError  float64     `json:"std_error"`
	Converged bool        `json:"converged"`
	Residual  float64     `json:"residual"`
	Sweeps    int         `json:"sweeps"`
	Stats     struct {
		Sweeps    int `json:"sweeps"`
		Fallbacks int `json:"fallbacks"`
	} `json:"stats"`
	Seconds struct {
		Read  float64 `json:"read"`
		Solve float64 `json:"solve"`
	} `json:"seconds"`

	slack float64 // how far Cost may be from the true optimum
}

// floatError bounds the relative error of a sum of up to a million floats.
const floatError = 1e-10

// allowRounding gives the cost of an array its slack. A peer that got every pair
// answers in units, and each pair of its matching may be off by half of one.
func (a *answer) allowRounding(s solver, in instance) error {
	cost, err := a.Cost.Float64()
	if err != nil {
		return errors.New("printed no cost")
	}
	if s.getsPairs {
		cost /= unitsPerLength
		a.Cost = json.Number(fmt.Sprint(cost))
		a.slack = float64(in.array.rows/2) * 0.5 / unitsPerLength
	}
	a.slack += floatError * math.Abs(cost)
	return nil
}

// A sample is one run of one solver.
type sample struct {
	answer
	wall, peak float64 // seconds and bytes of the whole process
	status     int
	stderr     []byte
	mark       mark
}

// A mark says why a series has just one sample, and stands in its cells.
type mark string

const (
	absent  mark = "–"       // the solver does not take the instance
	stopped mark = "stopped" // a hopeless peer, whose first run was cut short
	once    mark = "once"    // a hopeless peer, which ended its first run
)

const (
	// hopeless is how many times slower than another a peer must be to run only once.
	// Noise seldom moves a single run that far.
	hopeless = 5
	// grace lets a peer that is slow to start, as Python is, end its first run.
	grace = 2 * time.Second
)

// errLate reports a run that passed its time limit.
var errLate = errors.New("no answer")

// A series holds the runs of one solver on one instance. It is empty if any failed.
type series []sample

// A figure picks one number from a sample.
type figure func(sample) float64

func readSeconds(s sample) float64  { return s.Seconds.Read }
func solveSeconds(s sample) float64 { return s.Seconds.Solve }
func wallSeconds(s sample) float64  { return s.wall }
func peakMB(s sample) float64       { return s.peak / 1e6 }

func (s series) mark() mark {
	if len(s) == 0 {
		return ""
	}
	return s[0].mark
}

// median is NaN for an empty series, and infinite for one without a figure.
func (s series) median(f figure) float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	if s.mark() == absent || s.mark() == stopped {
		return math.Inf(1)
	}
	values := make([]float64, len(s))
	for i := range s {
		values[i] = f(s[i])
	}
	slices.Sort(values)
	return (values[len(s)/2] + values[(len(s)-1)/2]) / 2
}

// launch runs a solver in a fresh process, whatever its exit status.
func (b *bench) launch(ctx context.Context, s solver, in instance, limit time.Duration) (sample, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, b.program("launch"), append([]string{b.program("output")}, s.commandLine(in)...)...)
	threads := strconv.Itoa(s.threads)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+threads, "OMP_NUM_THREADS="+threads, "GOGC=", "GOMEMLIMIT=")
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = time.Second
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	report, err := cmd.Output()
	run := sample{stderr: bytes.TrimSpace(stderr.Bytes())}
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return run, fmt.Errorf("%w within %v", errLate, limit)
	case err != nil:
		return run, fmt.Errorf("%w: %s", err, run.stderr)
	}
	_, err = fmt.Sscan(string(report), &run.wall, &run.peak, &run.status)
	return run, err
}

// ask runs a solver and reads its answer.
func (b *bench) ask(ctx context.Context, s solver, in instance, limit time.Duration) (sample, error) {
	run, err := b.launch(ctx, s, in, limit)
	if err != nil {
		return run, err
	}
	if run.status != 0 {
		return run, fmt.Errorf("exit status %d: %.500s", run.status, run.stderr)
	}
	output, err := os.ReadFile(b.program("output"))
	if err != nil {
		return run, err
	}
	if err := json.Unmarshal(output, &run.answer); err != nil {
		return run, fmt.Errorf("printed %.80q: %w", output, err)
	}
	if run.Seconds.Read+run.Seconds.Solve <= 0 {
		return run, fmt.Errorf("printed %.80q, which gives no seconds", output)
	}
	if in.format == npy {
		err = run.allowRounding(s, in)
	}
	return run, err
}

// A judge returns what is wrong with an answer, given the first one accepted for
// the same instance. The first is judged against itself.
type judge func(first, a answer) error

func sameCost(first, a answer) error {
	switch {
	case a.Cost == "":
		return errors.New("printed no cost")
	case a.Status != "" && a.Status != "optimal":
		return fmt.Errorf("the status is %s", a.Status)
	case a.Cost != first.Cost && !withinSlack(first, a):
		return fmt.Errorf("the cost is %s, but an earlier run gave %s", a.Cost, first.Cost)
	}
	return nil
}

func withinSlack(a, b answer) bool {
	x, errX := a.Cost.Float64()
	y, errY := b.Cost.Float64()
	return errX == nil && errY == nil && math.Abs(x-y) < a.slack+b.slack
}

// measure returns a series for each solver. The solvers take turns, so that a slow
// spell of the machine falls on all of them. One that fails is not run again, nor is
// a hopeless peer. The only error returned is that of the context.
func (b *bench) measure(ctx context.Context, in instance, solvers []solver, check judge) ([]series, error) {
	results := make([]series, len(solvers))
	var first *answer
	for round := range b.runs {
		for i, s := range solvers {
			if !s.takes(in) {
				results[i] = series{{mark: absent}}
			}
			if len(results[i]) < round || results[i].mark() != "" {
				continue
			}
			limit := b.timeout
			if s.peer && round == 0 {
				seconds := hopeless*bestPeer(solvers, results, wallSeconds) + grace.Seconds()
				limit = time.Duration(min(seconds*float64(time.Second), float64(limit)))
			}
			run, err := b.ask(ctx, s, in, limit)
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if errors.Is(err, errLate) && limit < b.timeout {
				b.logf("%s, %s: stopped after %.1f s", in.name, s.name, limit.Seconds())
				results[i] = series{{mark: stopped}}
				continue
			}
			reference := cmp.Or(first, &run.answer)
			if err == nil {
				err = check(*reference, run.answer)
			}
			if err != nil {
				b.fail(in, fmt.Errorf("%s: %w", s.name, err))
				results[i] = nil
				continue
			}
			b.logf("%s, run %d, %s: read %.4f s, solve %.4f s", in.name, round+1, s.name, run.Seconds.Read, run.Seconds.Solve)
			first, results[i] = reference, append(results[i], run)
		}
		if round == 0 && b.runs > 1 {
			markHopeless(solvers, results)
		}
	}
	return results, nil
}

// bestPeer returns the least figure of any peer so far, or infinity.
func bestPeer(solvers []solver, results []series, f figure) float64 {
	best := math.Inf(1)
	for i, s := range solvers {
		if s.peer && len(results[i]) > 0 {
			best = min(best, results[i].median(f))
		}
	}
	return best
}

func markHopeless(solvers []solver, results []series) {
	best := bestPeer(solvers, results, solveSeconds)
	for i, s := range solvers {
		if s.peer && results[i].mark() == "" && results[i].median(solveSeconds) > hopeless*best {
			results[i][0].mark = once
		}
	}
}

// A comparison is some solvers, ours first, measured on some instances.
type comparison struct {
	solvers   []solver
	instances []instance
	results   [][]series // by instance, then solver
}

// only returns the part of c that is about some of the solvers.
func (c comparison) only(keep func(solver) bool) comparison {
	part := comparison{instances: c.instances, results: make([][]series, len(c.results))}
	for j, s := range c.solvers {
		if keep(s) {
			part.solvers = append(part.solvers, s)
			for i, row := range c.results {
				part.results[i] = append(part.results[i], row[j])
			}
		}
	}
	return part
}

func (b *bench) compare(ctx context.Context, list []instance, solvers []solver, check judge) (comparison, error) {
	c := comparison{solvers: solvers, instances: list}
	for _, in := range list {
		row, err := b.measure(ctx, in, solvers, check)
		if err != nil {
			return c, err
		}
		c.results = append(c.results, row)
	}
	return c, nil
}
