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
	// times the distance between matchings. The ladder knows no blossoms or monomers.
	n := float64(e.model.Graph.N)
	routes := []route{e.pin}
	if e.model.Nest.in == nil && e.table.total[e.model.Graph.N] == 0 && s.distance > n/10 {
		routes = []route{e.climb, e.pin}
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

// A product is an estimate whose factors are means over the chains.
type product struct {
	log    float64
	score  []float64 // of each chain: its share in the relative errors of the factors
	within float64   // the variance of log, if the factors were independent
}

// include multiplies by the mean of the values (power 1), or divides by it (power -1).
func (p *product) include(values []float64, power float64) {
	if p.score == nil {
		p.score = make([]float64, len(values))
	}
	k := float64(len(values))
	var mean, variance float64
	for _, x := range values {
		mean += x / k
	}
	for i, x := range values {
		relative := x/mean - 1
		p.score[i] += power * relative
		variance += relative * relative / (k - 1) / k
	}
	// The logarithm of a mean is low by half its variance.
	p.log += power * (math.Log(mean) + variance/2)
	p.within += variance
}

// estimate takes the larger of two variances. That between the chains misses nothing
// but is itself noisy; the sum over the factors keeps it from being low by chance.
func (p *product) estimate() *Estimate {
	k, between := float64(len(p.score)), 0.0
	for _, x := range p.score {
		between += x * x / (k - 1) / k
	}
	if math.IsNaN(p.log+between) || math.IsInf(p.log, 0) {
		return nil
	}
	return &Estimate{p.log, math.Sqrt(max(between, p.within))}
}
