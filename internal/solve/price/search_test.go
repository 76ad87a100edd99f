package price

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/graph"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/solve/assign"
	"github.com/dimer-go/dimer/internal/testkit"
)

// Prices slope across the columns, as they do when the sides lie apart, and rise after
// the tree has been told them.
func TestTreeListsTheCheapestColumns(t *testing.T) {
	for seed := range testkit.Trials(120, 3000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 7))
		kind, rows := metric.Kind(seed%int(metric.GEO+1)), 8
		n, dim := 2*rows+rng.IntN(700), 2
		switch kind {
		case metric.Line:
			dim = 1
		case metric.Euclidean, metric.Manhattan, metric.RoundedMaximum:
			dim += rng.IntN(4)
		default:
		}
		coords, coarse := make([]float64, n*dim), rng.IntN(3) == 0
		for i := range coords {
			coords[i] = 40*rng.Float64() - float64(40*min(i/dim/rows, 1))
			if coarse {
				coords[i] = 10 * math.Floor(coords[i]/10)
			}
		}
		points, err := metric.New(kind, dim, coords)
		if err != nil {
			t.Fatal(err)
		}
		sign := float64(1 - rng.IntN(4)/3*2)
		c, err := NewColumnTree(t.Context(), points, rows, sign < 0, 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		cost := func(i, j int) float64 { return sign * float64(points.Cost(int(c.Names[i]), int(c.Names[rows+j]))) }
		prices, floor := make([]float64, c.Columns), float64(rng.IntN(2))*math.Abs(cost(0, 0))/2
		for j := range prices {
			prices[j] = float64(seed%3) * (math.Abs(cost(0, 0)) - cost(0, j))
		}
		c.Reprice(prices, floor)
		for i := range rows {
			var list assign.List
			for range 3 {
				c.Cheapest(0, i, prices, floor, &list)
				values, listed := make([]float64, len(prices)), make([]float64, list.Len)
				for j, price := range prices {
					values[j] = cost(i, j) + max(price, floor)
				}
				for k, j := range list.Column[:list.Len] {
					listed[k] = values[j]
					prices[j] += float64(rng.IntN(2)) * math.Abs(cost(i, int(j))) / 8
				}
				slices.Sort(values)
				if want := values[:min(treeList, len(values))]; !slices.Equal(listed, want) || len(values) > treeList && list.Rest > values[treeList] {
					t.Fatalf("seed %d, row %d: %v and the rest from %v, want %v", seed, i, listed, list.Rest, want)
				}
			}
		}
	}
}

// Of ratings in order, the least sum of products pairs the first with the last, and so on.
func TestCrowdsStartFromTheRelaxation(t *testing.T) {
	const n = 200
	g, want := &graph.Graph{N: n}, int64(0)
	for u := range int32(n) {
		for v := range u {
			g.Add(u, v, int64(u*v))
		}
		want += int64(u * (n - 1 - u))
	}
	var l List
	var proof dual.Proof
	if err := l.Solve(t.Context(), g, dual.Problem{}); err != nil {
		t.Fatal(err)
	}
	l.Proof(&proof)
	total := int64(0)
	for u, v := range proof.Mate {
		total += int64(u) * int64(v)
	}
	if total != want || l.Stats().Contractions > n {
		t.Errorf("twice the cost is %d, want %d, after %d contractions", total, want, l.Stats().Contractions)
	}
}
