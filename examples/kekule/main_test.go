package main

import (
	"context"
	"log"
)

// The bond orders of C60 are 7/25 on the pentagons and 11/25 between hexagons.
func Example() {
	if err := describe(context.Background(), "../c60.json"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 12500 Kekulé structures
	// 60 bonds of order 0.280
	// 30 bonds of order 0.440
}
