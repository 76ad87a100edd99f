// Kekule counts the Kekulé structures of a molecule: the ways to give each carbon
// atom exactly one double bond. It also finds the share of them in which each bond is
// double, which is Pauling's bond order.
//
//	go run ./examples/kekule examples/c60.json
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"

	"github.com/dimer-go/dimer/graphio"
	"github.com/dimer-go/dimer/partition"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: kekule FILE")
	}
	if err := describe(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func describe(ctx context.Context, path string) error {
	molecule, err := graphio.ReadFile(ctx, path, graphio.Options{CostsUnused: true})
	if err != nil {
		return err
	}
	exact := partition.Options{Method: partition.Exact}
	structures, err := partition.Count(ctx, molecule.Graph, exact)
	if err != nil {
		return err
	}
	fmt.Println(structures.Count, "Kekulé structures")

	orders, err := partition.Marginals(ctx, molecule.Graph, exact)
	if err != nil {
		return err
	}
	bonds := map[string]int{}
	for _, p := range orders.P {
		bonds[fmt.Sprintf("%.3f", p)]++
	}
	for _, order := range slices.Sorted(maps.Keys(bonds)) {
		fmt.Println(bonds[order], "bonds of order", order)
	}
	return nil
}
