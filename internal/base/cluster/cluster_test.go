package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
)

func TestCompleteAndSum(t *testing.T) {
	for size := 1; size <= 7; size++ {
		errs := Simulate(t.Context(), size, func(ctx context.Context) error {
			c, items := From(ctx), make([]int64, 5)
			for i := range items {
				if Owns(c, i) {
					items[i] = int64(i + 1)
				}
			}
			sums := slices.Clone(items)
			err := errors.Join(Complete(ctx, c, items), Sum(ctx, c, sums))
			if want := []int64{1, 2, 3, 4, 5}; !slices.Equal(items, want) || !slices.Equal(sums, want) {
				t.Errorf("%d ranks: %v and %v", size, items, sums)
			}
			return err
		})
		if err := errors.Join(errs...); err != nil {
			t.Error(err)
		}
	}
}

func TestAgreeGivesTheLowestFault(t *testing.T) {
	for _, err := range Simulate(t.Context(), 4, func(ctx context.Context) (fault error) {
		if rank := From(ctx).Rank(); rank >= 2 {
			fault = fmt.Errorf("fault %d", rank)
		}
		return Agree(ctx, From(ctx), fault)
	}) {
		if err == nil || err.Error() != "fault 2" {
			t.Errorf("got %v", err)
		}
	}
}
