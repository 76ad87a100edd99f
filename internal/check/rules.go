package check

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/rules"
)

// A referee is the checker's own reading of the rules: were it the solvers', a pair that
// they wrongly forbid would be passed over here too. A nil referee allows every pair.
type referee struct {
	*rules.Rules
	stratum []int32     // per vertex: the first that agrees with it in every category
	values  [][]float64 // per caliper and vertex, rounded
	widths  []float64
	avoided [][]int32 // per vertex: the higher ones, sorted
	// The costs allowed, in units and rounded to floats.
	leastUnits, mostUnits int64
	leastFloat, mostFloat float64
}

func newReferee(in *instance.Instance) *referee {
	if in.Rules == nil {
		return nil
	}
	r := &referee{Rules: in.Rules, leastUnits: math.MinInt64, mostUnits: math.MaxInt64, leastFloat: math.Inf(-1), mostFloat: math.Inf(1)}
	if r.Least != nil {
		r.leastUnits, r.leastFloat = -wholeUnits(r.Least.Neg(), in.Exp()), r.Least.Float64()
	}
	if r.Most != nil {
		r.mostUnits, r.mostFloat = wholeUnits(*r.Most, in.Exp()), r.Most.Float64()
	}
	r.readStrata(in.N)
	for _, c := range r.Calipers {
		values := make([]float64, in.N)
		for v := range values {
			values[v] = c.Values[v].Float64()
		}
		r.values, r.widths = append(r.values, values), append(r.widths, c.Width.Float64())
	}
	if len(r.Avoid) > 0 {
		r.avoided = make([][]int32, in.N)
	}
	for _, p := range r.Avoid {
		low := min(p[0], p[1])
		r.avoided[low] = append(r.avoided[low], max(p[0], p[1]))
	}
	for _, list := range r.avoided {
		slices.Sort(list)
	}
	return r
}

// farUnits lies beyond every cost of a point set. Limits in units are held within it.
const farUnits = 1 << 62

// wholeUnits returns how many whole units of 10^exp fit in d.
func wholeUnits(d decimal.Decimal, exp int) int64 {
	fine := min(d.Exp(), exp)
	units := d.BigUnits(new(big.Int), fine)
	units.Div(units, decimal.New(1, exp).BigUnits(new(big.Int), fine))
	if units.CmpAbs(big.NewInt(farUnits)) > 0 {
		return int64(units.Sign()) * farUnits
	}
	return units.Int64()
}

func (r *referee) readStrata(n int) {
	if len(r.Exact) == 0 {
		return
	}
	r.stratum = make([]int32, n)
	first, key := map[string]int32{}, []byte{}
	for v := range int32(n) {
		key = key[:0]
		for _, c := range r.Exact {
			key = append(strconv.AppendInt(key, int64(len(c.Labels[v])), 10), ':')
			key = append(key, c.Labels[v]...)
		}
		if _, seen := first[string(key)]; !seen {
			first[string(key)] = v
		}
		r.stratum[v] = first[string(key)]
	}
}

// stratumOf returns a number that a vertex shares with all its partners.
func (r *referee) stratumOf(v int) int32 {
	if r == nil || r.stratum == nil {
		return 0
	}
	return r.stratum[v]
}

// mayMeet applies the rules that do not look at costs.
func (r *referee) mayMeet(u, v int32) bool {
	if r == nil {
		return true
	}
	if r.stratum != nil && r.stratum[u] != r.stratum[v] {
		return false
	}
	for k := range r.values {
		if !r.near(k, u, v) {
			return false
		}
	}
	if r.avoided == nil {
		return true
	}
	_, avoided := slices.BinarySearch(r.avoided[min(u, v)], max(u, v))
	return !avoided
}

// doubt bounds the error of a − b − width, where each is a rounded decimal.
func doubt(a, b, width float64) float64 {
	return (math.Abs(a)+math.Abs(b)+width)*0x1p-48 + 0x1p-990
}

// near applies caliper k: in floats, and exactly where they leave a doubt.
func (r *referee) near(k int, u, v int32) bool {
	a, b, width := r.values[k][u], r.values[k][v], r.widths[k]
	if excess := math.Abs(a-b) - width; math.Abs(excess) > doubt(a, b, width) {
		return excess < 0
	}
	c := &r.Calipers[k]
	gap := c.Values[u].Add(c.Values[v].Neg())
	return gap.Cmp(c.Width) <= 0 && gap.Neg().Cmp(c.Width) <= 0
}

func (r *referee) allowsCost(cost decimal.Decimal) bool {
	return r == nil || (r.Least == nil || r.Least.Cmp(cost) <= 0) && (r.Most == nil || cost.Cmp(*r.Most) <= 0)
}

// allowsUnits is allowsCost for a cost that is less than farUnits in size.
func (r *referee) allowsUnits(cost int64) bool {
	return r == nil || r.leastUnits <= cost && cost <= r.mostUnits
}

func (r *referee) allowsEdge(in *instance.Instance, e int) bool {
	if r == nil {
		return true
	}
	if !r.mayMeet(in.U[e], in.V[e]) {
		return false
	}
	if !in.Costs.IsWide() && -farUnits < in.Costs.Units[e] && in.Costs.Units[e] < farUnits {
		return r.allowsUnits(in.Costs.Units[e])
	}
	return r.allowsCost(in.Costs.At(e))
}

// allowsEntry judges an entry of a matrix. Rounding keeps the order of decimals, so
// only an entry that equals a rounded limit needs converting.
func (r *referee) allowsEntry(u, v int32, value float64) bool {
	if r == nil {
		return true
	}
	if value < r.leastFloat || value > r.mostFloat || !r.mayMeet(u, v) {
		return false
	}
	if value != r.leastFloat && value != r.mostFloat {
		return true
	}
	cost, err := decimal.FromFloat(value)
	return err == nil && r.allowsCost(cost)
}

// breach returns the flaw of a pair that is not allowed.
func (r *referee) breach(in *instance.Instance, u, v int32) error {
	rule := "the limit on its cost"
	if !r.mayMeet(u, v) {
		rule = "the rule that it is to be avoided"
	}
	for k, c := range r.Calipers {
		if !r.near(k, u, v) {
			rule = "the caliper on " + strconv.Quote(c.Name)
		}
	}
	for _, c := range r.Exact {
		if c.Labels[u] != c.Labels[v] {
			rule = "the rule that both agree on " + strconv.Quote(c.Name)
		}
	}
	return flawf("the pair %q, %q breaks %s", in.Name(int(u)), in.Name(int(v)), rule)
}
