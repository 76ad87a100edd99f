// Dominoes prints one of the 12,988,816 tilings of a chessboard, each as likely as any
// other. A tiling is a perfect matching of the squares.
//
//	go run ./examples/dominoes -seed 7
package main

import (
	"context"
	"flag"
	"fmt"
	"log"

	"github.com/dimer-go/dimer/generate"
	"github.com/dimer-go/dimer/partition"
)

func main() {
	seed := flag.Uint64("seed", 1, "picks the tiling")
	flag.Parse()
	board, err := tile(context.Background(), 8, 8, *seed)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range board {
		fmt.Println(string(row))
	}
}

// tile shows a domino that lies flat as <>, and an upright one as ^ over v.
func tile(ctx context.Context, rows, columns int, seed uint64) ([][]byte, error) {
	grid, err := generate.Grid(ctx, []int{rows, columns}, generate.Options{})
	if err != nil {
		return nil, err
	}
	samples, err := partition.Sample(ctx, grid, 1, partition.Options{Method: partition.Exact, Seed: seed})
	if err != nil {
		return nil, err
	}
	board := make([][]byte, rows)
	for r := range board {
		board[r] = make([]byte, columns)
	}
	for _, p := range samples.Matchings[0] {
		u, v, halves := min(p.U, p.V), max(p.U, p.V), "^v"
		if u/columns == v/columns {
			halves = "<>"
		}
		board[u/columns][u%columns], board[v/columns][v%columns] = halves[0], halves[1]
	}
	return board, nil
}
