package hafnian

import (
	"context"
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
)

// A dense is a square matrix of floats or of residues, ready for a kernel.
type dense struct {
	kind   Kind
	n      int
	re, im []float64 // im is nil unless the entries are complex
	mod    modulus
}

// planes returns the real parts and, if there are any, the imaginary parts.
func (a dense) planes() [][]float64 {
	if a.im == nil {
		return [][]float64{a.re}
	}
	return [][]float64{a.re, a.im}
}

// A series is a sum whose terms come in blocks of well under a second each. The
// value of a block depends on its number alone.
type series struct {
	blocks int64 // a power of two
	shift  int   // the function's value is the sum over 2^shift
	// newWorker returns a function, for one goroutine, that adds a block to a total.
	newWorker func() func(block int64, t *total)
}

func (a dense) series(k kernels) series {
	if a.kind == Permanent {
		return glynnSeries(a, k)
	}
	return bjorklundSeries(a, k)
}

// parity returns -1 if x has an odd number of ones, and otherwise 1.
func parity(x int64) float64 { return float64(1 - 2*(bits.OnesCount64(uint64(x))&1)) }

// sign returns -1 if the given bit of x is set, and otherwise 1.
func sign(x int64, bit int) float64 { return float64(1 - 2*(x>>bit&1)) }

// A compensated is a sum that keeps what rounding drops (Knuth's two-sum).
type compensated struct{ high, low float64 }

func (c *compensated) add(x float64, mod modulus) {
	sum := c.high + x
	back := sum - c.high
	c.low += (c.high - (sum - back)) + (x - back)
	c.high = mod.reduce(sum)
}

// A total is a sum of terms, and the sum of their sizes.
type total struct {
	re, im compensated
	mass   float64
}

// addLanes adds sums whose lanes are signed by their parity and that of pattern.
func (t *total) addLanes(re, im, mass *vec, pattern int64, mod modulus) {
	for l := range int64(lanes) {
		s := parity(l) * parity(pattern)
		t.re.add(s*re[l], mod)
		t.im.add(s*im[l], mod)
		t.mass += mass[l]
	}
}

func (t *total) add(u total, mod modulus) {
	t.re.add(u.re.high, mod)
	t.re.low += u.re.low
	t.im.add(u.im.high, mod)
	t.im.low += u.im.low
	t.mass += u.mass
}

func (t *total) value() complex128 { return complex(t.re.high+t.re.low, t.im.high+t.im.low) }

// maxChunks caps the list of chunks, which never depends on who sums them.
const maxChunks = 1 << 12

// A runner sums series, and keeps the account of their steps.
type runner struct {
	kernels  kernels
	threads  int
	limit    float64
	progress func(done, total int64)

	done, reserved float64
}

func newRunner(opts Options) *runner {
	threads := min(par.Threads(opts.Threads), 4*par.Threads(0)) // each has scratch of its own
	r := &runner{kernels: available()[0], threads: threads, limit: DefaultMaxSteps, progress: opts.Progress}
	if opts.MaxSteps > 0 {
		r.limit = math.Min(opts.MaxSteps, 1e18)
	}
	return r
}

// reserve adds steps to the work in hand, unless that would pass the limit.
func (r *runner) reserve(steps float64) bool {
	if r.reserved+steps > r.limit {
		return false
	}
	r.reserved += steps
	return true
}

func (r *runner) report(done float64) {
	if r.progress != nil {
		r.progress(int64(min(done, r.reserved)), int64(r.reserved))
	}
}

func (r *runner) finish() { r.report(r.reserved) }

// sum returns the total of a's series, which counts as the given steps, and the
// power of two to divide it by.
func (r *runner) sum(ctx context.Context, a dense, steps float64) (t total, shift int, err error) {
	s := a.series(r.kernels)
	chunks := make([]total, min(s.blocks, maxChunks))
	length := s.blocks / int64(len(chunks))
	comm := cluster.From(ctx)
	if len(chunks) == 1 {
		comm = cluster.From(context.Background()) // every rank sums it, and none waits
	}
	adders := make([]func(block int64, t *total), par.Workers(r.threads, len(chunks)))
	var finished atomic.Int64
	err = par.For(ctx, r.threads, len(chunks), func(worker, c int) {
		if !cluster.Owns(comm, c) {
			return
		}
		if adders[worker] == nil {
			adders[worker] = s.newWorker()
		}
		var chunk total
		for b := int64(0); b < length && ctx.Err() == nil; b++ {
			adders[worker](int64(c)*length+b, &chunk)
			done := min(finished.Add(1)*int64(comm.Size()), s.blocks)
			if worker == 0 {
				r.report(r.done + steps*float64(done)/float64(s.blocks))
			}
		}
		chunks[c] = chunk
	})
	if err != nil {
		return t, 0, err
	}
	if err := cluster.Complete(ctx, comm, chunks); err != nil {
		return t, 0, err
	}
	r.done += steps
	for _, chunk := range chunks {
		t.add(chunk, a.mod)
	}
	return t, s.shift, ctx.Err()
}
