package pfaffian

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// On a torus the perfect matchings fall into four classes, by the parities with
// which they cross its two seams, and only those of one class share a sign. Changing
// the signs along either seam or both gives four Pfaffians (Kasteleyn, 1961), whose
// Hadamard transform is ± the weight of each class. Z is the sum of the four sizes.
// No Pfaffian exceeds Z, so what cancels between them costs Z no digits.
//
// The ends of the seams' edges go into the last front, the hem. The fronts before it
// are as in the plane, and the four Pfaffians share them. In the hem pivots can
// vanish, and one of the Pfaffians often does, so it is eliminated with pivoting.
const twists = 4

// flips reports whether a twist changes the sign of an edge or a class.
func flips(twist int, seams uint8) bool { return bits.OnesCount8(uint8(twist)&seams)%2 == 1 }

// A hem is the last front of a graph on the torus.
type hem[T any] struct {
	field[T]
	size     func(T) float64 // the logarithm of the magnitude
	m        int
	schur    []T // the whole front by rows, without the stitches
	stitches []stitch[T]
	paired   []float64 // the size of the edge of each pair
}

// A stitch is an edge across a seam.
type stitch[T any] struct {
	entry
	seams  uint8
	weight T
}

func (h *hem[T]) twisted(s stitch[T], twist int) T {
	if flips(twist, s.seams) {
		return h.neg(s.weight)
	}
	return s.weight
}

// newHem assembles the last front, once the others have been factorised. It takes
// the weights of the stitches out of z.
func newHem[T any](z *factorisation[T], p *piece, size func(T) float64) *hem[T] {
	f := &z.fronts[len(z.fronts)-1]
	m := f.rows()
	h := &hem[T]{field: z.field, size: size, m: m, schur: make([]T, m*m), paired: make([]float64, m/2)}
	var zero T
	for _, e := range f.entries {
		if e.u^1 == e.v {
			h.paired[e.u/2] = size(z.weight[e.edge])
		}
		if seams := p.seam[p.id[e.edge]]; seams != 0 {
			h.stitches = append(h.stitches, stitch[T]{e, seams, z.weight[e.edge]})
			z.weight[e.edge] = zero
		}
	}
	z.assemble(f)
	for r := range m {
		for c, x := range z.dense[r*m : r*m+r] {
			h.schur[r*m+c], h.schur[c*m+r] = x, z.neg(x)
		}
	}
	return h
}

// rows returns the rows that are not gone, with whole pairs first. Gone may be nil.
func (h *hem[T]) rows(gone []bool) []int {
	var whole, single []int
	for r := range h.m {
		switch {
		case gone == nil || !gone[r] && !gone[r^1]:
			whole = append(whole, r)
		case !gone[r]:
			single = append(single, r)
		}
	}
	return append(whole, single...)
}

// An elimination is the factorisation of some rows of a hem under one twist. It is
// laid out as in [factorisation.eliminate], but forms each column only in its turn.
type elimination[T any] struct {
	*hem[T]
	matrix       []T
	order        []int // the rows of the hem, as pivoting has left them
	odd          bool  // the parity of the swaps
	lower, upper []T
	inverses     []T
	columns      [2][]T // the two in hand
}

// eliminate factorises the given rows with the given stitches. A pivot whose whole
// column is zero becomes the stand-in; if that is zero too, the error is errPivot.
func (h *hem[T]) eliminate(ctx context.Context, twist int, rows []int, stitches []stitch[T], standIn T) (*elimination[T], error) {
	n := len(rows)
	e := &elimination[T]{
		hem: h, matrix: slices.Clone(h.schur), order: slices.Clone(rows),
		lower: make([]T, n*n), upper: make([]T, n*n), columns: [2][]T{make([]T, n), make([]T, n)},
	}
	for _, s := range stitches {
		at := int(s.u)*h.m + int(s.v)
		e.matrix[at] = h.add(e.matrix[at], h.twisted(s, twist))
		e.matrix[int(s.v)*h.m+int(s.u)] = h.neg(e.matrix[at])
	}
	for c := 0; c < n && ctx.Err() == nil; c += 2 {
		e.choosePivot(c)
		inverse, ok := h.inv(e.columns[0][c+1])
		if !ok && math.IsInf(h.size(e.columns[0][c+1]), -1) {
			inverse, ok = h.inv(standIn)
		}
		if !ok {
			return nil, errPivot
		}
		e.inverses = append(e.inverses, inverse)
		for r := c + 2; r < n; r++ {
			a, b := e.columns[0][r], e.columns[1][r]
			e.upper[r*n+c], e.upper[r*n+c+1] = a, b
			e.lower[r*n+c], e.lower[r*n+c+1] = h.neg(h.mul(b, inverse)), h.mul(a, inverse)
		}
	}
	e.matrix, e.upper = nil, nil
	return e, ctx.Err()
}

// form brings columns c and c+1 up to date.
func (e *elimination[T]) form(c int) {
	n := len(e.order)
	for i, column := range e.columns {
		across := e.matrix[e.order[c+i]*e.m:]
		for r := c; r < n; r++ {
			column[r] = e.neg(across[e.order[r]])
		}
		e.addDots(column[c:], e.upper[(c+i)*n:][:c], e.lower[c*n:], n)
	}
}

// pivotSlack is the logarithm of the factor by which a pivot may fall short. Each
// step can then grow the entries ninefold at worst, and few pairs are broken up.
const pivotSlack = 2 * math.Ln2

// choosePivot forms columns c and c+1, after swaps that make their pivot safe. The
// pair in turn stays if it is about as large as its own edge, as it always is in the
// plane: that test holds under any scaling, which matters at low temperature.
// Otherwise the pivot must be about the largest of one of its two columns.
func (e *elimination[T]) choosePivot(c int) {
	e.form(c)
	pivot := e.size(e.columns[0][c+1]) + pivotSlack
	if e.order[c]^1 == e.order[c+1] && pivot >= e.paired[e.order[c]/2] {
		return
	}
	largest, at := [2]float64{math.Inf(-1), math.Inf(-1)}, [2]int{}
	for i, column := range e.columns {
		for r := c + 2; r < len(column); r++ {
			if size := e.size(column[r]); size > largest[i] {
				largest[i], at[i] = size, r
			}
		}
	}
	if !(pivot < min(largest[0], largest[1])) {
		return
	}
	if largest[1] < largest[0] {
		e.swap(c, c+1)
		at[0] = at[1]
	}
	e.swap(c+1, at[0])
	e.form(c)
}

func (e *elimination[T]) swap(i, j int) {
	n := len(e.order)
	e.order[i], e.order[j], e.odd = e.order[j], e.order[i], !e.odd
	for _, factor := range [][]T{e.lower, e.upper} {
		for c := range i {
			factor[i*n+c], factor[j*n+c] = factor[j*n+c], factor[i*n+c]
		}
	}
}

// invert returns the inverse, in the rows of the hem.
func (e *elimination[T]) invert(ctx context.Context) ([]T, error) {
	n := len(e.order)
	panel := make([]T, n*n)
	for r := range n {
		for c, x := range e.lower[r*n:][:r&^1] {
			panel[c*n+r] = x
		}
	}
	z := &factorisation[T]{
		field: e.field, tree: &tree{fronts: []front{{pairs: int32(n / 2)}}}, opt: exact.Options{Threads: 1},
		inverses: e.inverses, panels: [][]T{panel}, dense: e.lower,
	}
	if err := z.invertFront(ctx, 0); err != nil {
		return nil, err
	}
	g := make([]T, e.m*e.m)
	for r, row := range e.order {
		for c, column := range e.order {
			g[row*e.m+column] = z.dense[r*n+c]
		}
	}
	return g, nil
}

// eachTwist calls do for the four twists, on several threads if the hem is large.
func (h *hem[T]) eachTwist(ctx context.Context, opt exact.Options, do func(twist int) error) error {
	workers := 1
	if h.m*h.m*h.m > 6*parallelOps {
		workers = opt.Workers()
	}
	return par.Try(ctx, workers, twists, func(_, twist int) error { return do(twist) })
}
