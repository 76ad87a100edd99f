package build

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/table"
)

// AddSparse makes a graph of the entries of a sparse matrix, which have been added as
// edges from rows to columns, both from 0. Unless the matrix is general, each entry stands
// for its mirror image too. The line is that of the size.
func (p *Parser) AddSparse(rows, cols int, general bool, line int) error {
	in := &p.In
	bipartite, vertices := p.Opts.Bipartite || rows != cols, rows
	if bipartite {
		vertices += cols
	}
	if err := CheckClaim(vertices, len(in.U), line); err != nil {
		return err
	}
	p.DropZeros()
	if !bipartite {
		in.N, in.Base = rows, 1
		if p.DropLoops() > 0 {
			p.Note("ignored the diagonal")
		}
		if !p.Opts.JoinsDirections() {
			return p.Fold(general)
		}
	}
	for e := range len(in.U) {
		if general || in.U[e] == in.V[e] {
			continue
		}
		if err := p.Add(in.V[e], in.U[e], in.Costs.At(e), p.LineOf.At(e)); err != nil {
			return err
		}
	}
	if bipartite {
		p.Shift(0, int32(rows))
		p.SetSides(Numbered("r", rows), Numbered("c", cols))
	}
	return nil
}

// EachRepeat visits each entry e of a sparse matrix that has the row and column of an
// earlier one, with the first of those.
func (b *Builder) EachRepeat(visit func(first, e int)) {
	u, v := b.In.U, b.In.V
	if ascends(u, v) || ascends(v, u) { // as nearly all files do
		return
	}
	type entry struct {
		place int64
		index int32
	}
	entries := make([]entry, len(u))
	for e := range entries {
		entries[e] = entry{int64(u[e])<<32 | int64(v[e]), int32(e)}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.index, b.index)) })
	first := 0
	for k := 1; k < len(entries); k++ {
		if entries[k].place != entries[first].place {
			first = k
			continue
		}
		visit(int(entries[first].index), int(entries[k].index))
	}
}

func ascends(major, minor []int32) bool {
	for e := 1; e < len(major); e++ {
		if major[e] < major[e-1] || major[e] == major[e-1] && minor[e] <= minor[e-1] {
			return false
		}
	}
	return true
}

// AddUpRepeats replaces the entries of one place by their sum, or if they are booleans by
// the first. It reports whether there were any.
func (b *Builder) AddUpRepeats(booleans bool) bool {
	var repeated []bool
	costs := &b.In.Costs
	b.EachRepeat(func(first, e int) {
		if repeated == nil {
			repeated = make([]bool, len(b.In.U))
		}
		repeated[e] = true
		if !booleans {
			costs.Set(first, costs.At(first).Add(costs.At(e)))
		}
	})
	return repeated != nil && b.Keep(func(e int) bool { return !repeated[e] }) > 0
}

// Sums is a matrix of numbers in which repeated entries add up.
type Sums struct {
	rows, cols int
	re         []decimal.Decimal
	im         []float64
}

// NewSums returns a matrix of zeros, unless that is beyond the limit.
func NewSums(rows, cols, line int) (*Sums, error) {
	if err := CheckCells(rows, cols, line); err != nil {
		return nil, err
	}
	return &Sums{rows, cols, make([]decimal.Decimal, rows*cols), make([]float64, rows*cols)}, nil
}

// Add adds to the entry in row i and column j.
func (s *Sums) Add(i, j int, re decimal.Decimal, im float64) {
	k := i*s.cols + j
	s.re[k] = s.re[k].Add(re)
	s.im[k] += im
}

// Grid returns the sums.
func (s *Sums) Grid() (*Grid, error) {
	g := new(Grid)
	g.ByRows(s.rows, s.cols)
	for k, re := range s.re {
		if err := g.Push(table.Number, re, 0); err != nil {
			return g, err
		}
		g.SetImag(s.im[k])
	}
	return g, nil
}
