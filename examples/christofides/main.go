// Christofides finds a round trip that is at most half as long again as the shortest.
// It takes a shortest spanning tree, pairs the tree's vertices of odd degree by a
// cheapest perfect matching, walks every edge of both once, and skips repeated stops.
//
//	go run ./examples/christofides
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/dimer-go/dimer"
)

var stops = [][]float64{{0, 0}, {2, 7}, {3, 3}, {5, 9}, {6, 4}, {7, 0}, {9, 7}, {11, 3}, {12, 10}, {1, 11}}

func main() {
	order, err := tour(context.Background(), stops)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("tour %v, length %.2f\n", order, length(stops, order))
}

func tour(ctx context.Context, points [][]float64) ([]int, error) {
	links := spanningTree(points)
	var odd []int
	var oddPoints [][]float64
	for v := range links {
		if len(links[v])%2 == 1 {
			odd, oddPoints = append(odd, v), append(oddPoints, points[v])
		}
	}
	matching, err := dimer.Solve(ctx, dimer.NewPoints(dimer.Euclidean, oddPoints), dimer.Options{})
	if err != nil {
		return nil, err
	}
	for _, p := range matching.Pairs {
		join(links, odd[p.U], odd[p.V])
	}
	return walk(links), nil
}

// spanningTree returns the neighbours of each point, by Prim's algorithm.
func spanningTree(points [][]float64) [][]int {
	links, parent := make([][]int, len(points)), make([]int, len(points))
	gap := func(v int) float64 { return distance(points[v], points[parent[v]]) }
	for range len(points) - 1 {
		next := 0
		for v := 1; v < len(points); v++ {
			if links[v] == nil && (next == 0 || gap(v) < gap(next)) {
				next = v
			}
		}
		join(links, next, parent[next])
		for v := range points {
			if distance(points[v], points[next]) < gap(v) {
				parent[v] = next
			}
		}
	}
	return links
}

// walk uses up the links in an Euler circuit, and lists each vertex once.
func walk(links [][]int) (order []int) {
	for path := []int{0}; len(path) > 0; {
		u := path[len(path)-1]
		if len(links[u]) > 0 {
			v := links[u][0]
			back := slices.Index(links[v], u)
			links[u], links[v] = links[u][1:], slices.Delete(links[v], back, back+1)
			path = append(path, v)
		} else if path = path[:len(path)-1]; !slices.Contains(order, u) {
			order = append(order, u)
		}
	}
	return order
}

func join(links [][]int, u, v int) { links[u], links[v] = append(links[u], v), append(links[v], u) }

func distance(a, b []float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

func length(points [][]float64, order []int) (total float64) {
	for i, v := range order {
		total += distance(points[v], points[order[(i+1)%len(order)]])
	}
	return total
}
