package frontier

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func plan(t testing.TB, g *graph.Graph) *Plan {
	t.Helper()
	p, err := NewPlan(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func queens(side int) *graph.Graph {
	return counttest.Where(side*side, func(u, v int) bool {
		dx, dy := u%side-v%side, u/side-v/side
		return dx == 0 || dy == 0 || dx*dx == dy*dy
	})
}

// lcf returns a cycle with the chords of a Lederberg–Coxeter–Frucht code.
func lcf(n int, jumps ...int) *graph.Graph {
	return counttest.Where(n, func(u, v int) bool { return v-u == 1 || v-u == n-1 || (u+n+jumps[u%len(jumps)])%n == v })
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range testkit.Trials(600, 30000) {
		density := rng.Float64()
		g := counttest.Where(rng.IntN(11), func(int, int) bool { return rng.Float64() < density })
		if g.N > 0 {
			counttest.Join(g, 0, 0)
		}
		p := plan(t, g)
		p.words += rng.IntN(2) // spare words change nothing but the code that runs
		counttest.CheckCount(t, rng, g, p)
		counttest.CheckWeighted(t, g, p, counttest.LogWeights(rng, len(g.U)))
	}
}

func TestKnownCountsAndPredictions(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, c := range []struct {
		name string
		g    *graph.Graph
		want string
	}{
		{"8x8 grid", counttest.Grid(8, 8), "12988816"},
		{"4x4x4 grid", counttest.Grid(4, 4, 4), "5051532105"},
		{"6-cube", counttest.Grid(2, 2, 2, 2, 2, 2), "16332454526976"},
		{"6x6 queens", queens(6), "231909968641344"},
		{"K24", counttest.Where(24, func(int, int) bool { return true }), "316234143225"},
		{"8-cage", lcf(30, -13, -9, 7, -7, 9, 13), "288"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := plan(t, counttest.Shuffle(rng, c.g))
			counttest.WantCount(t, p, c.want)
			checkPrediction(t, p)
		})
	}
}

// tally is an arithmetic that only counts states.
type tally struct{ states float64 }

func (c *tally) prepare(from layer[bool], _ []move) int {
	c.states += float64(from.len())
	return 1
}

func (*tally) add(_, _ layer[bool], _ []arc) {}

func checkPrediction(t *testing.T, p *Plan) {
	t.Helper()
	var actual tally
	if _, err := sweep[bool](t.Context(), p, true, &actual, false, exact.Options{}); err != nil {
		t.Fatal(err)
	}
	predicted := 0.0
	for _, states := range p.states {
		predicted += states
	}
	t.Logf("width %d: %.3g states, %.3g predicted", p.width, actual.states, predicted)
	if ratio := predicted / actual.states; ratio < 1.0/3 || ratio > 4 {
		t.Errorf("predicted %.3g states, found %.3g", predicted, actual.states)
	}
}

func TestCubicGraphsUnderRenumbering(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	g := lcf(90, 17, -9, 37, -37, 9, -17) // Foster's graph
	if testkit.Long() {
		g = lcf(126, 17, 27, -13, -59, -35, 35, -11, 13, -53, 53, -27, 21, 57, 11, -21, -57, 59, -17) // the 12-cage
	}
	first, second := plan(t, g), plan(t, counttest.Shuffle(rng, g))
	count, err := first.Count(t.Context(), nil, exact.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	counttest.WantCount(t, second, count.String())
	checkPrediction(t, first)
	checkPrediction(t, second)
}

func TestLongLadder(t *testing.T) {
	const rungs = 50000
	a, b := big.NewInt(1), big.NewInt(1)
	for range rungs {
		a, b = b, a.Add(a, b)
	}
	p := plan(t, counttest.Shuffle(rand.New(rand.NewPCG(4, 4)), counttest.Grid(2, rungs)))
	counttest.WantCount(t, p, a.String())
	want := (rungs+1)*math.Log(math.Phi) - math.Log(5)/2
	if got, err := p.LogZ(t.Context(), nil, exact.Options{}); err != nil || math.Abs(got-want) > 1e-9 {
		t.Errorf("log Z = %v, %v; want %v", got, err, want)
	}
}

// A wheel swept from its hub has a frontier of all its rim, but few states.
func TestWideFrontier(t *testing.T) {
	const rim = 201
	g := counttest.Where(rim+1, func(u, v int) bool { return u == 0 || v-u == 1 || v-u == rim-1 })
	p, s := &Plan{g: g}, newSearch(g)
	for v := range int32(g.N) {
		p.order = append(p.order, v)
	}
	if p.compile(s.adj, s.bounds(p.order)); p.words < 4 {
		t.Fatalf("states have %d words", p.words)
	}
	counttest.WantCount(t, p, "201")
	marginal, err := p.Marginals(t.Context(), nil, exact.Options{})
	if err != nil || math.Abs(marginal[0]*rim-1) > 1e-12 {
		t.Errorf("a spoke has marginal %v, %v", marginal[0], err)
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	g := counttest.Where(28, func(int, int) bool { return true }) // its layers come in several pieces
	p, rng := plan(t, g), rand.New(rand.NewPCG(5, 5))
	logWeight := make([]float64, len(g.U))
	for e := range logWeight {
		logWeight[e] = rng.NormFloat64()
	}
	one, err := p.Marginals(t.Context(), logWeight, exact.Options{Threads: 1})
	many, _ := p.Marginals(t.Context(), logWeight, exact.Options{Threads: 3})
	if err != nil || !slices.Equal(one, many) {
		t.Errorf("marginals differ, or failed: %v", err)
	}
}

func TestSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	g := counttest.Where(8, func(int, int) bool { return true })
	counttest.CheckSamples(t, rng, g, plan(t, g), 20000)
}

func TestLimits(t *testing.T) { counttest.CheckLimits(t, plan(t, counttest.Grid(12, 12))) }

func TestHopelessWorkIsPredicted(t *testing.T) {
	for _, g := range []*graph.Graph{counttest.Grid(100, 100), counttest.Where(80, func(int, int) bool { return true })} {
		if cost := plan(t, g).Cost(exact.Job{}); !(cost.Ops > 1e15 && cost.Bytes > 1e13) {
			t.Errorf("%d vertices: cost %+v", g.N, cost)
		}
	}
}

func BenchmarkCube6(b *testing.B) {
	g := counttest.Grid(2, 2, 2, 2, 2, 2)
	for b.Loop() {
		if _, err := plan(b, g).Count(b.Context(), nil, exact.Options{Threads: 1}); err != nil {
			b.Fatal(err)
		}
	}
}
