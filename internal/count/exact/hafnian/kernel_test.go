package hafnian

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/dimer-go/dimer/internal/base/crt"
)

// samples returns a real, a complex and several modular matrices. The residues
// run from the smallest, which are multiplied in groups, to the largest allowed.
func samples(rng *rand.Rand, kind Kind, n int) []dense {
	normal := func(_, _ int) float64 { return rng.NormFloat64() }
	all := []dense{
		{kind: kind, n: n, re: fill(kind, n, normal)},
		{kind: kind, n: n, re: fill(kind, n, normal), im: fill(kind, n, normal)},
	}
	p := int64(crt.PrimeBelow(1<<integers{kind: kind}.primeBits()+1, 4))
	for _, most := range []int64{1, 1000, p / 2} {
		residue := func(_, _ int) float64 { return float64(rng.Int64N(2*most+1) - most) }
		all = append(all, dense{kind: kind, n: n, re: fill(kind, n, residue), mod: modulus{float64(p), 1 / float64(p)}})
	}
	return all
}

func TestKernelsAndThreadsAgreeBitForBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for kind, orders := range [][]int{Hafnian: {4, 12, 18, 30}, LoopHafnian: {3, 13, 22}, Permanent: {2, 7, 8, 13, 17}} {
		for _, n := range orders {
			for i, a := range samples(rng, Kind(kind), n) {
				twin := runner{kernels: portable(), threads: 1}
				want, _, _ := twin.sum(t.Context(), a, 0)
				for j, k := range available() {
					r := runner{kernels: k, threads: 2 + j}
					if got, _, err := r.sum(t.Context(), a, 0); err != nil || got != want {
						t.Errorf("%v of order %d, sample %d, on %s: %v, %v; want %v", a.kind, n, i, k.name, got, err, want)
					}
				}
			}
		}
	}
}

func TestModularProductIsExactAtItsLimits(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	p := big.NewInt(1<<glynnPrimeBits + 1)
	for range 50 {
		p.SetUint64(crt.PrimeBelow(p.Uint64(), 4))
		mod := modulus{float64(p.Int64()), 1 / float64(p.Int64())}
		for range 200 {
			x, y := p.Int64()-rng.Int64N(1<<40), rng.Int64N(1<<40)-1<<50
			got := mod.mul(float64(x), float64(y))
			gap := new(big.Int).Mul(big.NewInt(x), big.NewInt(y))
			if gap.Sub(gap, big.NewInt(int64(got))); math.Abs(got) >= mod.p || crt.Centred(gap, p) != 0 {
				t.Fatalf("%d·%d mod %v = %v", x, y, p, got)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for kind, n := range []int{Hafnian: 36, LoopHafnian: 36, Permanent: 26} {
		for i, a := range samples(rand.New(rand.NewPCG(6, 6)), Kind(kind), n)[:3] {
			for _, k := range available() {
				b.Run(fmt.Sprintf("%v/%s/%s", a.kind, []string{"real", "complex", "residue"}[i], k.name), func(b *testing.B) {
					r := runner{kernels: k, threads: 1}
					for b.Loop() {
						if _, _, err := r.sum(b.Context(), a, 0); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}
