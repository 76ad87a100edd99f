package assign

import (
	"context"
	"math"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// A search is Dijkstra's algorithm from one row to a column with no owner. A step from
// a row to a column is as long as that column's value exceeds that of the row's own.
type search struct {
	open    []float64    // the prices, and +Inf for each column whose distance is final
	pending heap.Heap    // columns by distance, and the rests of lists by their bounds
	level   []int32      // columns at the present distance, which need no heap
	later   []heap.Entry // rests at the present distance, which wait for those columns
	seen    []int32      // columns with a distance
	now     float64      // the present distance

	target int32 // the nearest column with no owner so far
	bound  float64

	entry   int32   // the column by which the spare was reached, or none
	offered []int32 // taken out of forSale since
	extra   List

	twins   []int32
	reached []int // by twin: the last search that came to it
	count   int   // of the searches
}

// The kinds of pending entry.
const (
	atColumn    = iota
	atRest      // of a row's own list
	atLaterRest // of a list made for this search alone
	atSpare     // the next column for sale
)

// augmentAll assigns the queued rows, and reports whether the work allowed was enough.
func (e *Engine) augmentAll(ctx context.Context, allowed int) (bool, error) {
	copy(e.open, e.prices)
	start := e.work
	for k, i := range e.queue {
		// Paths grow longer as columns run out, so work far ahead of its share will not suffice.
		if share := float64(k) / float64(len(e.queue)); float64(e.work-start) > float64(allowed)*max(share, 0.25) {
			return false, nil
		}
		if err := e.augment(ctx, i); err != nil {
			return false, err
		}
		if e.Progress != nil && k%1024 == 1023 {
			e.Progress(int64(2*k), int64(2*len(e.rows)))
		}
	}
	return true, nil
}

func (e *Engine) augment(ctx context.Context, root int32) error {
	e.pending, e.level, e.seen, e.offered = e.pending[:0], e.level[:0], e.seen[:0], e.offered[:0]
	e.later = e.later[:0]
	e.now, e.target, e.bound, e.entry = -inf, none, inf, none
	e.count++
	e.isFirstTwin(root)
	e.reachFree(root)
	e.reach(root, &e.lists[root], atRest)
	for e.now < e.bound {
		if err := e.poll(ctx); err != nil {
			return err
		}
		switch {
		case len(e.level) > 0:
			e.settle(pop(&e.level))
		case len(e.later) > 0:
			if next := pop(&e.later); next.Edge == atSpare {
				e.offerToSpare()
			} else {
				e.reachRest(next.Node, next.Edge)
			}
		default:
			e.advance()
		}
	}
	if e.target == none {
		return ErrInfeasible
	}
	e.raisePrices(e.now)
	e.flipPath()
	return nil
}

func pop[T any](stack *[]T) T {
	last := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return last
}

// advance moves to the next distance, and takes all that is pending there.
func (e *Engine) advance() {
	if len(e.pending) == 0 || unkey(e.pending[0].Key) >= e.bound {
		e.now = e.bound
		return
	}
	e.now = max(e.now, unkey(e.pending[0].Key))
	for len(e.pending) > 0 && e.pending[0].Key <= key(e.now) {
		if next := e.pending.Pop(); next.Edge == atColumn {
			e.level = append(e.level, next.Node)
		} else {
			e.later = append(e.later, next)
		}
	}
}

// settle makes the distance of an owned column final, and goes on from its owner.
func (e *Engine) settle(j int32) {
	if e.open[j] == inf {
		return
	}
	e.open[j], e.columns[j].distance = inf, e.now
	if i := e.columns[j].owner; i == spare && e.entry == none {
		e.entry = j
		e.offerToSpare()
	} else if i != spare && e.isFirstTwin(i) {
		e.reach(i, &e.lists[i], atRest)
	}
}

// isFirstTwin notes that the search has come to row i. A later row with the same costs
// leads nowhere sooner.
func (e *Engine) isFirstTwin(i int32) bool {
	if e.twins == nil {
		return true
	}
	last := e.reached[e.twins[i]]
	e.reached[e.twins[i]] = e.count
	return last != e.count
}

// base returns what to add to the value of a column to row i, to get its distance.
func (e *Engine) base(i int32) float64 {
	r := e.rows[i]
	if r.column == none {
		return 0
	}
	return e.columns[r.column].distance - (r.cost + e.prices[r.column])
}

// reachFree steps from the root to its best column with no owner. Most searches end there,
// and that bound keeps the other columns out of the heap.
func (e *Engine) reachFree(root int32) {
	list, best, least := &e.lists[root], none, int64(math.MaxInt64)
	for k, j := range list.Column[:list.Len] {
		value := key(list.Cost[k] + e.open[j])
		if e.columns[j].owner != none {
			value = math.MaxInt64
		}
		if value < least {
			best = k
		}
		least = min(least, value)
	}
	if best != none {
		j := list.Column[best]
		e.step(root, j, list.Cost[best], list.Cost[best]+max(e.open[j], e.floor))
	}
}

// reach steps from row i to the columns of a list, and books a look at its rest.
func (e *Engine) reach(i int32, list *List, rest int32) {
	e.work++
	base, open, floor := e.base(i), e.open, e.floor
	for k, j := range list.Column[:list.Len] {
		price := open[j]
		if price < floor { // quicker than max, which must heed NaN
			price = floor
		}
		if distance := base + (list.Cost[k] + price); distance < e.bound {
			e.step(i, j, list.Cost[k], distance)
		}
	}
	if distance := base + list.Rest; distance < e.bound {
		e.pending.Push(heap.Entry{Key: key(distance), Node: i, Edge: rest})
	}
}

func (e *Engine) step(i, j int32, cost, distance float64) {
	c := &e.columns[j]
	if distance >= c.distance {
		return
	}
	if c.distance == inf {
		e.seen = append(e.seen, j)
	}
	c.from, c.cost, c.distance = i, cost, distance
	switch {
	case c.owner == none:
		e.target, e.bound = j, distance
	case distance <= e.now:
		e.level = append(e.level, j)
	default:
		e.pending.Push(heap.Entry{Key: key(distance), Node: j, Edge: atColumn})
	}
}

// reachRest goes on beyond a list. One that the prices have outdated is replaced. A
// fresh one would come back the same, so the search makes its own, of the columns that
// it has not settled.
func (e *Engine) reachRest(i, kind int32) {
	list, fresh := &e.lists[i], 0
	for k, j := range list.Column[:list.Len] {
		if list.Cost[k]+max(e.prices[j], e.floor) <= list.Rest {
			fresh++
		}
	}
	if kind == atRest && 2*fresh <= list.Len {
		e.relist(i, e.prices, list)
	} else {
		list, e.extra.Len = &e.extra, 0
		e.relist(i, e.open, list)
	}
	e.reach(i, list, atLaterRest)
}

// offerToSpare steps from the spare to the cheapest column left, and books the next.
func (e *Engine) offerToSpare() {
	j := e.cheapestForSale()
	if j == none {
		return
	}
	e.offered = append(e.offered, j)
	distance := e.columns[e.entry].distance + (e.prices[j] - e.floor)
	if distance < e.bound {
		if e.open[j] != inf {
			e.step(spare, j, 0, distance)
		}
		e.pending.Push(heap.Entry{Key: key(distance), Edge: atSpare})
	}
}

// raisePrices makes the path tight, given its length.
func (e *Engine) raisePrices(length float64) {
	floor := e.floor
	if e.entry != none {
		e.floor += length - e.columns[e.entry].distance
	}
	for _, j := range e.seen {
		if c := &e.columns[j]; e.open[j] == inf {
			e.prices[j] = max(e.prices[j], floor) + (length - c.distance)
			e.open[j] = e.prices[j]
		}
		e.columns[j].distance = inf
	}
	for _, j := range e.offered {
		e.putOnSale(j)
	}
}

func (e *Engine) flipPath() {
	for j := e.target; j != none; {
		c := &e.columns[j]
		c.owner = c.from
		if c.from == spare {
			j = e.entry
			e.putOnSale(j)
			continue
		}
		r := &e.rows[c.from]
		j, *r = r.column, row{j, c.cost}
	}
}
