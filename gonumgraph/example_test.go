package gonumgraph_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/gonumgraph"
	"github.com/dimer-go/dimer/partition"
)

func Example() {
	g := simple.NewWeightedUndirectedGraph(0, 0)
	g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(10), T: simple.Node(20), W: 0.1})
	g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(20), T: simple.Node(30), W: 0.05})
	g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(30), T: simple.Node(40), W: 0.2})
	g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(40), T: simple.Node(10), W: 0.5})

	best, err := gonumgraph.Solve(context.Background(), g, dimer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Status, best.Cost, best.Pairs)

	all, err := gonumgraph.Count(context.Background(), g, partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(all.Count, "perfect matchings")
	// Output:
	// optimal 0.3 [{10 20 0.1} {30 40 0.2}]
	// 2 perfect matchings
}
