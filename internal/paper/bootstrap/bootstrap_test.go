package bootstrap

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/paper/halflp"
	"github.com/dimer-go/dimer/internal/testkit"
)

// costOf checks that the outcome is a perfect matching, and returns its cost.
func costOf(t *testing.T, g *graph.Graph, out Outcome) (cost int64) {
	t.Helper()
	for v, mate := range out.Proof.Mate {
		e := out.Edge[v]
		if e < 0 || int(mate) == v || int(out.Proof.Mate[mate]) != v || g.Other(e, mate) != int32(v) || g.U[e] != mate && g.V[e] != mate {
			t.Fatalf("vertex %d has the mate %d by edge %d in %+v", v, mate, e, g)
		}
		if v < int(mate) {
			cost += g.Cost[e]
		}
	}
	return cost
}

// checkDuals checks that no slack is negative and that the duals add up to cost.
func checkDuals(t *testing.T, g *graph.Graph, out Outcome, cost int64) {
	t.Helper()
	l := out.Proof.Layers[0]
	above := make([]int64, len(l.Z)) // the duals of a blossom and of those around it
	var total int64
	for b := len(l.Z) - 1; b >= 0; b-- {
		if above[b] = l.Z[b]; l.Parent[b] >= 0 {
			above[b] += above[l.Parent[b]]
		}
		if total += l.Z[b]; out.Proven && l.Z[b] < 0 {
			t.Fatalf("proven with a blossom dual of %d in %+v", l.Z[b], g)
		}
	}
	for v, y := range l.Y {
		if total += y; l.In[v] >= 0 {
			total -= above[l.In[v]]
		}
	}
	if total != 2*cost {
		t.Fatalf("the duals add up to %d/2, the matching to %d in %+v", total, cost, g)
	}
	for e, u := range g.U {
		a, b, slack := l.In[u], l.In[g.V[e]], 2*g.Cost[e]-l.Y[u]-l.Y[g.V[e]]
		for a != b && a >= 0 && b >= 0 {
			a, b = l.Parent[min(a, b)], max(a, b)
		}
		if a == b && a >= 0 {
			slack += 2 * above[a]
		}
		if slack < 0 && u != g.V[e] {
			t.Fatalf("edge %d has the slack %d/2 in %+v", e, slack, g)
		}
	}
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var solved, fallbacks, expansions int
	for trial := range testkit.Trials(4000, 100_000) {
		g := testkit.SmallGraph(rng)
		best := testkit.BestBySize(g)[g.N/2]
		if g.N%2 == 1 || best == testkit.None {
			continue
		}
		solved++
		for _, opts := range []Options{{}, {Expand: true}, {Messages: true}, {Messages: true, Expand: true}} {
			opts.Seed = uint64(trial)
			out, err := Run(t.Context(), g, opts)
			if out.Bound.Cmp(big.NewInt(2*best)) > 0 {
				t.Fatalf("%+v: the bound %v/2 is above the optimum %d of %+v", opts, out.Bound, best, g)
			}
			if errors.Is(err, halflp.ErrInfeasible) && !opts.Expand {
				continue
			}
			if err != nil {
				t.Fatalf("%+v: %v on %+v", opts, err, g)
			}
			cost := costOf(t, g, out)
			checkDuals(t, g, out, cost)
			if opts.Expand && !out.Proven || out.Proven && cost != best {
				t.Fatalf("%+v: cost %d, proven %v, but the optimum is %d in %+v", opts, cost, out.Proven, best, g)
			}
			fallbacks += out.Stats.Fallbacks
			expansions += out.Stats.Expansions
		}
	}
	t.Logf("%d graphs, %d fallbacks, %d expansions", solved, fallbacks, expansions)
	if 100*fallbacks > solved || expansions == 0 {
		t.Error("too many fallbacks, or no graph that needs the expand step")
	}
}

func edges(n int, list ...[3]int) *graph.Graph {
	g := &graph.Graph{N: n}
	for _, e := range list {
		g.U, g.V, g.Cost = append(g.U, int32(e[0])), append(g.V, int32(e[1])), append(g.Cost, int64(e[2]))
	}
	return g
}

// paperExample is the graph of the paper's Fig. 1, with a to h as 0 to 7.
func paperExample() *graph.Graph {
	return edges(8, [][3]int{{0, 5, -4}, {0, 1, -3}, {1, 5, -3}, {2, 3, -4}, {3, 4, -3}, {2, 4, -3}, {6, 7, -1}, {6, 1, -2}, {7, 2, -1}}...)
}

func TestPaperExample(t *testing.T) {
	for _, messages := range []bool{false, true} {
		var twice []int64
		out, err := Run(t.Context(), paperExample(), Options{Messages: messages, Trace: func(r Round) { twice = append(twice, r.Energy.Int64()) }})
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(twice, []int64{-22, -20}) || out.Stats.Contractions != 2 || out.Stats.Fallbacks != 0 {
			t.Errorf("twice the energies are %v, after %+v; want E0 = -11 and E = -10", twice, out.Stats)
		}
		if want := []int32{5, 6, 7, 4, 3, 0, 1, 2}; !reflect.DeepEqual(out.Proof.Mate, want) {
			t.Errorf("mates %v, want %v", out.Proof.Mate, want)
		}
	}
}

func TestDeadEnd(t *testing.T) {
	var list [][3]int
	for k := 0; k < 12; k += 3 {
		list = append(list, [3]int{k, k + 1, 0}, [3]int{k + 1, k + 2, 0}, [3]int{k, k + 2, 0})
	}
	g := edges(12, append(list, [3]int{0, 3, 10}, [3]int{1, 6, 10}, [3]int{2, 9, 10})...)
	for _, messages := range []bool{false, true} {
		out, err := Run(t.Context(), g, Options{Messages: messages})
		if !errors.Is(err, halflp.ErrInfeasible) || messages != (out.Stats.Fallbacks == 1) {
			t.Errorf("contraction alone gave %v after %+v, want a dead end", err, out.Stats)
		}
		out, err = Run(t.Context(), g, Options{Messages: messages, Expand: true})
		if err != nil || costOf(t, g, out) != 30 || out.Stats.Expansions == 0 {
			t.Errorf("with expansion: %v after %+v, want a cost of 30", err, out.Stats)
		}
	}
}

// No graph is known to circle for ever, so the guard is tried with little patience.
// It must count only the rounds that expand at one bound.
func TestCyclingGuard(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	stopped, spared := 0, 0
	for range 200 {
		var list [][3]int // a chain of triangles
		for v := range 300 {
			list = append(list, [3]int{v, v/3*3 + (v+1)%3, rng.IntN(10)})
			if v%3 == 0 && v > 0 {
				list = append(list, [3]int{v - 1, v, rng.IntN(10)})
			}
		}
		g := edges(300, list...)
		var rounds []Round
		opts := Options{Expand: true, Trace: func(r Round) { rounds = append(rounds, r) }}
		whole, err := Run(t.Context(), g, opts)
		if err != nil {
			t.Fatal(err)
		}
		idle, longest, expanding := 0, 0, 0
		for k, r := range rounds {
			if k > 0 && r.Energy.Cmp(rounds[k-1].Energy) > 0 {
				idle = 0
			}
			if r.Expansions > 0 {
				idle, expanding = idle+1, expanding+1
			}
			longest = max(longest, idle)
		}
		opts.Patience = 2
		out, err := Run(t.Context(), g, opts)
		switch {
		case errors.Is(err, ErrCycling) && !out.Proven && out.Bound.Cmp(whole.Bound) <= 0:
			stopped++
		case err != nil || longest >= opts.Patience:
			t.Fatalf("got %v after %d idle rounds in %+v", err, longest, g)
		case expanding >= opts.Patience:
			spared++
		}
	}
	if stopped == 0 || spared == 0 {
		t.Errorf("%d graphs stopped, and %d spared by a rising bound; want some of each", stopped, spared)
	}
}

func TestCancelKeepsTheBound(t *testing.T) {
	for _, messages := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		out, err := Run(ctx, paperExample(), Options{Messages: messages, Trace: func(Round) { cancel() }})
		if !errors.Is(err, context.Canceled) || out.Bound.Int64() != -22 {
			t.Errorf("got %v with the bound %v/2, want a cancellation with -11", err, out.Bound)
		}
	}
}
