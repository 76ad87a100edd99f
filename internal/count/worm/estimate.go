package worm

import (
	"context"
	"math"
)

// An Estimate is a log Z with its standard error.
type Estimate struct{ LogZ, StdError float64 }

// A route estimates log Z in about the given number of steps. It returns nil if it
// would take far more.
type route func(ctx context.Context, s *Survey, steps float64) (*Estimate, error)

const (
	// overrun is how many times the budget a route may take before it gives up.
	overrun = 4
	// pilotShare is the part of the budget that finds out how much more is needed.
	pilotShare = 1.0 / 32
)

// LogZ anneals mixed chains, until the standard error is about the target or the budget
// is spent. It returns nil if it cannot vouch for a value.
func (e *Ensemble) LogZ(ctx context.Context, s *Survey, target float64) (*Estimate, error) {
	if !s.Mixed {
		return nil, nil
	}
	// The ladder's variance grows with n², and that of pinning with about ten times n
	// times the distance between matchings. The ladder knows nothing of blossoms.
	n := float64(e.model.Graph.N)
	routes := []route{e.pin}
	switch {
	case !e.model.Nest.Empty() || s.distance < n/10:
	case e.table.total[e.model.Graph.N] == 0:
		routes = []route{e.climb, e.pin}
	default:
		routes = []route{e.climbAmongMonomers, e.pin}
	}
	for _, run := range routes {
		steps := min(pilotShare*e.budget, n*n/(target*target)/8)
		found, err := run(ctx, s, steps)
		if found != nil && found.StdError > target {
			excess := found.StdError / target
			found, err = run(ctx, s, min(e.budget, max(2, excess*excess)*steps))
		}
		if found != nil || err != nil {
			return found, err
		}
	}
	return nil, nil
}

// A product is an estimate whose factors are means over the chains. They come in stages,
// which are nearly independent.
type product struct {
	log float64
	// Each chain's share in the relative errors of the factors: of all, and of this stage's.
	score, stage []float64
	within       float64 // the sum of the variances of the stages
}

func newProduct(chains int, log float64) *product {
	return &product{log: log, score: make([]float64, chains), stage: make([]float64, chains)}
}

// include multiplies by a power of the mean of the values.
func (p *product) include(values []float64, power float64) {
	k, average, variance := float64(len(values)), mean(values), 0.0
	for i, x := range values {
		relative := x/average - 1
		p.stage[i] += power * relative
		variance += relative * relative / (k - 1) / k
	}
	// The logarithm of a mean is low by half its variance.
	p.log += power * (math.Log(average) + variance/2)
}

func (p *product) endStage() {
	k := float64(len(p.stage))
	for i, x := range p.stage {
		p.score[i] += x
		p.within += x * x / (k - 1) / k
	}
	clear(p.stage)
}

func mean(values []float64) (sum float64) {
	for _, x := range values {
		sum += x
	}
	return sum / float64(len(values))
}

// estimate takes the larger of two variances. That between the chains misses nothing
// but is itself noisy; the sum over the stages keeps it from being low by chance.
func (p *product) estimate() *Estimate {
	p.endStage()
	k, between := float64(len(p.score)), 0.0
	for _, x := range p.score {
		between += x * x / (k - 1) / k
	}
	if math.IsNaN(p.log+between) || math.IsInf(p.log, 0) {
		return nil
	}
	return &Estimate{p.log, math.Sqrt(max(between, p.within))}
}
