package metric

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func written(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// lineError returns how far the cost of points i and j is from their distance, in units.
func lineError(p *Points, i, j int) *big.Rat {
	perUnit, _ := new(big.Rat).SetString("1e" + strconv.Itoa(-p.Exp))
	gap := new(big.Rat).Sub(written(p.Coords[i]), written(p.Coords[j]))
	gap.Mul(gap.Abs(gap), perUnit)
	return gap.Abs(gap.Sub(gap, big.NewRat(p.Cost(i, j), 1)))
}

func TestLineAddsUpWithinItsTolerance(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 1000 {
		spread := math.Pow(10, 220*rng.Float64()-110)
		offset := float64(rng.IntN(3)-1) * spread * math.Pow(10, 17*rng.Float64())
		coords := make([]float64, 6)
		for i := range coords {
			coords[i] = offset + spread*rng.NormFloat64()*[]float64{1, 1, 1e-15, 1e-40}[rng.IntN(4)]
		}
		slices.Sort(coords)
		p := mustNew(t, []Kind{Euclidean, Manhattan}[trial%2], 1, coords)
		if p.Kind != Line || p.Position(0) != 0 || p.Position(5) >= MaxCost {
			t.Fatalf("%v: kind %d, positions %v", coords, p.Kind, p.Space)
		}
		for j := range coords {
			for i := range j {
				if p.Cost(j, i) != p.Position(j)-p.Position(i) || lineError(p, i, j).Cmp(big.NewRat(p.Tolerance(), 1)) >= 0 {
					t.Fatalf("%v: points %d and %d cost %d, off by %v", coords, i, j, p.Cost(i, j), lineError(p, i, j))
				}
			}
		}
	}
}

func TestLineKeepsShortDecimals(t *testing.T) {
	for _, coords := range [][]float64{
		{0.1, 0.3, 0.7}, {-0.25, 1e-9, 1234.5}, {1000.1, 1000.3, 1000.2}, {1.7e15 + 1, 1.7e15 + 4, 1.7e15}, {1e150, -1e150, 3e140}, {0.5, 0.5, 0.5},
	} {
		p := mustNew(t, Euclidean, 1, coords).Reordered([]int32{2, 0, 1})
		for i := range coords {
			if off := lineError(p, i, (i+1)%3); off.Sign() != 0 {
				t.Errorf("%v: a cost is off by %v units", coords, off)
			}
		}
	}
}
