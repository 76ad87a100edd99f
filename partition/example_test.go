package partition_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/partition"
)

// naphthalene is a ring of ten carbons with a bond across it.
func naphthalene() *dimer.Graph {
	g := dimer.NewGraph(10)
	for v := range 10 {
		g.AddEdge(v, (v+1)%10, 1)
	}
	g.AddEdge(0, 5, 1)
	return g
}

func ExampleCount() {
	r, err := partition.Count(context.Background(), naphthalene(), partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Count, "Kekulé structures,", r.Kind)
	// Output: 3 Kekulé structures, exact
}

func ExampleCount_beliefPropagation() {
	opts := partition.Options{Method: partition.BP, Gamma: new(-0.5)}
	r, err := partition.Count(context.Background(), naphthalene(), opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Kind, r.Bethe.Converged, r.LogLower < 1.0986 && 1.0987 < r.LogUpper)
	// Output: approximation true true
}

func ExampleMarginals() {
	r, err := partition.Marginals(context.Background(), naphthalene(), partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n%v %.3f\n", r.Pairs[0], r.P[0], r.Pairs[1], r.P[1])
	// Output:
	// {0 1} 0.333
	// {1 2} 0.667
}

func ExampleSample() {
	r, err := partition.Sample(context.Background(), naphthalene(), 4, partition.Options{Seed: 7})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(r.Matchings), r.Kind, "samples of", len(r.Matchings[0]), "pairs")
	// Output: 4 exact samples of 5 pairs
}

func ExampleLoops() {
	s, err := partition.Loops(context.Background(), naphthalene(), partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d loops give log Z = %.6f\n", s.Loops, s.LogZ)
	// Output: 4 loops give log Z = 1.098612
}
