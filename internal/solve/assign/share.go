package assign

import (
	"context"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
)

// On a cluster an engine runs on every rank, and all take the same steps. Each makes the
// first lists of one stretch of the rows. A later list is needed at once: all make it, or
// if the costs are divided, the rank that holds its row makes it and tells the others.

// Divided costs may be such that a rank can read only its [cluster.Stretch] of the rows.
type Divided interface{ IsDivided() bool }

// listAll makes the first lists.
func (e *Engine) listAll(ctx context.Context) error {
	const batch = 64 // rows: enough to pay for a goroutine
	c, n := cluster.From(ctx), len(e.rows)
	e.askHolder = nil
	if d, ok := e.costs.(Divided); ok && d.IsDivided() {
		e.askHolder = func(i int, prices []float64, list *List) { e.listAtHolder(ctx, i, prices, list) }
	} else if n <= batch {
		e.listRows(0, 0, n) // without the allocation that threads cost
		return nil
	}
	first, end := cluster.Stretch(c, n)
	err := par.Ranges(ctx, e.Threads, end-first, batch, func(worker, from, to int) { e.listRows(worker, first+from, first+to) })
	if err != nil {
		return err
	}
	return cluster.CompleteStretches(ctx, c, e.lists)
}

// listAtHolder leaves the list empty if ctx ends, which ends the search too.
func (e *Engine) listAtHolder(ctx context.Context, i int, prices []float64, list *List) {
	c := cluster.From(ctx)
	holder := cluster.Holder(c, len(e.rows), i)
	if holder == c.Rank() {
		e.costs.Cheapest(0, i, prices, e.floor, list)
	}
	told := []List{*list} // a receive that was given up may still write to this
	if cluster.Tell(ctx, c, holder, told) != nil {
		*list = List{Rest: inf}
		return
	}
	*list = told[0]
}
