// Package assign gives each row a column of its own, at the least total cost. It is the
// engine for dense problems with two sides, which need no blossoms.
//
// Each column has a price, and a column's value to a row is its cost plus its price. An
// assignment is the cheapest if every row has a column of least value, and the columns
// left over have the least price. Shortest augmenting paths (path.go) reach that state.
// Where many rows want the same few columns, those paths grow long, and an auction
// (auction.go) first brings the prices near their final values.
//
// Prices only rise. So a row can keep a short list of its best columns, with a bound on
// the value of all others that stays true. The engine asks for a new list only when that
// bound is reached, and never sees most of the costs.
//
// The arithmetic is floating point. It is exact for whole costs while [Engine.Magnitude]
// stays below 2^53.
package assign

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// Slots is the most columns on a list.
const Slots = 24

// A List holds the columns of least value to one row.
type List struct {
	Rest   float64 // no other column has a lower value; +Inf if there is none
	Len    int
	Column [Slots]int32
	Cost   [Slots]float64
}

// Costs are a problem, with no more rows than columns.
type Costs interface {
	Size() (rows, columns int)
	// Reprice tells it the prices now and then. Until the next call none will be lower.
	Reprice(prices []float64, floor float64)
	// Expect says which rows a worker will list next.
	Expect(worker int, rows []int32)
	// Cheapest replaces a row's list, which may be empty, taking each price as at least floor. A column at the
	// price +Inf does not exist. Calls by different workers may overlap. It returns the
	// steps of a search that later prices might have shortened.
	Cheapest(worker, row int, prices []float64, floor float64, list *List) (effort int)
}

// ErrInfeasible reports that some row can have no column.
var ErrInfeasible = errors.New("the rows cannot all be assigned")

const (
	none = -1
	// spare owns the columns that will be left over. It is a row to which every column
	// costs 0, and which takes as many as there are more columns than rows.
	spare = -2
)

var inf = math.Inf(1)

// An Engine solves one problem after another, reusing its memory. The zero value is ready.
type Engine struct {
	// Threads caps the goroutines used. It never changes the result.
	Threads int
	// Progress, if set, is told now and then how many vertices are matched.
	Progress func(done, total int64)
	// BeforeAuction, if set, may end a solve by an error, once paths alone have proved too
	// slow. It may read the lists, and use the costs at other prices.
	BeforeAuction func() error
	// Twins, if set, has for each row one that stands for all with the same costs. It
	// serves the next Solve only.
	Twins []int32

	// askHolder makes a list, if the costs are divided among ranks.
	askHolder func(row int, prices []float64, list *List)

	costs   Costs
	lists   []List
	rows    []row
	columns []column
	prices  []float64
	// floor is the least price. The spare's columns all have it, whatever prices says.
	floor float64
	// forSale holds each column that the spare lacks, under a price that it once had.
	forSale heap.Heap
	queue   []int32 // rows without a column
	work    int     // in readings of a list
	effort  int     // of the lists made since the costs were told the prices
	polled  int     // the work at the last look at the context

	search
}

type row struct {
	column int32
	cost   float64
}

type column struct {
	owner int32
	// The shortest path that the present search has found: its last row, that row's cost
	// for the column, and its length.
	from           int32
	cost, distance float64
}

const (
	// scanWork is about what a new list takes, in readings of one.
	scanWork = 16
	// firstWork is what paths may take for each row before an auction: a round of that.
	// Independent costs take about 30.
	firstWork = 40
	// staleEffort is the effort, for each column, after which the costs are told the prices.
	staleEffort = 16
)

// Solve assigns the rows. If whole is set, so are the costs, and the prices will be.
func (e *Engine) Solve(ctx context.Context, costs Costs, whole bool) error {
	done, err := e.Try(ctx, costs, whole)
	if done || err != nil {
		return err
	}
	e.unassignAll()
	_, err = e.augmentAll(ctx, math.MaxInt/2)
	return err
}

// Try is Solve without its last resort, which is paths of any length. It reports whether
// the rows are assigned.
func (e *Engine) Try(ctx context.Context, costs Costs, whole bool) (bool, error) {
	if err := e.start(ctx, costs); err != nil {
		return false, err
	}
	// Twins shorten the paths, and only bid each other up.
	kinds := len(e.rows)
	for i, twin := range e.twins {
		if twin != int32(i) {
			kinds--
		}
	}
	done, err := e.augmentAll(ctx, firstWork*(len(e.rows)+Slots)*(len(e.rows)/max(kinds, 1)))
	if done || err != nil {
		return done, err
	}
	if e.BeforeAuction != nil {
		if err := e.BeforeAuction(); err != nil {
			return false, err
		}
		e.reprice()
	}
	return e.auction(ctx, whole)
}

func (e *Engine) start(ctx context.Context, costs Costs) error {
	n, m := costs.Size()
	e.costs, e.floor, e.work, e.polled, e.forSale = costs, 0, 0, 0, e.forSale[:0]
	e.lists, e.rows = resize(e.lists, n), resize(e.rows, n)
	e.columns, e.prices, e.open = resize(e.columns, m), resize(e.prices, m), resize(e.open, m)
	clear(e.prices)
	for j := range e.columns {
		e.columns[j] = column{owner: none, distance: inf}
	}
	e.twins, e.Twins = e.Twins, nil
	e.reached = resize(e.reached, len(e.twins))
	clear(e.reached)
	e.unassignAll()
	e.reprice()
	return e.listAll(ctx)
}

func (e *Engine) listRows(worker, from, to int) {
	e.costs.Expect(worker, e.queue[from:to])
	for i := from; i < to; i++ {
		e.lists[i].Len = 0
		e.costs.Cheapest(worker, i, e.prices, e.floor, &e.lists[i])
	}
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// unassignAll frees every row, and keeps the prices.
func (e *Engine) unassignAll() {
	e.queue = e.queue[:0]
	for i := range e.rows {
		e.rows[i].column = none
		e.queue = append(e.queue, int32(i))
	}
	for j := range e.columns {
		if e.columns[j].owner != spare {
			e.columns[j].owner = none
		}
	}
}

func (e *Engine) reprice() {
	e.costs.Reprice(e.prices, e.floor)
	e.effort = 0
}

func (e *Engine) relist(i int32, prices []float64, list *List) {
	if e.effort > len(e.columns)*staleEffort {
		e.reprice()
	}
	if e.askHolder != nil {
		e.askHolder(int(i), prices, list)
	} else {
		e.effort += e.costs.Cheapest(0, int(i), prices, e.floor, list)
	}
	e.work += scanWork
}

// poll looks at the context after each millisecond or so of work.
func (e *Engine) poll(ctx context.Context) error {
	if e.work-e.polled < 1<<13 {
		return nil
	}
	e.polled = e.work
	return ctx.Err()
}

// key returns an integer that sorts as x does.
func key(x float64) int64 {
	bits := int64(math.Float64bits(x))
	return (bits ^ bits>>63&math.MaxInt64) - bits>>63 // and the same for both zeros
}

func unkey(k int64) float64 {
	k += k >> 63
	return math.Float64frombits(uint64(k ^ k>>63&math.MaxInt64))
}

// Column returns the column of row i.
func (e *Engine) Column(i int) int32 { return e.rows[i].column }

// Price returns the price of column j. It is 0 for those left over, and never negative.
func (e *Engine) Price(j int32) float64 { return max(e.prices[j]-e.floor, 0) }

// Value returns the cost and price of row i's column.
func (e *Engine) Value(i int) float64 { return e.rows[i].cost + e.Price(e.rows[i].column) }

// List returns the list of row i, and a bound on the cost and price of other columns.
func (e *Engine) List(i int) (list *List, rest float64) {
	return &e.lists[i], e.lists[i].Rest - e.floor
}

// Violation returns the most by which rounding has left a row a better column than its own.
func (e *Engine) Violation() (most float64) {
	for i := range e.rows {
		if _, rest := e.List(i); rest < e.Value(i) {
			e.relist(int32(i), e.prices, &e.lists[i])
		}
		list, least := e.List(i)
		for k, j := range list.Column[:list.Len] {
			least = min(least, list.Cost[k]+e.Price(j))
		}
		most = max(most, e.Value(i)-least)
	}
	return most
}

// Magnitude bounds the numbers that the solution was computed with.
func (e *Engine) Magnitude() float64 {
	var cost, price float64
	for _, r := range e.rows {
		if r.column != none {
			cost, price = max(cost, math.Abs(r.cost)), max(price, e.prices[r.column])
		}
	}
	return cost + price
}
