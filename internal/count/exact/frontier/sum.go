package frontier

import (
	"context"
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
// nil unless g is [Within] mostStates.
func NewSumPlan(ctx context.Context, g *graph.Graph, mostStates float64) (*SumPlan, error) {
	if within, err := Within(ctx, g, mostStates); !within {
		return nil, err
	}
	newPlan := NewPlan
	if slices.Max(loopsOf(g)) >= 0 {
		newPlan = NewLoopPlan
	}
	p, err := newPlan(ctx, g)
	if err != nil {
		return nil, err
	}
	sum := &SumPlan{States: slices.Max(p.states), plan: p}
	for i := range p.steps {
		sum.Moves += p.work(i)
	}
	return sum, nil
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
