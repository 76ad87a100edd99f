package hafnian

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// ends returns the vertices whose scales apply to entry i of the part: its row
// and its column, or -1 for the second end of a loop.
func (p part) ends(i int) (u, v int) {
	u, v = i/p.N, i%p.N
	switch {
	case p.kind == Permanent:
		return u, p.N + v
	case u == v:
		return u, -1
	}
	return u, v
}

// An arc is a nonzero entry as one of its ends sees it.
type arc struct {
	to  int // -1 for a loop
	log float64
}

// arcs lists the binary logarithms of the entries at each vertex.
func (p part) arcs() [][]arc {
	arcs := make([][]arc, p.N, 2*p.N)
	if p.kind == Permanent {
		arcs = arcs[:2*p.N]
	}
	room := make([]arc, len(arcs)*p.N)
	for v := range arcs {
		arcs[v] = room[v*p.N : v*p.N : (v+1)*p.N]
	}
	for i := range p.Re {
		if p.zero(i) || (p.kind != Permanent && i/p.N > i%p.N) {
			continue
		}
		u, v := p.ends(i)
		log := Value{Mantissa: p.At(i)}.normal().Log() / math.Ln2
		arcs[u] = append(arcs[u], arc{v, log})
		if v >= 0 {
			arcs[v] = append(arcs[v], arc{u, log})
		}
	}
	return arcs
}

// reach returns the logarithm of the entry with the scale of its far end applied.
func (a arc) reach(scale []float64) float64 {
	if a.to < 0 {
		return a.log
	}
	return a.log + scale[a.to]
}

// balance returns the binary logarithm of a scale for each vertex, under which
// the entries at every vertex have a norm of about 1: their sizes, to the given
// power, sum to it. Every matching covers each vertex once, so scaling changes the
// value by a known factor.
//
// It is Sinkhorn's iteration on logarithms. That moves by about one unit a sweep,
// so the unit starts near their range and is halved down to 1/power.
func balance(arcs [][]arc, power float64) []float64 {
	least, most := math.Inf(1), math.Inf(-1)
	for _, list := range arcs {
		for _, a := range list {
			least, most = min(least, a.log), max(most, a.log)
		}
	}
	scale := make([]float64, len(arcs))
	for v := range scale {
		scale[v] = -(most + math.Log2(float64(len(arcs[v])))/power) / 2
	}
	for unit := (most - least) / 8; ; unit /= 2 {
		unit = max(unit, 1/power)
		for range 40 {
			if sweep(arcs, scale, unit) < unit/32 {
				break
			}
		}
		if unit == 1/power {
			return scale
		}
	}
}

// sweep balances each vertex in turn, and returns the largest change.
func sweep(arcs [][]arc, scale []float64, unit float64) (change float64) {
	for v, list := range arcs {
		top, sum := math.Inf(-1), 0.0
		for _, a := range list {
			top = max(top, a.reach(scale))
		}
		for _, a := range list {
			sum += math.Exp((a.reach(scale) - top) * (math.Ln2 / unit))
		}
		next := -top - unit*math.Log2(sum)
		change, scale[v] = max(change, math.Abs(next-scale[v])), next
	}
	return change
}

// typical returns roughly the logarithm of the size that the value would have
// with random signs. That is the root of the value on squared sizes, for which the
// Bethe free energy at the balanced entries stands in.
func typical(arcs [][]arc) float64 {
	scale, log := balance(arcs, 2), 0.0
	for v, list := range arcs {
		log -= scale[v] * math.Ln2
		for _, a := range list {
			if rest := 1 - math.Exp(2*math.Ln2*(a.reach(scale)+scale[v])); a.to > v && rest > 0 {
				log += rest * math.Log(rest) / 2
			}
		}
	}
	return log
}

// A scaling multiplies the entries at vertex v by factor[v]·2^power[v].
type scaling struct {
	power  []int
	factor []float64
}

// newScaling rounds the scales to powers of two, which change no digit. Attempts
// after the first keep the fractions and disturb them, so as to round differently.
func newScaling(scale []float64, attempt int) scaling {
	s := scaling{make([]int, len(scale)), make([]float64, len(scale))}
	for v, x := range scale {
		s.power[v], s.factor[v] = int(math.Round(x)), 1
		if attempt > 0 {
			_, jitter := math.Modf(float64((v+1)*attempt) * math.Phi)
			s.factor[v] = math.Exp2(x - math.Round(x) + jitter/16)
		}
	}
	return s
}

func (s scaling) of(u, v int) (factor float64, power int) {
	if v < 0 {
		return s.factor[u], s.power[u]
	}
	return s.factor[u] * s.factor[v], s.power[u] + s.power[v]
}

func (s scaling) apply(p part) dense {
	scaled := func(entries []float64) []float64 {
		out := slices.Clone(entries)
		for i, x := range entries {
			factor, power := s.of(p.ends(i))
			out[i] = math.Ldexp(x, power) * factor
		}
		return out
	}
	return dense{kind: p.kind, n: p.N, re: scaled(p.Re), im: scaled(p.Im)}
}

// undo turns the value of the scaled matrix into that of the part.
func (s scaling) undo(v Value) Value {
	product := 1.0
	for u, power := range s.power {
		product *= s.factor[u]
		v.Exponent -= power
	}
	v.Mantissa = complex(real(v.Mantissa)/product, imag(v.Mantissa)/product)
	return v.normal()
}

// integers returns the part with whole entries, and the scaling that made them
// so: the powers of s, all raised by just enough.
func (s scaling) integers(p part) (integers, scaling) {
	raise := math.MinInt
	for _, entries := range [][]float64{p.Re, p.Im} {
		for i, x := range entries {
			if x == 0 {
				continue
			}
			u, v := p.ends(i)
			_, power := s.of(u, v)
			_, e := dyadic(x)
			need := -e - power
			if v >= 0 {
				need = (need + 1) >> 1
			}
			raise = max(raise, need)
		}
	}
	raised := scaling{factor: s.factor}
	for _, power := range s.power {
		raised.power = append(raised.power, power+raise)
	}
	whole := func(entries []float64) (out []*big.Int) {
		for i, x := range entries {
			odd, e := dyadic(x)
			_, power := raised.of(p.ends(i))
			out = append(out, new(big.Int).Lsh(big.NewInt(odd), uint(max(e+power, 0))))
		}
		return out
	}
	return newIntegers(p.kind, p.N, whole(p.Re), whole(p.Im)), raised
}

// dyadic returns x as odd·2^e, with odd = 0 for 0.
func dyadic(x float64) (odd int64, e int) {
	fraction, e := math.Frexp(x)
	odd = int64(fraction * (1 << 53))
	zeros := bits.TrailingZeros64(uint64(odd))
	return odd >> zeros, e - 53 + zeros
}
