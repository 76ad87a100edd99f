package exact

import (
	"context"
	"sync"

	"github.com/dimer-go/dimer/internal/par"
)

// Each is [par.Try], on one worker at the least.
func Each(ctx context.Context, workers, n int, do func(worker, i int) error) error {
	return par.Try(ctx, max(1, workers), n, do)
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
