package partition_test

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/testkit"
	"github.com/dimer-go/dimer/partition"
)

// refutes reports whether w has more odd groups than vertices to remove, and no edge of
// positive weight leaves a group but for one of those.
func refutes(w *dimer.Witness, g *graph.Graph, weights []float64) bool {
	const removed = -1
	group := make([]int, g.N)
	for i, part := range w.OddComponents {
		for _, v := range part {
			group[v] = i + 1
		}
		if len(part)%2 == 0 {
			return false
		}
	}
	for _, v := range w.Remove {
		group[v] = removed
	}
	for e, u := range g.U {
		if a, b := group[u], group[g.V[e]]; weights[e] > 0 && a != b && a != removed && b != removed {
			return false
		}
	}
	return len(w.OddComponents) > len(w.Remove)
}

func TestZeroHasAWitness(t *testing.T) {
	rng, zeros := rand.New(rand.NewPCG(31, 32)), 0
	for trial := range testkit.Trials(400, 20_000) {
		small, opts := testkit.SmallGraph(rng), partition.Options{Weighted: true}
		weights := make([]float64, len(small.U))
		for e := range weights {
			weights[e] = float64(rng.IntN(2))
		}
		g := build(small, weights...)
		r := count(t, g, opts)
		if (r.Witness != nil) != (r.Count.Sign() == 0) || r.Witness != nil && !refutes(r.Witness, small, weights) {
			t.Fatalf("trial %d: the count %v has the witness %+v", trial, r.Count, r.Witness)
		}
		if r.Witness == nil {
			continue
		}
		zeros++
		_, err := partition.Marginals(t.Context(), g, opts)
		if none, ok := errors.AsType[*dimer.InfeasibleError](err); !ok || !reflect.DeepEqual(&none.Witness, r.Witness) {
			t.Fatalf("trial %d: Marginals gives %v", trial, err)
		}
	}
	if zeros == 0 {
		t.Error("no count was 0")
	}
}

func TestOddPointsAreOneOddGroup(t *testing.T) {
	r := count(t, dimer.NewPoints(dimer.Euclidean, [][]float64{{0}, {1}, {2}}), partition.Options{})
	if !reflect.DeepEqual(r.Witness, &dimer.Witness{OddComponents: [][]int{{0, 1, 2}}}) {
		t.Errorf("got %+v", r.Witness)
	}
}
