package check

import (
	"context"
	"math"
	"math/bits"
	"slices"
)

// A ruledSweep is the sweep of a line where the tightest point passed may be a forbidden
// partner. It keeps the points that are within the limits in a bracket for each side, and
// looks at all of those in a vertex's stratum and caliper that lack slack with it.
type ruledSweep struct {
	*pairScan
	stops     []stop
	plain     *gauge
	order     ordering
	brackets  [2]bracket
	seat      []int32 // per vertex: its leaf
	allowance int     // how many more forbidden pairs it may meet
}

// A bracket is a knockout tournament among the vertices of a side. Node k has the children
// 2k and 2k+1, and the leaves follow the ordering.
type bracket struct {
	vertices []int32
	winners  []int32 // per node: the stop with the least slack, or -1
}

// sweepRuled returns errSpent if it is undecided: a pair needs a blossom, or too many that
// lack slack are forbidden by rules that the brackets do not follow.
func (s *pairScan) sweepRuled(ctx context.Context, stops []stop, plain *gauge) error {
	const perVertex = 64 // forbidden pairs, which take about as long as a spatial tree would
	w := ruledSweep{pairScan: s, stops: stops, plain: plain, seat: make([]int32, len(stops))}
	w.allowance = perVertex*len(stops) + len(s.rules.Avoid)
	along := w.seatAll()
	entered, gone := 0, 0
	for k, here := range stops {
		if k%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for ; entered < k && here.position-stops[entered].position >= s.rules.leastUnits; entered++ {
			w.enter(int32(entered))
		}
		for ; gone < entered && s.rules.isBehind(stops[gone], here, along); gone++ {
			w.withdraw(int32(gone))
		}
		_, other := sidesOf(s.in, here.vertex)
		if b := &w.brackets[other]; w.lacksSlack(b.winners[1], here) {
			if err := w.searchWindow(b, here); err != nil {
				return err
			}
		}
	}
	return nil
}

// seatAll lays out the brackets, by the first caliper whose values do not rise along the
// line. It returns those whose values do.
func (w *ruledSweep) seatAll() (along []int) {
	w.order = w.rules.ordering(false)
	for k, values := range slices.Backward(w.rules.values) {
		rises := true
		for i := 1; i < len(w.stops) && rises; i++ {
			rises = values[w.stops[i-1].vertex] <= values[w.stops[i].vertex]
		}
		if rises {
			along = append(along, k)
		} else {
			w.order.values, w.order.width = values, w.rules.widths[k]
		}
	}
	for _, here := range w.stops {
		own, _ := sidesOf(w.in, here.vertex)
		w.brackets[own].vertices = append(w.brackets[own].vertices, here.vertex)
	}
	for side := range w.brackets {
		b := &w.brackets[side]
		if w.order.stratum != nil || w.order.values != nil {
			slices.SortFunc(b.vertices, func(u, v int32) int { return w.order.compare(u, v, 0) })
		}
		leaves := 1 << bits.Len(uint(len(b.vertices)))
		b.winners = slices.Repeat([]int32{-1}, 2*leaves)
		for i, v := range b.vertices {
			w.seat[v] = int32(leaves + i)
		}
	}
	return along
}

// isBehind reports whether the limit, or one of some calipers that rise along the line, keeps
// a stop from a later one and from all after that.
func (r *referee) isBehind(early, late stop, along []int) bool {
	for _, k := range along {
		a, b, width := r.values[k][early.vertex], r.values[k][late.vertex], r.widths[k]
		if math.Abs(a-b)-width > doubt(a, b, width) {
			return true
		}
	}
	return late.position-early.position > r.mostUnits
}

// better returns the stop with less slack, or the later of equals. Either may be -1.
func (w *ruledSweep) better(i, j int32) int32 {
	early, late := min(i, j), max(i, j)
	if early < 0 {
		return late
	}
	if a, b := w.stops[early], w.stops[late]; w.plain.outweighs(a.vertex, b.vertex, a.position-b.position) {
		return early
	}
	return late
}

func (w *ruledSweep) leafOf(k int32) (winners []int32, leaf int32) {
	v := w.stops[k].vertex
	own, _ := sidesOf(w.in, v)
	return w.brackets[own].winners, w.seat[v]
}

func (w *ruledSweep) enter(k int32) {
	winners, node := w.leafOf(k)
	for ; node > 0 && w.better(winners[node], k) == k; node /= 2 {
		winners[node] = k
	}
}

func (w *ruledSweep) withdraw(k int32) {
	winners, node := w.leafOf(k)
	winners[node] = -1
	for node /= 2; node > 0 && winners[node] == k; node /= 2 {
		winners[node] = w.better(winners[2*node], winners[2*node+1])
	}
}

func (w *ruledSweep) lacksSlack(k int32, here stop) bool {
	return k >= 0 && w.plain.slack(here.position-w.stops[k].position, w.stops[k].vertex, here.vertex) < 0
}

// searchWindow searches the nodes that make up the leaves of a vertex's possible partners.
func (w *ruledSweep) searchWindow(b *bracket, here stop) (err error) {
	if w.order.stratum == nil && w.order.values == nil {
		return w.search(b, 1, here)
	}
	from, to := w.order.window([]int32{here.vertex}, b.vertices)
	leaves := len(b.winners) / 2
	for from, to = from+leaves, to+leaves; from < to && err == nil; from, to = (from+1)/2, to/2 {
		if from%2 == 1 {
			err = w.search(b, from, here)
		}
		if to%2 == 1 && err == nil {
			err = w.search(b, to-1, here)
		}
	}
	return err
}

func (w *ruledSweep) search(b *bracket, node int, here stop) error {
	k := b.winners[node]
	if !w.lacksSlack(k, here) {
		return nil
	}
	if 2*node < len(b.winners) {
		if err := w.search(b, 2*node, here); err != nil {
			return err
		}
		return w.search(b, 2*node+1, here)
	}
	u, v, cost := w.stops[k].vertex, here.vertex, here.position-w.stops[k].position
	if w.allowance > 0 && !w.allows(u, v, cost) {
		w.allowance--
		return nil
	}
	if g := (gauge{duals: w.duals}); w.allows(u, v, cost) && g.slack(cost, u, v) < 0 {
		return negativeSlack(w.in, min(u, v), max(u, v))
	}
	return errSpent
}
