package generate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dimer-go/dimer/generate"
)

func ExampleRandom() {
	g, err := generate.Random(context.Background(), 1000, 5000, generate.Options{Seed: 1, MaxCost: 100})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Vertices(), g.Edges())
	// Output: 1000 5000
}

func ExampleDelaunay() {
	g, err := generate.Delaunay(context.Background(), 3, generate.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for e := range int(g.Edges()) {
		fmt.Println(g.Edge(e))
	}
	// Output:
	// 0 1 168258
	// 0 2 458953
	// 1 2 595279
}

func ExampleTriangles() {
	prism, err := generate.Triangles(context.Background(), 2, 3, generate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(prism.Vertices(), prism.Edges())
	// Output: 6 9
}

func ExampleGrid() {
	torus, err := generate.Grid(context.Background(), []int{4, 4, 4}, generate.Options{Torus: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(torus.Vertices(), torus.Edges())
	// Output: 64 192
}
