package blossom

import (
	"context"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// An Engine solves one graph after another, reusing its memory. The zero value
// is ready for Load.
type Engine struct {
	// Threads caps the goroutines used. It never changes the result.
	Threads int
	// Progress, if set, is told now and then how many vertices are matched.
	Progress func(done, total int64)

	// Left, if positive, says that every edge joins a vertex below it to one that is not.
	Left int
	// Ceiling is the price of leaving a vertex out under Any, in the unit of the duals.
	// It must not change between a Load and the runs that follow.
	Ceiling int64

	search

	problem    dual.Problem
	infeasible bool
	barrier    []int32
	warm       bool  // the matching and the duals of problem are in place
	costBits   int64 // set in the size of any cost loaded

	suggested     []int64
	names, places []int32 // the renumbering, both ways; empty if there is none
	starts        []int32 // of each vertex's arcs, while they are in the caller's order
	batches       []batch
	sink          int32   // keeps alive the loads that only fetch memory
	part, numbers []int32 // the vertices of an amendment, and their numbers in it
	tasks         []task
}

// Solve returns a proof for a problem on g, whose costs lie within ±2^CostBits.
// It ignores problem.Maximize: the caller negates the costs.
func Solve(ctx context.Context, g *graph.Graph, problem dual.Problem) (dual.Proof, Stats, error) {
	var e Engine
	var p dual.Proof
	e.Load(g)
	err := e.Run(ctx, problem)
	if err == nil {
		e.Proof(&p)
	}
	return p, e.Stats(), err
}

// Cardinality returns a matching of g with the most pairs, whatever the costs,
// and a Tutte–Berge set that proves its size.
func Cardinality(ctx context.Context, g *graph.Graph) (mate, barrier []int32, err error) {
	p, _, err := Solve(ctx, &graph.Graph{N: g.N, U: g.U, V: g.V}, dual.Problem{Match: dual.Maximum})
	return p.Mate, p.Barrier, err
}

// Stats returns the work done since Load.
func (e *Engine) Stats() Stats { return e.stats }

// Run solves a problem on the graph loaded. After an error, the next run starts afresh.
func (e *Engine) Run(ctx context.Context, problem dual.Problem) (err error) {
	e.warm = e.warm && problem == e.problem
	e.problem, e.infeasible, e.barrier = problem, false, e.barrier[:0]
	e.overflow = false
	switch {
	case problem.Match == dual.Exactly && problem.Pairs > len(e.vertices)/2:
		e.infeasible = true
	case problem.Match == dual.Perfect:
		e.ceiling = never
		err = e.settle(ctx, 0)
	default:
		err = e.matchSome(ctx)
	}
	e.warm = e.warm && err == nil
	e.tracking = e.tracking && e.warm
	return err
}

// Feasible reports whether the last run found a matching of the size asked for.
func (e *Engine) Feasible() bool { return !e.infeasible }

// Unmatched returns how many vertices the last run left out.
func (e *Engine) Unmatched() (count int) {
	for v := range e.vertices {
		if x := &e.vertices[v]; x.head == int32(v) && x.mate() == none {
			count++
		}
	}
	return count
}

// Proof writes the outcome of the last run into p, reusing its slices.
func (e *Engine) Proof(p *dual.Proof) {
	p.Problem, p.Infeasible, p.Barrier = e.problem, e.infeasible, append(p.Barrier[:0], e.barrier...)
	if e.infeasible {
		p.Mate, p.Layers = p.Mate[:0], p.Layers[:0]
		e.tracking = false
		return
	}
	e.extractAll(p)
	e.touched, e.tracking = e.touched[:0], e.warm && e.problem.Match == dual.Perfect
}
