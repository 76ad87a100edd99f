package main

import (
	"bytes"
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
}

// A sample is one run of one solver.
type sample struct {
	answer
	wall, peak float64 // seconds and bytes of the whole process
	status     int
	stderr     []byte
}

// A series holds the runs of one solver on one instance. It is empty if any failed.
type series []sample

// A figure picks one number from a sample.
type figure func(sample) float64

func readSeconds(s sample) float64  { return s.Seconds.Read }
func solveSeconds(s sample) float64 { return s.Seconds.Solve }
func wallSeconds(s sample) float64  { return s.wall }
func peakMB(s sample) float64       { return s.peak / 1e6 }

// median is NaN for an empty series.
func (s series) median(f figure) float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	values := make([]float64, len(s))
	for i := range s {
		values[i] = f(s[i])
	}
	slices.Sort(values)
	return (values[len(s)/2] + values[(len(s)-1)/2]) / 2
}

// launch runs a solver in a fresh process, whatever its exit status.
func (b *bench) launch(ctx context.Context, s solver, in instance) (sample, error) {
	ctx, cancel := context.WithTimeout(ctx, b.timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, b.program("launch"), slices.Concat([]string{b.program("output")}, s.command, []string{in.path})...)
	threads := strconv.Itoa(s.threads)
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+threads, "OMP_NUM_THREADS="+threads)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = time.Second
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	report, err := cmd.Output()
	run := sample{stderr: bytes.TrimSpace(stderr.Bytes())}
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return run, fmt.Errorf("no answer within %v", b.timeout)
	case err != nil:
		return run, fmt.Errorf("%w: %s", err, run.stderr)
	}
	_, err = fmt.Sscan(string(report), &run.wall, &run.peak, &run.status)
	return run, err
}

// ask runs a solver and reads its answer.
func (b *bench) ask(ctx context.Context, s solver, in instance) (sample, error) {
	run, err := b.launch(ctx, s, in)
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
	return run, nil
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
	case a.Cost != first.Cost:
		return fmt.Errorf("the cost is %s, but an earlier run gave %s", a.Cost, first.Cost)
	}
	return nil
}

// measure returns a series for each solver. The solvers take turns, so that a slow
// spell of the machine falls on all of them. One that fails is not run again.
// The only error returned is that of the context.
func (b *bench) measure(ctx context.Context, in instance, solvers []solver, check judge) ([]series, error) {
	results := make([]series, len(solvers))
	var first *answer
	for round := range b.runs {
		for i, s := range solvers {
			if len(results[i]) < round {
				continue
			}
			run, err := b.ask(ctx, s, in)
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			reference := first
			if reference == nil {
				reference = &run.answer
			}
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
	}
	return results, nil
}

// A comparison is some solvers, ours first, measured on some instances.
type comparison struct {
	solvers   []solver
	instances []instance
	results   [][]series // by instance, then solver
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
