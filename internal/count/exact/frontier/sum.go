package frontier

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// A SumPlan is a plan for [Sum]. A self-loop of its graph covers its vertex.
type SumPlan struct {
	// Moves predicts the calls of the adder, and States the largest layer.
	Moves, States float64

	plan *Plan
}

// NewSumPlan plans a sweep of g, in which a vertex has at most one self-loop. It returns
// nil, after O(m log n) steps, if a first order has over mostStates states in all.
func NewSumPlan(ctx context.Context, g *graph.Graph, mostStates float64) (*SumPlan, error) {
	s := newSearch(g)
	order, err := s.grow(ctx, s.roots, 0, rand.New(rand.NewPCG(1, 2)))
	if err != nil || s.score(order) > mostStates {
		return nil, err
	}
	loop := slices.Repeat([]int32{-1}, g.N)
	for e, u := range g.U {
		if u == g.V[e] {
			loop[u] = int32(e)
		}
	}
	p := &Plan{g: g}
	if slices.Max(loop) < 0 {
		p, err = NewPlan(ctx, g)
	} else if order, err = s.best(ctx); err == nil {
		p.compileLoops(s, order, loop)
	}
	if err != nil {
		return nil, err
	}
	sum := &SumPlan{States: slices.Max(p.states), plan: p}
	for i := range p.steps {
		sum.Moves += p.work(i)
	}
	return sum, nil
}

// compileLoops is compile where no edge is a vertex's last chance. A loop is a link to no
// slot, and a vertex whose neighbours are all swept is swept next.
func (p *Plan) compileLoops(s *search, order, loop []int32) {
	slot := slices.Repeat([]int32{-1}, s.n)
	c := cut{search: s, status: make([]status, s.n), left: s.adj.Degrees()}
	var free []int32
	p.states = []float64{1}
	todo := slices.Clone(order)
	slices.Reverse(todo)
	for len(todo) > 0 {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if c.status[v] == swept {
			continue
		}
		c.sweep(v)
		st := step{slot: slot[v]}
		if loop[v] >= 0 {
			st.links = append(st.links, link{edge: loop[v], slot: -1})
		}
		for k, u := range s.adj.Near(v) {
			if c.status[u] == swept {
				continue
			}
			if slot[u] < 0 && len(free) == 0 {
				slot[u] = int32(p.width)
				p.width++
			} else if slot[u] < 0 {
				slot[u], free = free[len(free)-1], free[:len(free)-1]
			}
			st.links = append(st.links, link{edge: s.adj.Edges(v)[k], slot: slot[u]})
			if c.left[u] == 0 {
				todo = append(todo, u)
			}
		}
		free = st.leaving(free)
		subsets, width := 0.0, c.outer[0]+c.outer[1]
		for k := 0; k <= min(c.inner, width) && subsets < math.MaxInt64; k++ { // each has a mate on the inner rim
			subsets += math.Exp(min(s.logChoose(width, k), ceiling))
		}
		p.steps, p.states = append(p.steps, st), append(p.states, subsets)
	}
	p.words = max(1, (p.width+63)/64)
}

// An Adder adds to sum the product of x and the weight of an edge, which is 1 for the edge -1.
type Adder[T any] func(sum, x *T, edge int32)

// Sum returns the total weight of the perfect matchings in the caller's arithmetic, in which
// the zero value of T is 0. An adder is used by one goroutine, and in an order that does not
// depend on the number of threads.
func Sum[T any](ctx context.Context, p *SumPlan, one T, newAdder func() Adder[T], opt exact.Options) (sum T, err error) {
	layers, err := sweep[T](ctx, p.plan, one, &borrowed[T]{newAdder: newAdder}, false, opt)
	if err != nil || layers[0].len() == 0 {
		return sum, err
	}
	return layers[0].values[0], nil
}

// borrowed is the arithmetic of a caller of Sum.
type borrowed[T any] struct {
	newAdder func() Adder[T]
	moves    []move
}

func (b *borrowed[T]) prepare(_ layer[T], moves []move) int {
	b.moves = moves
	return 1
}

func (b *borrowed[T]) add(to, from layer[T], arcs []arc) {
	add := b.newAdder()
	for _, a := range arcs {
		add(&to.values[a.to], &from.values[a.from], b.moves[a.move].edge)
	}
}
