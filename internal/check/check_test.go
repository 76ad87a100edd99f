package check

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/testkit"
)

// plainSlack follows the definition in package dual, in units of cost.
func plainSlack(p *dual.Proof, cost *big.Rat, u, v int32) *big.Rat {
	slack := new(big.Rat).Set(cost)
	if p.Problem.Maximize {
		slack.Neg(slack)
	}
	for _, l := range p.Layers {
		slack.Sub(slack, scaled(l.Y[u], l.Shift)).Sub(slack, scaled(l.Y[v], l.Shift))
		for a := l.In[u]; a >= 0; a = l.Parent[a] {
			for b := l.In[v]; b >= 0; b = l.Parent[b] {
				if a == b {
					slack.Add(slack, scaled(l.Z[a], l.Shift+1))
				}
			}
		}
	}
	return slack
}

func scaled(x int64, shift int) *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).Lsh(big.NewInt(x), uint(max(shift, 0))), new(big.Int).Lsh(big.NewInt(1), uint(max(-shift, 0))))
}

// plantForest nests random blossoms that the matching {0,1}, {2,3}, … fills. Each
// is an odd run of vertices, which holds as many of those pairs as it can.
func plantForest(rng *rand.Rand, n int, limit int64) dual.Layer {
	l := dual.Layer{Y: make([]int64, n), In: slices.Repeat([]int32{-1}, n)}
	type run struct {
		size    int
		blossom int32
	}
	runs := slices.Repeat([]run{{1, -1}}, n)
	for range rng.IntN(n + 1) {
		if len(runs) < 3 {
			break
		}
		at, start, b := rng.IntN(len(runs)-2), 0, int32(len(l.Z))
		for _, r := range runs[:at] {
			start += r.size
		}
		joined := run{0, b}
		for _, r := range runs[at : at+3] {
			if r.blossom < 0 {
				l.In[start+joined.size] = b
			} else {
				l.Parent[r.blossom] = b
			}
			joined.size += r.size
		}
		runs = slices.Replace(runs, at, at+3, joined)
		l.Z, l.Parent = append(l.Z, rng.Int64N(limit)), append(l.Parent, -1)
	}
	return l
}

// plant draws duals first, and then a graph that they prove a matching the best of.
func plant(rng *rand.Rand) (*instance.Instance, *dual.Proof) {
	pairs, spare := rng.IntN(5), 0
	p := &dual.Proof{Problem: dual.Problem{Match: dual.Match(rng.IntN(4)), Pairs: pairs, Maximize: rng.IntN(2) == 0}}
	if p.Problem.Match != dual.Perfect {
		spare = rng.IntN(3)
	}
	in := &instance.Instance{N: 2*pairs + spare}
	for v := range 2 * pairs {
		p.Mate = append(p.Mate, int32(v^1))
	}
	p.Mate = append(p.Mate, slices.Repeat([]int32{-1}, spare)...)
	for range 1 + rng.IntN(2)*rng.IntN(3) {
		limit := []int64{3, 100, 1 << 57, math.MaxInt64 / 4}[rng.IntN(4)]
		l, top := plantForest(rng, 2*pairs, limit), rng.Int64N(limit)
		if p.Problem.Match == dual.Any {
			top = 0
		}
		l.Shift = []int{-2, -2, 0, 70}[rng.IntN(4)]
		for v := range l.Y {
			l.Y[v] = top - rng.Int64N(limit)
		}
		l.Y, l.In = append(l.Y, slices.Repeat([]int64{top}, spare)...), append(l.In, slices.Repeat([]int32{-1}, spare)...)
		for v := 0; l.Shift < 0 && v < 2*pairs; v += 2 {
			l.Y[v] -= (l.Y[v] + l.Y[v+1]) & 3 // so that the pair's cost is whole
		}
		for b := range l.Z {
			l.Z[b] &^= 1
		}
		p.Layers = append(p.Layers, l)
	}
	joined := in.N
	if p.Problem.Match == dual.Maximum {
		joined = 2 * pairs
	}
	for u := range int32(joined) {
		for v := range u {
			if p.Mate[u] == v {
				addEdge(in, p, u, v, 0)
			}
			if rng.IntN(3) > 0 {
				addEdge(in, p, v, u, rng.Int64N(3))
			}
		}
	}
	return in, p
}

// addEdge adds the edge of whole cost whose slack is at least extra, and least.
func addEdge(in *instance.Instance, p *dual.Proof, u, v int32, extra int64) {
	slack := plainSlack(p, new(big.Rat), u, v)
	cost := new(big.Int).Div(slack.Num(), slack.Denom())
	if cost.Sub(cost, big.NewInt(extra)); !p.Problem.Maximize {
		cost.Neg(cost)
	}
	in.U, in.V = append(in.U, u), append(in.V, v)
	in.Costs.Append(decimal.FromBig(cost, 0))
}

// search returns the best cost of each size of matching, by trying them all.
func search(in *instance.Instance, maximize bool) []decimal.Decimal {
	best := []decimal.Decimal{{}}
	var extend func(from, used, size int, cost decimal.Decimal)
	extend = func(from, used, size int, cost decimal.Decimal) {
		if size == len(best) {
			best = append(best, cost)
		} else if (cost.Cmp(best[size]) > 0) == maximize {
			best[size] = cost
		}
		for e := from; e < len(in.U); e++ {
			if ends := 1<<in.U[e] | 1<<in.V[e]; used&ends == 0 && in.U[e] != in.V[e] {
				extend(e+1, used|ends, size+1, cost.Add(in.Costs.At(e)))
			}
		}
	}
	extend(0, 0, 0, decimal.Decimal{})
	return best
}

// optimum returns the answer to a problem, and whether it has one.
func optimum(in *instance.Instance, problem dual.Problem) (decimal.Decimal, bool) {
	best := search(in, problem.Maximize)
	switch {
	case problem.Match == dual.Perfect:
		return best[len(best)-1], 2*(len(best)-1) == in.N
	case problem.Match == dual.Exactly:
		return best[min(problem.Pairs, len(best)-1)], problem.Pairs < len(best)
	case problem.Match == dual.Maximum:
		return best[len(best)-1], true
	case problem.Maximize:
		return slices.MaxFunc(best, decimal.Decimal.Cmp), true
	}
	return slices.MinFunc(best, decimal.Decimal.Cmp), true
}

func TestPlantedProofsHold(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range testkit.Trials(1000, 50_000) {
		in, p := plant(rng)
		report, err := Check(t.Context(), in, p, 1)
		if want, _ := optimum(in, p.Problem); err != nil || report.Cost.Cmp(want) != 0 {
			t.Fatalf("trial %d: cost %v, error %v; want %v", trial, report.Cost, err, want)
		}
	}
}

func tamper(rng *rand.Rand, in *instance.Instance, p *dual.Proof) {
	number := func(old int64) int64 {
		return []int64{old + 1, old - 1, old + 4, -old, math.MaxInt64, math.MinInt64, old ^ math.MinInt64}[rng.IntN(7)]
	}
	index := func() int32 { return rng.Int32N(int32(in.N)+3) - 2 }
	l, u, v := &p.Layers[rng.IntN(len(p.Layers))], rng.IntN(in.N), rng.IntN(in.N)
	switch kind := rng.IntN(12); {
	case kind == 0:
		l.Y[u], l.Y[v] = l.Y[u]+4, l.Y[v]-4
	case kind == 1:
		l.Y[u] = number(l.Y[u])
	case kind == 2:
		l.In[u] = index()
	case kind == 3 && len(l.Z) > 0:
		l.Z[u%len(l.Z)] = number(l.Z[u%len(l.Z)])
	case kind == 4 && len(l.Z) > 0:
		l.Parent[u%len(l.Z)] = index()
	case kind == 5:
		l.Shift = int(number(int64(l.Shift)))
	case kind == 6:
		p.Mate[u] = index()
	case kind == 7:
		p.Problem = dual.Problem{Match: dual.Match(rng.IntN(5)), Pairs: int(index()), Maximize: rng.IntN(2) == 0}
	case kind == 8:
		p.Infeasible, p.Barrier = rng.IntN(2) == 0, append(p.Barrier, index())
	case kind == 9 && len(in.U) > 0:
		e := rng.IntN(len(in.U))
		in.Costs.Set(e, in.Costs.At(e).Add(decimal.New(number(0), 0)))
	default:
		in.U, in.V = append(in.U, int32(u)), append(in.V, int32(v))
		in.Costs.AppendInt(number(0))
	}
}

func TestTamperedProofsNeverProveAFalsehood(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	accepted, rejected := 0, 0
	for trial := range testkit.Trials(6000, 500_000) {
		in, p := plant(rng)
		if in.N == 0 {
			continue
		}
		for range 1 + rng.IntN(2) {
			tamper(rng, in, p)
		}
		report, err := Check(t.Context(), in, p, 1)
		if _, ok := errors.AsType[Flaw](err); ok {
			rejected++
			continue
		}
		accepted++
		if want, exists := optimum(in, p.Problem); err != nil || exists == p.Infeasible || exists && report.Cost.Cmp(want) != 0 {
			t.Fatalf("trial %d: accepted %+v at cost %v (error %v), but the optimum is %v (exists: %v)", trial, p, report.Cost, err, want, exists)
		}
	}
	if accepted < 100 || rejected < 100 {
		t.Errorf("%d accepted and %d rejected: the trials miss one side", accepted, rejected)
	}
}

// bridged is two triangles of cost 0 joined by an edge of cost 10.
func bridged() (*instance.Instance, *dual.Proof) {
	return &instance.Instance{
			N: 6, U: []int32{0, 1, 0, 3, 4, 3, 2}, V: []int32{1, 2, 2, 4, 5, 5, 3},
			Costs: decimal.Column{Units: []int64{0, 0, 0, 0, 0, 0, 10}},
		}, &dual.Proof{Mate: []int32{1, 0, 3, 2, 5, 4}, Layers: []dual.Layer{{
			Y: []int64{5, 5, 5, 5, 5, 5}, In: []int32{0, 0, 0, 1, 1, 1}, Z: []int64{5, 5}, Parent: []int32{-1, -1},
		}}}
}

func TestFlawsAreNamed(t *testing.T) {
	for want, change := range map[string]func(*dual.Proof, *dual.Layer){
		"negative slack":    func(_ *dual.Proof, l *dual.Layer) { l.Y[0]++ },
		"has slack":         func(_ *dual.Proof, l *dual.Layer) { l.Y[0]-- },
		"even number":       func(_ *dual.Proof, l *dual.Layer) { l.In[3] = 0 },
		"negative dual":     func(_ *dual.Proof, l *dual.Layer) { l.Z[1] = -1 },
		"no later blossom":  func(_ *dual.Proof, l *dual.Layer) { l.Parent[0] = 0 },
		"no blossom 2":      func(_ *dual.Proof, l *dual.Layer) { l.In[0] = 2 },
		"differ in number":  func(_ *dual.Proof, l *dual.Layer) { l.Parent = nil },
		"not those of 6":    func(_ *dual.Proof, l *dual.Layer) { l.Y = l.Y[1:] },
		"shift":             func(_ *dual.Proof, l *dual.Layer) { l.Shift = math.MinInt },
		"layers":            func(p *dual.Proof, _ *dual.Layer) { p.Layers = make([]dual.Layer, MaxLayers+1) },
		"no edge joins":     func(p *dual.Proof, _ *dual.Layer) { p.Mate = []int32{5, 2, 1, 4, 3, 0} },
		"other way round":   func(p *dual.Proof, _ *dual.Layer) { p.Mate[0] = 2 },
		"not perfect":       func(p *dual.Proof, _ *dual.Layer) { p.Mate[0], p.Mate[1] = -1, -1 },
		"mates for 5":       func(p *dual.Proof, _ *dual.Layer) { p.Mate = p.Mate[:5] },
		"dual is positive":  func(p *dual.Proof, _ *dual.Layer) { p.Problem.Match = dual.Any },
		"pairs is 3, not 0": func(p *dual.Proof, _ *dual.Layer) { p.Problem.Match = dual.Exactly },
		"does not rule":     func(p *dual.Proof, _ *dual.Layer) { p.Infeasible = true },
		"not a set":         func(p *dual.Proof, _ *dual.Layer) { p.Infeasible, p.Barrier = true, []int32{1, 1} },
		"barrier allows 3":  func(p *dual.Proof, _ *dual.Layer) { p.Problem.Match, p.Mate[2], p.Mate[3] = dual.Maximum, -1, -1 },
	} {
		in, p := bridged()
		change(p, &p.Layers[0])
		if _, err := Check(t.Context(), in, p, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a flaw with %q", err, want)
		}
	}
}

// The duals below are feasible and tight on the matching, which is not the best:
// it leaves each blossom three times.
func TestTightPairsAloneProveNothing(t *testing.T) {
	in, p := bridged()
	in.U, in.V, in.Costs.Units = append(in.U, 0, 1), append(in.V, 5, 4), append(in.Costs.Units, 10, 10)
	p.Mate = []int32{5, 4, 3, 2, 1, 0}
	_, err := Check(t.Context(), in, p, 1)
	if want := Flaw("the matching costs 30, but the duals prove only the bound 10"); !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

// onion has n/2 − 1 blossoms, each inside the next, and edges across all depths.
func onion(n, edges int) (*instance.Instance, *dual.Proof) {
	rng := rand.New(rand.NewPCG(3, 3))
	in, l := &instance.Instance{N: n}, dual.Layer{Y: make([]int64, n), In: make([]int32, n)}
	p := &dual.Proof{Mate: make([]int32, n)}
	depth := n/2 - 1
	for b := range depth {
		l.Z, l.Parent = append(l.Z, 1), append(l.Parent, int32(b+1))
	}
	for v := range n {
		p.Mate[v], l.In[v] = int32(v^1), int32(max(v-1, 0)/2)
	}
	l.Parent[depth-1], l.In[n-1] = -1, -1
	for e := range edges {
		u, v := rng.IntN(n), rng.IntN(n)
		if e >= edges-n {
			u, v = e%n, e%n^1
		}
		in.U, in.V = append(in.U, int32(u)), append(in.V, int32(v))
		in.Costs.AppendInt(-2 * int64(depth-max(u-1, v-1, 0)/2))
	}
	p.Layers = []dual.Layer{l}
	return in, p
}

func TestDeepNestingOnAnyThreads(t *testing.T) {
	in, p := onion(300_000, 900_000)
	one, err := Check(t.Context(), in, p, 1)
	if err != nil {
		t.Fatal(err)
	}
	if many, err := Check(t.Context(), in, p, 7); err != nil || !slices.Equal(one.Edges, many.Edges) {
		t.Errorf("7 threads chose other parallel edges (error %v)", err)
	}
	in.Costs.Units[200_000]--
	in.Costs.Units[270_000]--
	for threads := 1; threads < 8; threads += 3 {
		want := negativeSlack(in, min(in.U[200_000], in.V[200_000]), max(in.U[200_000], in.V[200_000]))
		if _, err := Check(t.Context(), in, p, threads); !errors.Is(err, want) {
			t.Errorf("%d threads: got %v, want %v", threads, err, want)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in, p := bridged()
	if _, err := Check(ctx, in, p, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkEdgesAllTight(b *testing.B) {
	in, p := onion(1_000_000, 3_000_000)
	for b.Loop() {
		if _, err := Check(b.Context(), in, p, 1); err != nil {
			b.Fatal(err)
		}
	}
}
