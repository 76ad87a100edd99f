// Package exact is what the exact counting engines, such as pfaffian, have
// in common. Each has a function
//
//	NewPlan(ctx context.Context, g *graph.Graph) (*Plan, error)
//
// whose result is a [Plan]. The graph must have no parallel edges; self-loops
// are ignored.
package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"sync"

	"github.com/dimer-go/dimer/internal/base/par"
)

// A Plan is an engine's analysis of one graph. It is safe for concurrent use, and
// no result depends on the number of threads.
//
// Weights are given per edge, and nil means that all are 1. Whole weights must
// not be negative. A log-weight of -Inf is a weight of 0.
type Plan interface {
	// Cost predicts what a job takes, without doing it.
	Cost(job Job) Cost
	// Count returns the total weight Z of the perfect matchings.
	Count(ctx context.Context, weight []*big.Int, opt Options) (*big.Int, error)
	// LogZ returns log Z, which is -Inf when there is no perfect matching.
	LogZ(ctx context.Context, logWeight []float64, opt Options) (float64, error)
	// Marginals returns the probability of each edge.
	Marginals(ctx context.Context, logWeight []float64, opt Options) ([]float64, error)
	// Sample draws k independent matchings, each a list of edges in rising order.
	Sample(ctx context.Context, logWeight []float64, k int, seed uint64, opt Options) ([][]int32, error)
}

// A Task names a method of [Plan].
type Task uint8

// The tasks.
const (
	Count Task = iota
	LogZ
	Marginals
	Sample
)

// A Job is a task with the arguments that its cost depends on.
type Job struct {
	Task    Task
	Weight  []*big.Int // for Count
	Samples int        // for Sample
}

// A Cost is a prediction. Either field may be +Inf.
type Cost struct {
	Ops   float64 // in units of one multiply-add, so that engines can be compared
	Bytes float64 // at the peak, on one thread
}

// DefaultMemory is the cap when [Options] gives none.
const DefaultMemory = 2 << 30

// Options are the resources of one job.
type Options struct {
	Threads int   // 0 means all cores
	Memory  int64 // cap on live working memory in bytes; 0 means DefaultMemory
	// Progress, if set, receives the share of the work done, from one goroutine at a time.
	Progress func(done float64)
}

// Errors of the engines match one of these, or the error of the context.
var (
	ErrMemory     = errors.New("the memory cap is too low")
	ErrAccuracy   = errors.New("rounding would spoil the result")
	ErrNoMatching = errors.New("there is no perfect matching of positive weight")
	ErrWeight     = errors.New("invalid weights")
)

// Workers returns the number of threads to use.
func (o Options) Workers() int { return par.Threads(o.Threads) }

// Cap returns the memory cap in bytes.
func (o Options) Cap() float64 {
	if o.Memory > 0 {
		return float64(o.Memory)
	}
	return DefaultMemory
}

// Afford returns an error matching ErrMemory if bytes exceed the cap.
func (o Options) Afford(bytes float64) error {
	if bytes > o.Cap() {
		return fmt.Errorf("%w: the work needs at least %.4g MiB and may use %.4g MiB", ErrMemory, bytes/(1<<20), o.Cap()/(1<<20))
	}
	return nil
}

// Report passes on progress, if anyone listens.
func (o Options) Report(done float64) {
	if o.Progress != nil {
		o.Progress(min(done, 1))
	}
}

// Ticker returns a function for any thread to call as it finishes one of n equal
// parts of the work.
func (o Options) Ticker(n int) func() {
	var mu sync.Mutex
	done := 0
	return func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		o.Report(float64(done) / float64(n))
	}
}

// Stage returns options that map the progress of a stage into [from, to].
func (o Options) Stage(from, to float64) Options {
	if report := o.Progress; report != nil {
		o.Progress = func(done float64) { report(from + done*(to-from)) }
	}
	return o
}

// Stream returns the random numbers of sample i. Each sample has its own, so
// that it does not matter which thread draws it.
func Stream(seed uint64, i int) *rand.Rand {
	mixer := rand.NewPCG(seed, uint64(i))
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// CheckWhole validates the whole weights of a graph with the given number of edges.
func CheckWhole(weight []*big.Int, edges int) error {
	if weight != nil && len(weight) != edges {
		return fmt.Errorf("%w: %d weights for %d edges", ErrWeight, len(weight), edges)
	}
	for e, w := range weight {
		if w == nil || w.Sign() < 0 {
			return fmt.Errorf("%w: edge %d has weight %v", ErrWeight, e, w)
		}
	}
	return nil
}

// CheckLogs validates the log-weights of a graph with the given number of edges.
func CheckLogs(logWeight []float64, edges int) error {
	if logWeight != nil && len(logWeight) != edges {
		return fmt.Errorf("%w: %d weights for %d edges", ErrWeight, len(logWeight), edges)
	}
	for e, w := range logWeight {
		if math.IsNaN(w) || math.IsInf(w, 1) {
			return fmt.Errorf("%w: edge %d has log-weight %v", ErrWeight, e, w)
		}
	}
	return nil
}
