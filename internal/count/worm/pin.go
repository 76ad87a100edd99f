package worm

import (
	"context"
	"math"
	"slices"
)

// A pinning anneals towards one matching, the anchor: each vertex that is matched
// otherwise costs a toll, which rises until the chains often sit on the anchor itself.
// Z is the anchor's weight over its probability, and the stages give that as a product
// of ratios (Bennett, 1976). All states are perfect matchings, so the blossoms keep
// their meaning; and the colder the model, the fewer the stages.
type pinning struct {
	*Ensemble
	anchor []arc
	limit  float64 // on the steps spent
}

// A stage is the distances from the anchor under one toll, by chain and sweep.
type stage struct {
	distances       [][]int32
	mean, deviation float64
}

const (
	// maxRise limits the step in the toll where distances hardly vary.
	maxRise = 0.5
	// pinned is the share of the sweeps on the anchor at which to stop.
	pinned = 0.3
	// maxStageSweeps limits the distances that a stage holds, to 4 MiB a chain.
	maxStageSweeps = 1 << 20
)

// pin is the route of pinning. It leaves the chains as it found them.
func (e *Ensemble) pin(ctx context.Context, s *Survey, steps float64) (*Estimate, error) {
	p := pinning{Ensemble: e, anchor: e.origin, limit: e.spent() + overrun*e.budget}
	states, worms, best := make([][]arc, len(e.chains)), e.worms, 0.0
	for i, c := range e.chains {
		states[i] = slices.Clone(c.seats)
		if gain := e.gain(c); gain >= best {
			p.anchor, best = states[i], gain
		}
	}
	defer func() {
		for i, c := range e.chains {
			c.load(states[i])
		}
		e.worms = worms
		e.table.weigh(e.weight)
	}()
	z := newProduct(len(e.chains), 0)
	for v, seat := range p.anchor {
		if int32(v) < seat.to {
			z.log += e.model.LogWeight[seat.edge]
		}
	}
	stages := 1 + 2*math.Sqrt(s.distance) // as measured on lattices and random graphs
	sweeps := int(min(maxStageSweeps, max(2*minEffective, steps/stages/s.cost)))
	if float64(sweeps)*stages*s.cost > overrun*e.budget {
		return nil, nil
	}
	now, err := p.settle(ctx, sweeps)
	for toll := 0.0; now != nil; {
		if home := now.means(isZero); mean(home) >= pinned {
			z.include(home, -1)
			return allowForRarities(z.estimate(), s, sweeps*len(e.chains)), nil
		}
		// Stages one deviation apart overlap well.
		rise, centre := min(maxRise, 1/now.deviation), now.mean
		z.log += rise * centre
		z.include(now.means(func(d float64) float64 { return 1 / (1 + math.Exp(rise*(d-centre))) }), -1)
		z.endStage()
		toll += rise
		p.charge(toll)
		now, err = p.settle(ctx, sweeps)
		if now != nil {
			z.include(now.means(func(d float64) float64 { return 1 / (1 + math.Exp(rise*(centre-d))) }), 1)
		}
	}
	return nil, err
}

// allowForRarities widens an error bar by what the sweeps may have missed altogether,
// which no spread can show. The excitations of the starts died within the survey that
// passed; one that lives a fraction as long, and was never born, is about this rare.
func allowForRarities(found *Estimate, s *Survey, sweeps int) *Estimate {
	if found != nil {
		found.StdError = math.Hypot(found.StdError, float64(s.sweeps)/8/float64(sweeps))
	}
	return found
}

func isZero(d float64) float64 { return 1 - min(d, 1) }

// means returns the mean of f for each chain.
func (s *stage) means(f func(distance float64) float64) []float64 {
	means := make([]float64, len(s.distances))
	for i, distances := range s.distances {
		for _, d := range distances {
			means[i] += f(float64(d))
		}
		means[i] /= float64(len(distances))
	}
	return means
}

// charge sets the toll.
func (p *pinning) charge(toll float64) {
	g, weight, each := p.model.Graph, slices.Clone(p.weight), math.Exp(-toll)
	for e, u := range g.U {
		switch {
		case p.anchor[u].edge == int32(e):
		case u == g.V[e]:
			weight[e] *= each
		default:
			weight[e] *= each * each
		}
	}
	p.table.weigh(weight)
}

// settle records a stage, and does so again at twice the length until the chains agree.
// It returns nil if that passes the limit.
func (p *pinning) settle(ctx context.Context, sweeps int) (*stage, error) {
	for ; sweeps <= maxStageSweeps; sweeps *= 2 {
		cost, err := p.warm(ctx, sweeps/4)
		if err != nil || p.spent()+float64(sweeps)*cost > p.limit {
			return nil, err
		}
		s, moments := &stage{distances: make([][]int32, len(p.chains))}, newSeries(len(p.chains))
		err = p.each(ctx, func(i int, c *chain) {
			var sum, squares float64
			distances := make([]int32, sweeps)
			for j := 0; j < sweeps && ctx.Err() == nil; j++ {
				c.sweep(p.table, p.worms)
				distances[j] = c.distance(p.anchor)
				d := float64(distances[j])
				sum, squares = sum+d, squares+d*d
			}
			s.distances[i], moments.sum[i], moments.squares[i] = distances, sum, squares
		})
		if err != nil {
			return nil, err
		}
		if float64(sweeps) >= minEffective*moments.memory(sweeps, distanceFloor) {
			var variance float64
			s.mean, variance, _ = moments.moments(sweeps)
			s.deviation = math.Sqrt(variance)
			return s, nil
		}
	}
	return nil, nil
}
