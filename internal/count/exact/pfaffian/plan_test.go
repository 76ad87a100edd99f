package pfaffian

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/base/crt"
	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/count/exact/frontier"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func plan(t testing.TB, g *graph.Graph) *Plan { return must(NewPlan(t.Context(), g)) }

// region returns the subgraph of g on the vertices that pass.
func region(g *graph.Graph, inside func(v int) bool) *graph.Graph {
	h, name := new(graph.Graph), make([]int, g.N)
	for v := range name {
		if name[v] = -1; inside(v) {
			name[v], h.N = h.N, h.N+1
		}
	}
	for e, u := range g.U {
		if a, b := name[u], name[g.V[e]]; a >= 0 && b >= 0 {
			counttest.Join(h, a, b)
		}
	}
	return h
}

// aztec returns the Aztec diamond of order n and its count, 2^(n(n+1)/2).
func aztec(n int) (*graph.Graph, *big.Int) {
	away := func(x int) int { return max(x-n, n-1-x) }
	g := region(counttest.Grid(2*n, 2*n), func(v int) bool { return away(v%(2*n))+away(v/(2*n)) < n })
	return g, new(big.Int).Lsh(big.NewInt(1), uint(n*(n+1)/2))
}

// hexagon returns the honeycomb whose matchings are the lozenge tilings of a
// hexagon of side n, and MacMahon's count of them.
func hexagon(n int) (*graph.Graph, *big.Int) {
	side := 2 * n
	g := &graph.Graph{N: 2 * side * side} // two triangles in each cell
	for cell := range side * side {
		counttest.Join(g, 2*cell, 2*cell+1)
		if cell%side+1 < side {
			counttest.Join(g, 2*cell+1, 2*(cell+1))
		}
		if cell/side+1 < side {
			counttest.Join(g, 2*cell+1, 2*(cell+side))
		}
	}
	count := big.NewRat(1, 1)
	for i := range int64(n * n) {
		k := i/int64(n) + i%int64(n) + 1
		count.Mul(count, big.NewRat(k+int64(n), k))
	}
	return region(g, func(v int) bool { d := v/2%side + v/2/side + v%2; return d >= n && d < 3*n }), count.Num()
}

// buckyball returns C60: the darts of an icosahedron, joined to their reverses
// and to their neighbours around the tail.
func buckyball() *graph.Graph {
	var corners [][3]float64
	for i := range 12 {
		var c [3]float64
		c[i%3], c[(i+1)%3] = float64(i/3%2*2-1), float64(i/6*2-1)*math.Phi
		corners = append(corners, c)
	}
	adjacent := func(u, v int) bool {
		a, b := corners[u], corners[v]
		return u != v && a[0]*b[0]+a[1]*b[1]+a[2]*b[2] > 0
	}
	darts := counttest.Where(144, func(a, b int) bool {
		return a/12 == b%12 && a%12 == b/12 || a/12 == b/12 && adjacent(a%12, b%12)
	})
	return region(darts, func(d int) bool { return adjacent(d/12, d%12) })
}

// kasteleyn returns log Z of a square grid of even side.
func kasteleyn(side int) (sum float64) {
	for j := range side * side / 4 {
		a, b := math.Cos(math.Pi*float64(j%(side/2)+1)/float64(side+1)), math.Cos(math.Pi*float64(j/(side/2)+1)/float64(side+1))
		sum += math.Log(4*a*a + 4*b*b)
	}
	return sum
}

func logOf(x *big.Int) float64 { return precise(0).to(new(big.Float).SetInt(x)).Log() }

func wantLogZ(t *testing.T, p exact.Plan, logWeight []float64, want float64) {
	t.Helper()
	if got, err := p.LogZ(t.Context(), logWeight, exact.Options{}); err != nil || !(math.Abs(got-want) <= 1e-10*max(1, math.Abs(want))) {
		t.Errorf("log Z = %v, %v; want %v", got, err, want)
	}
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range testkit.Trials(1000, 50000) {
		g := smallPlanar(rng)
		p := plan(t, g)
		counttest.CheckCount(t, rng, g, p)
		counttest.CheckWeighted(t, g, p, counttest.LogWeights(rng, len(g.U)))
	}
}

func TestAgainstFrontier(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for i := range testkit.Trials(80, 3000) {
		g := counttest.Triangular(rng, 2+2*rng.IntN(4), 5+rng.IntN(60))
		if i%4 == 0 {
			g = counttest.Grid(8, 5+rng.IntN(40))
		}
		g = counttest.Shuffle(rng, counttest.Thin(rng, g, 0.85+0.2*rng.Float64()))
		p, sweep := plan(t, g), must(frontier.NewPlan(t.Context(), g))
		counttest.WantCount(t, p, must(sweep.Count(t.Context(), nil, exact.Options{})).String())
		logWeight := counttest.LogWeights(rng, len(g.U))
		want, err := sweep.Marginals(t.Context(), logWeight, exact.Options{})
		got, gotErr := p.Marginals(t.Context(), logWeight, exact.Options{})
		if !errors.Is(gotErr, err) {
			t.Fatalf("trial %d: error %v, want %v", i, gotErr, err)
		}
		if err != nil {
			continue
		}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Fatalf("trial %d: the marginals differ", i)
		}
		wantLogZ(t, p, logWeight, must(sweep.LogZ(t.Context(), logWeight, exact.Options{})))
		checkMatching(t, g, must(p.Sample(t.Context(), logWeight, 1, 1, exact.Options{}))[0])
	}
}

func checkMatching(t *testing.T, g *graph.Graph, edges []int32) {
	t.Helper()
	covered := map[int32]bool{}
	for _, e := range edges {
		covered[g.U[e]], covered[g.V[e]] = true, true
	}
	if len(covered) != g.N || 2*len(edges) != g.N {
		t.Fatalf("%d edges cover %d of %d vertices", len(edges), len(covered), g.N)
	}
}

func TestClosedForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	check := func(g *graph.Graph, want *big.Int) {
		t.Helper()
		p := plan(t, counttest.Shuffle(rng, g))
		counttest.WantCount(t, p, want.String())
		wantLogZ(t, p, nil, logOf(want))
	}
	check(buckyball(), big.NewInt(12500))
	check(counttest.Grid(8, 8), big.NewInt(12988816))
	check(aztec(testkit.Trials(30, 80)))
	check(hexagon(testkit.Trials(20, 50)))
}

// The count of a square grid of side 2n is 2^n times an odd square.
func TestGrid64(t *testing.T) {
	count := must(plan(t, counttest.Grid(64, 64)).Count(t.Context(), nil, exact.Options{}))
	odd := new(big.Int).Rsh(count, 32)
	root := new(big.Int).Sqrt(odd)
	if count.TrailingZeroBits() != 32 || root.Mul(root, root).Cmp(odd) != 0 || math.Abs(logOf(count)-kasteleyn(64)) > 1e-10 {
		t.Errorf("count = %v", count)
	}
}

func TestLargeGrid(t *testing.T) {
	side := testkit.Trials(120, 500)
	g := counttest.Shuffle(rand.New(rand.NewPCG(4, 4)), counttest.Grid(side, side))
	wantLogZ(t, plan(t, g), nil, kasteleyn(side))
}

func TestUnluckyPrimes(t *testing.T) {
	first := crt.PrimeBelow(primeCeiling+1, 2)
	w := new(big.Int).SetUint64(first)
	w.Mul(w, new(big.Int).SetUint64(crt.PrimeBelow(first, 2)))
	g := counttest.Grid(2, 3)
	got := must(plan(t, g).Count(t.Context(), slices.Repeat([]*big.Int{w}, len(g.U)), exact.Options{}))
	if want := new(big.Int).Exp(w, big.NewInt(3), nil); got.Cmp(want.Mul(want, big.NewInt(3))) != 0 {
		t.Errorf("Z = %v, want %v", got, want)
	}
}

func TestSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	g := counttest.Triangular(rng, 4, 4)
	counttest.CheckSamples(t, rng, g, plan(t, g), 20000)
}

// On a graph that has to be cut, each edge must turn up as often as its marginal says.
func TestSamplesOfPieces(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	g, k := counttest.Triangular(rng, 18, 18), testkit.Trials(300, 10000)
	p, seen := plan(t, g), make([]float64, len(g.U))
	for _, sample := range must(p.Sample(t.Context(), nil, k, 1, exact.Options{})) {
		checkMatching(t, g, sample)
		for _, e := range sample {
			seen[e]++
		}
	}
	chi2 := 0.0
	for e, q := range must(p.Marginals(t.Context(), nil, exact.Options{})) {
		chi2 += math.Pow(seen[e]-q*float64(k), 2) / (float64(k)*q*(1-q) + 1e-6) // some edges are useless
	}
	if mean := chi2 / float64(len(seen)); !(mean > 0.75 && mean < 1.25) {
		t.Errorf("mean squared deviation is %.2f variances", mean)
	}
}

func TestSamplesAroundAHub(t *testing.T) {
	const rim = 2001
	g := &graph.Graph{N: rim + 1}
	for v := range rim {
		counttest.Join(g, v, rim)
		counttest.Join(g, v, (v+1)%rim)
	}
	p := plan(t, g)
	counttest.WantCount(t, p, "2001")
	checkMatching(t, g, must(p.Sample(t.Context(), nil, 1, 1, exact.Options{}))[0])
}

func TestLimits(t *testing.T) {
	counttest.CheckLimits(t, plan(t, counttest.Grid(12, 12)))
	if _, err := NewPlan(t.Context(), counttest.Grid(3, 3, 3)); !errors.Is(err, ErrNotPlanar) {
		t.Errorf("a cubic lattice: %v", err)
	}
}

func BenchmarkCountGrid64(b *testing.B) {
	for g := counttest.Grid(64, 64); b.Loop(); {
		must(plan(b, g).Count(b.Context(), nil, exact.Options{Threads: 1}))
	}
}

func BenchmarkLogZGrid500(b *testing.B) {
	for g := counttest.Grid(500, 500); b.Loop(); {
		must(plan(b, g).LogZ(b.Context(), nil, exact.Options{Threads: 1}))
	}
}

func BenchmarkSampleGrid64(b *testing.B) {
	for p := plan(b, counttest.Grid(64, 64)); b.Loop(); {
		must(p.Sample(b.Context(), nil, 4, 1, exact.Options{Threads: 1}))
	}
}

// smallPlanar returns a planar graph of at most 16 vertices, which need be
// neither connected nor of even order.
func smallPlanar(rng *rand.Rand) *graph.Graph {
	var g *graph.Graph
	switch rng.IntN(3) {
	case 0:
		g = counttest.Grid(1+rng.IntN(4), rng.IntN(5))
	case 1:
		g = counttest.Triangular(rng, 2+rng.IntN(3), 2+rng.IntN(3))
	default:
		g = counttest.Stacked(rng, 4+2*rng.IntN(5))
	}
	return counttest.Shuffle(rng, counttest.Thin(rng, g, 0.5+0.6*rng.Float64()))
}
