package pfaffian

import (
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

// Tied ground states around deep blossoms are where conditioning cancels worst.
func TestSamplesOfTiedGroundStates(t *testing.T) {
	g := &graph.Graph{N: 6, U: []int32{2, 5, 3, 0, 2, 1, 5, 4, 3, 2, 5}, V: []int32{1, 1, 4, 2, 3, 3, 0, 1, 5, 5, 4}}
	const b = 1 << 36
	logWeight := []float64{0.75 - 3*b, 1.25 - 2*b, 1.25, 1 - 3*b, 0.5, 1.25 + b, 1.5 - 2*b, 1.5 - b, 0, 1, -b}
	counttest.CheckWeighted(t, g, plan(t, g), logWeight)

	rng := rand.New(rand.NewPCG(1, 1))
	for range testkit.Trials(500, 30000) {
		g = counttest.Stacked(rng, 6+2*rng.IntN(4))
		if rng.IntN(2) == 0 {
			g = counttest.Triangular(rng, 4, 2+rng.IntN(3))
		}
		g = counttest.Shuffle(rng, counttest.Thin(rng, g, 0.9))
		scale := []float64{16, 48, 128, 1 << 20}[rng.IntN(4)]
		logWeight = make([]float64, len(g.U))
		for e := range logWeight {
			logWeight[e] = float64(rng.IntN(4))/4 - scale*float64(rng.IntN(4))
		}
		counttest.CheckWeighted(t, g, plan(t, g), logWeight)
	}
}
