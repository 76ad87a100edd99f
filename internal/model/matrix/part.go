package matrix

import (
	"context"

	"github.com/dimer-go/dimer/internal/base/cluster"
	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/share"
)

// A Block is the entries in the rows from Top up to Bottom, and the columns from Left up to Right.
type Block struct{ Top, Bottom, Left, Right int }

// BlockOf returns what a rank holds of a matrix: a stretch of the rows or, if those are
// more, of the columns. So one rank has all the edges of a vertex on the smaller side.
func BlockOf(rows, columns int, c cluster.Comm) Block {
	b := Block{Bottom: rows, Right: columns}
	if rows <= columns {
		b.Top, b.Bottom = cluster.Stretch(c, rows)
	} else {
		b.Left, b.Right = cluster.Stretch(c, columns)
	}
	return b
}

// Size returns the numbers of rows and columns.
func (b Block) Size() (rows, columns int) { return b.Bottom - b.Top, b.Right - b.Left }

// Holds reports whether m has the entry between the vertices u < v.
func (m *Matrix) Holds(u, v int) bool {
	values, first := m.Row(u)
	return v >= first && v-first < len(values)
}

// NewPart is [New] on a cluster, and counts the edges for ranks. Each rank gives the values
// of its block, of which none is infinite. The caller vouches for the symmetry.
func NewPart(ctx context.Context, ranks *share.Share, rows, columns int, values []float64, symmetric bool) (*Matrix, error) {
	m := &Matrix{
		Rows: rows, Columns: columns, Symmetric: symmetric, index: new(index),
		Ranks: ranks, Held: BlockOf(rows, columns, ranks), Values: values,
	}
	m.measure()
	extents, err := share.Join(ctx, ranks, m.Extent)
	if err != nil {
		return nil, err
	}
	for _, e := range extents {
		m.widen(e)
	}
	m.findUnit()
	type findings struct {
		exp, edges int
		short      bool
	}
	all, err := share.Join(ctx, ranks, findings{m.Exp, m.start(rows), m.Short})
	ranks.Edges = 0
	for _, f := range all {
		m.Exp, m.Short = min(m.Exp, f.exp), m.Short && f.short
		ranks.Edges += int64(f.edges)
	}
	return m, err
}

// Part returns a copy of this rank's block. Its edges keep their numbers.
func (m *Matrix) Part(ranks *share.Share) *Matrix {
	part := *m
	part.Ranks, part.Held, part.index = ranks, BlockOf(m.Rows, m.Columns, ranks), new(index)
	b := part.Held
	height, width := b.Size()
	part.Values = make([]float64, 0, height*width)
	starts := make([]int, m.Rows+1)
	for i := b.Top; i < b.Bottom; i++ {
		row := m.Values[i*m.Columns:]
		part.Values = append(part.Values, row[b.Left:b.Right]...)
		starts[i] = m.start(i) + present(row[:b.Left])
	}
	part.index.counted.Do(func() { part.index.starts = starts })
	return &part
}

func (m *Matrix) widen(e vec.Extent) {
	m.Extent = vec.Extent{Low: min(m.Low, e.Low), High: max(m.High, e.High), Finest: min(m.Finest, e.Finest), Absent: m.Absent || e.Absent}
}
