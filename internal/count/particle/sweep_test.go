package particle

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// randomModel has a random order, and a guide that has nothing to do with the weights.
func randomModel(rng *rand.Rand, g *graph.Graph) (*Model, []float64) {
	logWeight, belief := make([]float64, len(g.U)), make([]float64, len(g.U))
	for e := range belief {
		logWeight[e], belief[e] = rng.NormFloat64()/2, 0.1+rng.Float64()/2
	}
	var order []int32
	for _, v := range rng.Perm(g.N) {
		order = append(order, int32(v))
	}
	return New(g, order, logWeight, belief), logWeight
}

func TestNoBiasEvenWithTwoParticlesAndABadGuide(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 10 {
		g, _ := counttest.Random(rng, 12, 22, false)
		m, logWeight := randomModel(rng, g)
		logZ, marginal := counttest.Exhaust(g, logWeight)
		if b, _ := m.Sweep(t.Context(), 1000, 1, 1, false); math.Abs(b.LogZ-logZ) > 1e-12 {
			t.Fatalf("without thinning log Z is %v, want %v", b.LogZ, logZ)
		}
		batches, got := make([]Batch, 8000), make([]float64, len(g.U))
		for i := range batches {
			batches[i], _ = m.Sweep(t.Context(), 2, 1, uint64(i), true)
			for _, e := range batches[i].Edges {
				got[e] += math.Exp(batches[i].LogZ-logZ) / float64(len(batches))
			}
		}
		if e := Combine(batches); math.Abs(e.LogZ-logZ) > 4*e.StdError+1e-12 || e.StdError > 0.03 {
			t.Errorf("%+v, want %v", e, logZ)
		}
		for e, p := range marginal {
			if math.Abs(got[e]-p) > 0.06 {
				t.Errorf("edge %d has the weight %v, want %v", e, got[e], p)
			}
		}
	}
}

// A ladder's matchings are counted by a Fibonacci number. Swept rung by rung, its
// sets slide through many words.
func TestLongGraph(t *testing.T) {
	g := counttest.Grid(2, 300)
	order, belief := make([]int32, g.N), make([]float64, len(g.U))
	for v := range order {
		order[v] = int32(v)
	}
	for e := range belief {
		belief[e] = 0.3
	}
	b, _ := New(g, order, make([]float64, len(g.U)), belief).Sweep(t.Context(), 50, 1, 1, true)
	if want := 301*math.Log(math.Phi) - math.Log(5)/2; math.Abs(b.LogZ-want) > 1e-10 || len(b.Edges) != 300 {
		t.Errorf("log Z is %v with %d edges, want %v", b.LogZ, len(b.Edges), want)
	}
}

func TestOneHeavyBatchIsDegenerate(t *testing.T) {
	batches := make([]Batch, Batches)
	if Combine(batches).Degenerate {
		t.Error("equal batches are degenerate")
	}
	if batches[0].LogZ = 4; !Combine(batches).Degenerate {
		t.Error("one batch has most of the weight, and nothing says so")
	}
}
