package assign

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

var Log func(string, ...any)

// auction runs rounds with ever smaller steps, until shortest paths can finish within
// the work of a few rounds. It reports whether they have.
//
// In a round, a row without a column takes the one of least value, and raises its price
// until it is a step dearer than the next best. That evicts the owner, who bids in turn.
// When all rows are placed, each is within a step of its best (Bertsekas, 1988).
func (e *Engine) auction(ctx context.Context, whole bool) (bool, error) {
	e.fillSpare()
	step := slices.Max(e.prices) / float64(Tune[3])
	least := 1.0
	if !whole {
		least = step / (1 << 40)
	}
	for round, growths := 0, 0; step >= least && step > 0; round++ {
		if whole {
			step = math.Floor(step)
		}
		before := e.work
		placed, err := e.bidAll(ctx, step, Tune[2]*len(e.rows))
		if err != nil {
			return false, err
		}
		if Log != nil {
			Log("round %d step %g work/n %d placed %v crowd %.2f", round, step, (e.work-before)/len(e.rows), placed, e.crowding(step))
		}
		// Bids that do not end show that the prices have far to go, or that no assignment exists.
		if !placed && round == growths {
			growths++
			if growths > 8 {
				return false, nil
			}
			step *= 8
			continue
		}
		if placed && (e.crowding(step) < float64(Tune[5])/10 || round%4 == 3) {
			e.unassignAll()
			before := e.work
			done, err := e.augmentAll(ctx, Tune[4]*len(e.rows))
			if Log != nil {
				Log("  paths %v work/n %d", done, (e.work-before)/len(e.rows))
			}
			if done || err != nil {
				return done, err
			}
		}
		step /= float64(Tune[1])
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
func (e *Engine) bidAll(ctx context.Context, step float64, bids int) (bool, error) {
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
			if !e.bid(i, step) {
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
func (e *Engine) bid(i int32, step float64) bool {
	e.work++
	list := &e.lists[i]
	k, best, second := e.twoBest(list)
	if best > list.Rest {
		e.relist(i, e.prices, list)
		k, best, second = e.twoBest(list)
	}
	if k == none {
		return false
	}
	// A smaller raise does no harm, and a huge one would cost the prices their digits.
	j, raise := list.Column[k], min(min(second, list.Rest)-best, 1024*step)+step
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
