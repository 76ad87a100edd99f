package hafnian

import (
	"math"
	"math/bits"
)

// Glynn's formula (Eur. J. Combin. 31, 2010), with the last δ held at 1:
//
//	perm A = 2^(1-n) · Σ_δ (Π_i δ_i) · Π_j Σ_i δ_i·A[i][j]
//
// Each column sum is put together from three tables, for the low, middle and high
// rows. That costs one addition, as the usual running sum does, but no rounding
// error builds up along the way. The middle table is in Gray code order, so that
// the sign of the term alternates.
const (
	lowRows = 6 // three bits pick the lane and three the product; two if complex
	midRows = 7 // the low and middle tables then fit in L1 together
)

func glynnSteps(n int) float64 {
	n = max(n, lowRows+1)
	return math.Ldexp(float64(n), n)
}

// A glynn holds the tables that all blocks share.
type glynn struct {
	dense
	width     int // the floats in an entry
	low, high int // the rows before these belong to the low and to the middle table
	mem       []vec
	job       glynnJob
}

func glynnSeries(a dense, k kernels) series {
	g := &glynn{dense: a.padded(lowRows + 1), width: 1, low: lowRows}
	kernel := k.glynn
	if a.im != nil {
		g.width, g.low, kernel = 2, lowRows-1, k.glynnComplex
	}
	g.high = min(g.low+midRows, g.n-1)
	g.tabulate()
	// A block makes several calls, so that threads seldom meet.
	highBits := g.n - 1 - g.high
	inner := min(max(highBits-6, 0), 6)
	return series{
		blocks: 1 << (highBits - inner),
		shift:  g.n - 1,
		newWorker: func() func(int64, *total) {
			mem, job := append([]vec(nil), g.mem...), g.job
			sums := g.newStack(g.high, g.n)
			return func(block int64, t *total) {
				for pattern := block << inner; pattern < (block+1)<<inner; pattern++ {
					job.high = sums.moveTo(pattern)
					clear(mem[:glynnScratch])
					kernel(mem, &job)
					// The kernel's signs alternate back from its last step, whose
					// Gray code has one bit set unless it is the only step.
					t.addLanes(&mem[glynnRe], &mem[glynnIm], &mem[glynnMass], pattern<<1|int64(min(job.count-1, 1)), g.mod)
				}
			}
		},
	}
}

// padded returns a with an identity matrix added to reach order n.
func (a dense) padded(n int) dense {
	if a.n >= n {
		return a
	}
	b := dense{kind: a.kind, n: n, re: make([]float64, n*n), mod: a.mod}
	if a.im != nil {
		b.im = make([]float64, n*n)
	}
	for plane, entries := range a.planes() {
		for i := range a.n {
			copy(b.planes()[plane][i*n:], entries[i*a.n:][:a.n])
		}
	}
	for i := a.n; i < n; i++ {
		b.re[i*n+i] = 1
	}
	return b
}

func (g *glynn) tabulate() {
	g.mem = make([]vec, glynnLow+8*g.n)
	low := g.newStack(0, g.low)
	for pattern := range 1 << g.low {
		for i, x := range low.moveTo(int64(pattern)) {
			column, plane := i/g.width, i%g.width
			g.mem[glynnLow+8*column+4*plane+pattern/lanes][pattern%lanes] = x
		}
	}
	g.job = glynnJob{count: 1 << (g.high - g.low), columns: g.n, group: g.n, mod: g.mod}
	g.job.mid = make([]float64, 0, g.job.count*g.n*g.width)
	mid := g.newStack(g.low, g.high)
	for u := range int64(g.job.count) {
		g.job.mid = append(g.job.mid, mid.moveTo(u^u>>1)...)
	}
	if g.mod.p != 0 {
		g.job.group = groupSize(g.largestColumn())
	}
}

func (a dense) largestColumn() (largest float64) {
	for j := range a.n {
		sum := 0.0
		for i := range a.n {
			sum += math.Abs(a.re[i*a.n+j])
		}
		largest = max(largest, sum)
	}
	return largest
}

// groupSize returns how many whole factors up to the given size may be multiplied
// before they must be reduced. One always may: it is the sum of three residues.
func groupSize(largest float64) int {
	_, length := math.Frexp(min(max(largest, 1), 0x1p50))
	return max(50/length, 1)
}

// A stack gives the signed column sums of some rows. Its entry i holds those of
// its rows from the ith on, so a change in low bits alone is cheap.
type stack struct {
	*glynn
	first   int
	sums    [][]float64
	pattern int64 // -1 at the start
}

func (g *glynn) newStack(first, end int) *stack {
	s := &stack{glynn: g, first: first, sums: make([][]float64, end-first+1), pattern: -1}
	for i := range s.sums {
		s.sums[i] = make([]float64, g.n*g.width)
	}
	return s
}

// moveTo returns the sums with row i negated where bit i of pattern is set.
func (s *stack) moveTo(pattern int64) []float64 {
	changed := min(bits.Len64(uint64(pattern^s.pattern)), len(s.sums)-1)
	s.pattern = pattern
	for i := changed - 1; i >= 0; i-- {
		delta, sum, rest, row := sign(pattern, i), s.sums[i], s.sums[i+1], (s.first+i)*s.n
		for j, x := range s.re[row:][:s.n] {
			sum[j*s.width] = s.mod.reduce(rest[j*s.width] + delta*x)
		}
		if s.im != nil {
			for j, x := range s.im[row:][:s.n] {
				sum[2*j+1] = rest[2*j+1] + delta*x
			}
		}
	}
	return s.sums[0]
}
