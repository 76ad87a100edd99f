package check

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/dimer-go/dimer/internal/check/sift"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A matrixScan checks the slack of every entry of a matrix. Floats with a safe margin
// clear nearly all. The others are converted to decimals, and judged exactly.
type matrixScan struct {
	in *instance.Instance
	// upper exceeds each vertex's dual, in the matrix's own scale, by enough to cover
	// every rounding: an entry above the sum for its ends has positive slack.
	upper  []float64
	scales []float64 // per layer: the value of its unit
	unit   float64   // the value of 2^-fine units of cost
	sign   float64
	paired []float64 // at the lower end of each pair: its entry, or NaN
	costs  decimal.Column
	edges  []int32
	gauge  gauge // for a scan that takes one thread
	// within has upper for each large stratum, with -Inf for the vertices of all others.
	within  map[int32][]float64
	limit   rowLimit
	plateau plateau
}

// slip is far above the relative error of the float operations here, which is at most
// 2^-53 for each of 2^12 layers and of a few dozen other steps, and of the decimal that
// a float stands for.
const slip = 0x1p-39

func (s *matrixScan) check(ctx context.Context, in *instance.Instance, mate []int32, d *duals, threads int) (Report, error) {
	m := in.Matrix
	s.in, s.gauge.duals = in, d
	s.readDuals(d)
	s.readStrata(d.rules)
	s.limit = newRowLimit(d.rules, m.Columns)
	if err := checkBlocks(ctx, in); err != nil {
		return Report{}, err
	}
	if err := s.readPairs(ctx, mate); err != nil {
		return Report{}, err
	}
	s.readPlateau(ctx)
	if err := agree(ctx, in.Share, s.scanHeld(ctx, threads)); err != nil {
		return Report{}, err
	}
	// Each pair costs at least its duals, so if the sums agree, each is tight.
	s.costs, s.edges = decimal.Column{Exp: m.Exp, Wide: resize(s.costs.Wide, in.N/2+1)[:0]}, s.edges[:0]
	for u, v := range mate {
		if int(v) < u {
			continue
		}
		if math.IsNaN(s.paired[u]) {
			return Report{}, noEdge(in, int32(u), v)
		}
		if !d.rules.allowsEntry(int32(u), v, s.paired[u]) {
			return Report{}, d.rules.breach(in, int32(u), v)
		}
		cost, err := s.cost(s.paired[u])
		if err != nil {
			return Report{}, err
		}
		s.costs.Wide, s.edges = append(s.costs.Wide, cost), append(s.edges, int32(len(s.edges)))
	}
	report := Report{Cost: s.costs.Sum(s.edges), Costs: s.costs.Wide}
	return report, nil
}

func (s *matrixScan) scanHeld(ctx context.Context, threads int) error {
	held := s.in.Matrix.Held
	rows, batch := held.Bottom-held.Top, max(pollEvery/max(held.Right-held.Left, 1), 1)
	if rows <= batch {
		return s.scan(&s.gauge, held.Top, held.Bottom)
	}
	return inParallel(ctx, (rows+batch-1)/batch, threads, func(i int) error {
		from := held.Top + i*batch
		return s.scan(&gauge{duals: s.gauge.duals}, from, min(from+batch, held.Bottom))
	})
}

// readPairs sets paired.
func (s *matrixScan) readPairs(ctx context.Context, mate []int32) error {
	s.paired = resize(s.paired, len(mate))
	for u, v := range mate {
		s.paired[u] = math.NaN()
		if values, first := s.in.Matrix.Row(u); int(v) >= first && int(v)-first < len(values) {
			s.paired[u] = values[int(v)-first]
		}
	}
	return poolEntries(ctx, s.in.Share, s.paired)
}

func (s *matrixScan) readDuals(d *duals) {
	// 5^exp is a normal float for every exponent that a certificate may state.
	exp := s.in.Matrix.Exp
	fives := 1 / math.Pow(5, float64(-exp))
	s.upper, s.scales, s.unit = resize(s.upper, s.in.N), s.scales[:0], math.Ldexp(fives, exp-int(d.fine))
	for i := range d.layers {
		s.scales = append(s.scales, math.Ldexp(fives, exp+d.layers[i].shift))
	}
	for v := range s.upper {
		var sum, size float64
		for i, scale := range s.scales {
			term := float64(d.layers[i].y[v]) * scale
			sum, size = sum+term, size+math.Abs(term)
		}
		// The last term covers all that can be lost to underflow.
		s.upper[v] = sum + size*slip + 0x1p-990
		if !(size < 0x1p1000) {
			s.upper[v] = math.Inf(1)
		}
	}
	s.sign = 1
	if d.maximize {
		s.sign = -1
	}
}

// readStrata sets within. Without it, each pair across strata that lacks slack is judged alone.
func (s *matrixScan) readStrata(r *referee) {
	s.within = nil
	if r == nil || r.stratum == nil {
		return
	}
	s.within = map[int32][]float64{}
	sizes := make([]int, s.in.N)
	for _, first := range r.stratum {
		sizes[first]++
	}
	const most = 64 // strata: their copies take less than as many rows of a square matrix
	for first, size := range sizes {
		if size*most < s.in.N {
			continue
		}
		upper := slices.Clone(s.upper)
		for v, stratum := range r.stratum {
			if int(stratum) != first {
				upper[v] = math.Inf(-1)
			}
		}
		s.within[int32(first)] = upper
	}
}

// A rowLimit passes over the entries of a row that lie beyond a limit. Rounding keeps the
// order of decimals, so an entry beyond the rounded limit is beyond the true one.
type rowLimit struct {
	zeros       []float64 // nil without a limit
	sign, bound float64
}

func newRowLimit(r *referee, columns int) rowLimit {
	switch {
	case r != nil && r.Most != nil:
		return rowLimit{make([]float64, columns), 1, r.mostFloat}
	case r != nil && r.Least != nil:
		return rowLimit{make([]float64, columns), -1, -r.leastFloat}
	}
	return rowLimit{}
}

// beyond returns a number of entries, from the first, of which none is an allowed edge.
func (l *rowLimit) beyond(values []float64) int {
	if l.zeros == nil || !(l.sign*values[0] > l.bound) {
		return 0
	}
	return sift.Cleared(values, l.zeros, l.sign, l.bound)
}

func (s *matrixScan) scan(g *gauge, from, to int) error {
	for u := from; u < to; u++ {
		values, first := s.in.Matrix.Row(u)
		upper, limit := s.upper, s.limitOf(g, u)
		if s.within != nil && s.within[g.rules.stratum[u]] != nil {
			upper = s.within[g.rules.stratum[u]]
		}
		upper = upper[first:][:len(values)]
		for j := 0; ; j++ {
			j += sift.Cleared(values[j:], upper[j:], s.sign, s.upper[u])
			if j == len(values) {
				break
			}
			if skip := limit.beyond(values[j:]); skip > 0 {
				j += skip - 1
			} else if err := s.judge(g, values[j], int32(u), int32(first+j)); err != nil {
				return err
			}
		}
	}
	return nil
}

// cost returns the decimal that an entry stands for.
func (s *matrixScan) cost(value float64) (decimal.Decimal, error) {
	cost, err := decimal.FromFloat(value)
	if err != nil || cost.Exp() < s.in.Matrix.Exp {
		return cost, flawf("its unit, 10^%d, is not that of the costs", s.in.Matrix.Exp)
	}
	return cost, nil
}

// judge checks the slack of one entry.
func (s *matrixScan) judge(g *gauge, value float64, u, v int32) error {
	if !g.rules.allowsEntry(u, v, value) {
		return nil
	}
	// Both ways at once: in floats, and exactly but modulo 2^64, in 2^-fine units.
	rough, size, wrapped := s.sign*value, math.Abs(value), uint64(0)
	for i, scale := range s.scales {
		l := &g.layers[i]
		shared := l.shared(u, v)
		a, b, c := float64(l.y[u])*scale, float64(l.y[v])*scale, 2*(float64(shared.hi)*0x1p64+float64(shared.lo))*scale
		rough, size = rough-a-b+c, size+math.Abs(a)+math.Abs(b)+c
		wrapped += (2*shared.lo - uint64(l.y[u]) - uint64(l.y[v])) << uint(l.shift+int(g.fine))
	}
	doubt := size*slip + 0x1p-990
	if rough > doubt {
		return nil
	}
	cost, err := s.cost(value)
	if err != nil {
		return err
	}
	var negative bool
	if math.Abs(rough)+doubt < s.unit*0x1p62 {
		units := cost.WrappedUnits(s.in.Matrix.Exp) * int64(s.sign)
		negative = int64(wrapped+uint64(units)<<g.fine) < 0
	} else {
		cost.BigUnits(&g.sum, s.in.Matrix.Exp)
		negative = g.wideSlack(u, v) < 0
	}
	if negative {
		return negativeSlack(s.in, u, v)
	}
	return nil
}

// joinEntries connects the ends of each edge of a matrix.
func (c *components) joinEntries(ctx context.Context, in *instance.Instance, rules *referee) error {
	if err := checkBlocks(ctx, in); err != nil {
		return err
	}
	limit := newRowLimit(rules, in.Matrix.Columns)
	kept := map[int32][]int{} // by stratum
	for v, removed := range c.removed {
		if !removed {
			kept[rules.stratumOf(v)] = append(kept[rules.stratumOf(v)], v)
		}
	}
	for u := range in.Matrix.Rows {
		if c.removed[u] {
			continue
		}
		values, first := in.Matrix.Row(u)
		others := kept[rules.stratumOf(u)]
		for k := sort.SearchInts(others, first); k < len(others) && others[k] < first+len(values); k++ {
			v := others[k]
			if skip := limit.beyond(values[v-first:]); skip > 0 {
				k += sort.SearchInts(others[k:min(k+skip, len(others))], v+skip) - 1
			} else if x := values[v-first]; !math.IsNaN(x) && rules.allowsEntry(int32(u), int32(v), x) {
				c.join(int32(u), int32(v))
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return c.joinShares(ctx, in.Share)
}
