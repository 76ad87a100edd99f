package halflp

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
)

// assignment returns twice the value of the relaxation, or testkit.None: the cost of
// the cheapest permutation along edges, by a search of all subsets.
func assignment(g *graph.Graph) int64 {
	adj := g.Adjacency()
	best := map[int]int64{0: 0}
	for v := range g.N {
		next := map[int]int64{}
		for taken, cost := range best {
			for k := adj.Start[v]; k < adj.Start[v+1]; k++ {
				set, sum := taken|1<<adj.To[k], cost+g.Cost[adj.Edge[k]]
				if old, ok := next[set]; set != taken && (!ok || sum < old) {
					next[set] = sum
				}
			}
		}
		best = next
	}
	if cost, ok := best[1<<g.N-1]; ok {
		return cost
	}
	return testkit.None
}

func checkSolved(t *testing.T, lp *LP, err error) {
	t.Helper()
	want := assignment(lp.g)
	if want == testkit.None && errors.Is(err, ErrInfeasible) {
		return
	}
	if err != nil || lp.Check() != nil || lp.Value().Int64() != want {
		t.Fatalf("got %v/2 (%v, %v), want %d/2 for %+v", lp.Value(), err, lp.Check(), want, lp.g)
	}
	cycles, _ := lp.Defects()
	for _, cycle := range cycles {
		if len(cycle)%2 == 0 {
			t.Fatalf("the half cycle %v is even in %+v", cycle, lp.g)
		}
	}
}

func TestAugmentAgainstSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range testkit.Trials(300, 30_000) {
		lp := New(testkit.SmallGraph(rng), false)
		checkSolved(t, lp, lp.Augment(t.Context(), nil))
	}
}

// Whatever edges are proposed, what Walk makes of them must extend to an optimum.
func TestWalk(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	taken, refused := 0, 0
	for range testkit.Trials(300, 30_000) {
		g := testkit.SmallGraph(rng)
		lp := New(g, false)
		for range 4 * g.N {
			root := rng.Int32N(int32(g.N))
			var edges []int32
			for i := root; len(edges) < g.N && len(lp.arcs[i]) > 0; {
				a := lp.arcs[i][rng.IntN(len(lp.arcs[i]))]
				if a.to != lp.Next[i] {
					edges, i = append(edges, a.Edge), lp.Next[a.to]
				} else if rng.IntN(2) == 0 {
					break
				}
			}
			exposed := lp.IsExposed(root)
			lp.Walk(root, edges)
			if lp.IsExposed(root) {
				refused++
			} else if exposed {
				taken++
			}
		}
		checkSolved(t, lp, lp.Augment(t.Context(), nil))
	}
	if taken == 0 || refused == 0 {
		t.Errorf("%d walks taken and %d refused; want some of each", taken, refused)
	}
}

func TestCheckRejects(t *testing.T) {
	g := &graph.Graph{N: 4, U: []int32{0, 2, 1}, V: []int32{1, 3, 2}, Cost: []int64{5, 5, 6}}
	for name, spoil := range map[string]func(*LP){
		"a loose pair":       func(lp *LP) { lp.dual[0]-- },
		"an overloaded edge": func(lp *LP) { lp.dual[0] -= 9; lp.dual[1] += 9 },
		"an exposed vertex":  func(lp *LP) { lp.Expose(0) },
	} {
		lp := New(g, false)
		checkSolved(t, lp, lp.Augment(t.Context(), nil))
		if spoil(lp); lp.Check() == nil {
			t.Errorf("Check passed %s", name)
		}
	}
}

func TestDualsBeyondRange(t *testing.T) {
	// The only matching of this path takes the dear edges, so its duals keep climbing.
	g := &graph.Graph{N: 2000}
	for v := range int32(g.N - 1) {
		g.U, g.V, g.Cost = append(g.U, v), append(g.V, v+1), append(g.Cost, int64(1-v%2)<<MaxBits)
	}
	if err := New(g, false).Augment(t.Context(), nil); !errors.Is(err, ErrRange) {
		t.Errorf("got %v, want ErrRange", err)
	}
}

func TestSumCarries(t *testing.T) {
	var s sum
	want, rng := new(big.Int), rand.New(rand.NewPCG(7, 8))
	for range 1000 {
		x := int64(rng.Uint64())
		if s.add(x); s.big().Cmp(want.Add(want, big.NewInt(x))) != 0 {
			t.Fatalf("got %v, want %v", s.big(), want)
		}
	}
}

func BenchmarkAugment(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	g := &graph.Graph{N: 100_000}
	for e := range int32(5 * g.N) {
		u, v := e%int32(g.N), rng.Int32N(int32(g.N))
		if int(e) < g.N {
			v = u ^ 1
		}
		g.U, g.V, g.Cost = append(g.U, u), append(g.V, v), append(g.Cost, rng.Int64N(1<<20))
	}
	for b.Loop() {
		if err := New(g, false).Augment(b.Context(), nil); err != nil {
			b.Fatal(err)
		}
	}
}
