// Package matrix holds a dense matrix of costs as the floats that it came in. Each
// stands for the shortest decimal that reads back as it.
package matrix

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dimer-go/dimer/internal/base/vec"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/share"
)

// A Matrix is immutable. With two sides, row i is vertex i and column j is vertex
// Rows+j. A symmetric one has a vertex for each row, and its diagonal means nothing.
//
// Its edges are the entries that are not NaN, row after row; of a symmetric matrix,
// those above the diagonal.
type Matrix struct {
	Rows, Columns int
	Symmetric     bool
	// Values has the entries of the block Held, row after row. That is the whole matrix,
	// unless Ranks hold a block each. The other fields are about the whole in either case.
	Values []float64
	Held   Block
	Ranks  *share.Share
	// Extent is that of the edges.
	vec.Extent
	// Every cost is a multiple of 10^Exp. If Short is set, that multiple is the whole
	// number nearest to its value × 10^-Exp, and less than 10^15 in size.
	Exp   int
	Short bool

	index *index
}

// An index numbers the edges. Its parts are made when first needed.
type index struct {
	counted, listed sync.Once
	starts          []int // per row, and one more: the number of its first edge
	u, v            []int32
	costs           decimal.Column
}

// New returns a matrix of values, row after row, and keeps them. An infinite entry is no
// edge, and so is NaN.
func New(rows, columns int, values []float64, symmetric bool) (*Matrix, error) {
	m := &Matrix{Rows: rows, Columns: columns, Values: values, Symmetric: symmetric, index: new(index)}
	m.Held = Block{Bottom: rows, Right: columns}
	m.measure()
	isInfinite := func(x float64) bool { return math.IsInf(x, 0) }
	if math.IsInf(m.Low, -1) || math.IsInf(m.High, 1) || symmetric && m.Absent && slices.ContainsFunc(values, isInfinite) {
		m.Values = slices.Clone(values)
		for k, x := range values {
			if math.IsInf(x, 0) {
				m.Values[k] = math.NaN()
			}
		}
		m.measure()
	}
	if symmetric {
		if err := m.checkSymmetry(); err != nil {
			return nil, err
		}
	}
	m.findUnit()
	return m, nil
}

// Row returns the entries of row i that are held and may be edges, and the vertex of the first.
func (m *Matrix) Row(i int) (values []float64, first int) {
	if i < m.Held.Top || i >= m.Held.Bottom {
		return nil, 0
	}
	_, width := m.Held.Size()
	values = m.Values[(i-m.Held.Top)*width:][:width]
	if m.Symmetric {
		return values[i+1:], i + 1
	}
	return values, m.Rows + m.Held.Left
}

// At returns the entry between the vertices u < v.
func (m *Matrix) At(u, v int) float64 {
	values, first := m.Row(u)
	return values[v-first]
}

// Cost is At as a decimal, for an entry that is an edge.
func (m *Matrix) Cost(u, v int) decimal.Decimal {
	d, _ := decimal.FromFloat(m.At(u, v)) // it is finite
	return d
}

// eachRun calls do for the entries that may be edges, in as few runs as it can.
func (m *Matrix) eachRun(do func([]float64)) {
	if !m.Symmetric {
		do(m.Values)
		return
	}
	for i := m.Held.Top; i < m.Held.Bottom; i++ {
		values, _ := m.Row(i)
		do(values)
	}
}

func (m *Matrix) measure() {
	m.Extent = vec.ExtentOf(nil)
	m.eachRun(func(values []float64) { m.widen(vec.ExtentOf(values)) })
}

// findUnit looks for the fewest places that hold every cost in 15 digits. Such a decimal
// is the only one of its length that reads back as its float, and so is the shortest.
func (m *Matrix) findUnit() {
	const block, exactPowers = 1024, 22 // the higher powers of ten are no floats
	size, places, length := max(-m.Low, m.High, 0), 0, 1
	short := func() bool { return places <= exactPowers && size*math.Pow10(places) < 1e15 }
	m.eachRun(func(values []float64) {
		for from := 0; from < len(values) && short(); {
			if vec.AreMultiples(values[from:min(from+length, len(values))], math.Pow10(places)) {
				from, length = from+length, min(4*length, block)
			} else {
				places, length = places+1, 1
			}
		}
	})
	m.Exp, m.Short = -places, short()
	if !m.Short {
		// No float needs more than 17 digits.
		_, exp := math.Frexp(m.Finest)
		m.Exp = min(0, int(math.Floor(float64(exp-1)*math.Log10(2)))-16)
	}
}

// Transpose returns values, which are given row after row, column after column. It uses
// the memory of to, if that is large enough.
func Transpose(to, values []float64, rows, columns int) []float64 {
	const block = 32 // rows, whose cache lines are all in use at once
	to = slices.Grow(to[:0], len(values))[:len(values)]
	for top := 0; top < rows; top += block {
		for j := range columns {
			for i := top; i < min(top+block, rows); i++ {
				to[j*rows+i] = values[i*columns+j]
			}
		}
	}
	return to
}

// checkSymmetry compares blocks that fit the cache with their mirror images.
func (m *Matrix) checkSymmetry() error {
	const block = 32
	n := m.Rows
	for top := 0; top < n; top += block {
		for left := top; left < n; left += block {
			for i := top; i < min(top+block, n); i++ {
				for j := max(left, i+1); j < min(left+block, n); j++ {
					if x, y := m.Values[i*n+j], m.Values[j*n+i]; x != y && !(math.IsNaN(x) && math.IsNaN(y)) {
						return fmt.Errorf("the matrix is not symmetric: entry %d,%d is %v, and entry %d,%d is %v", i, j, x, j, i, y)
					}
				}
			}
		}
	}
	return nil
}
