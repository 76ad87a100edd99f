package dimer_test

import (
	"errors"
	"math"
	"testing"

	"github.com/dimer-go/dimer"
)

func TestAnEmptySideIsChecked(t *testing.T) {
	two := [][]float64{{0, 0}, {1, 1}}
	for name, g := range map[string]*dimer.Graph{
		"no left": dimer.NewBipartite(0, 2), "no right": dimer.NewBipartite(2, 0),
		"no left points":  dimer.NewBipartitePoints(dimer.Euclidean, nil, two),
		"no right points": dimer.NewBipartitePoints(dimer.Euclidean, two, nil),
	} {
		if _, err := dimer.Solve(t.Context(), g, dimer.Options{}); !errors.Is(err, dimer.ErrInfeasible) {
			t.Errorf("%s: Solve gave %v", name, err)
		}
		if _, err := dimer.NewSolver(g, dimer.Options{}).AddEdge(0, 1, dimer.Int(1)); !errors.Is(err, dimer.ErrInvalid) {
			t.Errorf("%s: a solver's edge within the side gave %v", name, err)
		}
		g.AddEdge(0, 1, 1)
		if !errors.Is(g.Err(), dimer.ErrInvalid) {
			t.Errorf("%s: an edge within the side gave %v", name, g.Err())
		}
	}
	for name, g := range map[string]*dimer.Graph{
		"metric":     dimer.NewBipartitePoints(9, nil, nil),
		"coordinate": dimer.NewBipartitePoints(dimer.Euclidean, nil, [][]float64{{math.NaN()}}),
		"latitude":   dimer.NewBipartitePoints(dimer.Haversine, [][]float64{{91, 0}}, nil),
		"dimension":  dimer.NewBipartitePoints(dimer.Euclidean, [][]float64{{0}, {0, 1}}, nil),
	} {
		if !errors.Is(g.Err(), dimer.ErrInvalid) {
			t.Errorf("a bad %s gave %v", name, g.Err())
		}
	}
}
