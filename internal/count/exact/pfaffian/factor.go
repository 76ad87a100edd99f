package pfaffian

import (
	"context"
	"errors"

	"github.com/dimer-go/dimer/internal/base/par"
	"github.com/dimer-go/dimer/internal/count/exact"
)

// A field is an arithmetic on T, whose zero value is zero.
type field[T any] interface {
	add(a, b T) T
	neg(a T) T
	mul(a, b T) T
	// inv returns 1/a, and false if that is no number.
	inv(a T) (T, bool)
	// addDots adds to each dst[j] the dot product of x and rows[j*stride:].
	addDots(dst, x, rows []T, stride int)
}

// errPivot reports a pivot lost to an unlucky prime, or to rounding.
var errPivot = errors.New("a pivot vanished")

// A factorisation writes the matrix as L D Lᵀ, front by front. D has the blocks
// [0 −d; d 0], and the Pfaffian is the product of the d, up to a sign that
// depends on the tree alone.
type factorisation[T any] struct {
	field[T]
	*tree
	opt    exact.Options
	weight []T // per edge

	inverses []T   // 1/d per pair
	panels   [][]T // per front, the columns of L; nil unless kept
	dense    []T   // the front in hand, by rows; factor uses only the lower triangle
	lower    []T   // its L, by rows
	pending  []T   // a stack of packed lower triangles, on their way between fronts
}

func newFactorisation[T any](t *tree, opt exact.Options) *factorisation[T] {
	return &factorisation[T]{
		tree: t, opt: opt, inverses: make([]T, (len(t.place)-t.hem)/2),
		dense: make([]T, t.widest*t.widest), lower: make([]T, t.panel), pending: make([]T, 0, t.stack),
	}
}

// factor finds the pivots, and keeps L for the fronts from the given one on.
func (z *factorisation[T]) factor(ctx context.Context, keepFrom int) error {
	z.pending = z.pending[:0]
	if keepFrom < len(z.fronts) {
		z.panels = make([][]T, len(z.fronts))
	}
	done := 0.0
	for i := range z.plainFronts() {
		f := &z.fronts[i]
		z.assemble(f)
		if err := z.eliminate(ctx, f); err != nil {
			return err
		}
		m, k := f.rows(), f.pivots()
		for r := k; r < m; r++ {
			z.pending = append(z.pending, z.dense[r*m+k:r*m+r]...)
		}
		if i >= keepFrom {
			z.panels[i] = make([]T, m*k)
			for r := range m {
				for c, x := range z.lower[r*k:][:min(k, r&^1)] {
					z.panels[i][c*m+r] = x
				}
			}
		}
		done += f.ops()
		z.opt.Report(done / z.ops)
	}
	return nil
}

// assemble fills the front with its edges and its children's updates.
func (z *factorisation[T]) assemble(f *front) {
	m := f.rows()
	for r := range m {
		clear(z.dense[r*m : r*m+r])
	}
	for _, e := range f.entries {
		if u, v := int(e.u), int(e.v); u > v {
			z.dense[u*m+v] = z.weight[e.edge]
		} else {
			z.dense[v*m+u] = z.neg(z.weight[e.edge])
		}
	}
	for i := range f.children {
		child := &z.fronts[f.children[len(f.children)-1-i]]
		update := z.pop(child)
		for r := range 2 * len(child.rim) {
			row := z.dense[child.inParent(r)*m:]
			for c, x := range update[:r] {
				at := child.inParent(c)
				row[at] = z.add(row[at], x)
			}
			update = update[r:]
		}
	}
}

// inParent returns the parent's row for row r of the rim.
func (f *front) inParent(r int) int { return 2*int(f.rim[r>>1]) + r&1 }

func (z *factorisation[T]) pop(f *front) []T {
	rest := len(z.pending) - f.update()
	top := z.pending[rest:]
	z.pending = z.pending[:rest]
	return top
}

// Rows are worked in bands, which share what they read while it is in cache.
const (
	band        = 32
	parallelOps = 1 << 18
)

// bands calls do for the bands that cover the rows from lo to hi, on several
// threads if the work pays for them. The last band goes first, as it is the longest.
func (z *factorisation[T]) bands(ctx context.Context, lo, hi, opsPerRow int, do func(lo, hi int)) error {
	workers, n := 1, (hi-lo+band-1)/band
	if (hi-lo)*opsPerRow > parallelOps {
		workers = z.opt.Workers()
	}
	return par.Try(ctx, workers, n, func(_, i int) error {
		from := lo + (n-1-i)*band
		do(from, min(from+band, hi))
		return nil
	})
}

// eliminate leaves L in z.lower, and the Schur complement on the rim of z.dense.
// The pivot columns of z.dense end as they stood when their turn came; with U for
// those, each entry gains the dot product of its row of L and its column's row of U.
func (z *factorisation[T]) eliminate(ctx context.Context, f *front) error {
	m, k := f.rows(), f.pivots()
	inverses := z.inverses[f.first:]
	solve := func(lo, hi, c int) {
		for r := lo; r < hi; r++ {
			u, l := z.dense[r*m+c:][:2], z.lower[r*k:]
			z.addDots(u, l[:c], z.dense[c*m:], m)
			l[c], l[c+1] = z.neg(z.mul(u[1], inverses[c/2])), z.mul(u[0], inverses[c/2])
		}
	}
	for from := 0; from < k; from += band {
		to := min(from+band, k)
		for c := from; c < to; c += 2 {
			d := z.dense[(c+1)*m+c:][:1]
			z.addDots(d, z.lower[(c+1)*k:][:c], z.dense[c*m:], m)
			var ok bool
			inverses[c/2], ok = z.inv(d[0])
			if !ok {
				return errPivot
			}
			solve(c+2, to, c)
		}
		err := z.bands(ctx, to, m, band*to, func(lo, hi int) {
			for c := from; c < to; c += 2 {
				solve(lo, hi, c)
			}
		})
		if err != nil {
			return err
		}
	}
	return z.bands(ctx, k, m, k*(m-k)/2, func(lo, hi int) {
		for c := k; c < hi; c += band {
			for r := max(lo, c); r < hi; r++ {
				z.addDots(z.dense[r*m+c:r*m+min(c+band, r)], z.lower[r*k:][:k], z.dense[c*m:], m)
			}
		}
	})
}
