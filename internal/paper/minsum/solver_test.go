package minsum

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/testkit"
)

// sparse returns a ring with random chords, three edges to a vertex.
func sparse(n int32, maxCost int64) *graph.Graph {
	rng := rand.New(rand.NewPCG(uint64(n), uint64(maxCost)))
	g := &graph.Graph{N: int(n)}
	for u := range n {
		for _, v := range []int32{(u + 1) % n, rng.Int32N(n), rng.Int32N(n)} {
			g.U, g.V, g.Cost = append(g.U, u), append(g.V, v), append(g.Cost, rng.Int64N(maxCost))
		}
	}
	return g
}

// settle solves g by messages alone, and compares them with shortest paths.
func settle(t *testing.T, g *graph.Graph, threads int) (*halflp.LP, Stats) {
	t.Helper()
	flow, lp := halflp.New(g, false), halflp.New(g, false)
	feasible := flow.Augment(t.Context(), nil) == nil
	s := New(lp, 1, threads)
	settled, err := s.Solve(t.Context(), nil)
	if err != nil || settled != feasible {
		t.Fatalf("settled %v (%v), but feasible %v, on %d vertices", settled, err, feasible, g.N)
	}
	if settled && (lp.Check() != nil || lp.Value().Cmp(flow.Value()) != 0) {
		t.Fatalf("got %v/2 (%v), want %v/2", lp.Value(), lp.Check(), flow.Value())
	}
	return lp, s.Stats
}

func TestAgainstShortestPaths(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for range testkit.Trials(300, 10_000) {
		settle(t, testkit.SmallGraph(rng), 1)
	}
	for _, maxCost := range []int64{1, 3, 100, 1 << 20, 1 << halflp.MaxBits} {
		settle(t, sparse(501, maxCost), 1)
	}
}

// On a ring, damped synchronous messages would take a number of sweeps quadratic in its length.
func TestLongThinGraphs(t *testing.T) {
	for _, size := range [][2]int32{{601, 601}, {600, 600}} {
		rng := rand.New(rand.NewPCG(11, 12))
		g := &graph.Graph{N: int(size[0])}
		for u := range size[1] {
			g.U, g.V, g.Cost = append(g.U, u), append(g.V, (u+1)%size[0]), append(g.Cost, rng.Int64N(1<<20))
		}
		if _, stats := settle(t, g, 1); stats.Messages > 100*int64(g.N) {
			t.Errorf("%d messages for %d vertices and %d edges", stats.Messages, g.N, len(g.U))
		}
	}
}

// A forest has at most one perfect matching, all of it forced.
func TestForcedEdgesNeedNoMessages(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	for name, parent := range map[string]func(v int32) int32{
		"path":        func(v int32) int32 { return v - 1 },
		"caterpillar": func(v int32) int32 { return v - 2 + v%2 },
		"tree":        func(v int32) int32 { return max(rng.Int32N(v), v%2*(v-1)) },
	} {
		g := &graph.Graph{N: 2000}
		for v := int32(1); v < 2000; v++ {
			g.U, g.V, g.Cost = append(g.U, parent(v)), append(g.V, v), append(g.Cost, rng.Int64N(1<<20))
		}
		if _, stats := settle(t, g, 1); stats.Sweeps > 0 {
			t.Errorf("%d sweeps on a %s", stats.Sweeps, name)
		}
	}
}

func TestPendantsOnACore(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 16))
	for range testkit.Trials(300, 10_000) {
		g := testkit.SmallGraph(rng)
		for range 1 + rng.IntN(6) {
			hub := int32(g.N)
			g.U, g.V = append(g.U, hub, hub, hub), append(g.V, hub+1, rng.Int32N(hub+1), rng.Int32N(hub+1))
			g.Cost, g.N = append(g.Cost, rng.Int64N(100), -rng.Int64N(100), rng.Int64N(3)), g.N+2
		}
		settle(t, g, 1)
	}
}

// Wherever the budget runs out, on the way out or back, the work stops within a
// sweep and shortest paths reach the optimum from what is left.
func TestBudget(t *testing.T) {
	g := sparse(301, 1<<20)
	want, whole := settle(t, g, 1)
	size := int64(g.N + 2*len(g.U))
	for budget := int64(1); budget < whole.Messages-size; budget += 1 + budget/8 {
		lp := halflp.New(g, false)
		s := New(lp, 1, 1)
		s.budget = budget
		if settled, err := s.Solve(t.Context(), nil); settled || err != nil || s.Stats.Messages > budget+size {
			t.Fatalf("with a budget of %d: settled %v (%v) after %+v", budget, settled, err, s.Stats)
		}
		if err := lp.Augment(t.Context(), nil); err != nil || lp.Check() != nil || lp.Value().Cmp(want.Value()) != 0 {
			t.Fatalf("with a budget of %d: got %v/2 (%v, %v), want %v/2", budget, lp.Value(), err, lp.Check(), want.Value())
		}
	}
}

// Every run must leave the duals feasible and cover a node, whatever the ties.
func TestEveryRunCoversANode(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 18))
	for trial := range testkit.Trials(1500, 100_000) {
		g := sparse(4+rng.Int32N(60), 1+rng.Int64N(1<<rng.IntN(12)))
		lp := halflp.New(g, true)
		s := New(lp, uint64(trial), 1)
		s.limit = s.budget
		for round := range 4 {
			for before := len(lp.Exposed()); before > 0; before = len(lp.Exposed()) {
				ok, err := s.run(t.Context(), lp.Exposed())
				if err != nil || ok && len(lp.Exposed()) >= before {
					t.Fatalf("trial %d, round %d: a run left all %d nodes exposed (%v)", trial, round, before, err)
				}
				for _, i := range s.reached {
					for _, a := range lp.Arcs(i) {
						if _, slack := lp.Follow(i, a); slack < 0 || !lp.Bounds() {
							t.Fatalf("trial %d, round %d: edge %d has the slack %d", trial, round, a.Edge, slack)
						}
					}
				}
				if !ok {
					break
				}
			}
			cycles, leaning := lp.Defects()
			if len(leaning) > 0 {
				break
			}
			for _, cycle := range cycles {
				lp.Contract(cycle)
			}
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	// Many small graphs side by side are enough work to share, yet settle soon.
	g, part := new(graph.Graph), sparse(51, 1<<20)
	for ; g.N < 2*arcsPerThread; g.N += part.N {
		for e, u := range part.U {
			g.U, g.V = append(g.U, u+int32(g.N)), append(g.V, part.V[e]+int32(g.N))
			g.Cost = append(g.Cost, part.Cost[(e+g.N/part.N)%len(part.U)])
		}
	}
	one, oneStats := settle(t, g, 1)
	many, manyStats := settle(t, g, 5)
	if oneStats != manyStats || !reflect.DeepEqual(one.Cover, many.Cover) || !reflect.DeepEqual(one.Unwind().Layers, many.Unwind().Layers) {
		t.Errorf("one thread gave %+v, five gave %+v or another solution", oneStats, manyStats)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := New(halflp.New(sparse(1000, 1000), false), 1, 1).Solve(ctx, func(int64, int64) { cancel() })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	g := sparse(20_000, 1<<20)
	for b.Loop() {
		if settled, err := New(halflp.New(g, false), 1, 1).Solve(b.Context(), nil); !settled {
			b.Fatal(err)
		}
	}
}
