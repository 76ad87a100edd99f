package pfaffian

import "context"

// invertAll finds G = A⁻¹ on the pattern of the factors, from the root down, and
// gives visit the probability A[u][v]·G[v][u] of each edge (Kenyon, 1997). G on
// a hem must be in z.dense already.
func (z *factorisation[T]) invertAll(ctx context.Context, visit func(edge int32, p T)) error {
	z.pending = z.pending[:0]
	done := 0.0
	for i := len(z.fronts) - 1; i >= 0; i-- {
		if i < len(z.plainFronts()) {
			if err := z.invertFront(ctx, i); err != nil {
				return err
			}
		}
		f := &z.fronts[i]
		m := f.rows()
		for _, e := range f.entries {
			visit(e.edge, z.mul(z.weight[e.edge], z.dense[int(e.v)*m+int(e.u)]))
		}
		for _, c := range f.children {
			child := &z.fronts[c]
			for r := range 2 * len(child.rim) {
				row := z.dense[child.inParent(r)*m:]
				for c := range r {
					z.pending = append(z.pending, row[child.inParent(c)])
				}
			}
		}
		done += f.ops()
		z.opt.Report(done / z.ops)
	}
	return nil
}

// invertFront leaves G on a front in z.dense, given G on its rim on the stack.
// G·L is block upper triangular with the diagonal D⁻¹, so each pair's columns of
// G follow from the later ones (Takahashi's recurrence).
func (z *factorisation[T]) invertFront(ctx context.Context, i int) error {
	f := &z.fronts[i]
	m, k := f.rows(), f.pivots()
	g, l := z.dense[:m*m], z.panels[i]
	z.panels[i] = nil
	clear(g)
	rim := z.pop(f)
	for r := k; r < m; r++ {
		for c, x := range rim[:r-k] {
			g[r*m+k+c], g[(k+c)*m+r] = x, z.neg(x)
		}
		rim = rim[r-k:]
	}
	// Row c of G is G times column c of L.
	solve := func(lo, hi, c int) {
		for r := lo; r < hi; r++ {
			sums := g[r*m+c:][:2]
			z.addDots(sums, g[r*m+c+2:(r+1)*m], l[c*m+c+2:], m)
			g[c*m+r], g[(c+1)*m+r] = sums[0], sums[1]
			sums[0], sums[1] = z.neg(sums[0]), z.neg(sums[1])
		}
	}
	for to := k; to > 0; to -= band {
		from := max(0, to-band)
		err := z.bands(ctx, to, m, (to-from)*(m-from), func(lo, hi int) {
			for c := to - 2; c >= from; c -= 2 {
				solve(lo, hi, c)
			}
		})
		if err != nil {
			return err
		}
		for c := to - 2; c >= from; c -= 2 {
			solve(c+2, to, c)
			corner := g[c*m+c+1:][:1]
			corner[0] = z.inverses[int(f.first)+c/2]
			z.addDots(corner, g[(c+1)*m+c+2:(c+2)*m], l[c*m+c+2:], m)
			g[(c+1)*m+c] = z.neg(corner[0])
		}
	}
	return nil
}
