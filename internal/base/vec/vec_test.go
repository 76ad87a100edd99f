package vec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// results runs every loop on inputs drawn from a seed.
func results(seed uint64) string {
	rng := rand.New(rand.NewPCG(seed, 1))
	n, dim := rng.IntN(100), 1+rng.IntN(9)
	draw := func(n int, odd ...float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = []float64{rng.NormFloat64(), float64(1+rng.IntN(50)) / 10}[seed%2]
			if len(odd) > 0 && rng.IntN(40) == 0 {
				values[i] = odd[rng.IntN(len(odd))]
			}
		}
		return values
	}
	costs, prices, points := draw(n, math.NaN(), 0, 1e300, 0.25), draw(n, math.Inf(1)), draw((n+1)*dim)
	sums, rounded, measured := make([]float64, n), make([]float64, n), make([]float64, n, n+Tile)
	least := Add(sums, costs, float64(seed%4/2*2)-1, prices, 0.3)
	Round(rounded, costs, -10, 12)
	tiles := NewTiles(n, dim, func(i int) []float64 { return points[i*dim:][:dim] }, seed%4 < 2, 1e14, -1)
	tiles.Costs(measured, points[n*dim:], 0)
	probe := NewProbe(seed%4 < 2, float64(seed%3)*2-1)
	probe.X, probe.Floor, probe.Bar = draw(dim), 0.3, draw(1, math.Inf(1))[0]+float64(dim)
	low, high, lowest := draw(dim*Lanes), draw(dim*Lanes), (*Group)(draw(Lanes, math.Inf(1)))
	for i := range low {
		low[i], high[i] = min(low[i], high[i]), max(low[i], high[i])
	}
	var bounds Group
	marks := []uint32{probe.Points(low, lowest), probe.Boxes(&bounds, low, high, lowest)}
	if probe.squares && probe.slope > 0 {
		marks = append(marks, probe.Planes(&bounds, low, high, draw((dim+1)*Lanes)))
	}
	return fmt.Sprint(marks, bounds, least, sums, Below(make([]int32, n), sums, float64(seed%7)), rounded, AreMultiples(costs, 10), ExtentOf(costs), measured)
}

func TestTwinsAgree(t *testing.T) {
	if detect() == portable {
		t.Skip("this processor runs no assembly")
	}
	defer func() { best = detect() }()
	for seed := range uint64(2000) {
		best = portable
		want := results(seed)
		for best = avx2; best <= detect(); best++ {
			if got := results(seed); got != want {
				t.Fatalf("seed %d, level %d:\n%s\nwant\n%s", seed, best, got, want)
			}
		}
	}
}
