package count

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/reduce"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/solve/blossom"
)

// maxPointPairs limits the complete graph of a point set, which counting stores.
const maxPointPairs = 5_000_000

// A Model is a problem with its parallel edges merged, split into parts. Its results
// number the edges that are left, which [Model.Ends] names.
type Model struct {
	in   *instance.Instance
	opts Options

	g     *graph.Graph // simple, and without edges of weight 0
	pairs int          // its edges, less the loops of monomers
	// The log-weight of an edge is −coldness × energy. Energies stay in the unit of
	// the costs, where differences are exact however low the temperature.
	energy   []float64
	coldness float64
	// The edges of the instance that make up edge e are first[e], next[first[e]]
	// and so on to -1.
	first, next []int32

	// Refusal is nil if there is a perfect matching. Without one, only Count may be called.
	Refusal *fault.InfeasibleError
	forced  []int32
	parts   []reduce.Part
}

// NewModel prepares in for counting. The options must be valid.
func NewModel(ctx context.Context, in *instance.Instance, opts Options) (*Model, error) {
	m := &Model{in: in, opts: opts, coldness: 1}
	if err := m.storePoints(); err != nil {
		return nil, err
	}
	energy, err := m.energies()
	if err != nil {
		return nil, err
	}
	if opts.Monomers {
		return m.newMonomerModel(ctx, energy)
	}
	if in.Points != nil && in.N%2 == 1 { // storePoints has kept no edges
		return m, m.refute(ctx, in, nil)
	}
	if in.N%2 == 1 || in.N > 2*len(m.in.U) {
		return m, m.refute(ctx, m.support(), nil)
	}
	m.merge(energy)
	mate, barrier, err := blossom.Cardinality(ctx, m.g)
	if err != nil {
		return nil, err
	}
	if slices.Contains(mate, -1) {
		return m, m.refute(ctx, m.support(), barrier)
	}
	m.forced, m.parts = reduce.Split(m.g, mate)
	return m, ctx.Err()
}

// storePoints replaces a point set by its complete graph.
func (m *Model) storePoints() error {
	in := *m.in
	points := in.Points
	if points == nil {
		return nil
	}
	needed := in.N%2 == 0 || m.opts.Monomers
	if in.Edges() > maxPointPairs && needed {
		return fault.Limit("%d points make %d pairs, and counting takes at most %d", in.N, in.Edges(), maxPointPairs)
	}
	in.Points, in.Costs = nil, decimal.Column{Exp: min(points.Exp, 0)}
	for u := 0; u < in.N && needed && (in.Left == 0 || u < in.Left); u++ {
		for v := max(u+1, in.Left); v < in.N; v++ {
			in.U, in.V = append(in.U, int32(u)), append(in.V, int32(v))
			in.Costs.Append(decimal.New(points.Cost(u, v), points.Exp))
		}
	}
	m.in = &in
	return nil
}

// energies returns one for each edge of the instance: +Inf for a weight of 0 and
// for a self-loop.
func (m *Model) energies() ([]float64, error) {
	in, temperature := m.in, m.opts.Temperature
	inUnits := temperature > 0 && !in.Costs.IsWide() && in.Costs.Exp > -100
	if inUnits {
		m.coldness = math.Pow10(in.Costs.Exp) / temperature
	} else if temperature > 0 {
		m.coldness = 1 / temperature
	}
	if m.coldness < 1e-200 || m.coldness > 1e200 {
		return nil, fault.Invalid("the temperature %v is out of all proportion to the costs", temperature)
	}
	energy := make([]float64, len(in.U))
	for e, u := range in.U {
		switch {
		case u == in.V[e]:
			energy[e] = math.Inf(1)
			continue
		case m.opts.Weighted && in.Costs.At(e).Sign() < 0:
			return nil, m.badWeight(e, "has the negative weight %.40s; for costs, give a temperature instead")
		case m.opts.Weighted:
			energy[e] = -logDecimal(in.Costs.At(e))
			continue
		case inUnits:
			energy[e] = float64(in.Costs.Units[e])
		case temperature > 0:
			energy[e] = in.Costs.At(e).Float64()
		}
		if math.Abs(energy[e])*max(m.coldness, 1) > 1e250 {
			return nil, m.badWeight(e, "has the cost %.40s, which is too large for the temperature")
		}
	}
	return energy, nil
}

func (m *Model) badWeight(e int, format string) error {
	in := m.in
	return &WeightError{e, fmt.Sprintf("edge %s-%s "+format, in.Name(int(in.U[e])), in.Name(int(in.V[e])), in.Costs.At(e))}
}

// merge builds g, with its edges in the order in which they first appear.
func (m *Model) merge(energy []float64) {
	in := m.in
	adj := (&graph.Graph{N: in.N, U: in.U, V: in.V}).Adjacency()
	m.next = slices.Repeat([]int32{-1}, len(in.U))
	repeat := make([]bool, len(in.U))
	latest := slices.Repeat([]int32{-1}, in.N) // the last slot that led to each vertex
	for u := range int32(in.N) {
		for i := adj.Start[u]; i < adj.Start[u+1]; i++ {
			if v, e := adj.To[i], adj.Edge[i]; v > u && !math.IsInf(energy[e], 1) {
				if latest[v] >= adj.Start[u] {
					m.next[adj.Edge[latest[v]]], repeat[e] = e, true
				}
				latest[v] = i
			}
		}
	}
	m.g = &graph.Graph{N: in.N}
	for e, sum := range energy {
		if repeat[e] || math.IsInf(sum, 1) {
			continue
		}
		for f := m.next[e]; f >= 0; f = m.next[f] {
			sum = min(sum, energy[f]) - math.Log1p(math.Exp(-math.Abs(sum-energy[f])*m.coldness))/m.coldness
		}
		m.g.U, m.g.V = append(m.g.U, in.U[e]), append(m.g.V, in.V[e])
		m.energy, m.first = append(m.energy, sum), append(m.first, int32(e))
	}
	m.pairs = len(m.first)
}

// isWhole reports whether every weight is a whole number.
func (m *Model) isWhole() bool {
	return m.hasWholePairs() && m.opts.Fugacity == math.Trunc(m.opts.Fugacity) && m.opts.Fugacity <= 1<<53
}

func (m *Model) hasWholePairs() bool {
	return m.opts.Temperature == 0 && (!m.opts.Weighted || m.in.Costs.Exp == 0)
}

// wholeWeights returns the weights of some edges of g, or nil if all are 1.
func (m *Model) wholeWeights(edges []int32) []*big.Int {
	if !m.opts.Weighted && !slices.ContainsFunc(edges, func(e int32) bool { return m.energy[e] != 0 }) {
		return nil
	}
	weights := make([]*big.Int, len(edges))
	for i, e := range edges {
		weights[i] = m.wholeWeight(e)
	}
	return weights
}

func (m *Model) wholeWeight(e int32) *big.Int {
	if int(e) >= m.pairs {
		return big.NewInt(int64(m.opts.Fugacity))
	}
	sum, term := new(big.Int), big.NewInt(1)
	for f := m.first[e]; f >= 0; f = m.next[f] {
		if m.opts.Weighted {
			m.in.Costs.At(int(f)).BigUnits(term, 0)
		}
		sum.Add(sum, term)
	}
	return sum
}

// logForced returns the log-weight of the forced edges.
func (m *Model) logForced() float64 {
	sum := 0.0
	for _, e := range m.forced {
		sum -= m.energy[e]
	}
	return sum * m.coldness
}

// Ends returns the vertices that an edge of the model joins.
func (m *Model) Ends(e int32) (u, v int) { return int(m.g.U[e]), int(m.g.V[e]) }

// eachPart prepares the parts in turn and gives each its share of the progress.
func (m *Model) eachPart(ctx context.Context, do func(p *part) error) error {
	whole := exact.Options{Threads: m.opts.Threads, Memory: m.opts.Memory}
	if m.opts.Progress != nil {
		const ticks = 1_000_000
		whole.Progress = func(done float64) { m.opts.Progress(int64(done*ticks), ticks) }
	}
	edges, done := 0.0, 0.0
	for _, p := range m.parts {
		edges += float64(len(p.Edge))
	}
	for i, piece := range m.parts {
		share := float64(len(piece.Edge)) / edges
		p := &part{Part: piece, m: m, limits: whole.Stage(done, done+share), seed: exact.Stream(m.opts.Seed, i).Uint64()}
		if err := p.rescale(ctx); err != nil {
			return err
		}
		if err := do(p); err != nil {
			return err
		}
		done += share
	}
	return nil
}

// logDecimal returns the logarithm of d ≥ 0, which may be beyond floats.
func logDecimal(d decimal.Decimal) float64 {
	if x := d.Float64(); d.Sign() == 0 || 1e-300 < x && x < 1e300 {
		return math.Log(x)
	}
	return exact.LogInt(d.BigUnits(new(big.Int), d.Exp())) + float64(d.Exp())*math.Ln10
}
