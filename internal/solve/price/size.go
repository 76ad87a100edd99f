package price

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/solve/assign"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// Under rules the candidates may hold no matching of the size asked for, and their barrier
// says nothing about the other pairs. So the barrier is priced as duals are: allowed pairs
// that join two of its components become candidates, until the size is reached or there
// is no such pair. The barrier then holds for all pairs.

// ErrTooFew reports that the allowed pairs hold no matching of the size asked for. The
// filter's Size has the proof.
var ErrTooFew = errors.New("the rules allow too few pairs")

// A Size is a matching of allowed pairs. If it is Short, none has more pairs.
type Size struct {
	Mate  []int32
	Short bool
	// With two sides, the Barrier has an end of every allowed pair, and its rows are those
	// that every largest matching covers.
	Barrier []int32
	// Odd lists the odd components that the barrier leaves.
	Odd [][]int32
}

// ShortOf returns the size that a cover of the allowed pairs proves, without its matching.
func ShortOf(covered []bool) *Size {
	size, rest := &Size{Short: true}, make([]int32, 0, len(covered))
	for v, is := range covered {
		if is {
			size.Barrier = append(size.Barrier, int32(v))
		} else {
			rest = append(rest, int32(v))
		}
	}
	size.Odd = slices.AppendSeq(make([][]int32, 0, len(rest)), slices.Chunk(rest, 1))
	return size
}

// A sizer finds the largest matching, by asking for the lists of rows at prices that are
// infinite for the columns it does not want.
type sizer struct {
	Sides
	costs  assign.Costs
	names  []int32 // if set, the vertex of each row and then of each column
	row    []int32 // of each vertex, or -1
	column []int32
	g      *graph.Graph
	given  int // how many candidates g had at first
	prices []float64
	toll   float64 // exceeds the difference of any two costs met so far
	effort int
	stale  bool   // the costs were told of prices that are about to fall
	spent  []bool // per vertex: g has all its pairs
	list   assign.List
}

func newSizer(costs assign.Costs, sides Sides, names []int32, g *graph.Graph) *sizer {
	s := &sizer{Sides: sides, costs: costs, names: names, g: g, prices: make([]float64, sides.Columns), spent: make([]bool, g.N)}
	s.row, s.column = slices.Repeat([]int32{-1}, g.N), slices.Repeat([]int32{-1}, g.N)
	for i := range int32(s.Rows) {
		s.row[s.rowVertex(i)] = i
	}
	for j := range int32(s.Columns) {
		s.column[s.columnVertex(j)] = j
	}
	return s
}

func (s *sizer) rowVertex(i int32) int32 {
	if s.names != nil {
		return s.names[i]
	}
	return s.FirstRow + i
}

func (s *sizer) columnVertex(j int32) int32 {
	if s.names != nil {
		return s.names[int(j)+s.Rows]
	}
	return s.FirstColumn + j
}

// Fill finds out whether all rows can be assigned, from the lists that e has made so far.
// If not, it returns ErrTooFew.
func (f *Filter) Fill(ctx context.Context, e *assign.Engine, costs assign.Costs, sides Sides, names []int32) (err error) {
	if t, ok := costs.(*Table); ok && t.suitsBitmap() {
		f.Size, err = t.largest(ctx, e)
	} else {
		s := newSizer(costs, sides, names, &graph.Graph{N: sides.Rows + sides.Columns})
		for i := range sides.Rows {
			list, rest := e.List(i)
			u := s.rowVertex(int32(i))
			s.add(u, list)
			s.spent[u] = math.IsInf(rest, 1)
		}
		f.Size, err = s.grow(ctx, sides.Rows, nil)
	}
	if err == nil && f.Size.Short {
		return ErrTooFew
	}
	return err
}

// enlarge adds candidates to g until they hold a matching for a problem, and returns the
// problem that is then to be solved. It makes a sizer only if g needs one.
func (f *Filter) enlarge(ctx context.Context, g *graph.Graph, problem dual.Problem, sizer func() (*sizer, error)) (dual.Problem, error) {
	if f == nil || problem.Match == dual.Any || f.Size != nil {
		return problem, nil
	}
	wanted := g.N / 2
	if problem.Match == dual.Exactly {
		wanted = problem.Pairs
	}
	size, err := largestOf(ctx, g, wanted)
	if err == nil && size.Short {
		s, sizerErr := sizer()
		if sizerErr != nil {
			return problem, sizerErr
		}
		size, err = s.grow(ctx, wanted, size)
	}
	f.Size = size
	switch {
	case err != nil || !size.Short:
		return problem, err
	case f.AnySize:
		return dual.Problem{Match: dual.Maximum, Maximize: problem.Maximize}, nil
	}
	return problem, ErrTooFew
}

func largestOf(ctx context.Context, g *graph.Graph, wanted int) (*Size, error) {
	mate, barrier, err := blossom.Cardinality(ctx, g)
	paired := 0
	for _, v := range mate {
		if v >= 0 {
			paired++
		}
	}
	return &Size{Mate: mate, Barrier: barrier, Short: paired < 2*wanted}, err
}

// grow adds candidates until they hold so many pairs, or as many as can be. If size is not
// nil, it is that of the present ones.
func (s *sizer) grow(ctx context.Context, wanted int, size *Size) (_ *Size, err error) {
	s.given = len(s.g.U)
	if size == nil {
		size, err = s.largest(ctx, wanted, nil)
	}
	if err == nil && size.Short && s.pairLeftovers(ctx, size.Mate) {
		size, err = s.largest(ctx, wanted, size.Mate)
	}
	for err == nil && size.Short {
		if s.isOne() && !s.crossBarrier(ctx, size) || !s.isOne() && !s.extendPaths(ctx, size) {
			return size, ctx.Err()
		}
		size, err = s.largest(ctx, wanted, size.Mate)
	}
	return size, err
}

// offerOnly sets the prices.
func (s *sizer) offerOnly(wanted func(v int32) bool) {
	for j := range s.prices {
		s.prices[j] = math.Inf(1)
		if wanted(s.columnVertex(int32(j))) {
			s.prices[j] = 0
		}
	}
	s.reprice()
}

func (s *sizer) reprice() {
	s.costs.Reprice(s.prices, 0)
	s.effort, s.stale = 0, false
}

func (s *sizer) setPrice(v int32, price float64) {
	if j := s.column[v]; j >= 0 {
		s.prices[j] = price
	}
}

// ask makes s.list that of u, and reports whether it has any column.
func (s *sizer) ask(u int32) bool {
	if s.row[u] < 0 || s.spent[u] {
		return false
	}
	if s.effort > s.Columns {
		s.reprice()
		s.stale = true
	}
	s.list.Len = 0
	s.effort += s.costs.Cheapest(0, int(s.row[u]), s.prices, 0, &s.list)
	return s.list.Len > 0
}

func (s *sizer) add(u int32, list *assign.List) {
	for k, j := range list.Column[:list.Len] {
		s.g.Add(u, s.columnVertex(j), int64(list.Cost[k]))
		s.toll = max(s.toll, 1+2*math.Abs(list.Cost[k]))
	}
}

// pairLeftovers joins unmatched vertices greedily, and reports whether it could. Where many
// want the same few partners, that saves most rounds.
func (s *sizer) pairLeftovers(ctx context.Context, mate []int32) (paired bool) {
	taken := make([]bool, len(mate))
	s.offerOnly(func(v int32) bool { return mate[v] < 0 })
	for u := range int32(len(mate)) {
		if mate[u] >= 0 || taken[u] || s.row[u] < 0 || ctx.Err() != nil {
			continue
		}
		s.setPrice(u, math.Inf(1))
		if s.ask(u) {
			s.add(u, &s.list)
			v := s.columnVertex(s.list.Column[slices.Index(s.list.Cost[:], slices.Min(s.list.Cost[:s.list.Len]))])
			s.setPrice(v, math.Inf(1))
			taken[v], paired = true, true
		}
	}
	return paired
}

// extendPaths is crossBarrier for two sides. It follows alternating paths from the unmatched
// rows, a step at a time, and reports whether they reach an unmatched column. If not, the
// barrier is König's cover: the columns reached, and the rows not reached.
//
// Within a step a column grows dearer with each pair that it gets. So the new candidates
// spread over all columns of that step, and hold many paths that do not meet.
func (s *sizer) extendPaths(ctx context.Context, size *Size) (augments bool) {
	s.trim(size.Mate)
	adj, reached, mate := s.g.Adjacency(), make([]bool, s.g.N), size.Mate
	var rows, columns []int32
	reach := func(v int32) {
		if !reached[v] {
			columns, reached[v] = append(columns, v), true
		}
	}
	for u, v := range mate {
		if v < 0 && s.row[u] >= 0 {
			rows, reached[u] = append(rows, int32(u)), true
		}
	}
	s.offerOnly(func(int32) bool { return true })
	for len(rows) > 0 && ctx.Err() == nil {
		again := rows[:0] // those that may have more columns
		for _, u := range rows {
			for _, v := range adj.Near(u) {
				reach(v)
			}
			if ctx.Err() != nil || !s.ask(u) {
				continue
			}
			s.add(u, &s.list)
			for _, j := range s.list.Column[:s.list.Len] {
				reach(s.columnVertex(j))
				s.prices[j] += s.toll
			}
			if !math.IsInf(s.list.Rest, 1) {
				again = append(again, u)
			}
		}
		if rows = again; augments { // only the last round must find all
			rows = nil
		}
		for _, v := range columns {
			s.setPrice(v, math.Inf(1))
			if mate[v] < 0 {
				augments = true
			} else {
				rows, reached[mate[v]] = append(rows, mate[v]), true
			}
		}
		columns = columns[:0]
	}
	size.Barrier = nil
	for v := range int32(s.g.N) {
		if reached[v] == (s.row[v] < 0) {
			size.Barrier = append(size.Barrier, v)
		} else {
			size.Odd = append(size.Odd, []int32{v})
		}
	}
	return augments
}

// trim drops the candidates that were added and not matched.
func (s *sizer) trim(mate []int32) {
	g, all := s.g, *s.g
	g.U, g.V, g.Cost = g.U[:s.given], g.V[:s.given], g.Cost[:s.given]
	for e := s.given; e < len(all.U); e++ {
		if mate[all.U[e]] == all.V[e] {
			g.Add(all.U[e], all.V[e], all.Cost[e])
		}
	}
}

// crossBarrier adds allowed pairs that join an odd component to another, and reports
// whether there was any.
func (s *sizer) crossBarrier(ctx context.Context, size *Size) (crossed bool) {
	adj, level := s.g.Adjacency(), make([]int32, s.g.N)
	for _, v := range size.Barrier {
		level[v] = -1
	}
	odd := make([]bool, s.g.N)
	for v := range int32(s.g.N) {
		if level[v] != 0 {
			continue
		}
		if part := adj.Search(v, level, nil); len(part)%2 == 1 {
			size.Odd = append(size.Odd, part)
			for _, u := range part {
				odd[u] = true
			}
		}
	}
	// A pair can be found from either end, so a giant component need not look.
	var giant []int32
	s.offerOnly(func(v int32) bool { return level[v] > 0 })
	for _, part := range size.Odd {
		if 2*len(part) > s.g.N {
			giant = part
		} else if s.leave(ctx, part) {
			crossed = true
		}
	}
	if giant == nil || crossed {
		return crossed
	}
	s.offerOnly(func(v int32) bool { return odd[v] })
	for v := range int32(s.g.N) {
		if level[v] > 0 && !odd[v] && ctx.Err() == nil && s.ask(v) {
			s.add(v, &s.list)
			crossed = true
		}
	}
	return crossed
}

// leave adds pairs from the vertices of a component to others on offer.
func (s *sizer) leave(ctx context.Context, part []int32) (found bool) {
	for _, v := range part {
		s.setPrice(v, math.Inf(1))
	}
	for _, u := range part {
		if ctx.Err() == nil && s.ask(u) {
			s.add(u, &s.list)
			found = true
		}
	}
	for _, v := range part {
		s.setPrice(v, 0)
	}
	if s.stale {
		s.reprice()
	}
	return found
}
