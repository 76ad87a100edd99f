package bethe

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/dimer-go/dimer/internal/count/reduce"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func solve(t testing.TB, g *graph.Graph, logWeight []float64, opt Options) *Solution {
	t.Helper()
	opt.Effort = 1e9
	s, err := Solve(t.Context(), g, logWeight, opt)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// largestPart returns the bulk of a random graph with about ten edges at a vertex.
func largestPart(n int) *graph.Graph {
	_, parts := reduce.Split(counttest.Random(rand.New(rand.NewPCG(1, 1)), n, 9*n/2, false))
	return parts[0].Graph
}

// The free energy is evaluated here from the beliefs alone. A feasible point whose
// value meets the dual bound is the minimum.
func TestConvergesOnEveryKindOfGraph(t *testing.T) {
	byNewton := 0
	for seed := range uint64(testkit.Trials(1500, 60000)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 4 + 2*rng.IntN([]int{4, 10, 60}[seed%3])
		_, parts := reduce.Split(counttest.Random(rng, n, n/2+rng.IntN(n*(1+rng.IntN(3))), rng.IntN(3) == 0))
		gamma := []float64{-1, -1, -1, -0.999, -0.9, -0.5, 0, 0.5, 1}[rng.IntN(9)]
		scale, levels := math.Pow(10, rng.Float64()*7-2), []int{2, 3, 10, 1 << 20}[rng.IntN(4)]
		for _, p := range parts {
			w := make([]float64, len(p.Edge))
			for e := range w {
				w[e] = -scale * float64(rng.IntN(levels)) / float64(levels)
			}
			s := solve(t, p.Graph, w, Options{Gamma: gamma, Tolerance: 1e-12})
			byNewton += min(s.NewtonSteps, 1)
			value, degree := 0.0, make([]float64, p.Graph.N)
			for e, b := range s.Belief {
				value += b*w[e] - xLogX(b) - gamma*xLogX(1-b)
				degree[p.Graph.U[e]] += b
				degree[p.Graph.V[e]] += b
			}
			for v, d := range degree {
				if !(math.Abs(d-1) <= 1e-7) {
					t.Fatalf("seed %d: the beliefs at %d sum to %v", seed, v, d)
				}
			}
			if slack := 1e-6 + 1e-8*scale; !(s.Residual <= Converged && math.Abs(value-s.Upper) <= slack && math.Abs(value-s.LogZ) <= slack) {
				t.Fatalf("seed %d, gamma %v, scale %g: %+v, but the beliefs give %v", seed, gamma, scale, s.Reading, value)
			}
		}
	}
	if byNewton == 0 {
		t.Error("no graph needed Newton's method")
	}
}

func xLogX(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return x * math.Log(x)
}

// On K4 with two opposite edges of weight 2 and the others 1, the minimum is just
// reaching the boundary, and sweeps approach it ever more slowly.
func TestOnsetOfFreezing(t *testing.T) {
	const onset = math.Ln2
	for _, heavy := range []float64{onset - 1e-3, onset - 1e-7, onset, onset + 1e-7, onset / 2} {
		s := solve(t, counttest.Complete(4), []float64{heavy, 0, 0, 0, 0, heavy}, Options{Gamma: -1, Tolerance: 1e-12})
		if s.Residual > Converged || s.LogZ < 2*heavy-1e-9 {
			t.Errorf("log-weight %v: %+v", heavy, s.Reading)
		}
	}
}

// On a regular graph the first beliefs are right, but the first messages are not.
func TestPotentialsOfARegularGraph(t *testing.T) {
	s := solve(t, counttest.Complete(6), make([]float64, 15), Options{Gamma: -1, Tolerance: 1e-12})
	if want := math.Log(0.2*0.8) / 2; math.Abs(s.Potential[0]-want) > 1e-12 || s.Frozen {
		t.Errorf("%+v, want the potential %v", s, want)
	}
}

func TestWorkDoesNotGrowWithSize(t *testing.T) {
	side := testkit.Trials(60, 300)
	grid := counttest.Grid(side, side)
	if s := solve(t, grid, make([]float64, len(grid.U)), Options{Gamma: -1, Tolerance: 1e-9}); s.Residual > 1e-9 || s.Sweeps > 600 || s.NewtonSteps > 15 {
		t.Errorf("grid: residual %v after %d sweeps and %d Newton steps", s.Residual, s.Sweeps, s.NewtonSteps)
	}
	g := largestPart(testkit.Trials(4000, 200000))
	one := solve(t, g, make([]float64, len(g.U)), Options{Gamma: -1, Tolerance: 1e-9, Threads: 1})
	if one.Residual > 1e-9 || one.Sweeps > 45 || one.NewtonSteps > 0 {
		t.Errorf("random graph: residual %v after %d sweeps and %d Newton steps", one.Residual, one.Sweeps, one.NewtonSteps)
	}
	if many := solve(t, g, make([]float64, len(g.U)), Options{Gamma: -1, Tolerance: 1e-9, Threads: 3}); !reflect.DeepEqual(one, many) {
		t.Error("the solution depends on the number of threads")
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	g := counttest.Grid(10, 10)
	opt := Options{Gamma: -1, Tolerance: 1e-9, Effort: 1e9, Progress: func(_, _ int64) { cancel() }}
	if _, err := Solve(ctx, g, make([]float64, len(g.U)), opt); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

func BenchmarkSolveRandom(b *testing.B) {
	g := largestPart(200000)
	for b.Loop() {
		solve(b, g, make([]float64, len(g.U)), Options{Gamma: -1, Tolerance: Converged})
	}
}

func BenchmarkSolveGrid(b *testing.B) {
	g := counttest.Grid(300, 300)
	for b.Loop() {
		solve(b, g, make([]float64, len(g.U)), Options{Gamma: -1, Tolerance: Converged})
	}
}
