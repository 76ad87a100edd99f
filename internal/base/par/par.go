// Package par spreads independent pieces of work over goroutines.
package par

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads returns the number of threads that a setting of n asks for: n itself,
// or all cores if n is 0 or less.
func Threads(n int) int {
	if n <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return n
}

// Workers returns how many goroutines share the given number of pieces: at least
// one, and at most [Threads] of threads.
func Workers(threads, pieces int) int { return max(1, min(Threads(threads), pieces)) }

// For calls do for each piece from 0 to pieces-1, and tells it which of the
// [Workers] is calling. Once ctx is done it starts no more, and returns its error.
func For(ctx context.Context, threads, pieces int, do func(worker, piece int)) error {
	var next atomic.Int64
	work := func(worker int) {
		for ctx.Err() == nil {
			piece := int(next.Add(1) - 1)
			if piece >= pieces {
				return
			}
			do(worker, piece)
		}
	}
	var wg sync.WaitGroup
	for worker := 1; worker < Workers(threads, pieces); worker++ {
		wg.Go(func() { work(worker) })
	}
	work(0)
	wg.Wait()
	return ctx.Err()
}

// Ranges is like [For], over the ranges of the given size that cover 0 to n-1.
func Ranges(ctx context.Context, threads, n, size int, do func(worker, from, to int)) error {
	return For(ctx, threads, (n+size-1)/size, func(worker, piece int) {
		do(worker, piece*size, min(n, (piece+1)*size))
	})
}

// Try is like [For], for work that may fail. It starts no more pieces after a
// failure, and returns the error of the lowest piece that failed.
func Try(ctx context.Context, threads, pieces int, do func(worker, piece int) error) error {
	workers := Workers(threads, pieces)
	if workers == 1 { // callers come here in inner loops, so allocate nothing
		for piece := range pieces {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := do(0, piece); err != nil {
				return err
			}
		}
		return nil
	}
	running, stop := context.WithCancel(ctx)
	defer stop()
	var mu sync.Mutex
	var failure error
	lowest := pieces
	stopped := For(running, workers, pieces, func(worker, piece int) {
		if err := do(worker, piece); err != nil {
			stop()
			mu.Lock()
			defer mu.Unlock()
			if piece < lowest {
				lowest, failure = piece, err
			}
		}
	})
	return cmp.Or(failure, stopped)
}
