package halflp

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// A search is Dijkstra's algorithm on the bipartite double cover, from the left
// copy of an exposed node. The search from its right copy is the mirror image, so
// the two run as one: even nodes are those reached on the left, odd nodes those
// reached on the right. Where an edge joins two even nodes the searches meet, and
// the augmenting path closes an odd cycle.
type search struct {
	labels []label // valid for the nodes in LP.seen
	queue  heap.Heap
	evens  []int32
	path   []Step
	end    ending
}

type label struct {
	dist int64
	from Step // of a node that is not even: the even node before it
	side side
}

type side uint8

const (
	queued side = iota
	odd
	even
)

// An ending is the last edge of the shortest augmenting path so far.
type ending struct {
	dist    int64
	from    Step
	to      int32
	leaning bool
}

// after reports whether a path of length d is to be preferred. A leaning end
// loses ties, since it costs an expansion.
func (e *ending) after(d int64) bool { return d < e.dist || d == e.dist && e.leaning }

// Augment covers every exposed node by a shortest augmenting path. Each costs
// O(m log n) at worst, but only reads the nodes nearer than the path's end. It
// calls progress, if not nil, with the number of nodes done and to do.
func (lp *LP) Augment(ctx context.Context, progress func(done, total int64)) error {
	if lp.search.labels == nil {
		lp.search.labels = make([]label, lp.g.N)
	}
	roots := lp.Exposed()
	work := pollEvery
	for k, root := range roots {
		if work >= pollEvery {
			if err := ctx.Err(); err != nil {
				return err
			}
			work = 0
			if progress != nil {
				progress(int64(k), int64(len(roots)))
			}
		}
		if lp.IsExposed(root) {
			if err := lp.augment(root); err != nil {
				return err
			}
			work += len(lp.search.evens)
		}
	}
	return nil
}

// pollEvery is the number of nodes scanned between looks at the context.
const pollEvery = 1 << 11

func (lp *LP) augment(root int32) error {
	s := &lp.search
	s.queue, s.evens, s.end = s.queue[:0], s.evens[:0], ending{dist: math.MaxInt64}
	lp.seen.clear()
	lp.scan(root, 0)
	for len(s.queue) > 0 && s.end.after(s.queue[0].Key) {
		j := s.queue.Pop().Node
		l := &s.labels[j]
		if l.side != queued {
			continue
		}
		if l.dist >= 2*maxDual {
			return ErrRange
		}
		l.side = odd
		if floor := lp.Floor(j); floor != NoFloor && l.dist+lp.dual[j]-floor < s.end.dist {
			s.end = ending{l.dist + lp.dual[j] - floor, l.from, j, true}
		}
		lp.scan(lp.Next[j], l.dist)
	}
	if s.end.dist == math.MaxInt64 {
		return ErrInfeasible
	}
	for _, i := range s.evens {
		if err := lp.Raise(i, s.end.dist-s.labels[i].dist); err != nil {
			return err
		}
	}
	lp.apply()
	return nil
}

// scan makes node i even at the given distance, and follows its arcs.
func (lp *LP) scan(i int32, dist int64) {
	s := &lp.search
	lp.seen.add(i)
	s.labels[i] = label{dist: dist, side: even}
	s.evens = append(s.evens, i)
	for _, a := range lp.arcs[i] {
		j, slack := lp.Follow(i, a)
		d, from := dist+slack, Step{i, a.Edge}
		if d/2 > s.end.dist {
			continue
		}
		switch l, known := &s.labels[j], lp.seen.has(j); {
		case known && l.side == even:
			d = (d + l.dist) / 2
			if s.end.after(d) {
				s.end = ending{d, from, j, false}
			}
		case !s.end.after(d) || known && l.dist <= d:
		case lp.IsPaired(j):
			lp.seen.add(j)
			*l = label{dist: d, from: from}
			s.queue.Push(heap.Entry{Key: d, Node: j})
		default:
			s.end = ending{d, from, j, false}
		}
	}
}

// apply changes the cover along the path that the search found.
func (lp *LP) apply() {
	s := &lp.search
	end := s.end
	s.path = s.path[:0]
	for step := end.from; ; step = s.labels[lp.Next[step.Node]].from {
		s.path = append(s.path, step)
		if lp.IsExposed(step.Node) {
			break
		}
	}
	slices.Reverse(s.path)
	switch {
	case end.leaning:
		lp.EndLeaning(s.path)
	case lp.seen.has(end.to):
		base := lp.joinBranch(end.to)
		lp.EndInCycle(s.path, base)
	default:
		lp.EndAt(s.path, end.to)
		return
	}
	lp.irregular = append(lp.irregular, end.from.Node)
}

// joinBranch extends the path from the even node i back up the tree until it
// meets itself, and returns the index at which it does.
func (lp *LP) joinBranch(i int32) int {
	s := &lp.search
	lp.seen.clear()
	for _, step := range s.path {
		lp.seen.add(step.Node)
	}
	for !lp.seen.has(i) {
		mate := lp.Next[i]
		from := s.labels[mate].from
		s.path = append(s.path, Step{mate, from.Edge})
		i = from.Node
	}
	return s.indexOf(i)
}

// indexOf returns the place of node i on the path.
func (s *search) indexOf(i int32) int {
	return slices.IndexFunc(s.path, func(step Step) bool { return step.Node == i })
}
