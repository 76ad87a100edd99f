package check

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
)

// pollEvery is how many cheap steps a loop takes between looks at its context.
const pollEvery = 1 << 16

// inParallel runs task 0 to tasks-1. It returns the error of the first task that
// fails, whatever the number of threads: tasks start in order, and all that
// have started finish.
func inParallel(ctx context.Context, tasks, threads int, task func(i int) error) error {
	errs := make([]error, tasks)
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < tasks; i = int(next.Add(1)) - 1 {
			errs[i] = ctx.Err()
			if errs[i] == nil {
				errs[i] = task(i)
			}
			if errs[i] != nil {
				next.Store(int64(tasks))
			}
		}
	}
	var others sync.WaitGroup
	for range min(threads, tasks) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return cmp.Or(errs...)
}
