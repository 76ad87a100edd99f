package worm

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// Chains returns how many chains to run on n vertices. On a small graph the error bar rests
// on their spread, which 32 give well enough. A large graph has many stages to measure it by,
// and each chain needs the steps more.
func Chains(n int) int {
	switch {
	case n <= 500:
		return 32
	case n <= 1500:
		return 16
	}
	return 8
}

// An Ensemble is independent chains on one model. Each has its own random numbers, and
// what they find is added up in a fixed order, so threads change nothing.
type Ensemble struct {
	model  *Model
	weight []float64 // guided
	gauge  float64   // their log Z less the model's, if there is no nest
	sound  bool
	table  *table
	chains []*chain
	origin []arc // the first start
	worms  int   // in a sweep
	budget float64
	opt    exact.Options
}

// New starts a chain from each of the matchings, which should lie further apart than
// samples do. Each task takes about budget steps at most.
func New(m *Model, starts [][]int32, seed uint64, budget float64, opt exact.Options) *Ensemble {
	e := &Ensemble{model: m, worms: 1, budget: budget, opt: opt}
	e.weight, e.gauge, e.sound = m.weights()
	e.table = newTable(m.Graph, e.weight)
	seats := make([]arc, m.Graph.N+1)
	for i, edges := range starts {
		for _, edge := range edges {
			u, v := m.Graph.U[edge], farEnd(m.Graph, int(edge))
			seats[u], seats[v] = arc{v, edge}, arc{u, edge}
		}
		c := &chain{nest: &m.Nest, random: stream(exact.Stream(seed, i).Uint64())}
		c.load(seats[:m.Graph.N])
		e.chains = append(e.chains, c)
	}
	e.origin = slices.Clone(e.chains[0].seats)
	return e
}

// spent returns the steps taken so far.
func (e *Ensemble) spent() (steps float64) {
	for _, c := range e.chains {
		steps += float64(c.steps)
	}
	return steps
}

// each runs do on every chain, and reports progress towards the budget.
func (e *Ensemble) each(ctx context.Context, do func(i int, c *chain)) error {
	var mu sync.Mutex
	done := e.spent()
	return par.Try(ctx, e.opt.Workers(), len(e.chains), func(_, i int) error {
		c := *e.chains[i] // on a cache line of its own
		do(i, &c)
		c.trail = nil
		mu.Lock()
		defer mu.Unlock()
		done += float64(c.steps - e.chains[i].steps)
		*e.chains[i] = c
		e.opt.Report(done / e.budget)
		return ctx.Err()
	})
}

// minSweep is the least that a graph's size counts for in the length of a sweep.
const minSweep = 16

// sweepSteps is the length to aim for: a vertex is passed about four times.
func (e *Ensemble) sweepSteps() float64 { return 2 * float64(max(e.model.Graph.N, minSweep)) }

// warm runs sweeps that are not recorded, and meanwhile tunes their length. It returns
// the steps that one sweep of all the chains takes.
func (e *Ensemble) warm(ctx context.Context, sweeps int) (cost float64, err error) {
	const maxGrowth = 8 // of the worms in a sweep, since a few worms show little of their mean length
	for tuned := false; !tuned; {
		before := e.spent()
		err := e.each(ctx, func(_ int, c *chain) {
			for i := 0; i < sweeps && ctx.Err() == nil; i++ {
				c.sweep(e.table, e.worms)
			}
		})
		if err != nil {
			return 0, err
		}
		cost = (e.spent() - before) / float64(sweeps)
		growth := e.sweepSteps() * float64(len(e.chains)) / cost
		worms := max(1, int(math.Round(float64(e.worms)*min(growth, maxGrowth))))
		cost *= float64(worms) / float64(e.worms)
		e.worms, tuned = worms, growth < maxGrowth
	}
	return cost, nil
}

// A Survey is what the chains saw in one run.
type Survey struct {
	// Marginal is the share of the sweeps that ended with each edge matched, and
	// StdError the largest standard error among those.
	Marginal []float64
	StdError float64
	// Effective is the number of independent samples that the run is worth.
	Effective float64
	// Mixed says that the chains agree, on every edge and on two sums over all edges.
	Mixed bool

	sweeps   int     // of each chain
	memory   float64 // sweeps per effective sample
	distance float64 // the mean, from the origin
	cost     float64 // steps for a sweep of all chains
}

// minEffective is how many independent samples each chain must be worth.
const minEffective = 16

// A series is one number for each sweep of each chain, of which it keeps the moments.
type series struct{ sum, squares []float64 }

func newSeries(chains int) series { return series{make([]float64, chains), make([]float64, chains)} }

// moments returns the mean and variance of all values, and the variance of the means
// of the chains.
func (s series) moments(sweeps int) (mean, variance, between float64) {
	n, chains := float64(sweeps), float64(len(s.sum))
	for i, sum := range s.sum {
		mean += sum / n / chains
		variance += s.squares[i] / n / chains
	}
	for _, sum := range s.sum {
		between += (sum/n - mean) * (sum/n - mean) / (chains - 1)
	}
	return mean, max(0, variance-mean*mean), between
}

// memory returns the sweeps per effective sample, at least 1. A variance well below
// the floor, as from one rare excursion, is no sign of slow mixing.
func (s series) memory(sweeps int, floor float64) float64 {
	_, variance, between := s.moments(sweeps)
	return max(1, float64(sweeps)*between/(variance+floor))
}

// The floors are about the variance that an excitation of probability 1% brings.
const (
	unitFloor     = 0.05
	distanceFloor = 0.2
)

// survey records the given number of sweeps.
func (e *Ensemble) survey(ctx context.Context, sweeps int) (*Survey, error) {
	edges, chains := len(e.weight), len(e.chains)
	var mu sync.Mutex
	sum, squares := make([]int64, edges), make([]int64, edges) // whole, so that their order is immaterial
	energy, distance := newSeries(chains), newSeries(chains)
	before := e.spent()
	err := e.each(ctx, func(i int, c *chain) {
		seen := make([]int32, edges)
		for s := 0; s < sweeps && ctx.Err() == nil; s++ {
			c.sweep(e.table, e.worms)
			for v, seat := range c.seats {
				seen[seat.edge] += int32(uint32(int32(v)-seat.to) >> 31) // from the lower end alone
			}
			gain, far := e.gain(c), float64(c.distance(e.origin))
			energy.sum[i], energy.squares[i] = energy.sum[i]+gain, energy.squares[i]+gain*gain
			distance.sum[i], distance.squares[i] = distance.sum[i]+far, distance.squares[i]+far*far
		}
		mu.Lock()
		defer mu.Unlock()
		for edge, count := range seen {
			sum[edge] += int64(count)
			squares[edge] += int64(count) * int64(count)
		}
	})
	s := &Survey{Marginal: make([]float64, edges), sweeps: sweeps, cost: (e.spent() - before) / float64(sweeps)}
	n, k := float64(sweeps), float64(chains)
	var worst, between, variance float64
	for edge := range s.Marginal {
		p := float64(sum[edge]) / n / k
		spread := max(0, float64(squares[edge])/n/n/k-p*p) * k / (k - 1)
		s.Marginal[edge], worst = p, max(worst, spread)
		between, variance = between+spread, variance+p*(1-p)
	}
	s.memory = max(n*between/(variance+unitFloor), energy.memory(sweeps, unitFloor), distance.memory(sweeps, distanceFloor))
	s.distance, _, _ = distance.moments(sweeps)
	// One chain stuck apart from the others would give an edge a spread of 1/k.
	s.Mixed = e.sound && worst < 0.3/k && n >= minEffective*s.memory
	// The slowest edge sets the pace, less what chance adds to the largest of many.
	s.memory = max(s.memory, n*worst)
	s.Effective = n * k / s.memory
	s.StdError = max(math.Sqrt(worst/k), 1/s.Effective)
	return s, err
}

// gain returns the log-weight of a chain's matching less that of the origin.
func (e *Ensemble) gain(c *chain) (sum float64) {
	reservoir := int32(len(c.seats))
	for v, seat := range c.seats {
		now, then := e.model.LogWeight[seat.edge], e.model.LogWeight[e.origin[v].edge]
		if seat.to == reservoir {
			now *= 2
		}
		if e.origin[v].to == reservoir {
			then *= 2
		}
		sum += now - then
	}
	return sum / 2
}

// maxSweeps keeps the squares of counts within 63 bits.
const maxSweeps = 1 << 28

// Mix runs ever longer surveys, each the burn-in of the next, until one shows the
// chains mixed or the budget is spent. It returns the last.
func (e *Ensemble) Mix(ctx context.Context) (*Survey, error) {
	const warmUp, first = 4, 4 * minEffective
	cost, err := e.warm(ctx, warmUp)
	if err != nil {
		return nil, err
	}
	// The first survey still remembers the starts, so it cannot be the last.
	s, err := e.survey(ctx, int(max(1, min(first, e.budget/cost/4))))
	for again := true; again && err == nil; {
		if _, err := e.warm(ctx, max(1, s.sweeps/8)); err != nil {
			return nil, err
		}
		s, err = e.survey(ctx, 2*s.sweeps)
		again = !s.Mixed && e.spent()+2*float64(s.sweeps)*s.cost <= e.budget && 2*s.sweeps <= maxSweeps
	}
	return s, err
}

// Refine continues mixed chains until the standard error is about the target, or the
// budget is spent.
func (e *Ensemble) Refine(ctx context.Context, s *Survey, target float64) (*Survey, error) {
	wanted := float64(s.sweeps) * (s.StdError / target) * (s.StdError / target)
	sweeps := int(min(wanted, (e.budget-e.spent())/s.cost, maxSweeps))
	if !s.Mixed || sweeps <= s.sweeps {
		return s, nil
	}
	return e.survey(ctx, sweeps)
}

// spacing is the number of effective samples between two that are handed out. Their
// correlation is then about e^-6.
const spacing = 3

// Sample draws k matchings, from the chains in turn, each a list of edges in rising order.
func (e *Ensemble) Sample(ctx context.Context, s *Survey, k int) ([][]int32, error) {
	samples, chains := make([][]int32, k), len(e.chains)
	gap := math.Ceil(spacing * s.memory)
	if !s.Mixed {
		// No gap would make them independent, so the budget sets it.
		gap = max(1, min(gap, e.budget/s.cost*float64(chains)/float64(k)))
	}
	e.budget = e.spent() + gap*s.cost*float64(k)/float64(chains)
	return samples, e.each(ctx, func(i int, c *chain) {
		for ; i < k && ctx.Err() == nil; i += chains {
			for j := 0; j < int(gap) && ctx.Err() == nil; j++ {
				c.sweep(e.table, e.worms)
			}
			samples[i] = c.edges()
		}
	})
}
