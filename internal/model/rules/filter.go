package rules

import (
	"math"
	"math/big"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/graph"
)

// A Filter tests pairs against rules, in a few steps on integers. Any number of
// goroutines may use it.
type Filter struct {
	least, most *decimal.Decimal
	// Bands stand for the strata, if there are any, and then for each caliper.
	Bands   [][]Band
	strata  bool
	avoided graph.Adjacency // sorted; empty if no pair is avoided
}

// A Band gives a vertex a rank, and the ranks that its partners may have. Both ends rise
// with the rank.
type Band struct{ Rank, Low, High int32 }

// Holds reports whether a partner may have this rank.
func (b Band) Holds(rank int32) bool { return uint32(rank-b.Low) <= uint32(b.High-b.Low) }

// NewFilter returns the filter of r, which may be nil, on n vertices.
func NewFilter(r *Rules, n int) *Filter {
	if r == nil {
		return new(Filter)
	}
	f := &Filter{least: r.Least, most: r.Most, strata: len(r.Exact) > 0}
	if f.strata {
		f.Bands = append(f.Bands, strataBands(r.Exact, n))
	}
	for _, c := range r.Calipers {
		f.Bands = append(f.Bands, caliperBands(c))
	}
	avoided := graph.Graph{N: n}
	for _, p := range r.Avoid {
		avoided.U, avoided.V = append(avoided.U, p[0]), append(avoided.V, p[1])
	}
	f.avoid(&avoided)
	return f
}

// strataBands numbers the strata in the order of their first vertices.
func strataBands(categories []Category, n int) []Band {
	type key struct {
		stratum int32
		label   string
	}
	bands := make([]Band, n)
	for _, c := range categories {
		numbers := map[key]int32{}
		for v, label := range c.Labels {
			k := key{bands[v].Rank, label}
			number, seen := numbers[k]
			if !seen {
				number = int32(len(numbers))
				numbers[k] = number
			}
			bands[v] = Band{number, number, number}
		}
	}
	return bands
}

func caliperBands(c Caliper) []Band {
	type entry struct {
		rough  float64 // rounding keeps the order, so it settles all but ties
		vertex int32
	}
	order := make([]entry, len(c.Values))
	for v, x := range c.Values {
		order[v] = entry{x.Float64(), int32(v)}
	}
	slices.SortFunc(order, func(a, b entry) int {
		switch {
		case a.rough < b.rough:
			return -1
		case a.rough > b.rough:
			return 1
		}
		return c.Values[a.vertex].Cmp(c.Values[b.vertex])
	})
	width := c.Width.Float64()
	within := func(low, high entry) bool {
		const blur = 0x1p-50 // exceeds the errors of three roundings and a subtraction
		excess := high.rough - low.rough - width
		if math.Abs(excess) > blur*(math.Abs(high.rough)+math.Abs(low.rough)+width)+0x1p-1000 {
			return excess < 0
		}
		return c.Values[low.vertex].Add(c.Width).Cmp(c.Values[high.vertex]) >= 0
	}
	bands, low, high := make([]Band, len(order)), 0, 0
	for rank, e := range order {
		for !within(order[low], e) {
			low++
		}
		for high+1 < len(order) && within(e, order[high+1]) {
			high++
		}
		bands[e.vertex] = Band{int32(rank), int32(low), int32(high)}
	}
	return bands
}

func (f *Filter) avoid(pairs *graph.Graph) {
	if len(pairs.U) == 0 {
		return
	}
	f.avoided = pairs.Adjacency()
	f.avoided.Edge = nil
	for v := range int32(pairs.N) {
		slices.Sort(f.avoided.Near(v))
	}
}

// Avoided returns the vertices that v must avoid, in order.
func (f *Filter) Avoided(v int32) []int32 {
	if f.avoided.Start == nil {
		return nil
	}
	return f.avoided.Near(v)
}

// Admits reports whether u and v pass the rules that do not look at costs.
func (f *Filter) Admits(u, v int32) bool {
	for _, bands := range f.Bands {
		if !bands[u].Holds(bands[v].Rank) {
			return false
		}
	}
	if f.avoided.Start == nil {
		return true
	}
	_, avoided := slices.BinarySearch(f.avoided.Near(u), v)
	return !avoided
}

// Allows reports whether an edge between u and v passes all rules.
func (f *Filter) Allows(u, v int32, cost decimal.Decimal) bool {
	return f.Admits(u, v) && (f.least == nil || cost.Cmp(*f.least) >= 0) && (f.most == nil || cost.Cmp(*f.most) <= 0)
}

// Units returns the least and the greatest cost allowed, in units of 10^exp, as far as
// an int64 reaches. If none is, low exceeds high.
func (f *Filter) Units(exp int) (low, high int64) {
	least, most := big.NewInt(math.MinInt64), big.NewInt(math.MaxInt64)
	if f.least != nil {
		if x := floorUnits(f.least.Neg(), exp); x.Neg(x).Cmp(least) > 0 {
			least = x
		}
	}
	if f.most != nil {
		if x := floorUnits(*f.most, exp); x.Cmp(most) < 0 {
			most = x
		}
	}
	if least.Cmp(most) > 0 {
		return 1, 0
	}
	return least.Int64(), most.Int64()
}

func floorUnits(d decimal.Decimal, exp int) *big.Int {
	x := d.Rat()
	x.Quo(x, decimal.New(1, exp).Rat())
	return new(big.Int).Div(x.Num(), x.Denom())
}

// Floats returns the least and the greatest float whose shortest decimal is allowed.
func (f *Filter) Floats() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if f.least != nil {
		low = -floorFloat(f.least.Neg())
	}
	if f.most != nil {
		high = floorFloat(*f.most)
	}
	return low, high
}

func floorFloat(d decimal.Decimal) float64 {
	x := d.Float64()
	if shortest, err := decimal.FromFloat(x); err == nil && shortest.Cmp(d) > 0 {
		return math.Nextafter(x, math.Inf(-1))
	}
	return x
}
