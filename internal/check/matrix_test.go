package check_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
	"github.com/dimer-go/dimer/internal/solve"
	"github.com/dimer-go/dimer/internal/testkit"
)

// A true proof is spoiled by as little as can be: a unit moves between two duals, or an
// entry changes in its last bit. The floats of the scan must not hide that, so the verdict
// is the one that plain exact arithmetic gives on the list of edges.
func TestMatrixVerdictsAreThoseOfItsList(t *testing.T) {
	var held, failed int
	var reused check.Checker // nothing of one matrix may excuse an entry of the next
	for seed := range testkit.Trials(1500, 100_000) {
		rng := rand.New(rand.NewPCG(uint64(seed), 9))
		n, symmetric, size := 2+2*rng.IntN(12+seed%7%2*12), seed%2 == 0, math.Pow10([]int{0, 0, -300, 30, 300}[rng.IntN(5)])
		rows, problem := n, dual.Problem{Match: dual.Maximum, Maximize: seed%5 < 2}
		if !symmetric {
			rows = max(1, n+(rng.IntN(3)-1)*rng.IntN(8))
		}
		values := make([]float64, rows*n)
		set := func(i, j int, x float64) {
			values[i*n+j] = x
			if symmetric {
				values[j*n+i] = x
			}
		}
		for k := range values {
			set(k/n, k%n, (float64(rng.IntN(4))+rng.Float64()*float64(seed%3))*0.1*size)
			if seed%7 < 2 && rng.IntN(n) > 0 { // most entries have the worst cost, and many pairs too
				set(k/n, k%n, []float64{-size, 0, size}[min(seed%5, 2)])
			}
		}
		build := func() *instance.Instance {
			m, err := matrix.New(rows, n, slices.Clone(values), symmetric)
			if err != nil {
				t.Fatal(err)
			}
			if symmetric {
				return &instance.Instance{N: n, Matrix: m}
			}
			return &instance.Instance{N: rows + n, Left: rows, Matrix: m}
		}
		in := build()
		r, err := solve.Solve(t.Context(), in, solve.Options{Problem: problem})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		proof := &r.Certificate.Proof
		if y := proof.Layers[len(proof.Layers)-1].Y; rng.IntN(2) == 0 {
			u := rng.IntN(in.N)
			y[u]++
			if v := proof.Mate[u]; v >= 0 {
				y[v]--
			}
		} else if i, j := rng.IntN(rows), rng.IntN(n); values[i*n+j] != 0 && !in.Matrix.Short {
			set(i, j, math.Nextafter(values[i*n+j], 0))
			exp := in.Exp()
			if in = build(); in.Exp() != exp {
				continue
			}
		}
		_, got := reused.Check(t.Context(), in, proof, 1)
		_, want := check.Check(t.Context(), in.Listed(), proof, 1)
		switch {
		case (got == nil) != (want == nil):
			t.Fatalf("seed %d: %v, and for the list %v", seed, got, want)
		case got == nil:
			held++
		default:
			failed++
		}
	}
	if held < 100 || failed < 100 {
		t.Errorf("%d proofs held and %d failed: too few of one kind to show anything", held, failed)
	}
}
