package check

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/model/rules"
	"github.com/dimer-go/dimer/internal/testkit"
)

// ruledLine draws points on a line, with one side or two, under a mix of rules. A caliper's
// values may follow the line, and may be too close for floats or near their ends.
func ruledLine(t *testing.T, rng *rand.Rand) *instance.Instance {
	n := 2 + rng.IntN(5<<rng.IntN(4))
	span, coords := []int{3, n, 50 * n}[rng.IntN(3)], make([]float64, n)
	for v := range coords {
		coords[v] = float64(rng.IntN(span))
	}
	in := pointSet(t, metric.Line, 1, coords, min(rng.IntN(4), 1)*rng.IntN(n))
	r := new(rules.Rules)
	for _, limit := range []**decimal.Decimal{&r.Least, &r.Most} {
		if d := decimal.New(int64(5*rng.IntN(span)-5), -1); rng.IntN(3) == 0 {
			*limit = &d
		}
	}
	for range rng.IntN(3) {
		exp, slope, noise := []int{-1, -1, 291, 304, -325}[rng.IntN(5)], rng.IntN(3)-1, 1+rng.IntN(2)*rng.IntN(span)
		offset := decimal.New(int64(rng.IntN(4)/3), min(exp+17, 308))
		c := rules.Caliper{Width: decimal.New(int64(rng.IntN(span)), exp)}
		for _, x := range coords {
			c.Values = append(c.Values, decimal.New(int64(slope*int(x)+rng.IntN(noise)), exp).Add(offset))
		}
		r.Calipers = append(r.Calipers, c)
	}
	if rng.IntN(3) == 0 {
		r.Exact = []rules.Category{{Labels: make([]string, n)}}
		for v := range n {
			r.Exact[0].Labels[v] = strconv.Itoa(rng.IntN(3))
		}
	}
	for range rng.IntN(2) * rng.IntN(2*n) {
		r.Avoid = append(r.Avoid, [2]int32{rng.Int32N(int32(n)), rng.Int32N(int32(n))})
	}
	in.Rules = r
	return in
}

// allowedPairs lists the pairs of points, by the letter of each rule.
func allowedPairs(in *instance.Instance) (pairs [][2]int32) {
	r := in.Rules
	for v := range int32(in.N) {
		for u := range v {
			cost := decimal.New(in.Points.Cost(int(u), int(v)), in.Exp())
			ok := (in.Left == 0 || int(u) < in.Left && int(v) >= in.Left) &&
				(r.Least == nil || cost.Cmp(*r.Least) >= 0) && (r.Most == nil || cost.Cmp(*r.Most) <= 0) &&
				(r.Exact == nil || r.Exact[0].Labels[u] == r.Exact[0].Labels[v]) &&
				!slices.Contains(r.Avoid, [2]int32{u, v}) && !slices.Contains(r.Avoid, [2]int32{v, u})
			for _, c := range r.Calipers {
				ok = ok && c.Values[u].Add(c.Width).Cmp(c.Values[v]) >= 0 && c.Values[v].Add(c.Width).Cmp(c.Values[u]) >= 0
			}
			if ok {
				pairs = append(pairs, [2]int32{u, v})
			}
		}
	}
	return pairs
}

// Duals that are tight on the allowed pairs leave many forbidden ones without slack. Every way
// must accept them, and must notice one quarter more at any vertex that has a partner.
func TestWaysAgreeWithTheAllowedPairsOfALine(t *testing.T) {
	for seed := range testkit.Trials(500, 40_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 6))
		in := ruledLine(t, rng)
		pairs, y, sign := allowedPairs(in), make([]int64, in.N), int64(4-rng.IntN(4)/3*8)
		for v := range y {
			y[v] = min(sign, 0)*int64(slices.Max(in.Points.Space)) - rng.Int64N(4*in.Points.Cost(0, in.N-1)+1)
		}
		var paired []int
		for _, v := range rng.Perm(in.N) {
			var slacks []int64
			for _, p := range pairs {
				if slices.Contains(p[:], int32(v)) {
					slacks = append(slacks, sign*in.Points.Cost(int(p[0]), int(p[1]))-y[p[0]]-y[p[1]])
				}
			}
			if slacks == nil {
				y[v] = 1 << 53
			} else {
				y[v], paired = y[v]+slices.Min(slacks), append(paired, v)
			}
		}
		for _, raised := range append(paired[:min(len(paired), 4)], -1) {
			more := make([]int64, in.N)
			if raised >= 0 {
				more[raised] = 1
			}
			layers := []dual.Layer{{Shift: -2, Y: y}, {Shift: -2, Y: more}}
			if seed%4 > 0 { // one narrow layer
				for v := range more {
					more[v] += y[v]
				}
				layers = layers[1:]
			}
			s := newScan(t, in, &dual.Proof{Problem: dual.Problem{Maximize: sign < 0}, Layers: layers})
			s.rules = newReferee(in)
			for name, way := range ways(t.Context(), s) {
				if err := way(); (err != nil) != (raised >= 0) {
					t.Fatalf("seed %d, %s, vertex %d raised: got %v", seed, name, raised, err)
				}
			}
		}
	}
}

func TestBarrierOnALineLeavesTheComponentsOfItsList(t *testing.T) {
	for seed := range testkit.Trials(500, 40_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 7))
		in := ruledLine(t, rng)
		if seed%2 == 0 {
			in.Rules = &rules.Rules{Most: in.Rules.Most}
		}
		list := &instance.Instance{N: in.N}
		for _, p := range allowedPairs(in) {
			list.U, list.V = append(list.U, p[0]), append(list.V, p[1])
		}
		var barrier []int32
		for _, v := range rng.Perm(in.N)[:rng.IntN(in.N)] {
			barrier = append(barrier, int32(v))
		}
		got, err := split(t.Context(), in, newReferee(in), barrier)
		want, listErr := split(t.Context(), list, nil, barrier)
		if err != nil || listErr != nil || !slices.EqualFunc(got.odd(), want.odd(), slices.Equal) {
			t.Fatalf("seed %d: got %v, %v; want %v, %v", seed, got.odd(), err, want.odd(), listErr)
		}
	}
}
