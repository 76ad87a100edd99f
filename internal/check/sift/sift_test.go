package sift

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomBatch has small whole numbers, so that no kernel rounds and ties are common.
func randomBatch(rng *rand.Rand, dim, panels int) *Batch {
	b := &Batch{Dim: dim, Squares: rng.IntN(2) == 0, Maximize: rng.IntN(2) == 0, Doubts: make([]uint64, panels)}
	numbers := func(n int, from float64) []float64 {
		list := make([]float64, n)
		for i := range list {
			list[i] = from + float64(rng.IntN(5))
		}
		return list
	}
	typical := 1.6 * float64(dim) // distance
	if b.Squares {
		typical = 2 * math.Sqrt(float64(dim))
	}
	if b.Maximize {
		typical = -typical
	}
	panel := func() []float64 { return append(numbers(dim*Width, -2), numbers(Width, math.Round(typical/2)-1)...) }
	b.Row, b.RowRelief, b.ColumnRelief = panel()[Rows*rng.IntN(Width/Rows):], numbers(Rows, 0), numbers(panels*Width, 0)
	for range panels {
		b.Columns = append(b.Columns, panel()...)
	}
	b.Columns[len(b.Columns)-1] = math.Inf(-1) // as padding has
	return b
}

func TestKernelsAgree(t *testing.T) {
	rng, mixed := rand.New(rand.NewPCG(1, 2)), 0
	const trials = 2000
	for range trials {
		b := randomBatch(rng, 1+rng.IntN(40), 1+rng.IntN(5))
		plain(b)
		want := append(slices.Clone(b.Doubts), 7) // the last must stay
		if want[0] != 0 && want[0] != math.MaxUint64 {
			mixed++
		}
		for _, k := range Kernels() {
			got := slices.Repeat([]uint64{7}, len(want))
			b.Doubts = got[:len(got)-1]
			k.Run(b)
			if !slices.Equal(got, want) {
				t.Fatalf("%s on %+v: %x, want %x", k.Name, b, got, want)
			}
		}
	}
	if mixed < trials/2 {
		t.Errorf("only %d batches had pairs of both kinds", mixed)
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, k := range Kernels() {
		b.Run(k.Name, func(b *testing.B) {
			batch := randomBatch(rand.New(rand.NewPCG(1, 2)), 16, 8)
			for b.Loop() {
				k.Run(batch)
			}
		})
	}
}

func TestClearedAgreesWithItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		n, sign := rng.IntN(80), float64(1-2*rng.IntN(2))
		values, upper := make([]float64, n), make([]float64, n)
		for j := range values {
			values[j], upper[j] = sign*float64(rng.IntN(40)), float64(rng.IntN(2))
			if rng.IntN(10) == 0 {
				values[j] = math.NaN()
			}
		}
		if got, want := Cleared(values, upper, sign, -1), clearedPlainly(values, upper, sign, -1); got != want {
			t.Fatalf("%d of %v and %v are cleared, want %d", got, values, upper, want)
		}
	}
}
