package hafnian

import (
	"math"
	"math/bits"
)

// Björklund's recursion removes a pair u, v of vertices from a matrix B of
// polynomials, and keeps in g the cycles that have closed:
//
//	B'[i][j] = B[i][j] + δx·(B[u][i]·B[v][j] + B[v][i]·B[u][j])
//	g'       = g + δx·g·B[u][v]
//
// With one pair left of m, the hafnian is the part of the coefficient of x^(m-1)
// in g·B[u][v] that holds every δ once. Departures from the paper:
//
//   - That part is sifted by δ = ±1, as in Glynn's formula, not by δ = 0, 1. Far
//     less cancels; and as the coefficient is homogeneous, the first δ stays 1.
//   - After d pairs, a term of degree above d holds some δ twice and will be sifted
//     out, so it is never made.
//   - Loops are edges to an extra vertex, which is never removed. Two of them close
//     a path, so B[u][v] stands for B[u][v] + B[u][loop]·B[v][loop] above.
//
// The second to fourth δ differ between lanes, the next ones between blocks, and
// the last blockDepth within a block.
const (
	laneDepth  = 4 // the pairs removed before the first branch
	blockDepth = 8
)

// pairs returns how many pairs a matrix of order n is padded to.
func pairs(n int) int { return max((n+1)/2, laneDepth+1) }

func bjorklundSteps(n int, loop bool) float64 {
	m, steps := pairs(n), 0.0
	for d := range m - 1 {
		rows := 2 * (m - d - 1)
		if loop {
			rows++
		}
		nodes := math.Ldexp(1, max(d-1, laneDepth-1))
		steps += nodes * float64(triangle(rows)+1) * float64(d+1) * float64(d+4)
	}
	return steps
}

func triangle(rows int) int { return rows * (rows - 1) / 2 }

func bjorklundSeries(a dense, k kernels) series {
	m := pairs(a.n)
	top := max(laneDepth, m-1-blockDepth)
	return series{
		blocks:    1 << (top - laneDepth),
		shift:     m - 2,
		newWorker: func() func(int64, *total) { return newWalker(a, k, top).addBlock },
	}
}

// A level is the state after some number d of pairs: g, and then the lower
// triangle of B row by row, each with d+1 coefficients and a zero.
type level struct{ start, rows, stride int }

func (l level) g() int          { return l.start }
func (l level) at(i, j int) int { return l.start + (1+triangle(i)+j)*l.stride }

// A walker goes through the tree of signs depth first, with a level for each depth.
type walker struct {
	kernels
	mem    []vec
	plane  int // how far an imaginary part lies from its real part; 0 if real
	levels []level
	loop   bool // vertex 0 is the extra one
	mod    modulus

	top   int   // the depth at which blocks start
	block int64 // whose signs the levels down to top hold, or -1

	jobs [2]polyJob // kept here so that no call allocates
}

// The start of each plane: the sum, its mass, then x·B[u][loop]·B[v][loop].
const (
	sumAt     = 0
	massAt    = 1
	closureAt = 2
)

func newWalker(a dense, k kernels, top int) *walker {
	m := pairs(a.n)
	w := &walker{kernels: k, levels: make([]level, m), loop: a.kind == LoopHafnian, mod: a.mod, top: top, block: -1}
	size := w.zeroAt() + m + 1
	for d := range w.levels {
		l := level{start: size, rows: 2 * (m - d), stride: d + 2}
		if w.loop {
			l.rows++
		}
		w.levels[d], size = l, l.at(l.rows, 0)
	}
	if a.im != nil {
		w.plane = size
	}
	w.mem = make([]vec, size+w.plane)
	w.jobs[0].mod = a.mod
	w.load(a)
	for d := range laneDepth {
		w.remove(d)
	}
	return w
}

// zeroAt is the place of a polynomial that stays zero.
func (w *walker) zeroAt() int { return closureAt + len(w.levels) + 1 }

// load fills level 0. Scaling one vertex of a pair by δ is the same as scaling
// the pair's x, so lanes simply start from different matrices.
func (w *walker) load(a dense) {
	l := w.levels[0]
	first := l.rows & 1
	laneSign := func(lane int64, i int) float64 {
		if back := l.rows - 1 - i; back%2 == 0 && back >= 2 && back < 2*laneDepth {
			return sign(lane, back/2-1)
		}
		return 1
	}
	set := func(plane, i, j int, x float64) {
		for lane := range int64(lanes) {
			w.mem[plane*w.plane+l.at(i, j)][lane] = x * laneSign(lane, i) * laneSign(lane, j)
		}
	}
	for plane, entries := range a.planes() {
		for i := range a.n {
			for j := range i {
				set(plane, first+i, first+j, entries[i*a.n+j])
			}
			if w.loop {
				set(plane, first+i, 0, entries[i*a.n+i])
			}
		}
	}
	// Padding can be matched in one way only, of weight 1.
	for i := first + a.n; i < l.rows; i++ {
		if w.loop {
			set(0, i, 0, 1)
		} else if i%2 == 1 {
			set(0, i, i-1, 1)
		}
	}
	w.mem[l.g()] = vec{1, 1, 1, 1, 1, 1, 1, 1}
}

// addBlock sums one block. The bits of its number are the signs above top, the
// deepest lowest, so that the levels which a near block left can be kept.
func (w *walker) addBlock(block int64, t *total) {
	from := laneDepth
	if w.block >= 0 {
		from = w.top - bits.Len64(uint64(block^w.block))
	}
	for d := from; d < w.top; d++ {
		w.remove(d)
		if sign(block, w.top-1-d) < 0 {
			w.negate(d)
		}
	}
	w.block = block
	clear(w.mem[:closureAt])
	clear(w.mem[w.plane:][:closureAt])
	w.descend(w.top, 1)
	var im vec
	mass := w.mem[massAt]
	if w.plane != 0 {
		im = w.mem[w.plane+sumAt]
		for l, x := range w.mem[w.plane+massAt] {
			mass[l] += x
		}
	}
	t.addLanes(&w.mem[sumAt], &im, &mass, block, w.mod)
}

// descend adds up the leaves below depth d, at most blockDepth calls deep.
func (w *walker) descend(d int, weight float64) {
	if d == len(w.levels)-1 {
		w.leaf(weight)
		return
	}
	w.remove(d)
	w.descend(d+1, weight)
	w.negate(d)
	w.descend(d+1, -weight)
}

// remove makes level d+1 from level d, with δ = 1.
func (w *walker) remove(d int) {
	from, to := w.levels[d], w.levels[d+1]
	u, v := from.rows-1, from.rows-2
	w.closePaths(d)
	j := w.job(d)
	j.dst, j.src = to.g(), from.g()
	j.a, j.b, j.c, j.d = from.g(), from.at(u, v), from.g(), closureAt+1
	w.multiply(w.convolve, j)
	j.b, j.d = from.at(v, 0), from.at(u, 0)
	for i := 1; i < to.rows; i++ {
		j.dst, j.src, j.count = to.at(i, 0), from.at(i, 0), i
		j.a, j.c = from.at(u, i), from.at(v, i)
		w.multiply(w.convolve, j)
	}
}

// negate turns level d+1 from δ = 1 to δ = -1, with no multiplication.
func (w *walker) negate(d int) {
	from, to := w.levels[d], w.levels[d+1]
	j := w.job(d)
	j.dst, j.src, j.count = to.g(), from.g(), 1+triangle(to.rows)
	w.reflect(w.mem, j)
	if w.plane != 0 {
		w.reflect(w.mem[w.plane:], j)
	}
}

// closePaths multiplies the loops of the last pair of level d. Without loops the
// product stays zero.
func (w *walker) closePaths(d int) {
	if !w.loop {
		return
	}
	l, j := w.levels[d], w.job(d)
	j.dst, j.src, j.c, j.d = closureAt, w.zeroAt(), w.zeroAt(), w.zeroAt()
	j.a, j.b = l.at(l.rows-1, 0), l.at(l.rows-2, 0)
	w.multiply(w.convolve, j)
}

func (w *walker) leaf(weight float64) {
	d := len(w.levels) - 1
	w.closePaths(d)
	l, j := w.levels[d], w.job(d)
	j.dst, j.a, j.b, j.sign = sumAt, l.g(), l.at(l.rows-1, l.rows-2), weight
	w.multiply(w.dot, j)
	if w.loop {
		j.b = closureAt + 1
		w.multiply(w.dot, j)
	}
}

// job returns the walker's one job, set for a single polynomial of level d.
func (w *walker) job(d int) *polyJob {
	j := &w.jobs[0]
	j.count, j.terms, j.srcStride, j.dstStride, j.sign = 1, d+1, d+2, d+3, 1
	return j
}

// multiply runs a kernel that is linear in (a, c) and in (b, d): once if real,
// and four times if complex.
func (w *walker) multiply(kernel func([]vec, *polyJob), j *polyJob) {
	kernel(w.mem, j)
	if w.plane == 0 {
		return
	}
	k := &w.jobs[1]
	*k = *j
	k.b, k.d, k.dst, k.src = j.b+w.plane, j.d+w.plane, j.dst+w.plane, j.src+w.plane
	kernel(w.mem, k) // im = src + re·im
	k.a, k.c, k.b, k.d = j.a+w.plane, j.c+w.plane, j.b, j.d
	k.src, k.srcStride = k.dst, k.dstStride
	kernel(w.mem, k) // im += im·re
	k.b, k.d, k.dst, k.src, k.sign = j.b+w.plane, j.d+w.plane, j.dst, j.dst, -j.sign
	kernel(w.mem, k) // re -= im·im
}
