package assign

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// These were chosen by the work on a dozen kinds of crowded costs. Halving or doubling
// any one of them changes it by less than a third on most.
const (
	shrink = 5 // the step, from one round to the next
	// A row bids from its list until the best on it is this many steps above the rest.
	// Insisting on the true best takes a new list for most bids, and three times the work.
	patience = 6
	// A round takes 3 to 10 bids a row. Far more show that the first step is too small,
	// or later that no assignment exists.
	firstBids, laterBids = 30, 100
	growth, maxGrowths   = 8, 8
	// Paths are tried once a row has so few other columns within a step of its own, and
	// every few rounds in case those are ties. They may take the work of about one round.
	uncrowded, tryEvery, finishWork = 4.5, 4, 60
)

// A bid leaps ahead by at most so many steps: a smaller raise does no harm, and a huge one
// would cost the prices their digits. A row with a single column leaps in full in every
// round, and whole prices must stay below 2^53 after dozens of those.
const mostSteps, wholeLeap = 1024, 1 << 47

// auction runs rounds with ever smaller steps, until shortest paths can finish within
// the work of a few rounds. It reports whether they have.
//
// In a round, a row without a column takes the one of least value, and raises its price
// until it is a step dearer than the next best. That evicts the owner, who bids in turn.
// When all rows are placed, each is within a few steps of its best (Bertsekas, 1988).
func (e *Engine) auction(ctx context.Context, whole bool) (bool, error) {
	e.fillSpare()
	step := slices.Max(e.prices) / 2
	for round, growths := 0, 0; step >= 1 || !whole && step > 0; round++ {
		leap := mostSteps * step
		if whole {
			step = math.Floor(step)
			leap = min(mostSteps*step, wholeLeap)
		}
		first, bids := round == growths, laterBids
		if first {
			bids = firstBids
		}
		placed, err := e.bidAll(ctx, step, leap, bids*len(e.rows))
		switch {
		case err != nil || !placed && first && growths == maxGrowths:
			return false, err
		case !placed && first:
			growths++
			step *= growth
			continue
		case !whole && step < e.Magnitude()*0x1p-44:
			// Floats that tie but for their rounding would keep the paths long, to no purpose.
			return placed, nil
		case placed && (e.crowding(step) < uncrowded || round%tryEvery == tryEvery-1):
			e.unassignAll()
			if done, err := e.augmentAll(ctx, finishWork*len(e.rows)); done || err != nil {
				return done, err
			}
		}
		step /= shrink
	}
	return false, nil
}

// crowding returns how many other columns a row has within a step of its own, on average.
func (e *Engine) crowding(step float64) float64 {
	count := 0
	for i, r := range e.rows {
		if r.column == none {
			continue
		}
		list, bar := &e.lists[i], r.cost+e.prices[r.column]+step
		for k, j := range list.Column[:list.Len] {
			if j != r.column && list.Cost[k]+max(e.prices[j], e.floor) < bar {
				count++
			}
		}
	}
	return float64(count) / float64(len(e.rows))
}

// bidAll runs a round, and reports whether so many bids placed every row.
func (e *Engine) bidAll(ctx context.Context, step, leap float64, bids int) (bool, error) {
	e.unassignAll()
	for len(e.queue) > 0 {
		// The evicted rows are queued in the memory of those that have bid.
		bidders := e.queue
		e.queue = e.queue[:0]
		bids -= len(bidders)
		if bids < 0 {
			return false, nil
		}
		for _, i := range bidders {
			if !e.bid(i, step, leap) {
				return false, ErrInfeasible
			}
			if err := e.poll(ctx); err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// bid gives row i its best column, and reports whether it has any.
func (e *Engine) bid(i int32, step, leap float64) bool {
	e.work++
	list := &e.lists[i]
	k, best, second := e.twoBest(list)
	if best > list.Rest+float64(patience*step) {
		e.relist(i, e.prices, list)
		k, best, second = e.twoBest(list)
	}
	if k == none {
		return false
	}
	j, raise := list.Column[k], min(max(min(second, list.Rest)-best, 0), leap)+step
	e.prices[j] = max(e.prices[j], e.floor) + raise
	e.rows[i] = row{j, list.Cost[k]}
	if e.columns[j].owner == spare {
		// The spare takes the cheapest column instead.
		e.columns[j].owner = i
		e.putOnSale(j)
		j, i = e.cheapestForSale(), spare
		e.floor = e.prices[j]
	}
	if evicted := e.columns[j].owner; evicted != none {
		e.rows[evicted].column = none
		e.queue = append(e.queue, evicted)
	}
	e.columns[j].owner = i
	return true
}

// twoBest returns the place of the least value on a list, that value, and the next.
func (e *Engine) twoBest(list *List) (place int, best, second float64) {
	prices, floor := e.prices, e.floor
	first, next := int64(math.MaxInt64), key(inf)
	place = none
	for k, j := range list.Column[:list.Len] {
		value := key(list.Cost[k] + max(prices[j], floor))
		next = min(next, max(first, value))
		if value < first {
			place = k
		}
		first = min(first, value)
	}
	return place, unkey(min(first, key(inf))), unkey(next)
}

// fillSpare gives the spare its columns. Those without an owner are still at the price 0.
func (e *Engine) fillSpare() {
	lacking := len(e.columns) - len(e.rows)
	if lacking == 0 {
		return
	}
	for j := range int32(len(e.columns)) {
		if e.columns[j].owner == none && lacking > 0 {
			e.columns[j].owner = spare
			lacking--
		} else {
			e.putOnSale(j)
		}
	}
}

func (e *Engine) putOnSale(j int32) { e.forSale.Push(heap.Entry{Key: key(e.prices[j]), Node: j}) }

// cheapestForSale takes the cheapest column that the spare lacks out of forSale.
func (e *Engine) cheapestForSale() int32 {
	for len(e.forSale) > 0 {
		switch top := e.forSale.Pop(); {
		case e.columns[top.Node].owner == spare:
		case top.Key == key(e.prices[top.Node]):
			return top.Node
		default:
			e.putOnSale(top.Node)
		}
	}
	return none
}
