package worm

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/dimer-go/dimer/internal/base/scaled"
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

// A rise is what the chains measured between k pairs and k+1.
type rise struct {
	log   float64   // of the ratio of the two Z, times the mean wait
	waits []float64 // the steps of each chain
}

// measure climbs the given number of rungs with each chain, or returns nil if that takes far
// more than the steps. A free vertex weighs its total in t; the arcs to the reservoir, if any,
// just pad that, and pace is the share of the picks that are not such.
func (e *Ensemble) measure(ctx context.Context, t *table, rungs int, pace, steps float64) ([]rise, error) {
	n, chains := e.model.Graph.N, len(e.chains)
	least, accept := slices.Min(t.total[:n]), make([]float64, n)
	for v := range accept {
		accept[v] = least / t.total[v]
	}
	// The variance is least if the hits on a rung go as the deviation of one try.
	deviation, cost := make([]float64, rungs), 0.0
	for k := range deviation {
		chance := pace * float64(n-2*k) / float64(n)
		deviation[k] = math.Sqrt(chance * (1.05 - chance))
		cost += deviation[k] / chance
	}
	hits, rises := make([]int, rungs), make([]rise, rungs)
	for k := range hits {
		hits[k] = minHits + int(steps/float64(chains)/cost*deviation[k])
		rises[k] = rise{math.Log(float64(hits[k]) * float64(n-2*k) / float64(2*k+2) / least), make([]float64, chains)}
	}
	var stuck atomic.Bool
	err := e.each(ctx, func(i int, c *chain) {
		l := newLadder(t, accept, c.random)
		limit := c.steps + int64(overrun*(steps/float64(chains)+topWait*float64(n)))
		for k := 0; k < rungs && c.steps < limit && ctx.Err() == nil; k++ {
			// The first wait does not begin at a hit, as the others do.
			c.steps += l.run(ctx, 1, limit-c.steps, false)
			wait := l.run(ctx, hits[k], limit-c.steps, true)
			rises[k].waits[i] = float64(wait)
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
	return rises, nil
}

// minHits keeps the variance of a rung small enough for its correction to hold.
const minHits = 4

// climb is the route of the ladder to the perfect matchings.
func (e *Ensemble) climb(ctx context.Context, _ *Survey, steps float64) (*Estimate, error) {
	n := e.model.Graph.N
	rises, err := e.measure(ctx, e.table, n/2, 1, steps)
	if rises == nil {
		return nil, err
	}
	z := newProduct(len(e.chains), -e.gauge)
	for _, total := range e.table.total[:n] {
		z.log += math.Log(total)
	}
	for _, r := range rises {
		z.log += r.log
		z.include(r.waits, -1)
		z.endStage()
	}
	return z.estimate(), nil
}

// climbAmongMonomers is the route of the ladder for a model with loops, whose Z is the sum over
// the rungs. All free vertices must then weigh the same, so their totals are padded to the largest.
func (e *Ensemble) climbAmongMonomers(ctx context.Context, s *Survey, steps float64) (*Estimate, error) {
	const minPace = 0.1 // below it, pinning is as good
	g := e.model.Graph
	t, logPair, logEmpty, pace := e.model.padded()
	// The number of pairs is a sum of independent coins, since the matching polynomial has real roots.
	pairs := 0.0
	for edge, p := range s.Marginal {
		if g.U[edge] != g.V[edge] {
			pairs += p
		}
	}
	most := e.model.MostPairs
	rungs := min(most, 4+int(pairs+5*math.Sqrt(max(0, min(pairs, float64(most)-pairs)))))
	if pace < minPace {
		return nil, nil
	}
	rises, err := e.measure(ctx, t, rungs, pace, steps)
	if rises == nil {
		return nil, err
	}
	terms := []scaled.Float{scaled.One()}
	sum := terms[0]
	for k, r := range rises {
		terms = append(terms, terms[k].Mul(scaled.Exp(r.log+logPair-math.Log(mean(r.waits)))))
		sum = sum.Add(terms[k+1])
	}
	const negligible = 1e-4
	if rungs < most && terms[rungs].Div(sum).Float64() > negligible {
		return nil, nil
	}
	// A rung's error counts as much as the terms above it do.
	z, above := newProduct(len(e.chains), logEmpty+sum.Log()), 1.0
	for k, r := range rises {
		above -= terms[k].Div(sum).Float64()
		z.log += above * math.Log(mean(r.waits))
		z.include(r.waits, -above)
		z.endStage()
	}
	return z.estimate(), nil
}

// padded returns a table of the weights of the pairs over those of the monomers that they
// replace, in a unit that makes every total 1 with its loop as padding. It also returns the
// logarithms of that unit and of the empty matching's weight, and the mean total without padding.
func (m *Model) padded() (t *table, logUnit, logEmpty, pace float64) {
	g := m.Graph
	pairs := len(g.U) - g.N
	loop, weight := m.LogWeight[pairs:], make([]float64, len(g.U))
	for e := range pairs {
		weight[e] = m.LogWeight[e] - loop[g.U[e]] - loop[g.V[e]]
	}
	top, total := slices.Max(weight[:pairs]), weight[pairs:]
	for e := range pairs {
		weight[e] = math.Exp(weight[e] - top)
		total[g.U[e]] += weight[e]
		total[g.V[e]] += weight[e]
	}
	largest := slices.Max(total)
	for e := range weight {
		weight[e] /= largest
	}
	pace = mean(total)
	for v := range total {
		total[v] = 1 - total[v]
		logEmpty += loop[v]
	}
	return newTable(g, weight), top + math.Log(largest), logEmpty, pace
}

func newLadder(t *table, accept []float64, random stream) *ladder {
	l := &ladder{table: t, accept: accept, random: random}
	for v := range int32(len(accept)) {
		l.rungs, l.free = append(l.rungs, rung{-1, v}), append(l.free, v)
	}
	return l
}

// run returns the steps until so many hits, or the limit. If told to, it keeps the
// pair of the last hit. Steps of different free vertices overlap in the processor.
func (l *ladder) run(ctx context.Context, hits int, limit int64, keep bool) (steps int64) {
	const pollMask = 1<<20 - 1
	rungs, free, pairs := l.rungs, l.free, l.pairs
	for ; hits > 0 && steps < limit; steps++ {
		if steps&pollMask == pollMask && ctx.Err() != nil {
			return limit
		}
		i, rest := bits.Mul64(l.random.next(), uint64(len(free)))
		head := free[i]
		pivot := l.pick(head, rest).to
		if int(pivot) == len(rungs) {
			continue // padding
		}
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
		if hits == 0 && keep {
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
