package loops

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// term returns r_C straight from its formula; it is 0 if the set is no loop.
func term(g *graph.Graph, odds []float64, set uint) float64 {
	value, degree := 1.0, make([]float64, g.N)
	for e, u := range g.U {
		if set>>e&1 == 1 {
			value *= odds[e]
			degree[u]++
			degree[g.V[e]]++
		}
	}
	for _, q := range degree {
		value *= 1 - q
	}
	return value
}

func TestGrowthAgainstAllSubsets(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		g, _ := counttest.Random(rng, 4+2*rng.IntN(4), 9, false)
		odds, limit := make([]float64, len(g.U)), 1+rng.IntN(20)
		for e := range odds {
			odds[e] = 0.1 + rng.Float64()
		}
		want, largest := make([]Size, len(g.U)+1), 0.0
		for set := uint(1); set < 1<<len(g.U); set++ {
			if size := bits.OnesCount(set); size <= limit && term(g, odds, set) != 0 {
				want[size].Loops++
				want[size].Sum += term(g, odds, set)
				largest = max(largest, math.Abs(term(g, odds, set)))
			}
		}
		plan, err := NewPlan(t.Context(), g, Options{MaxEdges: limit, Girth: 3, Keep: 3, MaxSteps: 1e9})
		if err != nil {
			t.Fatal(err)
		}
		s, err := plan.Sum(t.Context(), odds)
		if err != nil {
			t.Fatal(err)
		}
		got := make([]Size, len(want))
		copy(got, s.BySize)
		for k, w := range want {
			if got[k].Loops != w.Loops || math.Abs(got[k].Sum-w.Sum) > 1e-12*s.Magnitude {
				t.Fatalf("%v, %d edges: got %v, want %v", g, k, got[k], w)
			}
		}
		if largest > 0 && math.Abs(math.Abs(s.Largest[0].Value)/largest-1) > 1e-12 {
			t.Fatalf("%v: the largest term is %v, want %v", g, s.Largest[0], largest)
		}
	}
}

func TestPrediction(t *testing.T) {
	ring := counttest.Grid(100000)
	ring.U, ring.V = append(ring.U, 0), append(ring.V, 99999)
	for _, c := range []struct {
		g        *graph.Graph
		maxEdges int
		refused  bool
	}{
		{counttest.Grid(6, 6), 60, true}, {counttest.Grid(6, 6), 45, true}, {counttest.Grid(6, 6), 12, false},
		{counttest.Grid(60, 60), 16, true}, {counttest.Complete(40), 12, true}, {ring, 100000, false},
	} {
		_, err := NewPlan(t.Context(), c.g, Options{MaxEdges: c.maxEdges, Girth: 3, MaxSteps: 1e9})
		if errors.Is(err, fault.ErrLimit) != c.refused {
			t.Errorf("%d vertices, %d edges at most: error %v", c.g.N, c.maxEdges, err)
		}
	}
}
