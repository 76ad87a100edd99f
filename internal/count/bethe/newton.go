package bethe

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dimer-go/dimer/internal/count/ldl"
)

// newton is a primal-dual interior-point method with Mehrotra's corrector. With
// A the incidence matrix, it drives to zero
//
//	log β − γ log(1−β) − log w − Aᵀμ − z,   1 − Aβ,   and βz,
//
// keeping β and z positive. As the temperature falls it turns into the usual
// method for the linear relaxation, so its number of steps hardly depends on it.
//
// Each step solves A D Aᵀ dμ = rhs, where 1/D is the curvature of an edge. For
// γ < 0 that is negative on a heavy edge, one with β > 1/(1−γ) ≥ ½. Heavy edges
// share no vertex. In terms of the sum and the difference of the potentials at
// the ends of each, convexity makes the matrix quasidefinite: negative on the
// sums and positive on all else. So it has an LDLᵀ factorisation in any order.
type newton struct {
	*solver
	order []int32 // the vertices, in an order that keeps the factor sparse
	flops float64 // of one factorisation
	// iterative says that only a skeleton is factorised; see skeleton.go.
	iterative bool

	belief, vacancy, slack []float64 // β, 1−β and z, per edge
	potential              []float64

	// The linearisation at the present point.
	gradient, ease []float64 // the first residual, and D, per edge
	deficit        []float64 // 1 − Aβ
	leeway         []float64 // by how much a step may miss each deficit
	dropped        []bool    // the edges outside the skeleton
	basis          []mode
	factor         ldl.Factor
}

// A mode writes a vertex's potential as x[sum] + sign·x[own], or as x[own] alone
// when no heavy edge meets it.
type mode struct {
	own, sum int32
	sign     float64
}

// A move is a Newton direction.
type move struct{ belief, slack, potential []float64 }

const (
	maxNewtonSteps = 150
	maxFill        = 1 << 26 // entries of the factor, at 12 bytes each
)

// rescues returns the forms of Newton's method to try, the cheapest first.
func rescues(s *solver) []*newton {
	const iterativeFlops = 5000 // of a step, for each edge
	order := ldl.Dissect(s.adj)
	list := []*newton{
		{solver: s, order: order, flops: ldl.Flops(s.adj, order, maxFill)},
		{solver: s, iterative: true, flops: iterativeFlops * float64(len(s.g.U))},
	}
	if list[1].flops < list[0].flops {
		slices.Reverse(list)
	}
	return list
}

// cost predicts the work of run, in visits of an edge by a sweep.
func (n *newton) cost() float64 {
	const steps, flopsPerVisit = 25, 50
	return steps * (n.flops/flopsPerVisit + 5*float64(len(n.g.U)))
}

func (n *newton) run(ctx context.Context) error {
	n.start()
	for stalled, last := 0, n.newtonSteps+maxNewtonSteps; n.newtonSteps < last && !n.done() && stalled < 4; {
		n.newtonSteps++
		n.linearise()
		if err := n.factorise(ctx); err != nil {
			return err
		}
		n.step(ctx)
		for v := range n.g.N {
			for i := n.adj.Start[v]; i < n.adj.Start[v+1]; i++ {
				n.k.Logit[i] = math.Log(n.belief[n.adj.Edge[i]]) - n.potential[v]
			}
		}
		before := n.best.Residual
		if now := n.judge().Residual; math.IsNaN(now) {
			break
		} else if before <= Converged && now > before/2 {
			stalled++ // rounding has the last word
		}
	}
	return ctx.Err()
}

// start picks beliefs that sum to at most 1 at each vertex. Steps keep that so,
// and with it the convexity that the factorisation relies on.
func (n *newton) start() {
	m := len(n.g.U)
	n.belief, n.vacancy, n.slack = make([]float64, m), make([]float64, m), make([]float64, m)
	n.gradient, n.ease = make([]float64, m), make([]float64, m)
	n.potential, n.deficit, n.basis = make([]float64, n.g.N), make([]float64, n.g.N), make([]mode, n.g.N)
	n.leeway = make([]float64, n.g.N)
	degree := func(v int32) float64 { return float64(n.adj.Start[v+1] - n.adj.Start[v]) }
	spread := 1.0
	for e, u := range n.g.U {
		n.belief[e] = 0.9 / max(degree(u), degree(n.g.V[e]))
		n.vacancy[e] = 1 - n.belief[e]
		spread = max(spread, n.belief[e]*math.Abs(math.Log(n.belief[e])-n.logWeight[e]))
	}
	for e, b := range n.belief {
		n.slack[e] = spread / b
	}
}

func (n *newton) linearise() {
	// A little extra curvature bounds D along flat directions.
	const proximal = 1e-9
	gamma := n.opt.Gamma
	for e, b := range n.belief {
		n.gradient[e] = math.Log(b) - gamma*math.Log(n.vacancy[e]) - n.logWeight[e] -
			n.potential[n.g.U[e]] - n.potential[n.g.V[e]] - n.slack[e]
		curvature := (1+n.slack[e])/b + gamma/n.vacancy[e] + proximal
		if math.Abs(curvature) < proximal/2 {
			curvature = proximal
		}
		n.ease[e] = 1 / curvature
	}
	// A miss must not undo the convexity that the barrier adds.
	precision := min(max(1e-4*floats.Dot(n.belief, n.slack)/float64(len(n.belief)), 1e-13), 1e-5)
	for v := range n.deficit {
		// Starting from the vacancy of the largest belief keeps the digits of a
		// nearly frozen vertex.
		edges := n.adj.Edges(int32(v))
		top, rest := edges[0], 0.0
		for _, e := range edges[1:] {
			if n.belief[e] > n.belief[top] {
				top, e = e, top
			}
			rest += n.belief[e]
		}
		n.deficit[v] = n.vacancy[top] - rest
		n.leeway[v] = precision * n.vacancy[top]
	}
}

// partners returns the far end of each vertex's heavy edge, or -1.
func (n *newton) partners() []int32 {
	partner := slices.Repeat([]int32{-1}, n.g.N)
	for e, d := range n.ease {
		if u, v := n.g.U[e], n.g.V[e]; d < 0 && partner[u] < 0 && partner[v] < 0 {
			partner[u], partner[v] = v, u
		}
	}
	return partner
}

// chooseBasis numbers the unknowns in elimination order, both of a heavy edge at
// the place of its later end, and reports which pivots will be negative.
func (n *newton) chooseBasis(partner []int32) (negative []bool) {
	passed := make([]bool, n.g.N)
	for _, v := range n.order {
		next := int32(len(negative))
		passed[v] = true
		if u := partner[v]; u < 0 {
			n.basis[v], negative = mode{own: next, sum: -1, sign: 1}, append(negative, false)
		} else if passed[u] {
			n.basis[u], n.basis[v] = mode{own: next + 1, sum: next, sign: 1}, mode{own: next + 1, sum: next, sign: -1}
			negative = append(negative, true, false)
		}
	}
	return negative
}

// factorise builds and factorises A D Aᵀ in the basis of modes. An edge outside
// the skeleton adds only to the diagonal.
func (n *newton) factorise(ctx context.Context) error {
	partner := n.partners()
	if n.iterative {
		if err := n.chooseSkeleton(ctx, partner); err != nil {
			return err
		}
	}
	n.factor.Reset(n.chooseBasis(partner))
	var row []ldl.Term
	diagonal := make([]float64, n.g.N)
	for e, d := range n.ease {
		if n.iterative && n.dropped[e] {
			diagonal[n.g.U[e]] += d
			diagonal[n.g.V[e]] += d
			continue
		}
		a, b := n.basis[n.g.U[e]], n.basis[n.g.V[e]]
		if a.own == b.own {
			row = append(row[:0], ldl.Term{Index: a.sum, Value: 2})
		} else {
			row = b.terms(a.terms(row[:0]))
		}
		n.factor.AddOuter(d, row)
	}
	for v, d := range diagonal {
		if d != 0 {
			n.factor.AddOuter(d, n.basis[v].terms(row[:0]))
		}
	}
	return n.factor.Factorise(ctx)
}

func (m mode) terms(row []ldl.Term) []ldl.Term {
	if m.sum >= 0 {
		row = append(row, ldl.Term{Index: m.sum, Value: 1})
	}
	return append(row, ldl.Term{Index: m.own, Value: m.sign})
}

// step predicts with βz aimed at zero, corrects, and moves.
func (n *newton) step(ctx context.Context) {
	m := float64(len(n.belief))
	target := make([]float64, len(n.belief))
	d := n.direction(ctx, target)
	reach := min(1, n.reach(d))
	var now, then float64
	for e, b := range n.belief {
		now += b * n.slack[e] / m
		then += (b + reach*d.belief[e]) * (n.slack[e] + reach*d.slack[e]) / m
	}
	// The barrier must outlast the error of linearising the logarithms.
	misfit := 0.0
	for e, b := range n.belief {
		misfit = max(misfit, min(b, n.vacancy[e])*math.Abs(n.gradient[e]))
	}
	gain := then / now
	barrier := max(now*max(gain*gain*gain, 1e-3), min(now/2, misfit/100), 1e-18)
	for e := range target {
		target[e] = barrier - reach*reach*d.belief[e]*d.slack[e]
	}
	d = n.direction(ctx, target)
	reach = min(1, 0.98*n.reach(d))
	for e := range n.belief {
		n.belief[e] += reach * d.belief[e]
		n.vacancy[e] -= reach * d.belief[e]
		n.slack[e] += reach * d.slack[e]
	}
	for v := range n.potential {
		n.potential[v] += reach * d.potential[v]
	}
}

// direction returns the move that aims each βz at its target.
func (n *newton) direction(ctx context.Context, target []float64) move {
	m := len(target)
	d := move{make([]float64, m), make([]float64, m), make([]float64, n.g.N)}
	for e, b := range n.belief {
		d.belief[e] = n.ease[e] * (target[e]/b - n.slack[e] - n.gradient[e])
	}
	// The later passes refine away the rounding of the first.
	passes := 3
	if n.iterative {
		passes = 2
	}
	for range passes {
		change := n.balance(ctx, d.belief)
		for e, u := range n.g.U {
			d.belief[e] += n.ease[e] * (change[u] + change[n.g.V[e]])
		}
		for v, x := range change {
			d.potential[v] += x
		}
	}
	for e, b := range n.belief {
		d.slack[e] = target[e]/b - n.slack[e]*(1+d.belief[e]/b)
	}
	return d
}

// balance returns the change of potentials that makes a change of beliefs meet
// the deficits.
func (n *newton) balance(ctx context.Context, belief []float64) []float64 {
	short := slices.Clone(n.deficit)
	for e, b := range belief {
		short[n.g.U[e]] -= b
		short[n.g.V[e]] -= b
	}
	if n.iterative {
		return n.conjugateGradients(ctx, short)
	}
	return n.solveFactored(short)
}

// solveFactored applies the inverse of the factorised matrix, vertex by vertex.
func (n *newton) solveFactored(rhs []float64) []float64 {
	x, change := make([]float64, n.g.N), make([]float64, n.g.N)
	for v, m := range n.basis {
		short := rhs[v]
		x[m.own] += m.sign * short
		if m.sum >= 0 {
			x[m.sum] += short
		}
	}
	n.factor.Solve(x)
	for v, m := range n.basis {
		change[v] = m.sign * x[m.own]
		if m.sum >= 0 {
			change[v] += x[m.sum]
		}
	}
	return change
}

// reach returns how far d can be followed before something stops being positive.
func (n *newton) reach(d move) float64 {
	fastest := 0.0
	for e, change := range d.belief {
		fastest = max(fastest, -change/n.belief[e], change/n.vacancy[e], -d.slack[e]/n.slack[e])
	}
	return 1 / fastest
}
