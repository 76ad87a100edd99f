package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
)

func TestBatchesAreDoneOnceAndReachAll(t *testing.T) {
	const ranks, batch = 3, 4
	for n := range 30 {
		errs := Simulate(t.Context(), ranks, func(ctx context.Context) error {
			items, done, lists := make([]int64, n), make([]int64, n), make([][]int64, (n+batch-1)/batch)
			err := Ranges(ctx, 2, n, batch, func(_, from, to int) {
				for i := from; i < to; i++ {
					items[i], done[i] = int64(i+1), 1
				}
				lists[from/batch] = items[from:to]
			})
			err = errors.Join(err, CompleteRanges(ctx, items, batch))
			joined, errJoin := Concat(ctx, lists)
			times, errSum := SumLong(ctx, From(ctx), done)
			if len(joined) != n || len(times) != n {
				return fmt.Errorf("got %v and %v", joined, times)
			}
			for i := range int64(n) {
				if items[i] != i+1 || joined[i] != i+1 || times[i] != 1 {
					return fmt.Errorf("got %v, %v and %v", items, joined, times)
				}
			}
			return errors.Join(err, errJoin, errSum)
		})
		if slices.ContainsFunc(errs, func(err error) bool { return err != nil }) {
			t.Errorf("%d items: %v", n, errs)
		}
	}
}
