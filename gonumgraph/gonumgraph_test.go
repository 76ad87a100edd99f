package gonumgraph

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/partition"
)

func build(edges ...[3]float64) *simple.WeightedUndirectedGraph {
	g := simple.NewWeightedUndirectedGraph(0, 0)
	for _, e := range edges {
		g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(e[0]), T: simple.Node(e[1]), W: e[2]})
	}
	return g
}

// All 105 matchings of K8 tie, so any dependence on order would show.
func TestOrderDoesNotMatter(t *testing.T) {
	ids := []float64{-1 << 40, -3, 0, 5, 6, 70, 1 << 33, 1 << 50}
	var edges [][3]float64
	for i, u := range ids {
		for _, v := range ids[:i] {
			edges = append(edges, [3]float64{u, v, 1})
		}
	}
	rng, seen := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for range 20 {
		rng.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		g := build(edges...)
		r, err := Solve(t.Context(), g, dimer.Options{})
		if err != nil || len(r.Pairs) != 4 || r.Pairs[0].U != -1<<40 {
			t.Fatal(r, err)
		}
		seen[fmt.Sprint(r.Pairs)] = true
		converted, _, _ := Convert(t.Context(), g)
		if _, err := dimer.Verify(t.Context(), converted, r.Certificate); err != nil {
			t.Fatal(err)
		}
		if z, err := Count(t.Context(), g, partition.Options{}); err != nil || z.Count.Int64() != 105 {
			t.Fatal(z, err)
		}
	}
	if len(seen) != 1 {
		t.Errorf("the results differ: %v", seen)
	}
}

func TestWitnessIsInIDs(t *testing.T) {
	star := build([3]float64{50, 7, 1}, [3]float64{50, 8, 2}, [3]float64{50, 9, 3})
	r, err := Solve(t.Context(), star, dimer.Options{})
	if !errors.Is(err, dimer.ErrInfeasible) || fmt.Sprint(r.Witness.Remove) != "[50]" || len(r.Witness.OddComponents) != 3 {
		t.Errorf("got %+v, %v", r, err)
	}
	r, err = Solve(t.Context(), star, dimer.Options{Match: dimer.Maximum})
	if err != nil || fmt.Sprint(r.Pairs, r.Unmatched) != "[{7 50 1}] [8 9]" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestLinesStayApart(t *testing.T) {
	g := multi.NewWeightedUndirectedGraph()
	for _, w := range []float64{5, 2, 9} {
		g.SetWeightedLine(g.NewWeightedLine(multi.Node(1), multi.Node(2), w))
	}
	if r, err := Solve(t.Context(), g, dimer.Options{}); err != nil || r.Cost.String() != "2" {
		t.Errorf("got %+v, %v", r, err)
	}
	if z, err := Count(t.Context(), g, partition.Options{}); err != nil || z.Count.Int64() != 3 {
		t.Errorf("got %+v, %v", z, err)
	}
}

func TestErrors(t *testing.T) {
	if _, err := Solve(t.Context(), build([3]float64{1, 2, math.NaN()}), dimer.Options{}); !errors.Is(err, dimer.ErrInvalid) {
		t.Errorf("NaN: %v", err)
	}
	if _, err := Count(t.Context(), nil, partition.Options{}); !errors.Is(err, dimer.ErrInvalid) {
		t.Errorf("nil: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Convert(ctx, build([3]float64{1, 2, 3})); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
