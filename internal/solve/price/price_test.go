package price

import (
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/blossom"
	"github.com/dimer-go/dimer/internal/testkit"
)

// matchesWhole checks a proof on every edge of g, and against solving g whole.
func matchesWhole(t *testing.T, seed int, g *graph.Graph, proof *dual.Proof) {
	t.Helper()
	proof.Problem.Maximize = false // the costs of g are negated already
	whole, _, err := blossom.Solve(t.Context(), g, proof.Problem)
	if err != nil {
		t.Fatal(err)
	}
	in := &instance.Instance{N: g.N, U: g.U, V: g.V, Costs: decimal.Column{Units: g.Cost}}
	got, err := check.Check(t.Context(), in, proof, 1)
	if err != nil {
		t.Fatalf("seed %d, %+v: %v", seed, proof.Problem, err)
	}
	want, err := check.Check(t.Context(), in, &whole, 1)
	if err != nil || got.Cost.Cmp(want.Cost) != 0 || proof.Infeasible != whole.Infeasible {
		t.Fatalf("seed %d, %+v: cost %v, want %v (%v)", seed, proof.Problem, got.Cost, want.Cost, err)
	}
}

func randomProblem(rng *rand.Rand, n int) dual.Problem {
	p := dual.Problem{Match: dual.Match(max(0, rng.IntN(6)-2))}
	if p.Match == dual.Exactly {
		p.Pairs = rng.IntN(n/2 + 2)
	}
	return p
}

// randomPoints draws clusters, some of them of repeated or collinear points.
func randomPoints(t *testing.T, rng *rand.Rand) *metric.Points {
	kind, dim := metric.Kind(rng.IntN(int(metric.GEO)+1)), 1+rng.IntN(3)
	switch kind {
	case metric.GEO, metric.Haversine, metric.ChordHaversine:
		dim = 2
	case metric.Line:
		dim = 1
	}
	var coords []float64
	for range rng.IntN(6) {
		centre := []float64{rng.Float64() * 60, rng.Float64() * 60, rng.Float64() * 60}
		spread := []float64{float64(rng.IntN(3) * 10), float64(rng.IntN(3)), float64(rng.IntN(20))}
		for range rng.IntN(50) {
			for axis := range dim {
				coords = append(coords, centre[axis]+spread[axis]*rng.Float64())
			}
		}
	}
	points, err := metric.New(kind, dim, coords)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func TestPointsAgreeWithTheCompleteGraph(t *testing.T) {
	var e blossom.Engine
	for seed := range testkit.Trials(400, 20_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		points := randomPoints(t, rng)
		n, left := points.N, 0
		if n > 1 && rng.IntN(3) == 0 {
			left = []int{n / 2, 1 + rng.IntN(n-1)}[rng.IntN(2)]
		}
		problem, sign := randomProblem(rng, n), int64(1)
		if problem.Maximize = rng.IntN(4) == 0; problem.Maximize {
			sign = -1
		}
		g := &graph.Graph{N: n}
		for u := range n {
			for v := range u {
				if left == 0 || v < left && u >= left {
					g.U, g.V, g.Cost = append(g.U, int32(u)), append(g.V, int32(v)), append(g.Cost, sign*points.Cost(u, v))
				}
			}
		}
		var proof dual.Proof
		inner, _, feasible := BySize(n, left, problem)
		if !feasible {
			continue
		}
		if err := Points(t.Context(), &e, points, left, inner, nil); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		e.Proof(&proof)
		matchesWhole(t, seed, g, &proof)
	}
}

// denseGraph has costs with ties, vertices that everyone prefers, and at times
// an independent set too large to be matched.
func denseGraph(rng *rand.Rand, n int) *graph.Graph {
	g := &graph.Graph{N: n}
	spread, bias, apart := 1+rng.Int64N(1<<rng.IntN(20)), rng.Int64N(3), rng.IntN(2)*rng.IntN(n*2/3)
	for u := apart; u < n; u++ {
		for v := range u {
			if rng.IntN(10) > 0 {
				cost := rng.Int64N(spread) - spread/4 + bias*int64(u+v)
				g.U, g.V, g.Cost = append(g.U, int32(u)), append(g.V, int32(v)), append(g.Cost, cost)
			}
		}
	}
	return g
}

func TestDenseGraphsAgreeWithSolvingThemWhole(t *testing.T) {
	var e List
	for seed := range testkit.Trials(300, 20_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 6))
		g := denseGraph(rng, 50+rng.IntN(60))
		if err := e.Solve(t.Context(), g, randomProblem(rng, g.N)); err != nil {
			t.Fatal(err)
		}
		var proof dual.Proof
		e.Proof(&proof)
		matchesWhole(t, seed, g, &proof)
	}
}

// sparseSolved returns a graph with odd components, and a list that has its largest matching.
func sparseSolved(t *testing.T, rng *rand.Rand) (*graph.Graph, *List) {
	g, l := &graph.Graph{N: 5 + rng.IntN(30)}, new(List)
	for range rng.IntN(2 * g.N) {
		g.Add(rng.Int32N(int32(g.N)), rng.Int32N(int32(g.N)), rng.Int64N(100))
	}
	if err := l.Solve(t.Context(), g, dual.Problem{Match: dual.Maximum}); err != nil {
		t.Fatal(err)
	}
	return g, l
}

func TestABarrierFailsOnceAnEdgeEnlargesTheMatching(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 7))
		g, l := sparseSolved(t, rng)
		if !l.barrierHolds() {
			t.Fatalf("seed %d: the barrier fails on its own graph", seed)
		}
		g.Add(rng.Int32N(int32(g.N)), rng.Int32N(int32(g.N)), 0)
		if size, err := largestOf(t.Context(), g, (g.N-l.Unmatched())/2+1); err != nil || !size.Short && l.barrierHolds() {
			t.Fatalf("seed %d: the barrier holds against a larger matching (%v)", seed, err)
		}
	}
}

func TestNetDualsHideNoViolation(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 8))
		g, l := sparseSolved(t, rng)
		duals := make([]int64, g.N)
		for v := range duals {
			duals[v] = l.Dual(int32(v))
		}
		var a anchor
		a.moveTo(l, rng.Int32N(int32(g.N)), g.N)
		net := a.net(duals)
		for u := range int32(g.N) {
			for v := range u {
				if load := duals[u] + duals[v] - 2*l.Shared(u, v); net[u]+net[v] < load {
					t.Fatalf("seed %d: the pair %d, %d has the load %d, and the net duals %d, %d", seed, u, v, load, net[u], net[v])
				}
			}
		}
	}
}
