package matrix

import (
	"math"

	"github.com/dimer-go/dimer/internal/model/decimal"
)

// start returns the number of the first edge that is held of row i.
func (m *Matrix) start(i int) int {
	switch {
	case m.Absent || m.Ranks != nil:
		m.index.counted.Do(func() {
			m.index.starts = make([]int, m.Rows+1)
			for i := range m.Rows {
				values, _ := m.Row(i)
				m.index.starts[i+1] = m.index.starts[i] + present(values)
			}
		})
		return m.index.starts[i]
	case m.Symmetric:
		return i*m.Rows - i*(i+1)/2
	}
	return i * m.Columns
}

func present(values []float64) (count int) {
	for _, x := range values {
		if !math.IsNaN(x) {
			count++
		}
	}
	return count
}

// Edges returns the number of edges.
func (m *Matrix) Edges() int {
	if m.Ranks != nil {
		return int(m.Ranks.Edges)
	}
	return m.start(m.Rows)
}

// Edge returns the number of the edge between the vertices u < v, or -1 if another rank holds it.
func (m *Matrix) Edge(u, v int) int {
	if !m.Holds(u, v) {
		return -1
	}
	values, first := m.Row(u)
	if m.Absent {
		return m.start(u) + present(values[:v-first])
	}
	return m.start(u) + v - first
}

// List returns the edges that are held, for reading only. The first call converts every cost.
func (m *Matrix) List() (u, v []int32, costs decimal.Column) {
	x := m.index
	x.listed.Do(func() {
		held := 0
		m.eachRun(func(values []float64) { held += present(values) })
		x.u, x.v, x.costs.Units = make([]int32, 0, held), make([]int32, 0, held), make([]int64, 0, held)
		x.costs.Exp = m.Exp
		for i := range m.Rows {
			values, first := m.Row(i)
			for j, value := range values {
				if !math.IsNaN(value) {
					x.u, x.v = append(x.u, int32(i)), append(x.v, int32(first+j))
					x.costs.Append(m.Cost(i, first+j))
				}
			}
		}
	})
	return x.u, x.v, x.costs
}
