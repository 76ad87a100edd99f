package par

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
)

func TestRangesCoverEachIndexOnce(t *testing.T) {
	for threads := range 5 {
		seen := make([]int, 1001)
		err := Ranges(t.Context(), threads, len(seen), 7, func(_, from, to int) {
			for i := from; i < to; i++ {
				seen[i]++
			}
		})
		if err != nil || slices.Min(seen) != 1 || slices.Max(seen) != 1 {
			t.Errorf("%d threads: %v, visits from %d to %d", threads, err, slices.Min(seen), slices.Max(seen))
		}
	}
}

func TestTryReturnsTheLowestFailure(t *testing.T) {
	for threads := range 5 {
		err := Try(t.Context(), threads, 1000, func(_, piece int) error {
			if piece >= 40 {
				return fmt.Errorf("piece %d", piece)
			}
			return nil
		})
		if fmt.Sprint(err) != "piece 40" {
			t.Errorf("%d threads: got %v, want piece 40", threads, err)
		}
	}
}

func TestTryStartsNothingOnceCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for threads := range 3 {
		err := Try(ctx, threads, 9, func(int, int) error { return errors.New("started") })
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%d threads: got %v", threads, err)
		}
	}
}
