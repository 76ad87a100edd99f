package check

import (
	"context"
	"errors"
	"math"
)

// walkTree walks a spatial tree against itself, and passes over two nodes when even
// their worst case has slack. That takes about n log n steps where slack grows with
// distance, and up to n² where most pairs are nearly tight, or in many dimensions.
func (s *pairScan) walkTree(ctx context.Context, t fencedTree, spread *duals) error {
	// Each task takes some points of the last side, against all that precede them.
	tasks := []int32{int32(min(s.in.Left, 1))}
	for first := t.nodes[tasks[0]]; first.to-first.from > 1024; first = t.nodes[tasks[0]] {
		tasks = append(tasks[1:], first.child, first.child+1)
	}
	return inShares(ctx, s.in.Share, byTree, len(tasks), s.threads, func(i int) error {
		w := walk{fencedTree: t, scan: s, gauge: gauge{duals: spread}, allowance: math.Inf(1)}
		return w.visit(ctx, tasks[i], 0)
	})
}

// A walk is one thread's search for a pair with negative slack.
type walk struct {
	fencedTree
	gauge
	scan *pairScan
	// allowance is how many more costs and bounds it may work out.
	allowance float64
}

var errSpent = errors.New("the walk has spent its allowance")

// visit checks each point of node a with each earlier point of node b. It
// recurses no deeper than twice the height of the tree.
func (w *walk) visit(ctx context.Context, a, b int32) error {
	na, nb := w.nodes[a], w.nodes[b]
	if nb.from >= na.to-1 {
		return nil
	}
	if w.allowance < 0 {
		return errSpent
	}
	if w.keepsApart(w.box(a), w.box(b)) {
		return nil
	}
	worst := w.worstCost(w.box(a), w.box(b))
	if na.single && nb.single { // Repeated points must not lose to the margins of worstCost.
		worst = w.cost(na.from, nb.from)
	}
	if w.clears(worst, w.site(a), w.site(b)) {
		return nil
	}
	if na.child == 0 && nb.child == 0 {
		return w.visitLeaves(ctx, a, b)
	}
	if nb.child == 0 || na.child != 0 && w.width(a) > w.width(b) {
		if err := w.visit(ctx, na.child, b); err != nil {
			return err
		}
		return w.visit(ctx, na.child+1, b)
	}
	if err := w.visit(ctx, a, nb.child); err != nil {
		return err
	}
	return w.visit(ctx, a, nb.child+1)
}

func (w *walk) visitLeaves(ctx context.Context, a, b int32) error {
	na, nb := w.nodes[a], w.nodes[b]
	for i := na.from; i < na.to; i++ {
		if a != b && w.clears(w.worstCost(box{w.place(i), w.place(i)}, w.box(b)), i, w.site(b)) {
			continue
		}
		for j := nb.from; j < min(nb.to, i); j++ {
			if cost := w.cost(i, j); w.slack(cost, i, j) < 0 && w.scan.allows(w.vertex[i], w.vertex[j], cost) {
				return negativeSlack(w.scan.in, w.vertex[j], w.vertex[i])
			}
		}
	}
	return ctx.Err()
}

// clears reports whether all pairs between two sites have slack or are beyond the limit,
// given their worst cost.
func (w *walk) clears(worst int64, a, b int32) bool {
	r := w.scan.rules
	if r != nil && (w.maximize && worst < r.leastUnits || !w.maximize && worst > r.mostUnits) {
		return true
	}
	return w.slack(worst, a, b) >= 0
}

func (w *walk) cost(i, j int32) int64 {
	w.allowance--
	return w.scan.cost(w.vertex[j], w.vertex[i])
}

func (w *walk) width(n int32) float64 {
	b, sum := w.box(n), 0.0
	for k, low := range b.low {
		sum += b.high[k] - low
	}
	return sum
}

// worstCost bounds the cost between two boxes: from below, or from above when maximising.
func (w *walk) worstCost(a, b box) int64 {
	w.allowance--
	a, b = w.inSpace(a), w.inSpace(b)
	if w.maximize {
		return w.scan.ruler.most(a, b)
	}
	return w.scan.ruler.least(a, b)
}
