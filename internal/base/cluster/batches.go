package cluster

import (
	"context"

	"github.com/dimer-go/dimer/internal/base/par"
)

// Ranges is [par.Ranges] over only those batches that fall to this rank of ctx.
func Ranges(ctx context.Context, threads, n, batch int, do func(worker, from, to int)) error {
	c := From(ctx)
	return par.Ranges(ctx, threads, n, batch, func(worker, from, to int) {
		if Owns(c, from/batch) {
			do(worker, from, to)
		}
	})
}

// CompleteRanges fills in the items that [Ranges] left to other ranks.
func CompleteRanges[T any](ctx context.Context, items []T, batch int) error {
	c := From(ctx)
	if c.Size() == 1 {
		return nil
	}
	var mine []T
	for from := c.Rank() * batch; from < len(items); from += c.Size() * batch {
		mine = append(mine, items[from:min(from+batch, len(items))]...)
	}
	all, err := Broadcast(ctx, c, mine)
	for rank, theirs := range all {
		for from := rank * batch; len(theirs) > 0; from += c.Size() * batch {
			theirs = theirs[copy(items[from:min(from+batch, len(items))], theirs):]
		}
	}
	return err
}

// Concat joins lists in order, of which each rank of ctx has made those that it [Owns].
func Concat[T any](ctx context.Context, lists [][]T) ([]T, error) {
	c, lengths := From(ctx), make([]int, len(lists))
	var mine, joined []T
	for i, list := range lists {
		mine, lengths[i] = append(mine, list...), len(list)
	}
	if c.Size() == 1 {
		return mine, nil
	}
	if err := Complete(ctx, c, lengths); err != nil {
		return nil, err
	}
	all, err := Broadcast(ctx, c, mine)
	if err != nil {
		return nil, err
	}
	for i, length := range lengths {
		theirs := &all[i%c.Size()]
		joined, *theirs = append(joined, (*theirs)[:length]...), (*theirs)[length:]
	}
	return joined, nil
}

// Stretch returns the items of n that fall to this rank, if each takes consecutive ones.
func Stretch(c Comm, n int) (from, to int) {
	return n * c.Rank() / c.Size(), n * (c.Rank() + 1) / c.Size()
}

// Holder returns the rank whose [Stretch] has item i of n.
func Holder(c Comm, n, i int) int { return ((i+1)*c.Size() - 1) / n }

// CompleteStretches fills in the items that lie outside this rank's [Stretch].
func CompleteStretches[T any](ctx context.Context, c Comm, items []T) error {
	if c.Size() == 1 {
		return nil
	}
	from, to := Stretch(c, len(items))
	all, err := Broadcast(ctx, c, items[from:to])
	for _, theirs := range all {
		items = items[copy(items, theirs):]
	}
	return err
}
