package hafnian

import "math"

// lanes is the number of sign patterns that a kernel works on at once. It is the
// same for every instruction set, so that they all round alike.
const lanes = 8

// A vec holds one number for each lane.
type vec [lanes]float64

// A modulus makes a kernel work on residues, held in floats as whole numbers of
// either sign. The zero value means ordinary floating point.
type modulus struct{ p, inv float64 }

// rounder, added and then subtracted, rounds a float below 2^51 to a whole number.
const rounder = 3 << 51

func (m modulus) quotient(x float64) float64 { return math.FMA(x, m.inv, rounder) - rounder }

// reduce returns x less the multiple of p nearest to it, give or take rounding
// in the choice of the multiple. It is exact for whole |x| < 2^53.
func (m modulus) reduce(x float64) float64 {
	if m.p == 0 {
		return x
	}
	return math.FMA(-m.quotient(x), m.p, x)
}

// mul returns a residue of x·y below p in size, for p < 2^49, |x| ≤ p and
// |y| ≤ 2^50. The low half of the product is recovered by a fused multiply-add.
func (m modulus) mul(x, y float64) float64 {
	high := float64(x * y)
	return m.reduce(high) + math.FMA(x, y, -high)
}

// A polyJob names polynomials by where their constant terms lie in a []vec.
// Operands have terms coefficients and then a zero; results have terms+1.
type polyJob struct {
	dst, src, a, b, c, d int
	dstStride, srcStride int
	count, terms         int
	sign                 float64
	mod                  modulus
}

// A glynnJob describes count·8 vectors of Glynn products. In step u, the factor
// of column j in product r is low[8j+r] + (high[j] + mid[u·width+j]). Complex
// jobs have four products: their real parts come first in low, and high and mid
// interleave real and imaginary parts.
type glynnJob struct {
	high, mid      []float64
	count, columns int
	group          int // how many factors multiply to less than 2^50, for residues
	mod            modulus
}

// The layout of the []vec of a glynnJob.
const (
	glynnRe      = 0 // the sum, whose sign alternates with every step
	glynnIm      = 1
	glynnMass    = 2 // the sum of the products' sizes
	glynnScratch = 3
	glynnLow     = glynnScratch + 8
)

// A kernels value is one implementation of the inner loops. Those of this file
// are the definition: the assembly returns the same bits.
type kernels struct {
	name                   string
	convolve, reflect, dot func([]vec, *polyJob)
	glynn, glynnComplex    func([]vec, *glynnJob)
}

func portable() kernels {
	return kernels{"go", convolveGo, reflectGo, dotGo, glynnGo, glynnComplexGo}
}

// convolveGo sets dst = src + sign·x·(a·b + c·d), count times over, with dst,
// src, b and d moving on to the next polynomial each time.
func convolveGo(mem []vec, j *polyJob) {
	a, c := mem[j.a:], mem[j.c:]
	for k := range j.count {
		dst, src := mem[j.dst+k*j.dstStride:], mem[j.src+k*j.srcStride:]
		b, d := mem[j.b+k*(j.terms+1):], mem[j.d+k*(j.terms+1):]
		dst[0] = src[0]
		for t := range j.terms {
			var ab, cd vec
			for i := 0; i <= t; i++ {
				ab.addProduct(&a[i], &b[t-i])
				cd.addProduct(&c[i], &d[t-i])
			}
			for l := range lanes {
				dst[t+1][l] = j.mod.reduce(math.FMA(ab[l]+cd[l], j.sign, src[t+1][l]))
			}
		}
	}
}

func (v *vec) addProduct(x, y *vec) {
	for l := range lanes {
		v[l] = math.FMA(x[l], y[l], v[l])
	}
}

// reflectGo sets dst = 2·src - dst for count polynomials, which turns
// src + x·p into src - x·p.
func reflectGo(mem []vec, j *polyJob) {
	for k := range j.count {
		dst, src := mem[j.dst+k*j.dstStride:], mem[j.src+k*j.srcStride:]
		for t := 1; t <= j.terms; t++ {
			for l := range lanes {
				dst[t][l] = j.mod.reduce(src[t][l] + src[t][l] - dst[t][l])
			}
		}
	}
}

// dotGo adds sign times the coefficient of x^(terms-1) in a·b to dst, and the
// sizes of its summands to dst+1.
func dotGo(mem []vec, j *polyJob) {
	for l := range lanes {
		var sum, mass float64
		for i := range j.terms {
			p := float64(mem[j.a+i][l] * mem[j.b+j.terms-1-i][l])
			sum += p
			mass += math.Abs(p)
		}
		mem[j.dst][l] = j.mod.reduce(math.FMA(sum, j.sign, mem[j.dst][l]))
		mem[j.dst+1][l] += mass
	}
}

// glynnGo sums real or modular products, each signed by the parity of r.
func glynnGo(mem []vec, j *glynnJob) {
	for u := range j.count {
		mid := j.mid[u*j.columns:]
		p := glynnProducts(mem, j, mid, 0)
		if j.mod.p != 0 {
			p = glynnResidues(mem, j, mid, p)
		}
		for l := range lanes {
			sum := ((p[0][l] - p[1][l]) - (p[2][l] - p[3][l])) - ((p[4][l] - p[5][l]) - (p[6][l] - p[7][l]))
			mem[glynnRe][l] = j.mod.reduce(sum - mem[glynnRe][l])
			mem[glynnMass][l] += size(&p, l)
		}
	}
}

// glynnProducts multiplies the factors of the group of columns that starts at first.
func glynnProducts(mem []vec, j *glynnJob, mid []float64, first int) (p [8]vec) {
	for c := first; c < min(first+j.group, j.columns); c++ {
		base, low := j.high[c]+mid[c], (*[8]vec)(mem[glynnLow+8*c:])
		for r := range p {
			for l := range lanes {
				if c == first {
					p[r][l] = low[r][l] + base
				} else {
					p[r][l] = float64(p[r][l] * (low[r][l] + base))
				}
			}
		}
	}
	return p
}

// glynnResidues multiplies p, the products of the first group, by all others.
func glynnResidues(mem []vec, j *glynnJob, mid []float64, p [8]vec) [8]vec {
	for r := range p {
		for l := range lanes {
			p[r][l] = j.mod.reduce(p[r][l])
		}
	}
	for first := j.group; first < j.columns; first += j.group {
		q := glynnProducts(mem, j, mid, first)
		for r := range p {
			for l := range lanes {
				p[r][l] = j.mod.mul(p[r][l], q[r][l])
			}
		}
	}
	return p
}

func size(p *[8]vec, l int) float64 {
	pair := func(r int) float64 { return math.Abs(p[r][l]) + math.Abs(p[r+1][l]) }
	return (pair(0) + pair(2)) + (pair(4) + pair(6))
}

// glynnComplexGo is glynnGo for complex products.
func glynnComplexGo(mem []vec, j *glynnJob) {
	for u := range j.count {
		mid := j.mid[2*u*j.columns:]
		var p [8]vec
		for c := range j.columns {
			re, im := j.high[2*c]+mid[2*c], j.high[2*c+1]+mid[2*c+1]
			low := (*[8]vec)(mem[glynnLow+8*c:])
			for r := range 4 {
				for l := range lanes {
					x, y := low[r][l]+re, low[r+4][l]+im
					if c > 0 {
						a, b := p[r][l], p[r+4][l]
						x, y = math.FMA(a, x, -(b*y)), math.FMA(b, x, a*y)
					}
					p[r][l], p[r+4][l] = x, y
				}
			}
		}
		for l := range lanes {
			mem[glynnRe][l] = ((p[0][l] - p[1][l]) - (p[2][l] - p[3][l])) - mem[glynnRe][l]
			mem[glynnIm][l] = ((p[4][l] - p[5][l]) - (p[6][l] - p[7][l])) - mem[glynnIm][l]
			mem[glynnMass][l] += size(&p, l)
		}
	}
}
