// Package bethe minimises the fractional Bethe free energy of perfect matchings,
//
//	−log Z_γ = min Σ β (log β − log w) + γ (1−β) log(1−β),
//
// over beliefs β ≥ 0 that sum to 1 at each vertex: Eq. (22) of Chertkov,
// Gelfand and Shin. The problem is convex for every γ in [−1, 1].
//
// Sum-product sweeps (kernel.go) with Anderson acceleration (anderson.go) cost
// linear time each and settle fast on graphs that expand. They crawl on lattices,
// near flat minima and at low temperature; there an interior-point Newton method
// (newton.go) takes over, as soon as it looks the cheaper way. One more
// sweep then judges the answer, whichever method found it.
package bethe

import (
	"context"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/graph"
)

// Converged is the residual at or below which a solution counts as the minimum.
const Converged = 1e-8

// Options tune [Solve].
type Options struct {
	Gamma float64
	// Tolerance is the residual to aim for.
	Tolerance float64
	// Effort caps the work, counted in visits of an edge by a sweep.
	Effort float64
	// Polish asks for a small Drift too, as far as a few more sweeps can give it.
	Polish  bool
	Threads int
	// Progress, if set, is told the digits gained and the digits wanted.
	Progress func(done, total int64)
}

// A Solution is the best point found.
type Solution struct {
	Reading
	Belief  []float64 // β, per edge
	Vacancy []float64 // log(1−β), per edge
	// Potential is μ/T per vertex: β (1−β)^−γ = w exp(μ_i/T + μ_j/T).
	Potential []float64
	// Frozen says that some belief is 1 at the minimum, or so near that identities
	// which divide by 1−β have few digits left. It presumes convergence.
	Frozen              bool
	Sweeps, NewtonSteps int
}

// Solve minimises the free energy on g. The graph must be simple, with no edge
// that the degree polytope forces to 0 or 1. The only errors are those of ctx;
// the Residual tells whether the effort was enough.
func Solve(ctx context.Context, g *graph.Graph, logWeight []float64, opt Options) (*Solution, error) {
	s := &solver{g: g, adj: g.Adjacency(), logWeight: logWeight, opt: opt}
	s.k = newKernel(s.shard(), opt.Gamma, opt.Threads)
	s.best.Residual, s.best.Upper = math.Inf(1), math.Inf(1)
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	if opt.Polish && s.best.Residual <= Converged {
		if err := s.polish(ctx); err != nil {
			return nil, err
		}
	}
	return s.solution(), nil
}

type solver struct {
	g         *graph.Graph
	adj       graph.Adjacency
	logWeight []float64
	opt       Options
	k         *kernel

	best                Reading   // with the least Upper of all
	bestLogit           []float64 // the state that gave it
	sweeps, newtonSteps int
}

// shard returns the whole graph as one shard.
func (s *solver) shard() Shard {
	slots := len(s.adj.Edge)
	sh := Shard{Start: s.adj.Start, LogWeight: make([]float64, slots), Opposite: make([]int32, slots), Peers: alone{}}
	seen := make([]int32, len(s.g.U)) // the first slot of each edge, plus 1
	for i, e := range s.adj.Edge {
		sh.LogWeight[i] = s.logWeight[e]
		if j := seen[e] - 1; j >= 0 {
			sh.Opposite[i], sh.Opposite[j] = j, int32(i)
		}
		seen[e] = int32(i) + 1
	}
	return sh
}

const (
	plainSweeps = 10     // before acceleration, while the map is far from linear
	firstReview = 64     // the sweep at which Newton's method is first considered
	maxSweeps   = 100000 // whatever the effort allowed
)

// run sweeps, and at doubling intervals weighs the sweeps still needed against
// the cost of Newton's method.
func (s *solver) run(ctx context.Context) error {
	edges := float64(len(s.g.U))
	limit := int(min(max(s.opt.Effort/edges, firstReview), maxSweeps))
	advance := s.k.Advance
	var untried []*newton
	review, before := firstReview/2, 0.0
	for s.judge(); !s.done() && s.sweeps < limit; s.judge() {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.sweeps++
		if s.sweeps == plainSweeps {
			advance = newMixer(s.k).Advance
		}
		advance()
		if s.sweeps < review {
			continue
		}
		// The last half of the sweeps gained log(before/now).
		now := s.best.Residual
		needed := float64(review/2) * math.Log(now/s.opt.Tolerance) / math.Log(before/now)
		review, before = 2*review, now
		if s.sweeps < firstReview || needed < float64(s.sweeps) {
			continue
		}
		if untried == nil {
			untried = rescues(s)
		}
		if cost := untried[0].cost(); cost <= s.opt.Effort && cost < 2*edges*min(needed, 64*float64(s.sweeps)) {
			if err := untried[0].run(ctx); err != nil || s.best.Residual <= Converged {
				return err
			}
			copy(s.k.Logit, s.bestLogit)
			advance, untried = newMixer(s.k).Advance, untried[1:]
			if len(untried) == 0 {
				review = math.MaxInt
			}
		}
	}
	return nil
}

// polish sweeps on from the best state. The residual does not see beliefs that are
// too small to matter, and Newton's barrier keeps those from falling further.
func (s *solver) polish(ctx context.Context) error {
	const sweeps, visits, settled = 500, 1e7, 1e-10
	copy(s.k.Logit, s.bestLogit)
	s.k.Sweep()
	allowed := max(s.best.Residual, s.opt.Tolerance)
	for i := 0; i < min(sweeps, visits/len(s.g.U)) && s.best.Drift > settled && ctx.Err() == nil; i++ {
		s.k.Advance()
		s.sweeps++
		if now := s.k.Sweep(); now.Residual <= allowed && now.Drift < s.best.Drift {
			now.Upper = min(now.Upper, s.best.Upper)
			s.best, s.bestLogit = now, append(s.bestLogit[:0], s.k.Logit...)
		}
	}
	return ctx.Err()
}

func (s *solver) done() bool { return s.best.Residual <= s.opt.Tolerance }

// judge sweeps from the kernel's state and keeps that state if it is the best.
func (s *solver) judge() Reading {
	now := s.k.Sweep()
	if s.best.improve(now, s.bestLogit == nil) {
		s.bestLogit = append(s.bestLogit[:0], s.k.Logit...)
	}
	s.opt.report(s.best.Residual)
	return now
}

// improve replaces r by now if that is nearer to converged, or if r is still empty,
// and reports whether it did. Either way r keeps the lesser Upper.
func (r *Reading) improve(now Reading, empty bool) bool {
	if now.Upper < r.Upper { // not min, which would keep a NaN
		r.Upper = now.Upper
	}
	better := empty || now.Residual < r.Residual
	if better {
		now.Upper = r.Upper
		*r = now
	}
	return better
}

func (o Options) report(residual float64) {
	if o.Progress != nil {
		total := -100 * math.Log10(o.Tolerance)
		o.Progress(int64(min(max(-100*math.Log10(residual), 0), total)), int64(total))
	}
}

func (s *solver) solution() *Solution {
	k := s.k
	k.Logit = s.bestLogit
	k.Sweep()
	sol := &Solution{
		Reading: s.best, Sweeps: s.sweeps, NewtonSteps: s.newtonSteps, Potential: make([]float64, s.g.N),
		Belief: make([]float64, len(s.g.U)), Vacancy: make([]float64, len(s.g.U)),
	}
	for v, norm := range k.Norm {
		// Beliefs can be right before the messages have found their scale, as on a
		// regular graph. The mean reduced gradient is what the potential still lacks.
		sol.Potential[v] = -norm
		for i := k.Start[v]; i < k.Start[v+1]; i++ {
			sol.Potential[v] += k.Messages[i].Belief * k.gradient[i] / 2
		}
	}
	sol.Frozen = s.frozen(sol.Potential)
	for i, e := range s.adj.Edge {
		sol.Belief[e] += k.Messages[i].Belief / 2
		sol.Vacancy[e] += k.Vacancy[i] / 2
	}
	return sol
}

// frozen looks at the kernel's last sweep. Besides a belief next to 1, it catches a
// minimum that is frozen but nearly flat, which meets the tolerance while still far
// from the boundary: the edges that make up 1−β then have a reduced gradient.
func (s *solver) frozen(potential []float64) bool {
	k, allowed := s.k, max(2e-9, 200*s.opt.Tolerance)
	for v := range s.g.N {
		lo, hi := k.Start[v], k.Start[v+1]
		vacancy := math.Exp(slices.Min(k.Vacancy[lo:hi]))
		if vacancy < 1e-7 {
			return true
		}
		for i := lo; i < hi && s.opt.Gamma == -1; i++ {
			u := s.adj.To[i]
			r := k.gradient[i] - (potential[v] + k.Norm[v]) - (potential[u] + k.Norm[u])
			if math.Abs(r)*min(1, k.Messages[i].Belief/vacancy) > allowed {
				return true
			}
		}
	}
	return false
}
