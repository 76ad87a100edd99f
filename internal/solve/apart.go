package solve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// A part is some of the points, with a proof in a numbering of their own.
type part struct {
	vertices []int32
	mate     []int32
	layer    dual.Layer // in the blossom engine's unit
	barrier  []int32
	odd      [][]int32 // what the barrier leaves; none if all are matched
}

// mostDual bounds the duals of parts, so that those of the whole stay within 2^60.
const mostDual = 1 << 58

// proveApart proves some sets of points one by one, and joins their proofs. No allowed pair
// joins two sets unless they are linked: then there are two, as [halves] makes them.
func (p *prover) proveApart(ctx context.Context, in *instance.Instance, filter *rules.Filter, sets [][]int32, problem dual.Problem, proof *dual.Proof, linked bool) error {
	var parts []part
	var work blossom.Stats
	for _, vertices := range sets {
		if len(vertices) == 0 {
			continue
		}
		p.work = blossom.Stats{}
		next, err := p.provePart(ctx, in, filter, vertices, problem, linked)
		if err != nil {
			return err
		}
		if next.mate == nil {
			*proof = dual.Proof{Problem: problem, Infeasible: true, Barrier: next.named(next.barrier)}
			return nil
		}
		parts = append(parts, next)
		work.Contractions, work.Expansions = work.Contractions+p.work.Contractions, work.Expansions+p.work.Expansions
	}
	p.work = work
	if problem.Match == dual.Maximum && !level(parts, linked, problem.Maximize) {
		return errUnsuited
	}
	*proof = join(in.N, parts)
	proof.Problem = problem
	return nil
}

// provePart returns a part without mates if it is infeasible.
func (p *prover) provePart(ctx context.Context, in *instance.Instance, filter *rules.Filter, vertices []int32, problem dual.Problem, isHalf bool) (part, error) {
	n := len(vertices)
	left, _ := slices.BinarySearch(vertices, int32(in.Left))
	proof := dual.Proof{Infeasible: problem.Match == dual.Perfect}
	var odd [][]int32
	var err error
	if n == 1 || in.Left > 0 && (left == 0 || left == n) { // there is no pair
		proof.Mate, proof.Layers = slices.Repeat([]int32{-1}, n), []dual.Layer{{Y: make([]int64, n)}}
	} else {
		own := &instance.Instance{N: n, Left: left, Points: in.Points.Reordered(vertices)}
		odd, err = p.proveFiltered(ctx, own, filter.Among(vertices), problem, &proof, isHalf)
	}
	if err != nil || proof.Infeasible {
		return part{vertices: vertices, barrier: proof.Barrier}, err
	}
	q := part{vertices: vertices, mate: proof.Mate, layer: proof.Layers[0], barrier: proof.Barrier, odd: odd}
	q.layer.Y = slices.Clone(q.layer.Y) // the prover keeps that memory
	for v := range q.layer.Y {
		q.layer.Y[v] <<= q.layer.Shift - blossom.Shift // whole units have no blossoms
	}
	if len(q.layer.In) == 0 {
		q.layer.In = slices.Repeat([]int32{-1}, n)
	}
	if odd == nil && problem.Match == dual.Maximum && slices.Contains(q.mate, -1) {
		q.odd = oddBySize(n, in.Left > 0, q.barrier)
	}
	return q, nil
}

// oddBySize returns the odd components that the barrier of price.BySize leaves.
func oddBySize(n int, twoSides bool, barrier []int32) [][]int32 {
	var rest []int32
	for v := range int32(n) {
		if _, removed := slices.BinarySearch(barrier, v); !removed {
			rest = append(rest, v)
		}
	}
	if twoSides {
		return slices.AppendSeq(make([][]int32, 0, len(rest)), slices.Chunk(rest, 1))
	}
	return [][]int32{rest}
}

func (q *part) named(vertices []int32) (names []int32) {
	for _, v := range vertices {
		names = append(names, q.vertices[v])
	}
	return names
}

// level gives the unmatched vertices of all parts one dual, the highest of all, as a proof of
// the whole needs. It reports whether it could.
func level(parts []part, linked, maximize bool) bool {
	top := int64(math.MinInt64)
	for _, q := range parts {
		if slices.Min(q.layer.Y) < -mostDual || slices.Max(q.layer.Y) > mostDual {
			return false
		}
		top = max(top, slices.Max(q.layer.Y))
	}
	if first := &parts[0]; linked && len(parts) == 2 && len(first.barrier) > 0 {
		// The barrier of the first half must fall until its pairs with the second have slack.
		highest := func(q *part) int64 {
			y := q.layer.Y
			if len(q.barrier) == 0 {
				return slices.Max(y)
			}
			return y[slices.MaxFunc(q.barrier, func(u, v int32) int { return cmp.Compare(y[u], y[v]) })]
		}
		fall := highest(first) + highest(&parts[1])
		if maximize {
			fall += metric.MaxCost << -blossom.Shift
		}
		top = max(top, slices.Max(first.layer.Y)+fall)
	}
	for i := range parts {
		if q := &parts[i]; q.odd != nil && !q.raise(top-slices.Max(q.layer.Y)) {
			return false
		}
	}
	return true
}

// raise adds to the duals of the odd components, each of which becomes a blossom, and takes
// as much from the barrier. No slack falls, and no matched pair gains any. It fails if a
// blossom lies across a component's border.
func (q *part) raise(by int64) bool {
	if by == 0 {
		return true
	}
	l, old := &q.layer, int32(len(q.layer.Z))
	around := slices.Repeat([]int32{-1}, len(l.Y)) // per vertex: its new blossom
	for _, v := range q.barrier {
		l.Y[v] -= by
	}
	for _, component := range q.odd {
		for _, v := range component {
			l.Y[v] += by
			if len(component) > 1 {
				around[v] = int32(len(l.Z))
			}
		}
		if len(component) > 1 {
			l.Z, l.Parent = append(l.Z, by), append(l.Parent, -1)
		}
	}
	const unseen = -2
	outer, nested := slices.Repeat([]int32{unseen}, int(old)), true
	place := func(parent *int32, blossom int32) {
		switch b := *parent; {
		case b < 0:
			*parent = blossom
		case outer[b] == unseen:
			outer[b] = blossom
		default:
			nested = nested && outer[b] == blossom
		}
	}
	for v := range l.In {
		place(&l.In[v], around[v])
	}
	for b := range old { // children come first
		place(&l.Parent[b], outer[b])
	}
	return nested
}

// join returns the mates, the layer and the barrier of all parts together.
func join(n int, parts []part) dual.Proof {
	proof := dual.Proof{Mate: make([]int32, n)}
	whole := dual.Layer{Shift: blossom.Shift, Y: make([]int64, n), In: make([]int32, n)}
	for _, q := range parts {
		first := int32(len(whole.Z))
		renumbered := func(blossom int32) int32 {
			if blossom < 0 {
				return -1
			}
			return first + blossom
		}
		for i, v := range q.vertices {
			proof.Mate[v], whole.Y[v], whole.In[v] = -1, q.layer.Y[i], renumbered(q.layer.In[i])
			if q.mate[i] >= 0 {
				proof.Mate[v] = q.vertices[q.mate[i]]
			}
		}
		for b, parent := range q.layer.Parent {
			whole.Z, whole.Parent = append(whole.Z, q.layer.Z[b]), append(whole.Parent, renumbered(parent))
		}
		proof.Barrier = append(proof.Barrier, q.named(q.barrier)...)
	}
	proof.Layers = []dual.Layer{whole}
	return proof
}
