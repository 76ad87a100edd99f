package capacity

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
)

// A pool holds the candidate pairs.
type pool struct {
	*Problem
	*source
	pairs []pair
	near  [][]int32 // per vertex: its partners in the pool
	// Every pair has an end that is a row. With two sides, they are the one with less capacity.
	rows  []int32
	isRow []bool // nil unless there are two sides
}

type pair struct {
	row, other int32
	cost       *big.Int // in units, and negated to maximise
}

func newPool(ctx context.Context, in *instance.Instance, p *Problem) (*pool, error) {
	s, err := newSource(ctx, in, p.Maximize)
	if err != nil {
		return nil, err
	}
	pl := &pool{Problem: p, source: s, near: make([][]int32, in.N), isRow: s.sides(p.Room)}
	for v, places := range p.Room {
		if places > 0 && (pl.isRow == nil || pl.isRow[v]) {
			pl.rows = append(pl.rows, int32(v))
		}
	}
	return pl, nil
}

// refine solves the pool and adds to it, until no other pair can matter.
func (pl *pool) refine(ctx context.Context, solve func(context.Context) (*solution, error)) (dual.Proof, error) {
	// A row takes this many pairs a round beyond its capacity. Where all want the same
	// partners a fixed number would take O(n) rounds, so after the usual few it grows.
	const firstPicks, usualRounds = 8, 4
	// A list with no more pairs than this for each place is solved whole.
	const sparse = 12
	picks := firstPicks
	if len(pl.in.U) > 0 && int64(len(pl.in.U)) <= sparse*sum(pl.Room) {
		picks = pl.in.N
	}
	var last *solution
	for round := 0; ; round++ {
		added, err := pl.extend(ctx, last, picks)
		if err != nil {
			return dual.Proof{}, err
		}
		if last != nil && added == 0 {
			return last.proof, nil
		}
		last, err = solve(ctx)
		if err != nil {
			return dual.Proof{}, err
		}
		if round >= usualRounds {
			picks = min(picks+picks/2, pl.in.N)
		}
	}
}

// extend adds the pairs of each row that most contradict a solution, and as many others that
// do; or if there is none yet, the cheapest. It returns how many it added.
func (pl *pool) extend(ctx context.Context, last *solution, picks int) (int, error) {
	const batch = 32 // rows: enough to pay for a goroutine
	duals, zUnit := make([]float64, pl.in.N), 0.0
	if last != nil {
		zUnit = decimal.FromBinary(big.NewInt(1), last.zShift, pl.in.Exp()).Float64()
		for v := range last.duals {
			duals[v] = decimal.FromBinary(&last.duals[v], last.shift, pl.in.Exp()).Float64()
		}
	}
	found, scans := make([][]pair, len(pl.rows)), make([]scan, par.Workers(pl.Threads, len(pl.rows)))
	err := par.Ranges(ctx, pl.Threads, len(pl.rows), batch, func(worker, from, to int) {
		s := &scans[worker]
		if s.pool == nil {
			*s = scan{pool: pl, last: last, duals: duals, zUnit: zUnit, pooledWith: make([]int32, pl.in.N)}
		}
		for i := from; i < to; i++ {
			count, lots := picks+int(pl.Room[pl.rows[i]]), 0
			if last != nil {
				lots = count / 2
			}
			found[i] = s.row(pl.rows[i], count-lots, lots)
		}
	})
	before, taken := len(pl.pairs), map[[2]int32]bool{}
	for _, p := range slices.Concat(found...) {
		if pl.isRow == nil { // both ends may have picked it
			if taken[[2]int32{p.other, p.row}] {
				continue
			}
			taken[[2]int32{p.row, p.other}] = true
			pl.near[p.other] = append(pl.near[p.other], p.row)
		}
		pl.pairs, pl.near[p.row] = append(pl.pairs, p), append(pl.near[p.row], p.other)
	}
	return len(pl.pairs) - before, err
}

// A scan reads rows for one goroutine.
type scan struct {
	*pool
	last        *solution
	duals       []float64 // those of last, in the scale of the costs
	zUnit       float64   // that of its blossoms, likewise
	pooledWith  []int32   // per vertex: 1 + the latest row read that it is pooled with
	offers      []offer
	best, drawn shortlist
}

// An offer is a partner for a row.
type offer struct {
	to, edge int32
	value    float64 // the cost, and later the slack
	rank     uint32  // breaks ties, in another order for each row
}

func byValue(a, b offer) int {
	return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.rank, b.rank))
}

// A shortlist keeps the first few offers that it is given, by value and then rank.
type shortlist struct {
	count int
	kept  []offer
	bar   offer // none that comes after it can be among them
}

func (l *shortlist) reset(count int) {
	*l = shortlist{count: count, kept: l.kept[:0], bar: offer{value: math.Inf(1), rank: math.MaxUint32}}
}

func (l *shortlist) admits(o offer) bool {
	// The first test is only for speed. It lets through the NaN that overflow can give.
	return l.count > 0 && !(o.value > l.bar.value) && byValue(o, l.bar) <= 0
}

func (l *shortlist) add(o offer) {
	if !l.admits(o) {
		return
	}
	l.kept = append(l.kept, o)
	if len(l.kept) == 2*l.count {
		l.bar = l.trim()[l.count-1]
	}
}

func (l *shortlist) trim() []offer {
	slices.SortFunc(l.kept, byValue)
	l.kept = l.kept[:min(l.count, len(l.kept))]
	return l.kept
}

// row returns the best few pairs of u that the pool wants, and some others of those by lot.
// Where all rows want the same partners, the best alone would bring in a few vertices a round,
// and tell the duals nothing of the rest.
func (s *scan) row(u int32, count, lots int) (pairs []pair) {
	for _, v := range s.near[u] {
		s.pooledWith[v] = u + 1
	}
	s.offers = s.read(u, s.offers[:0])
	s.best.reset(count)
	s.drawn.reset(lots)
	grain := s.grain()
	for _, o := range s.offers {
		cost := o.value
		o.value = cost - s.duals[u] - s.duals[o.to]
		o.rank = uint32((uint64(o.to)<<32|uint64(u))*0x9e3779b97f4a7c15>>32) * uint32(2*o.to+1) // the golden ratio scatters bits
		lot := offer{to: o.to, edge: o.edge, rank: o.rank}
		if (s.best.admits(o) || s.drawn.admits(lot)) && s.pooledWith[o.to] != u+1 && s.Room[o.to] > 0 && s.wants(u, o, cost, grain) {
			s.best.add(o)
			s.drawn.add(lot)
		}
	}
	for _, o := range slices.Concat(s.best.trim(), s.drawn.trim()) {
		if s.pooledWith[o.to] != u+1 {
			pairs, s.pooledWith[o.to] = append(pairs, pair{u, o.to, s.units(u, o)}), u+1
		}
	}
	return pairs
}

// grain returns a number that every slack is a multiple of, in the scale of the costs.
func (s *scan) grain() float64 {
	if s.last == nil {
		return 0
	}
	return math.Ldexp(math.Pow10(s.in.Exp()), s.last.shift)
}

// wants reports whether a pair crosses the cut or has negative slack. Floats decide where
// their error allows.
func (s *scan) wants(u int32, o offer, cost, grain float64) bool {
	last := s.last
	switch {
	case last == nil:
		return true
	case last.parts != nil && last.parts[u] != last.parts[o.to] && min(last.parts[u], last.parts[o.to]) != inFull:
		return true
	case last.duals == nil:
		return false
	}
	doubt := (math.Abs(cost)+math.Abs(s.duals[u])+math.Abs(s.duals[o.to]))*0x1p-48 + 0x1p-990
	if o.value > doubt {
		return false // blossoms only add to the slack
	}
	shared := last.blossoms.Shared(u, o.to)
	if shared > 0 {
		relief := float64(shared) * s.zUnit
		o.value, doubt = o.value+relief, doubt+relief*0x1p-48
	}
	switch {
	case math.Abs(o.value) > doubt:
		return o.value < 0
	case 4*doubt < grain:
		return false
	}
	slack := s.units(u, o)
	slack.Lsh(slack, uint(-last.shift))
	if shared > 0 {
		slack.Add(slack, new(big.Int).Lsh(big.NewInt(shared), uint(last.zShift-last.shift)))
	}
	return slack.Sub(slack, &last.duals[u]).Cmp(&last.duals[o.to]) < 0
}
