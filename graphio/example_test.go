package graphio_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
)

func ExampleRead() {
	const table = "from;to;km\nGraz;Bern;4,5\nBern;Bern;0\n"
	file, err := graphio.Read(context.Background(), strings.NewReader(table), "roads.csv", graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	u, v, cost := file.Graph.Edge(0)
	fmt.Println(file.Graph.Name(u), file.Graph.Name(v), cost, "from line", file.Line(0))
	fmt.Println(file.Notes)
	// Output:
	// Graz Bern 4.5 from line 2
	// [ignored 1 self-loop]
}

func ExampleParseError() {
	_, err := graphio.Read(context.Background(), strings.NewReader("p edge 2 1\ne 1 3\n"), "g.dimacs", graphio.Options{})
	if fault, ok := errors.AsType[*graphio.ParseError](err); ok {
		fmt.Println(fault.Line, fault.Cause)
	}
	// Output: 2 there is no vertex 3: the header allows 1 to 2
}

func ExampleReadMatrix() {
	m, err := graphio.ReadMatrix(context.Background(), strings.NewReader("1 2\n3 0.5\n"), "a.txt", graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Rows, m.Cols, m.Real)
	// Output: 2 2 [1 2 3 0.5]
}

func ExampleWrite() {
	g := dimer.NewGraph(2)
	g.SetNames([]string{"Graz", "Bern"})
	g.AddEdgeFloat(0, 1, 4.5)
	if _, err := graphio.Write(context.Background(), os.Stdout, &graphio.File{Graph: g}, graphio.WriteOptions{Format: graphio.EdgeList}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// u,v,cost
	// Graz,Bern,4.5
}
