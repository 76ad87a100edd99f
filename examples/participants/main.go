// Participants pairs the people in a study so that each two are alike. One of each
// pair can then be drawn for treatment. The Mahalanobis distance weighs age, body
// mass and blood pressure by their spread and correlation, whatever their units.
//
//	go run ./examples/participants examples/participants.csv
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/graphio"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: participants FILE")
	}
	g, result, err := pair(context.Background(), os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range result.Pairs {
		fmt.Printf("%s %s %.2f\n", g.Name(p.U), g.Name(p.V), p.Cost.Float64())
	}
	fmt.Printf("total %.2f, %s\n", result.Cost.Float64(), result.Status)
}

// pair leaves one person out if their number is odd.
func pair(ctx context.Context, path string) (*dimer.Graph, *dimer.Result, error) {
	file, err := graphio.ReadFile(ctx, path, graphio.Options{Metric: "mahalanobis"})
	if err != nil {
		return nil, nil, err
	}
	result, err := dimer.Solve(ctx, file.Graph, dimer.Options{Match: dimer.Maximum})
	return file.Graph, result, err
}
