// Readonly times the reading of a graph and solves nothing. It answers as a peer of
// the benchmark does, with the sum over all edges as the cost.
//
//	readonly FILE
package main

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/internal/model/instance"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: readonly FILE")
		os.Exit(2)
	}
	start := time.Now()
	file, err := graphio.ReadFile(context.Background(), os.Args[1], graphio.Options{})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	seconds := time.Since(start).Seconds()
	var sum int64
	for _, cost := range (*instance.Handle)(file.Graph).Open().Costs.Units {
		sum += cost
	}
	fmt.Printf(`{"cost": %d, "seconds": {"read": %g}}`+"\n", sum, seconds)
}
