package blossom

import (
	"context"
	"os"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/dual"
	"github.com/dimer-go/dimer/internal/graph"
)

// An Engine solves one graph after another, reusing its memory. The zero value
// is ready for Load.
type Engine struct {
	// Threads caps the goroutines used. It never changes the result.
	Threads int
	// Progress, if set, is told now and then how many vertices are matched.
	Progress func(done, total int64)

	search

	problem    dual.Problem
	infeasible bool
	barrier    []int32
	warm       bool // the matching and the duals of a perfect problem are in place

	names, places []int32 // the renumbering, both ways; empty if there is none
	scratch       []int32
	roots         []int32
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
	e.problem, e.infeasible, e.barrier = problem, false, e.barrier[:0]
	e.overflow = false
	if problem.Match == dual.Perfect {
		err = e.matchAll(ctx)
	} else {
		err = e.matchSome(ctx)
	}
	e.warm = err == nil && problem.Match == dual.Perfect
	return err
}

// Feasible reports whether the last run found a matching of the size asked for.
func (e *Engine) Feasible() bool { return !e.infeasible }

// Unmatched returns how many vertices the last run left out.
func (e *Engine) Unmatched() int {
	e.findRoots()
	return len(e.roots)
}

// Proof writes the outcome of the last run into p, reusing its slices.
func (e *Engine) Proof(p *dual.Proof) {
	p.Problem, p.Infeasible, p.Barrier = e.problem, e.infeasible, append(p.Barrier[:0], e.barrier...)
	if e.infeasible {
		p.Mate, p.Layers = p.Mate[:0], p.Layers[:0]
		return
	}
	e.extract(p)
}

var plan = strings.Fields(os.Getenv("PLAN"))

func (e *Engine) matchAll(ctx context.Context) error {
	s := &e.search
	if !e.warm {
		e.reset()
		e.halveCheapest(0, int32(len(e.vertices)))
		e.matchGreedily(0, int32(len(e.vertices)))
		for _, p := range plan {
			k, _ := strconv.Atoi(p[1:])
			s.relaxed = p[0] == 'r' || p[0] == 'J'
			e.findRoots()
			if p[0] == 'J' {
				s.begin()
				for _, v := range e.roots {
					if e.nodeOf(v).blossom == none {
						s.makeEven(v)
						s.plant(v)
					}
				}
				s.run(limits{visits: 1 << 60, time: never})
				s.end()
			} else {
				for _, v := range e.roots {
					if node := e.nodeOf(v); node.mate.far == none && !(s.relaxed && node.blossom != none) {
						s.begin()
						s.plant(e.vertices[v].head)
						s.run(limits{visits: k, time: never})
						s.end()
					}
				}
			}
			s.relaxed = false
			e.findRoots()
			if os.Getenv("V") != "" {
				println(p, "roots", len(e.roots), "visits", s.stats.Visits)
			}
		}
	}
	e.findRoots()
	s.begin()
	for _, v := range e.roots {
		s.makeEven(v)
	}
	for _, v := range e.roots {
		s.plant(e.vertices[v].head)
	}
	return e.finish(ctx, limits{time: never}, true)
}

// matchSome solves the problems that may leave vertices out. All duals start
// equal and every unmatched vertex is a root, so those stay the highest, and the
// matching is at all times the cheapest of its size.
func (e *Engine) matchSome(ctx context.Context) error {
	n, lim := len(e.vertices), limits{time: never}
	cheapest := int64(0)
	if e.problem.Match != dual.Any {
		cheapest = dualLimit
	}
	for v := range e.vertices {
		for _, a := range e.arcsOf(int32(v)) {
			cheapest = min(cheapest, a.cost())
		}
	}
	if cheapest == dualLimit {
		cheapest = 0
	}
	e.reset()
	for v := range e.vertices {
		e.vertices[v].dual = cheapest / 2
	}
	switch e.problem.Match {
	case dual.Any:
		lim.time = -cheapest / 2 // when the roots' duals reach 0
	case dual.Exactly:
		lim.trees = n - 2*e.problem.Pairs
	default:
		lim.trees = n % 2 // the empty barrier proves that one is left out
	}
	if lim.time > 0 {
		e.matchTight((n - lim.trees) / 2)
	}
	e.findRoots()
	e.begin()
	for _, v := range e.roots {
		e.plant(v)
	}
	if lim.trees < 0 {
		e.infeasible, lim.trees = true, 0
	}
	return e.finish(ctx, lim, e.problem.Match == dual.Exactly)
}

// finish runs the planted trees to the end. If they get stuck, their minus
// vertices are a barrier.
func (e *Engine) finish(ctx context.Context, lim limits, mustFinish bool) error {
	s := &e.search
	defer s.end()
	out, err := s.runAll(ctx, lim, e.report)
	if err == nil && out == stuck {
		e.infeasible = mustFinish
		for v := range e.vertices {
			if e.vertices[v].sign == minus {
				e.barrier = append(e.barrier, e.nameOf(int32(v)))
			}
		}
	}
	return err
}

func (e *Engine) report(unmatched int) {
	if e.Progress != nil {
		e.Progress(int64(len(e.vertices)-unmatched), int64(len(e.vertices)))
	}
}

// findRoots lists the base of each unmatched node.
func (e *Engine) findRoots() {
	e.roots = e.roots[:0]
	for v := range e.vertices {
		if x := &e.vertices[v]; x.head == int32(v) && x.mate.far == none {
			e.roots = append(e.roots, x.mate.near)
		}
	}
}
