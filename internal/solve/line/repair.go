package line

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/base/heap"
)

// ErrFar reports that the optimum is too far from the sweep's for a repair to pay.
var ErrFar = errors.New("the rules move the optimum far from the sweep's")

const (
	far = math.MaxInt64
	// mostDual keeps sums of a few duals and positions within 64 bits.
	mostDual = 1 << 56
)

// Repair turns the sweep's solution into the optimum under all rules, which must let all rows
// be assigned. It may return ErrFar.
//
// Where many rows go the same way, any of them may take any of their columns at the same
// total. So most forbidden pairs are mended by exchanges, and few need the duals to move.
func (l *Line) Repair(ctx context.Context) error {
	// The engine for any two sides has taken 30 to 200 ns for each pair where a repair is slow,
	// and a look takes about 10.
	const looksPerPair = 8
	if l.bands == nil && l.allows == nil || !l.exchange() {
		return nil
	}
	l.divide()
	rows, columns := l.rowLanes, l.columnLanes
	l.grid.look(&l.columns, columns, rows)
	rows.load(&l.rows, columns)
	columns.load(&l.columns, rows)
	s := &search{Line: l, allowed: looksPerPair * int64(len(rows.at)) * int64(len(columns.at))}
	if err := s.assignAll(ctx, rows, columns); err != nil {
		return err
	}
	// A column that has lost its row must find another, or come down to the price 0.
	s.mayLeave = true
	if err := s.assignAll(ctx, columns, rows); err != nil {
		return err
	}
	rows.store(&l.rows, columns)
	columns.store(&l.columns, rows)
	return nil
}

// exchange parts the forbidden pairs, and reports whether there was any. It gives each of
// their rows a free column without slack, if there is one near its last.
func (l *Line) exchange() bool {
	const tries = 64 // in each direction: enough if a rule allows one pair in twenty
	rows, columns := &l.rows.points, &l.columns.points
	type pair struct{ row, column int32 }
	var parted []pair
	free := newStock(len(columns.at))
	for i, j := range rows.mate {
		if l.admits(rows, int32(i), columns, j) {
			free.take(j)
		} else {
			parted = append(parted, pair{int32(i), j})
			rows.mate[i], columns.mate[j] = none, none
		}
	}
	for _, p := range parted {
		i, w, best := p.row, l.rows.window[p.row], int32(none)
		// It takes the leftmost, which later rows are the least likely to want.
		for _, direction := range [...]int32{left, right} {
			j := p.column
			for k := 0; k < tries && (best == none || direction == left); k++ {
				j = free.next(j+direction, direction)
				if !w.holds(j) || distance(rows.at[i], columns.at[j]) != rows.dual[i]+columns.dual[j] {
					break
				}
				if l.admits(rows, i, columns, j) {
					best = j
				}
			}
		}
		if best != none {
			free.take(best)
			rows.pair(i, columns, best)
		}
	}
	return parted != nil
}

// A search is Dijkstra's algorithm on slacks, from a point of its own side to a free point of
// the other. From each point that it reaches it walks outwards both ways, past the points
// whose distance is final, for as long as any further one could be next.
type search struct {
	*Line
	meter
	allowed    int64
	own, other *lanes
	mayLeave   bool // a point of the own side may stay free, at the dual 0

	// least has, for each direction and point of the other side, a bound on
	// direction × position − dual from there on in its lane. Those duals only fall, so it stays true.
	least   [2][]int64
	bounded int64 // the work when it was last made sharp

	base    []int64 // per own point reached: its distance less its dual
	labels  []label // per other point
	open    stock   // the other points whose distance is not final
	seen    []int32 // those with a label
	level   []int32 // those that are final, and whose mates are yet to be reached
	pending heap.Heap
	now     int64

	// The best end so far: a free point of the other side, or else an own point that leaves.
	bound          int64
	target, leaver int32
}

// A label is the shortest path found to a point: its length and its last step.
type label struct {
	distance int64
	from     int32
}

// assignAll searches from each free point of a side that may not stay so.
func (s *search) assignAll(ctx context.Context, own, other *lanes) error {
	const stale = 16 // times the work of making the bounds sharp
	n := len(other.at)
	s.own, s.other, s.open = own, other, newStock(n)
	s.base, s.labels = make([]int64, len(own.at)), slices.Repeat([]label{{distance: far}}, n)
	s.least = [2][]int64{make([]int64, n), make([]int64, n)}
	s.sharpen()
	for i := range own.mate {
		if own.mate[i] != none || s.mayLeave && own.dual[i] == 0 {
			continue
		}
		if s.work-s.bounded > stale*int64(n) {
			s.sharpen()
		}
		if err := s.augment(ctx, int32(i)); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) sharpen() {
	at, dual := s.other.at, s.other.dual
	for lane, end := range s.other.starts[1:] {
		leftwards, rightwards := int64(far), int64(far)
		for j, k := s.other.starts[lane], end-1; j < end; j, k = j+1, k-1 {
			leftwards, rightwards = min(leftwards, -at[j]-dual[j]), min(rightwards, at[k]-dual[k])
			s.least[0][j], s.least[1][k] = leftwards, rightwards
		}
	}
	s.bounded = s.work
}

func (s *search) augment(ctx context.Context, root int32) error {
	s.pending, s.level, s.seen = s.pending[:0], s.level[:0], s.seen[:0]
	s.now, s.bound = 0, far
	s.reach(root)
	for s.now < s.bound {
		if err := s.poll(ctx); err != nil {
			return err
		}
		switch last := len(s.level) - 1; {
		case s.work > s.allowed || s.now > mostDual:
			return ErrFar
		case last >= 0:
			j := s.level[last]
			s.level = s.level[:last]
			s.reach(s.other.mate[j])
		case len(s.pending) == 0 || s.pending[0].Key >= s.bound:
			s.now = s.bound
		default:
			s.advance(s.pending.Pop())
		}
	}
	if s.bound > mostDual || !s.moveDuals(root) {
		return ErrFar
	}
	s.flipPath()
	return nil
}

// advance takes up a point of the other side, or the walk through a view that was left off there.
func (s *search) advance(e heap.Entry) {
	s.now = e.Key
	switch k, j := e.Edge, e.Node; {
	case k == none && s.open.has(j):
		s.settle(j)
	case k == none:
	case j < s.own.views[k].home:
		s.walk(k, j, left)
	default:
		s.walk(k, j, right)
	}
}

func (s *search) settle(j int32) {
	s.open.take(j)
	s.level = append(s.level, j)
}

func (s *search) reach(i int32) {
	s.base[i] = s.now - s.own.dual[i]
	if s.mayLeave && s.base[i] < s.bound {
		s.bound, s.target, s.leaver = s.base[i], none, i
	}
	for k := s.own.sight[i].from; k < s.own.sight[i].to; k++ {
		home := s.own.views[k].home
		s.walk(k, home-1, left)
		s.walk(k, home, right)
	}
}

// walk labels the points of view k from j on.
func (s *search) walk(k, j, direction int32) {
	const stride = 8 // points that it looks at before their time, to save turns in the heap
	w, i := s.own.views[k].window, s.own.views[k].point
	least, early := s.least[(direction+1)>>1&1], 0
	at, dual, sign := s.other.at, s.other.dual, int64(direction)
	base := s.base[i] - sign*s.own.at[i]
	for j = s.open.next(j, direction); w.holds(j); j = s.open.next(j+direction, direction) {
		s.work++
		soonest := max(base+least[j], s.now)
		if soonest >= s.bound {
			return
		}
		if soonest > s.now {
			early++
		}
		if early > stride {
			s.pending.Push(heap.Entry{Key: soonest, Node: j, Edge: k})
			return
		}
		if d := base + sign*at[j] - dual[j]; d < min(s.bound, s.labels[j].distance) && s.admits(&s.own.points, i, &s.other.points, j) {
			s.step(i, j, d)
		}
	}
}

func (s *search) step(i, j int32, distance int64) {
	if s.labels[j].distance == far {
		s.seen = append(s.seen, j)
	}
	s.labels[j] = label{distance, i}
	switch {
	case s.other.mate[j] == none:
		s.bound, s.target = distance, j
	case distance == s.now:
		s.settle(j)
	default:
		s.pending.Push(heap.Entry{Key: distance, Node: j, Edge: none})
	}
}

// moveDuals makes the path tight, and reports whether the duals are still in range.
func (s *search) moveDuals(root int32) bool {
	s.own.dual[root] += s.bound
	largest := s.own.dual[root]
	for _, j := range s.seen {
		if !s.open.has(j) {
			i, by := s.other.mate[j], s.bound-s.labels[j].distance
			s.own.dual[i] += by
			s.other.dual[j] -= by
			largest = max(largest, s.own.dual[i])
			s.open.put(j)
		}
		s.labels[j].distance = far
	}
	return largest <= mostDual
}

func (s *search) flipPath() {
	j := s.target
	if j == none {
		j, s.own.mate[s.leaver] = s.own.mate[s.leaver], none
	}
	for j != none {
		i := s.labels[j].from
		s.other.mate[j] = i
		j, s.own.mate[i] = s.own.mate[i], j
	}
}
