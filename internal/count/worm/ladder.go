package worm

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"
)

// A ladder climbs from the empty matching to a perfect one, a pair at a time, and so
// anneals in the density of monomers, which has no phase transition (Heilmann and Lieb).
//
// On each rung the number of pairs is fixed, and all j free vertices move as a worm's
// head does. One that picks another free vertex scores a hit: that pair is added and a
// random one removed. With k pairs the chance of a hit is 2(k+1)/j · Z(k+1)/Z(k), so
// the steps between hits give each ratio. A ratio needs only the j free vertices to
// move, not all n, and the variance of log Z comes to about n² over the steps.
type ladder struct {
	*table
	accept []float64 // of a hit on each vertex, which makes up for uneven totals
	random stream
	rungs  []rung
	free   []int32
	pairs  []int32 // one end of each
}

// A rung is a vertex's mate, or -1, and its index in pairs or in free.
type rung struct{ mate, index int32 }

// topWait is how many steps for each vertex the few hits on the top rungs may take.
const topWait = 200

// climb is the route of the ladder.
func (e *Ensemble) climb(ctx context.Context, _ *Survey, steps float64) (*Estimate, error) {
	n, chains := e.model.Graph.N, len(e.chains)
	total := e.table.total[:n]
	least, accept := slices.Min(total), make([]float64, n)
	z := product{log: -e.gauge}
	for v, sum := range total {
		accept[v] = least / sum
		z.log += math.Log(sum) // a free vertex weighs its total
	}
	// The variance is least if hits go as the deviation of one try, whose chance is
	// about the share of free vertices. Then steps average π/2 times the scale.
	scale := steps / float64(chains) / (float64(n) / 2 * math.Pi / 2)
	hits := make([]int, n/2)
	for k := range hits {
		chance := float64(n-2*k) / float64(n)
		hits[k] = 4 + int(scale*math.Sqrt(chance*(1.05-chance)))
	}
	waits := make([][]float64, chains)
	var stuck atomic.Bool
	err := e.each(ctx, func(i int, c *chain) {
		l := newLadder(e.table, accept, c.random)
		waits[i] = make([]float64, n/2)
		limit := c.steps + int64(overrun*(steps/float64(chains)+topWait*float64(n)))
		for k := 0; k < n/2 && c.steps < limit; k++ {
			// The first wait does not begin at a hit, as the others do.
			c.steps += l.run(ctx, 1, limit-c.steps, false)
			wait := l.run(ctx, hits[k], limit-c.steps, true)
			waits[i][k] = float64(wait)
			c.steps += wait
		}
		c.random = l.random
		if c.steps >= limit {
			stuck.Store(true)
		}
	})
	if err != nil || stuck.Load() {
		return nil, err
	}
	column := make([]float64, chains)
	for k, count := range hits {
		for i := range column {
			column[i] = waits[i][k]
		}
		z.include(column, -1)
		z.log += math.Log(float64(count) * float64(n-2*k) / float64(2*k+2) / least)
	}
	return z.estimate(), nil
}

func newLadder(t *table, accept []float64, random stream) *ladder {
	l := &ladder{table: t, accept: accept, random: random}
	for v := range int32(len(accept)) {
		l.rungs, l.free = append(l.rungs, rung{-1, v}), append(l.free, v)
	}
	return l
}

// run returns the steps until so many hits, or the limit. If told to rise, it keeps the
// pair of the last hit. Steps of different free vertices overlap in the processor.
func (l *ladder) run(ctx context.Context, hits int, limit int64, rise bool) (steps int64) {
	const pollMask = 1<<20 - 1
	rungs, free, pairs := l.rungs, l.free, l.pairs
	for ; hits > 0 && steps < limit; steps++ {
		if steps&pollMask == pollMask && ctx.Err() != nil {
			return limit
		}
		i, rest := bits.Mul64(l.random.next(), uint64(len(free)))
		head := free[i]
		pivot := l.pick(head, rest).to
		at := rungs[pivot]
		if at.mate >= 0 {
			rungs[head], rungs[pivot].mate, pairs[at.index] = rung{pivot, at.index}, head, pivot
			rungs[at.mate], free[i] = rung{-1, int32(i)}, at.mate
			continue
		}
		if l.random.fraction() >= l.accept[pivot] {
			continue
		}
		hits--
		if hits == 0 && rise {
			l.join(head, pivot)
		} else if k := l.random.below(len(pairs) + 1); int(k) < len(pairs) {
			u := pairs[k]
			v := rungs[u].mate
			rungs[u], rungs[v], free[i], free[at.index] = rung{-1, int32(i)}, at, u, v
			rungs[head], rungs[pivot], pairs[k] = rung{pivot, k}, rung{head, k}, head
		}
	}
	return steps
}

// join makes a pair of two free vertices.
func (l *ladder) join(u, v int32) {
	for _, end := range [2]int32{u, v} {
		last, index := l.free[len(l.free)-1], l.rungs[end].index
		l.free[index], l.rungs[last].index = last, index
		l.free = l.free[:len(l.free)-1]
	}
	k := int32(len(l.pairs))
	l.rungs[u], l.rungs[v], l.pairs = rung{v, k}, rung{u, k}, append(l.pairs, u)
}
