package dimer_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/dimer-go/dimer"
)

// square returns four vertices in a ring, with one diagonal.
func square() *dimer.Graph {
	g := dimer.NewGraph(4)
	g.AddEdge(0, 1, 4)
	g.AddEdge(1, 2, 1)
	g.AddEdge(2, 3, 4)
	g.AddEdge(3, 0, 5)
	g.AddEdge(0, 2, 0)
	return g
}

func Example() {
	g := dimer.NewGraph(4)
	g.SetNames([]string{"a", "b", "c", "d"})
	g.AddEdgeFloat(0, 1, 0.1)
	g.AddEdgeFloat(2, 3, 0.2)
	g.AddEdgeFloat(0, 2, 0.05)
	g.AddEdgeFloat(1, 3, 0.5)

	r, err := dimer.Solve(context.Background(), g, dimer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.Cost)
	for _, p := range r.Pairs {
		fmt.Println(g.Name(p.U), g.Name(p.V), p.Cost)
	}
	// Output:
	// optimal 0.3
	// a b 0.1
	// c d 0.2
}

func ExampleSolve_infeasible() {
	star := dimer.NewGraph(4)
	for leaf := 1; leaf < 4; leaf++ {
		star.AddEdge(0, leaf, 1)
	}
	r, err := dimer.Solve(context.Background(), star, dimer.Options{})
	if errors.Is(err, dimer.ErrInfeasible) {
		fmt.Println("without", r.Witness.Remove, "these are left:", r.Witness.OddComponents)
	}
	// Output: without [0] these are left: [[1] [2] [3]]
}

func ExampleNewPoints() {
	g := dimer.NewPoints(dimer.Euclidean, [][]float64{{0, 0}, {3, 4}, {50, 50}, {10, 0}, {10, 2}})
	r, err := dimer.Solve(context.Background(), g, dimer.Options{Match: dimer.Maximum})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cost", r.Cost, "left out", r.Unmatched)
	// Output: cost 7 left out [2]
}

func ExampleSolver() {
	s := dimer.NewSolver(square(), dimer.Options{})
	for _, cost := range []int64{1, 9} {
		if err := s.SetCost(1, dimer.Int(cost)); err != nil {
			log.Fatal(err)
		}
		r, err := s.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(r.Cost)
	}
	// Output:
	// 6
	// 8
}

func ExampleSolveBest() {
	results, err := dimer.SolveBest(context.Background(), square(), 5, dimer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Println(r.Cost, "with edges", r.Pairs[0].Edge, r.Pairs[1].Edge)
	}
	// Output:
	// 6 with edges 3 1
	// 8 with edges 0 2
}
