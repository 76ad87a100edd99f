package ldl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit/counttest"
)

func TestSolveQuasidefinite(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var f Factor
	for range 200 {
		n := 2 + rng.IntN(30)
		negative, want, rhs := make([]bool, n), make([]float64, n), make([]float64, n)
		for i := range n {
			negative[i], want[i] = rng.IntN(3) == 0, rng.NormFloat64()
		}
		f.Reset(negative)
		add := func(scale float64, v ...Term) {
			f.AddOuter(scale, v)
			for _, a := range v {
				for _, b := range v {
					rhs[a.Index] += scale * a.Value * b.Value * want[b.Index]
				}
			}
		}
		for i := range int32(n) {
			add(map[bool]float64{true: -100, false: 1}[negative[i]], Term{i, 1})
			add(1, Term{i, rng.Float64()}, Term{(i + 1 + rng.Int32N(int32(n-1))) % int32(n), -rng.Float64()})
		}
		if err := f.Factorise(t.Context()); err != nil {
			t.Fatal(err)
		}
		f.Solve(rhs)
		if !slices.EqualFunc(rhs, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-10 }) {
			t.Fatalf("got %v, want %v", rhs, want)
		}
	}
}

func TestDissectionBeatsABand(t *testing.T) {
	adj := counttest.Grid(100, 100).Adjacency()
	order := Dissect(adj)
	band := slices.Sorted(slices.Values(order))
	if len(slices.Compact(slices.Clone(band))) != 10000 {
		t.Fatal("the order is no permutation")
	}
	if nested, banded := Flops(adj, order, 1<<30), Flops(adj, band, 1<<30); nested > banded/5 {
		t.Errorf("%g operations, against %g for a band", nested, banded)
	}
	if flops := Flops(adj, order, 1000); !math.IsInf(flops, 1) {
		t.Errorf("%g operations beyond the limit on fill", flops)
	}
}
