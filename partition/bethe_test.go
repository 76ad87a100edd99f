package partition_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
	"github.com/dimer-go/dimer/partition"
)

func TestReferenceTable(t *testing.T) {
	subsets := []int{3, 5, 6, 9, 10, 12, 17, 18, 20, 24}
	petersen := counttest.Where(10, func(u, v int) bool { return subsets[u]&subsets[v] == 0 })
	prism := &graph.Graph{N: 6, U: []int32{0, 1, 2, 3, 4, 5, 0, 1, 2}, V: []int32{1, 2, 0, 4, 5, 3, 3, 4, 5}}
	for name, c := range map[string]struct {
		g    *dimer.Graph
		z    float64
		logs [4]float64
	}{
		"K4":       {build(counttest.Complete(4)), 3, [4]float64{0.575364145, 1.386294361, 2.197224577, 3.819085010}},
		"K8":       {build(counttest.Complete(8)), 105, [4]float64{4.084024280, 5.933832438, 7.783640596, 11.483256912}},
		"Petersen": {build(petersen), 6, [4]float64{1.438410362, 3.465735903, 5.493061443, 9.547712524}},
		"K3,3":     {build(counttest.Where(6, func(u, v int) bool { return u < 3 && v >= 3 })), 6, [4]float64{0.863046217, 2.079441542, 3.295836866, 5.728627515}},
		"grid":     {build(counttest.Grid(4, 4)), 36, [4]float64{2.092992575, 5.205379371, 8.317766167, 14.542539758}},
		"cycle":    {build(counttest.Where(6, func(u, v int) bool { return v-u == 1 || v-u == 5 })), 2, [4]float64{0, 1.039720771, 2.079441542, 4.158883083}},
		"prism":    {build(prism, 1, 1, 1, 1, 1, 1, 0.1, 0.1, 0.1), 0.301, [4]float64{0.075953424, 1.145764703, 2.225812034, 4.423390794}},
		"frozen":   {build(counttest.Complete(4), 10, 1, 1, 1, 1, 10), 102, [4]float64{4.605170186, 4.644020871, 4.969813300, 6.145386629}},
	} {
		for i, gamma := range []float64{-1, -0.5, 0, 1} {
			opts := partition.Options{Weighted: true, Method: partition.BP, Gamma: &gamma}
			if r := count(t, c.g, opts); !near(r.LogZ, c.logs[i], 1e-9) || !r.Bethe.Converged {
				t.Errorf("%s at gamma %v: got %v, want %v", name, gamma, r.LogZ, c.logs[i])
			}
			opts.Method = partition.Bootstrap
			r, err := partition.Count(t.Context(), c.g, opts)
			if frozen := name == "frozen" && gamma == -1; frozen != errors.Is(err, partition.ErrFrozen) || !frozen && !near(r.LogZ, math.Log(c.z), 1e-9) {
				t.Errorf("%s at gamma %v: the identity gives %+v, error %v", name, gamma, r, err)
			}
		}
	}
}

func TestNoPerfectMatchingGivesZeroByEveryMethod(t *testing.T) {
	triangles := build(counttest.Where(6, func(u, v int) bool { return u/3 == v/3 }))
	for method := partition.Auto; method <= partition.Estimate; method++ {
		if r := count(t, triangles, partition.Options{Method: method}); r.Count.Sign() != 0 || !math.IsInf(r.LogZ, -1) {
			t.Errorf("method %d: %+v", method, r)
		}
	}
}

// However cold, log Z_γ is −E0/T plus an entropy of at most n log n + n.
func TestColdLimitIsTheRelaxation(t *testing.T) {
	for seed := range uint64(testkit.Trials(150, 2000)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n := 4 + 2*rng.IntN(40)
		simple, _ := counttest.Random(rng, n, n+rng.IntN(3*n), rng.IntN(4) == 0)
		costs, levels := make([]float64, len(simple.U)), []int{2, 10, 1000, 1 << 20}[rng.IntN(4)]
		for e := range costs {
			if costs[e] = float64(rng.IntN(levels)); seed%5 == 0 && e >= n/2 && rng.IntN(10) == 0 {
				costs[e] = 1e18
			}
		}
		g, temperature := build(simple, costs...), float64(levels)*math.Pow(10, -float64(rng.IntN(13)))
		lp, err := dimer.Relax(t.Context(), g, dimer.Options{})
		if err != nil {
			t.Fatal(err)
		}
		gamma := []float64{-1, -1, -0.5, 0, 1}[rng.IntN(5)]
		r := count(t, g, partition.Options{Temperature: temperature, Method: partition.BP, Gamma: &gamma})
		ground := -lp.Value.Float64() / temperature
		entropy, slack := r.LogZ-ground, 1e-6-1e-14*ground
		if !r.Bethe.Converged || entropy < -slack || entropy > float64(n)*(1+math.Log(float64(n)))+slack || r.LogLower > r.LogUpper {
			t.Errorf("seed %d, T %g: %+v, %+v, entropy %v", seed, temperature, r, r.Bethe, entropy)
		}
	}
}

func TestBeliefsAreStationary(t *testing.T) {
	for seed := range uint64(300) {
		p, gamma := newProblem(seed, 12, []float64{1, 4, 200}[seed%3]), []float64{-1, -0.5, 0, 0.7, 1}[seed%5]
		r, err := partition.Marginals(t.Context(), p.g, p.by(partition.BP, gamma))
		if err != nil {
			t.Fatal(err)
		}
		temperature, degree := p.opts.Temperature, make([]float64, p.simple.N)
		if temperature == 0 {
			temperature = 1
		}
		for e, pair := range r.Pairs {
			b := r.P[e]
			degree[pair.U], degree[pair.V] = degree[pair.U]+b, degree[pair.V]+b
			want := p.logWeight[e] + (r.Potentials[pair.U]+r.Potentials[pair.V])/temperature
			if 1e-5 < b && b < 1-1e-5 && !near(math.Log(b)-gamma*math.Log(1-b), want, 1e-6) {
				t.Errorf("seed %d: edge %d has the belief %v, but the potentials give %v", seed, e, b, want)
			}
		}
		if slices.ContainsFunc(degree, func(d float64) bool { return !near(d, 1, 1e-9) }) {
			t.Errorf("seed %d: the beliefs sum to %v", seed, degree)
		}
	}
}

func TestFullLoopSeriesIsExact(t *testing.T) {
	summed := 0
	for seed := range uint64(testkit.Trials(300, 3000)) {
		p := newProblem(seed, 10, []float64{1e-3, 1, 3}[seed%3])
		s, err := partition.Loops(t.Context(), p.g, p.opts)
		if errors.Is(err, partition.ErrFrozen) {
			continue
		}
		if err != nil || !s.Complete || !near(s.LogZ, p.logZ, 1e-8) {
			t.Fatalf("seed %d: %+v, error %v, want %v", seed, s, err, p.logZ)
		}
		summed += int(min(s.Loops, 1))
	}
	if summed < 80 {
		t.Errorf("only %d series had loops", summed)
	}
}

// A grid's shortest loops are its faces, and then the outlines of two faces.
func TestTruncatedLoopSeries(t *testing.T) {
	g := build(counttest.Grid(20, 20))
	if _, err := partition.Loops(t.Context(), g, partition.Options{}); !errors.Is(err, dimer.ErrLimit) {
		t.Errorf("the full series: error %v", err)
	}
	s, err := partition.Loops(t.Context(), g, partition.Options{MaxEdges: 6})
	if err != nil || s.Complete || s.BySize[0].Loops != 19*19 || s.BySize[1].Loops != 2*19*18 {
		t.Errorf("%+v, error %v", s, err)
	}
}

func BenchmarkBP(b *testing.B) {
	simple, _ := counttest.Random(rand.New(rand.NewPCG(1, 1)), 200000, 900000, false)
	g := build(simple)
	for b.Loop() {
		count(b, g, partition.Options{Method: partition.BP})
	}
}
