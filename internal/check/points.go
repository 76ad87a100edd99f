package check

import (
	"context"
	"math/big"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// checkPoints checks the slack of every pair of points. It walks a spatial tree
// against itself, and passes over two nodes when even their worst case has
// slack. That takes about n log n steps where slack grows with distance, and up
// to n² where most pairs are nearly tight, or in many dimensions.
func checkPoints(ctx context.Context, in *instance.Instance, mate []int32, d *duals, threads int) (Report, error) {
	var cost int128
	for u, v := range mate {
		if int(v) <= u {
			continue
		}
		if in.Left > 0 && (u < in.Left) == (int(v) < in.Left) {
			return Report{}, noEdge(in, int32(u), v)
		}
		cost = cost.plus(in.Points.Cost(u, int(v)), 1)
	}
	report := Report{Cost: decimal.FromBig(cost.toBig(new(big.Int), new(big.Int)), in.Exp())}
	if in.Edges() == 0 {
		return report, nil
	}
	t, err := newTree(ctx, in.Points, in.Left, threads)
	if err != nil {
		return Report{}, err
	}
	d = t.spread(d)
	// Each task takes some points of the last side, against all that precede them.
	tasks := []int32{int32(min(in.Left, 1))}
	for first := t.nodes[tasks[0]]; first.to-first.from > 1024; first = t.nodes[tasks[0]] {
		tasks = append(tasks[1:], first.child, first.child+1)
	}
	return report, inParallel(ctx, len(tasks), threads, func(i int) error {
		w := walk{tree: t, in: in, gauge: gauge{duals: d}}
		return w.visit(ctx, tasks[i], 0)
	})
}

// A walk is one thread's search for a pair with negative slack.
type walk struct {
	*tree
	gauge
	in *instance.Instance
}

// visit checks each point of node a with each earlier point of node b. It
// recurses no deeper than twice the height of the tree.
func (w *walk) visit(ctx context.Context, a, b int32) error {
	na, nb := w.nodes[a], w.nodes[b]
	if nb.from >= na.to-1 {
		return nil
	}
	lowA, highA := w.box(a)
	worst := w.worstCost(lowA, highA, b)
	if na.single && nb.single { // Repeated points must not lose to the margins of worstCost.
		worst = w.cost(na.from, nb.from)
	}
	if w.slack(worst, w.site(a), w.site(b)) >= 0 {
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
		if a != b && w.slack(w.worstCost(w.place(i), w.place(i), b), i, w.site(b)) >= 0 {
			continue
		}
		for j := nb.from; j < min(nb.to, i); j++ {
			if w.slack(w.cost(i, j), i, j) < 0 {
				return negativeSlack(w.in, w.vertex[j], w.vertex[i])
			}
		}
	}
	return ctx.Err()
}

func (w *walk) cost(i, j int32) int64 { return w.points.Cost(int(w.vertex[j]), int(w.vertex[i])) }

func (w *walk) width(n int32) float64 {
	low, high := w.box(n)
	sum := 0.0
	for k := range low {
		sum += high[k] - low[k]
	}
	return sum
}

// worstCost bounds the cost between a box and node b: from below, or from above
// when maximising. Rounding is monotonic, so it keeps the order of the gaps.
func (w *walk) worstCost(low, high []float64, b int32) int64 {
	lowB, highB := w.box(b)
	norm := 0.0
	if w.maximize {
		for k := range low {
			norm = w.points.Extend(norm, max(high[k]-lowB[k], highB[k]-low[k]))
		}
		return w.points.AtMost(norm)
	}
	for k := range low {
		if gap := low[k] - highB[k]; gap > 0 {
			norm = w.points.Extend(norm, gap)
		} else if gap := lowB[k] - high[k]; gap > 0 {
			norm = w.points.Extend(norm, gap)
		}
	}
	return max(w.points.AtLeast(norm), 0)
}
