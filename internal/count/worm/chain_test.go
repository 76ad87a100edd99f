package worm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/count/exact"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// nestedModel returns K9 with loops, and a nest of three sets.
func nestedModel() (m *Model, loops []int32) {
	rng := rand.New(rand.NewPCG(1, 2))
	m = &Model{Graph: counttest.Complete(9), Potential: make([]float64, 9)}
	for v := range 9 {
		loops = append(loops, int32(len(m.Graph.U)))
		counttest.Join(m.Graph, v, v)
	}
	for range m.Graph.U {
		m.LogWeight = append(m.LogWeight, -4*rng.Float64())
	}
	m.Nest = NewNest([]int32{0, 0, 0, 1, 1, 1, 2, -1, -1}, []int32{2, 2, -1}, []float64{0.3, 1.1, 0.2})
	return m, loops
}

func TestTablePicksInProportion(t *testing.T) {
	const picks = 1 << 16
	m, _ := nestedModel()
	weight, _, _ := m.weights()
	table := newTable(m.Graph, weight)
	for v := range int32(m.Graph.N + 1) {
		share := make(map[int32]float64)
		for i := range uint64(picks) {
			share[table.pick(v, i<<48).edge] += 1.0 / picks
		}
		for e, got := range share {
			if want := weight[e] / table.total[v]; math.Abs(got-want) > 1e-3 {
				t.Errorf("vertex %d picks edge %d at the rate %v, want %v", v, e, got, want)
			}
		}
	}
}

func TestWormsKeepTheirBooks(t *testing.T) {
	m, loops := nestedModel()
	e := New(m, [][]int32{loops}, 1, 1, exact.Options{})
	c, fresh, undone := e.chains[0], &chain{nest: &m.Nest}, 0
	for trial := range 5000 {
		before := slices.Clone(c.seats)
		if !c.worm(e.table, 1+trial%20) {
			undone++
			if c.undo(); !slices.Equal(c.seats, before) {
				t.Fatalf("an undone worm turned %v into %v", before, c.seats)
			}
		}
		fresh.load(c.seats)
		monomers := slices.Sorted(slices.Values(c.monomers))
		if !slices.Equal(c.seats, fresh.seats) || !slices.Equal(c.crossings, fresh.crossings) || !slices.Equal(monomers, fresh.monomers) {
			t.Fatalf("the chain is %+v, and afresh %+v", c, fresh)
		}
	}
	if undone < 500 || undone > 4500 {
		t.Errorf("%d of 5000 worms were undone", undone)
	}
}
