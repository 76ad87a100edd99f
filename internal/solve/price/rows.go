package price

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/assign"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// A Nest is duals that also tell the sum of those of the sets that hold one vertex.
type Nest interface {
	Duals
	Held(v int32) int64
}

// rowBatch is how many rows a goroutine takes at a time.
const rowBatch = 32

// pricing is what a table remembers between rounds, so as to read fewer rows.
type pricing struct {
	// No pair that is missing from the first candidates costs less than the reach of its
	// row or, with one side, than the mean reach of its ends.
	reach []float64
	// No pair has become violated unless the dual at one of its ends has passed this.
	cleared []int64
	duals   []int64 // per vertex
	prices  []float64
}

// forRows calls do for each of the rows, on all threads and ranks, and joins the edges that
// it adds. Each is listed once, from its lower end.
func (t *Table) forRows(ctx context.Context, rows []int32, do func(worker, i int, out []Edge) []Edge) ([]Edge, error) {
	mine := t.ownRows(ctx, rows)
	edges, err := t.forOwnRows(ctx, mine, do)
	if err != nil {
		return nil, err
	}
	edges, err = t.poolRows(ctx, mine, edges)
	return distinct(edges), err
}

// forOwnRows is forRows on this rank alone, and may list an edge twice.
func (t *Table) forOwnRows(ctx context.Context, rows []int32, do func(worker, i int, out []Edge) []Edge) ([]Edge, error) {
	found := make([][]Edge, (len(rows)+rowBatch-1)/rowBatch)
	err := par.Ranges(ctx, t.threads, len(rows), rowBatch, func(worker, from, to int) {
		t.Expect(worker, rows[from:to])
		for _, i := range rows[from:to] {
			found[from/rowBatch] = do(worker, int(i), found[from/rowBatch])
		}
	})
	return slices.Concat(found...), err
}

// distinct sorts edges by their ends, and leaves one of each. It counts them into place by
// the second end and then by the first, since no thread shares this work.
func distinct(edges []Edge) []Edge {
	vertices := int32(0)
	for _, e := range edges {
		vertices = max(vertices, e.U+1, e.V+1)
	}
	byEnd := func(to, from []Edge, end func(Edge) int32) {
		next := make([]int, vertices+1)
		for _, e := range from {
			next[end(e)+1]++
		}
		for v := range vertices {
			next[v+1] += next[v]
		}
		for _, e := range from {
			to[next[end(e)]] = e
			next[end(e)]++
		}
	}
	spare := make([]Edge, len(edges))
	byEnd(spare, edges, func(e Edge) int32 { return e.V })
	byEnd(edges, spare, func(e Edge) int32 { return e.U })
	return slices.Compact(edges)
}

func (t *Table) edge(i int, j int32, cost float64) Edge {
	u, v := t.FirstRow+int32(i), t.FirstColumn+j
	return Edge{min(u, v), max(u, v), int64(cost)}
}

func (t *Table) rowsWhere(holds func(i int) bool) (rows []int32) {
	for i := range t.Rows {
		if holds(i) {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

func (t *Table) vertices() int {
	return max(int(t.FirstRow)+t.Rows, int(t.FirstColumn)+t.Columns)
}

// Typical returns the size of the costs that rows of a matrix would choose among.
func (t *Table) Typical(ctx context.Context) (float64, error) {
	prices, sizes := make([]float64, t.Columns), make([]float64, len(t.readers))
	err := par.Ranges(ctx, t.threads, t.end-t.first, rowBatch, func(worker, from, to int) {
		var list assign.List
		for i := from; i < to; i++ {
			t.Cheapest(worker, t.first+i, prices, 0, &list)
			for _, cost := range list.Cost[:list.Len] {
				sizes[worker] = max(sizes[worker], math.Abs(cost))
			}
		}
	})
	if err != nil || !t.divided {
		return slices.Max(sizes), err
	}
	size := []float64{slices.Max(sizes)}
	err = cluster.Reduce(ctx, cluster.From(ctx), size, func(_ int, a, b float64) float64 { return max(a, b) })
	return size[0], err
}

// Solve leaves the best matching in e. The costs must be whole.
func (t *Table) Solve(ctx context.Context, e *blossom.Engine, problem dual.Problem) error {
	n := t.vertices()
	violated := func() ([]Edge, error) { return t.violated(ctx, e) }
	g, err := t.nearest(ctx, make([]int64, n))
	if err == nil {
		problem, err = t.filter.enlarge(ctx, g, problem, func() (*sizer, error) {
			s := newSizer(t, t.Sides, nil, g)
			for i, reach := range t.reach {
				s.spent[t.FirstRow+int32(i)] = math.IsInf(reach, 1)
			}
			return s, nil
		})
	}
	switch {
	case err != nil:
		return err
	case !t.isOne() || !mayRelax(n, problem):
		e.Load(g)
		return refine(ctx, e, problem, violated)
	case !isCrowded(g, t.duals):
		e.Load(g)
		if err := refine(ctx, e, problem, whileFew(n, violated)); !errors.Is(err, errCrowded) {
			return err
		}
	}
	alone := 0.0
	if t.filter != nil {
		alone = costAlone(g, problem)
	}
	duals, err := t.relax(ctx, alone)
	if err != nil {
		return err
	}
	if g, err = t.nearest(ctx, duals); err != nil {
		return err
	}
	e.Load(g)
	e.Suggest(duals)
	return refine(ctx, e, problem, violated)
}

// nearest returns the first candidates: the few of each row with the least slack under
// some duals, and a largest matching, if no pair is absent or the filter knows one.
func (t *Table) nearest(ctx context.Context, duals []int64) (*graph.Graph, error) {
	t.reach, t.prices = resize(t.reach, t.Rows), resize(t.prices, t.Columns)
	t.duals, t.cleared = resize(t.duals, len(duals)), slices.Repeat([]int64{math.MinInt64}, len(duals))
	blur := 0.0 // of a sum of a cost and a price
	for j := range t.prices {
		t.prices[j] = -float64(duals[int(t.FirstColumn)+j] / 2)
		blur = max(blur, math.Abs(t.prices[j])/(1<<48))
	}
	edges, err := t.forRows(ctx, t.rowsWhere(func(int) bool { return true }), func(worker, i int, out []Edge) []Edge {
		var list assign.List
		t.Cheapest(worker, i, t.prices, math.Inf(-1), &list)
		t.reach[i] = list.Rest + float64(duals[int(t.FirstRow)+i]/2) - blur
		for k, j := range list.Column[:list.Len] {
			out = append(out, t.edge(i, j, list.Cost[k]))
		}
		j := i
		if t.isOne() {
			j = i ^ 1
		}
		if f := t.filter; f != nil && f.Size != nil {
			j = int(f.Size.Mate[t.FirstRow+int32(i)] - t.FirstColumn)
		}
		if costs := t.readers[worker].costs; j >= 0 && j < t.Columns && !math.IsNaN(costs[j]) {
			out = append(out, t.edge(i, int32(j), costs[j]))
		}
		return out
	})
	g := &graph.Graph{N: len(duals), U: make([]int32, 0, len(edges)), V: make([]int32, 0, len(edges)), Cost: make([]int64, 0, len(edges))}
	for _, edge := range edges {
		g.Add(edge.U, edge.V, edge.Cost)
	}
	return g, err
}

// violated returns the most violated pairs of each row. The duals must be feasible for
// the first candidates, and for the pairs that it has returned before.
func (t *Table) violated(ctx context.Context, source Nest) ([]Edge, error) {
	rows := t.suspects(source)
	for v, y := range t.duals {
		t.cleared[v] = y - source.Held(int32(v))
	}
	return t.forRows(ctx, rows, func(worker, i int, out []Edge) []Edge {
		var best [rowPicks]pick
		costs := t.eachBelow(worker, i, source, func(j int32, slack int64) int64 {
			offer(best[:], pick{key: slack, item: j})
			return best[rowPicks-1].key
		}, 0)
		for _, p := range best {
			if p.key < 0 {
				out = append(out, t.edge(i, p.item, costs[p.item]))
			}
		}
		if best[rowPicks-1].key < 0 {
			t.cleared[t.FirstRow+int32(i)] = math.MinInt64 // it may have more
		}
		return out
	})
}

// rowPicks is how many violated pairs each row may add in a round. Reading a row costs
// far more than its picks do.
const rowPicks = 6

// Near returns every pair whose slack is below a bar, in the rows that this rank holds.
func (t *Table) Near(ctx context.Context, source Nest, bar int64) ([]Edge, error) {
	t.readDuals(source)
	held := t.rowsWhere(func(i int) bool { return i >= t.first && i < t.end })
	edges, err := t.forOwnRows(ctx, held, func(worker, i int, out []Edge) []Edge {
		t.eachBelow(worker, i, source, func(j int32, _ int64) int64 {
			out = append(out, t.edge(i, j, t.readers[worker].costs[j]))
			return bar
		}, bar)
		return out
	})
	return distinct(edges), err
}

func (t *Table) readDuals(source Nest) {
	for v := range t.duals {
		t.duals[v] = source.Dual(int32(v))
	}
	for j := range t.prices {
		t.prices[j] = -raised(t.duals[int(t.FirstColumn)+j])
	}
	for i := range t.readers {
		t.readers[i].anchor.clear()
	}
}

// raised returns a dual in units of cost, with more than the errors of rounding added.
func raised(dual int64) float64 { return float64(dual)/2 + math.Abs(float64(dual))/(1<<50) + 1 }

// suspects reads the duals, and returns rows among which every violated pair has an end.
func (t *Table) suspects(source Nest) []int32 {
	t.readDuals(source)
	if !t.isOne() {
		lowest := slices.Min(t.prices)
		return t.rowsWhere(func(i int) bool { return raised(t.duals[int(t.FirstRow)+i])-lowest > t.reach[i] })
	}
	// A blossom around most vertices lifts their duals, and takes no slack from their pairs.
	const anchors, few = 3, 4 // tries to hit it; and a share of the rows that is not worth one
	rows := t.suspectsUnder(t.duals)
	for k := 0; k < anchors && len(rows) > t.Rows/few; k++ {
		var a anchor
		a.moveTo(source, int32(k*t.Rows/anchors), t.Rows)
		if fewer := t.suspectsUnder(a.net(t.duals)); len(fewer) < len(rows) {
			rows = fewer
		}
	}
	return rows
}

// suspectsUnder is suspects for one side, given duals that leave no pair more slack than it has.
func (t *Table) suspectsUnder(duals []int64) []int32 {
	far := t.rowsWhere(func(i int) bool { return float64(duals[i]) >= t.reach[i] })
	risen := t.rowsWhere(func(i int) bool { return duals[i] > t.cleared[i] })
	if len(risen) < len(far) {
		return risen
	}
	return far
}

// eachBelow calls take for the pairs of row i whose slack is below a bar, which each call
// may lower. It returns the costs of the row.
func (t *Table) eachBelow(worker, i int, source Nest, take func(j int32, slack int64) int64, bar int64) []float64 {
	r, u := &t.readers[worker], t.FirstRow+int32(i)
	costs, _, _ := t.read(r, i, t.prices, math.Inf(-1))
	found := vec.Below(r.found, r.sums, raised(t.duals[u]+bar))
	// Each row starts elsewhere, so that ties do not all go to the same few columns.
	for k, first := 0, i*len(found)/t.Rows; k < len(found); k++ {
		j := found[(first+k)%len(found)]
		v := t.FirstColumn + j
		slack := scaled(int64(costs[j])) - t.duals[u] - t.duals[v]
		if slack >= bar || slack+2*r.anchor.atLeast(u, v) >= bar {
			continue
		}
		slack += 2 * source.Shared(u, v)
		if slack < bar {
			bar = take(j, slack)
		} else {
			r.anchor.miss(source, u, len(t.duals))
		}
	}
	return costs
}

// An anchor bounds what two vertices share without asking. Blossoms are nested, so two
// vertices share at least the lesser of what each shares with a third.
type anchor struct {
	shared []int64 // with each vertex; empty if there is no anchor
	misses int
}

func (a *anchor) clear() { a.shared, a.misses = a.shared[:0], 0 }

func (a *anchor) atLeast(u, v int32) int64 {
	if len(a.shared) == 0 {
		return 0
	}
	return min(a.shared[u], a.shared[v])
}

// miss notes a question that a better anchor would have saved. Once those have cost as
// much as a new anchor, u becomes it.
func (a *anchor) miss(source Nest, u int32, n int) {
	a.misses++
	if a.misses >= n {
		a.moveTo(source, u, n)
	}
}

func (a *anchor) moveTo(source Nest, u int32, n int) {
	a.shared, a.misses = resize(a.shared, n), 0
	for v := range int32(n) {
		a.shared[v] = source.Held(u)
		if v != u {
			a.shared[v] = source.Shared(u, v)
		}
	}
}

// net returns duals that leave no pair more slack without the blossoms than it has with them.
// Twice the lesser of s and s' is at least s − |s − m| + s' − |s' − m|, for any m.
func (a *anchor) net(duals []int64) []int64 {
	net := slices.Clone(a.shared)
	slices.Sort(net)
	median := net[len(net)/2]
	for v, s := range a.shared {
		net[v] = duals[v] - s + max(s-median, median-s)
	}
	return net
}
