package pfaffian

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dimer-go/dimer/internal/base/scaled"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// Rounding makes the factors those of some A+E. The probabilities at a vertex u
// then sum to 1 − (EG)[u][u], and log Z is off by half the trace of EG, to first
// order. So the defects of those sums measure the error that was really made.
const (
	meanDefect = 1e-11 // allowed over all vertices, for log Z
	maxDefect  = 1e-9  // allowed at any vertex, for probabilities
)

const (
	plainDepth   = 250 // blossoms deeper than this would underflow a float64
	preciseDepth = preciseRange / 8
	maxBits      = 4096
)

// errRange and errDigits say what an attempt lacked.
var (
	errRange  = errors.New("out of range")
	errDigits = errors.New("too few digits")
)

// An arithmetic is a floating-point field with its type hidden.
type arithmetic interface {
	solve(ctx context.Context, s *system, opt exact.Options) (solution, error)
	invertLast(ctx context.Context, s *system, opt exact.Options) (inverse, error)
}

type over[T any] struct{ reals[T] }

// escalate tries ever dearer arithmetics until one is good enough.
func (s *system) escalate(try func(arithmetic) error) error {
	err := errRange
	if s.depth < plainDepth {
		err = try(over[float64]{plain{}})
		if errors.Is(err, errDigits) {
			err = try(over[double]{doubled{}})
		}
	}
	if errors.Is(err, errRange) || errors.Is(err, errPivot) {
		err = try(over[scaled.Float]{ranged{}})
	}
	for bits := precise(128); errors.Is(err, errRange) || errors.Is(err, errPivot) || errors.Is(err, errDigits); bits *= 2 {
		if bits > maxBits || s.totalDepth > preciseDepth {
			return fmt.Errorf("%w: the Pfaffian is too ill-conditioned for these weights", exact.ErrAccuracy)
		}
		err = try(over[*big.Float]{bits})
	}
	return err
}

// judge returns an error unless the defect is within the limit.
func judge(defect, limit float64) error {
	switch {
	case math.IsNaN(defect) || math.IsInf(defect, 0):
		return errRange
	case defect > limit:
		return errDigits
	}
	return nil
}

// A solution is log Z and the probabilities of a piece's edges.
type solution struct {
	logZ        float64
	p           []float64
	mean, worst float64     // defects
	seams       seamSampler // nil in the plane
}

func (o over[T]) factor(ctx context.Context, s *system, keepFrom int, opt exact.Options) (*factorisation[T], error) {
	bytes := s.bytes(o.bytes(), keepFrom == 0)
	if keepFrom > 0 {
		bytes += float64(s.panel * o.bytes())
	}
	if err := opt.Afford(bytes); err != nil {
		return nil, err
	}
	z := newFactorisation[T](s.tree, opt)
	z.field, z.weight = o.reals, make([]T, len(s.weight))
	for e, w := range s.weight {
		z.weight[e] = o.from(w)
	}
	return z, z.factor(ctx, keepFrom)
}

func (o over[T]) solve(ctx context.Context, s *system, opt exact.Options) (solution, error) {
	z, err := o.factor(ctx, s, 0, opt.Stage(0, 0.4))
	if err != nil {
		return solution{}, err
	}
	inverseZ := s.gauge
	for _, x := range z.inverses {
		inverseZ = inverseZ.Mul(o.to(x))
	}
	result := solution{p: make([]float64, len(s.U))}
	sums := make([]float64, s.N)
	visit := func(e int32, x T) {
		// Taking sizes makes a negative probability count as a defect too.
		p := math.Abs(o.to(x).Float64())
		result.p[e], sums[s.U[e]], sums[s.V[e]] = min(result.p[e]+p, 1), sums[s.U[e]]+p, sums[s.V[e]]+p
	}
	if s.hem > 0 {
		h := newHem(z, s.piece, func(x T) float64 { return magnitude(o.to(x)).Log() })
		x, err := newMixture(ctx, o.reals, h, h.rows(nil), h.stitches, opt)
		if err != nil {
			return solution{}, err
		}
		x.blend(z.dense, visit)
		inverseZ, result.seams = inverseZ.Div(x.z), x
	}
	result.logZ = 0 - inverseZ.Log()
	z.opt = opt.Stage(0.4, 1)
	err = z.invertAll(ctx, visit)
	for _, sum := range sums {
		result.mean, result.worst = result.mean+math.Abs(sum-1)/float64(s.N), max(result.worst, math.Abs(sum-1))
	}
	return result, err
}

// positive returns the graph without its edges of weight zero.
func (p *Plan) positive(logWeight []float64) (*piece, error) {
	if err := exact.CheckLogs(logWeight, len(p.g.U)); err != nil {
		return nil, err
	}
	if p.tree == nil {
		return nil, exact.ErrNoMatching
	}
	return p.whole.only(func(id int32) bool { return logWeight == nil || !math.IsInf(logWeight[id], -1) }), nil
}

// weigh solves the whole graph, to the accuracy that accept asks for.
func (p *Plan) weigh(ctx context.Context, logWeight []float64, opt exact.Options, accept func(solution) error) (*piece, solution, error) {
	var result solution
	live, err := p.positive(logWeight)
	if err != nil {
		return nil, result, err
	}
	if err := opt.Afford(float64(p.tree.fixed)); err != nil {
		return nil, result, err
	}
	s, err := balance(ctx, live, logWeight, live.hemmed())
	if err != nil {
		return nil, result, err
	}
	err = s.escalate(func(a arithmetic) (err error) {
		result, err = a.solve(ctx, s, opt)
		if err != nil {
			return err
		}
		return accept(result)
	})
	opt.Report(1)
	return live, result, err
}

// LogZ implements [exact.Plan]. Its measured error is below 1e-11 per vertex.
func (p *Plan) LogZ(ctx context.Context, logWeight []float64, opt exact.Options) (float64, error) {
	_, result, err := p.weigh(ctx, logWeight, opt, func(s solution) error { return judge(s.mean, meanDefect) })
	switch {
	case errors.Is(err, exact.ErrNoMatching):
		return math.Inf(-1), nil
	case err != nil:
		return 0, err
	}
	return result.logZ, nil
}

// Marginals implements [exact.Plan]. They sum to 1 at each vertex within 1e-9.
func (p *Plan) Marginals(ctx context.Context, logWeight []float64, opt exact.Options) ([]float64, error) {
	live, result, err := p.weigh(ctx, logWeight, opt, func(s solution) error { return judge(s.worst, maxDefect) })
	if err != nil {
		return nil, err
	}
	marginal := make([]float64, len(p.g.U))
	for e, id := range live.id {
		marginal[id] = result.p[e]
	}
	return marginal, nil
}
