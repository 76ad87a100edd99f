package check

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/check/sift"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
)

// A tally counts what a kernel does on one thread.
type tally struct{ batches, doubts int }

// kernel returns the fastest one, rated alike on every processor.
func (c *tally) kernel() sift.Kernel {
	return sift.Kernel{Speed: 16, Run: func(b *sift.Batch) {
		sift.Kernels()[0].Run(b)
		c.batches++
		for _, word := range b.Doubts {
			c.doubts += bits.OnesCount64(word)
		}
	}}
}

func uniformPoints(t *testing.T, n, dim int) *instance.Instance {
	rng, coords := rand.New(rand.NewPCG(10, 10)), make([]float64, n*dim)
	for i := range coords {
		coords[i] = rng.Float64()
	}
	return pointSet(t, metric.Euclidean, dim, coords, 0)
}

// Three clusters are each a blossom within a fourth, and every pair needs them for its slack.
func TestLargeBlossomsLeaveFewDoubts(t *testing.T) {
	const n, dim = 999, 8
	coords := uniformPoints(t, n, dim).Points.Coords
	l := dual.Layer{Y: make([]int64, n), In: make([]int32, n), Parent: []int32{3, 3, 3, -1}}
	for v := range n {
		l.In[v] = int32(v % 3)
		coords[v*dim] += float64(v%3) * 100
	}
	in := pointSet(t, metric.Euclidean, dim, coords, 0)
	far := in.Points.Cost(0, 1)
	l.Y, l.Z = slices.Repeat([]int64{2 * far}, n), []int64{far / 4, far / 4, far / 4, 2*far - far/4}
	var count tally
	s := newScan(t, in, &dual.Proof{Layers: []dual.Layer{l}})
	s.threads = 1
	if err := s.sift(t.Context(), count.kernel()); err != nil || count.doubts > sift.Width*n {
		t.Errorf("%d pairs were in doubt, error %v", count.doubts, err)
	}
}

func TestChoiceFollowsTheInput(t *testing.T) {
	// near has the duals of neighbours, and across those of two sides a unit apart.
	near := func(n, dim int, reach float64) (*instance.Instance, []int64) {
		in, y := uniformPoints(t, n, dim), make([]int64, n)
		for v := range y {
			y[v] = int64(reach * newRuler(in.Points).scale)
		}
		return in, y
	}
	across := func(n int) (*instance.Instance, []int64) {
		coords, y := uniformPoints(t, n, 2).Points.Coords, make([]int64, n)
		for v := n / 2; v < n; v++ {
			coords[2*v] += 100
		}
		in := pointSet(t, metric.Euclidean, 2, coords, n/2)
		for v := range y {
			y[v] = int64(coords[2*v]*newRuler(in.Points).scale)*int64(2*v/n*2-1) - 2
		}
		return in, y
	}
	sifts := func(in *instance.Instance, y []int64) bool {
		var count tally
		s := newScan(t, in, &dual.Proof{Layers: []dual.Layer{{Y: y}}})
		s.threads = 1
		if err := s.check(t.Context(), count.kernel()); err != nil {
			t.Fatal(err)
		}
		return count.batches > 0
	}
	if sifts(near(30_000, 2, 1e-7)) {
		t.Error("sifted many points in the plane")
	}
	if !sifts(near(4000, 32, 0.3)) {
		t.Error("walked a tree in 32 dimensions")
	}
	if !sifts(across(24_000)) {
		t.Error("walked a tree between two clouds")
	}
}
