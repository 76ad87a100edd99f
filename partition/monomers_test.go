package partition_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
	"github.com/dimer-go/dimer/partition"
)

// A mixture is a small graph with monomers, and all its matchings.
type mixture struct {
	problem
	chance map[uint64]float64 // by set of edges
	bySize []float64
}

func newMixture(seed uint64) mixture {
	rng := rand.New(rand.NewPCG(seed, 9))
	n, density := 1+rng.IntN(10), rng.Float64()
	spread, fugacity := []float64{0, 1, 5, 30}[seed%4], []float64{1, 0.3, 4}[seed%3]
	m := mixture{chance: make(map[uint64]float64)}
	m.simple = counttest.Where(n, func(_, _ int) bool { return rng.Float64() < density })
	costs := make([]float64, len(m.simple.U))
	for e := range costs {
		costs[e] = spread * (rng.Float64() - 0.7)
	}
	m.g, m.opts = build(m.simple, costs...), partition.Options{Temperature: 1, Monomers: true, Fugacity: &fugacity, Seed: seed}
	var z float64
	var extend func(from, pairs int, covered, edges uint64, weight float64)
	extend = func(from, pairs int, covered, edges uint64, weight float64) {
		if pairs == len(m.bySize) {
			m.bySize = append(m.bySize, 0)
		}
		m.bySize[pairs] += weight
		m.chance[edges] = weight * math.Pow(fugacity, float64(n-2*pairs))
		z += m.chance[edges]
		for e := from; e < len(costs); e++ {
			if ends := uint64(1<<m.simple.U[e] | 1<<m.simple.V[e]); covered&ends == 0 {
				extend(e+1, pairs+1, covered|ends, edges|1<<e, weight*math.Exp(-costs[e]))
			}
		}
	}
	extend(0, 0, 0, 0, 1)
	m.logZ, m.marginal = math.Log(z), make([]float64, len(costs))
	for edges := range m.chance {
		m.chance[edges] /= z
		for e := range costs {
			m.marginal[e] += m.chance[edges] * float64(edges>>e&1)
		}
	}
	return m
}

// checkSamples holds the count of each matching to Bernstein's bound.
func (m mixture) checkSamples(t *testing.T, r *partition.Samples) {
	t.Helper()
	number, seen := make(map[partition.Pair]int), make(map[uint64]float64)
	for e, u := range m.simple.U {
		number[partition.Pair{U: int(u), V: int(m.simple.V[e])}] = e + 1
	}
	for _, pairs := range r.Matchings {
		var edges uint64
		for _, pair := range pairs {
			edges |= 1 << (number[pair] - 1)
		}
		if seen[edges]++; m.chance[edges] == 0 {
			t.Fatalf("%v is no matching", pairs)
		}
	}
	for edges, p := range m.chance {
		if want := p * float64(len(r.Matchings)); math.Abs(seen[edges]-want) > 8+5*math.Sqrt(want) {
			t.Errorf("seed %d by %s: a matching came %v times, not about %v", m.opts.Seed, r.Algorithm, seen[edges], want)
		}
	}
}

func TestMonomersAgainstExhaustiveSearch(t *testing.T) {
	for seed := range uint64(testkit.Trials(12, 600)) {
		m := newMixture(seed)
		for _, method := range []partition.Method{partition.Exact, partition.MCMC} {
			opts := m.by(method, -1)
			opts.Steps = 3e6
			z := count(t, m.g, opts)
			if !near(z.LogZ, m.logZ, 4.5*z.StdError+1e-9) || m.logZ < z.LogLower-1e-9 || m.logZ > z.LogUpper+1e-9 {
				t.Errorf("seed %d: %+v, want %v", seed, z, m.logZ)
			}
			p, err := partition.Marginals(t.Context(), m.g, opts)
			r, sampleErr := partition.Sample(t.Context(), m.g, 3000, opts)
			if err != nil || sampleErr != nil {
				t.Fatal(err, sampleErr)
			}
			tolerance := 1e-9
			if p.Mixing != nil {
				tolerance = 4.5 * p.Mixing.StdError
			}
			if !slices.EqualFunc(p.P, m.marginal, func(x, y float64) bool { return near(x, y, tolerance) }) {
				t.Errorf("seed %d by %s: marginals %v, want %v", seed, p.Algorithm, p.P, m.marginal)
			}
			m.checkSamples(t, r)
		}
		sizes, err := partition.CountBySize(t.Context(), m.g, m.opts)
		if err != nil || !slices.EqualFunc(sizes, m.bySize, func(s partition.Size, want float64) bool { return near(s.Log, math.Log(want), 1e-9) }) {
			t.Errorf("seed %d: by size %v, error %v; want %v", seed, sizes, err, m.bySize)
		}
	}
}

// K_n has n!/(k! (n−2k)! 2^k) matchings of k pairs, and a path C(n−k, k).
func TestMatchingPolynomials(t *testing.T) {
	complete := func(n, k int64) *big.Int {
		ways := new(big.Int).MulRange(n-2*k+1, n)
		return ways.Rsh(ways.Quo(ways, new(big.Int).MulRange(1, k)), uint(k))
	}
	for name, c := range map[string]struct {
		g    *graph.Graph
		want func(n, k int64) *big.Int
	}{
		"hafnian":  {counttest.Complete(27), complete},
		"frontier": {counttest.Grid(301), func(n, k int64) *big.Int { return new(big.Int).Binomial(n-k, k) }},
	} {
		sizes, err := partition.CountBySize(t.Context(), build(c.g), partition.Options{})
		if err != nil || len(sizes) != c.g.N/2+1 {
			t.Fatalf("%s: %d sizes, error %v", name, len(sizes), err)
		}
		total := new(big.Int)
		for k, size := range sizes {
			want := c.want(int64(c.g.N), int64(k))
			if total.Add(total, want); size.Count.Cmp(want) != 0 {
				t.Errorf("%s: %v matchings of %d pairs, want %v", name, size.Count, k, want)
			}
		}
		if r := count(t, build(c.g), partition.Options{Monomers: true}); r.Algorithm != name || r.Count.Cmp(total) != 0 {
			t.Errorf("%s: %+v, want %v", name, r, total)
		}
	}
}

func TestMonomerBPIsExactOnTrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	tree := &graph.Graph{N: 60}
	for v := 1; v < tree.N; v++ {
		counttest.Join(tree, rng.IntN(v), v)
	}
	g, opts := costed(rng, tree), partition.Options{Temperature: 200, Monomers: true, Fugacity: new(0.05)}
	want, _ := partition.Marginals(t.Context(), g, opts)
	wantZ := count(t, g, opts)
	opts.Method = partition.BP
	got, err := partition.Marginals(t.Context(), g, opts)
	if err != nil || !got.Bethe.Converged || !slices.EqualFunc(got.P, want.P, func(x, y float64) bool { return near(x, y, 1e-9) }) {
		t.Errorf("%+v, error %v; want %v", got, err, want.P)
	}
	if z := count(t, g, opts); !near(z.LogZ, wantZ.LogZ, 1e-9) {
		t.Errorf("%+v, want %v", z, wantZ.LogZ)
	}
}

// As monomers vanish, BP tends to that of the perfect matchings.
func TestMonomerBPSettlesWhereMonomersAreRare(t *testing.T) {
	g := build(counttest.Grid(4, 4, 4))
	want := count(t, g, partition.Options{Method: partition.BP}).LogZ
	for _, fugacity := range []float64{1e-5, 1e-30, 1e-300} {
		r := count(t, g, partition.Options{Method: partition.BP, Monomers: true, Fugacity: &fugacity})
		if !r.Bethe.Converged || r.Bethe.Sweeps > 1000 || !near(r.LogZ, want, 100*fugacity+1e-9) {
			t.Errorf("fugacity %v: %v by %+v, want %v", fugacity, r.LogZ, r.Bethe, want)
		}
	}
}
