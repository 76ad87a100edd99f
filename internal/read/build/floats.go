package build

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/matrix"
)

// AddFloats is [Parser.AddMatrix] for floats, row after row, which stay as they are. It
// reports false, and adds nothing, for a matrix that takes the rules of a [Grid].
func (p *Parser) AddFloats(rows, cols int, values []float64) bool {
	twoSides := p.Opts.Bipartite || rows != cols
	if p.Opts.ZeroAbsent || p.Opts.JoinsDirections() || len(values) == 0 || len(values) > instance.MaxEdges {
		return false
	}
	m, err := matrix.New(rows, cols, values, !twoSides)
	if err != nil {
		return false
	}
	diagonal := false
	for i := 0; i < rows && !twoSides && !diagonal; i++ {
		x := m.Values[i*cols+i]
		diagonal = x != 0 && !math.IsNaN(x) && !math.IsInf(x, 0)
	}
	p.questionZerosOf(m)
	p.SetMatrix(m, diagonal)
	return true
}

// SetMatrix makes m the graph. Diagonal says that it is symmetric, and has entries there.
func (p *Parser) SetMatrix(m *matrix.Matrix, diagonal bool) {
	p.In.Matrix, p.In.N, p.In.Base = m, m.Rows, 1
	p.noteRectangle(m.Rows, m.Columns)
	if !m.Symmetric {
		p.SetSides(Numbered("r", m.Rows), Numbered("c", m.Columns))
	}
	if diagonal {
		p.noteDiagonal()
	}
}

// RestoreFloats turns a list of edges into a matrix, if it is one that a program printed
// with all the digits of its floats. Those would take the solver's widest arithmetic.
func (p *Parser) RestoreFloats() {
	const leastShare = 4 // of the entries are edges, so that the matrix is the smaller
	in := &p.In
	rows, cols := in.N, in.N
	if in.Left > 0 {
		rows, cols = in.Left, in.N-in.Left
	}
	isLong := func(units int64) bool { return max(units, -units) >= 1e15 }
	if p.Opts.CostsUnused || int64(rows)*int64(cols) > leastShare*int64(len(in.U)) ||
		!in.Costs.IsWide() && !slices.ContainsFunc(in.Costs.Units, isLong) {
		return
	}
	values, last := slices.Repeat([]float64{math.NaN()}, rows*cols), -1
	for e, u := range in.U {
		i, j, cost := int(u), int(in.V[e])-in.Left, in.Costs.At(e)
		x := cost.Float64()
		// The edges must keep their numbers, and the costs their digits.
		if back, err := decimal.FromFloat(x); u >= in.V[e] || i*cols+j <= last || err != nil || back.Cmp(cost) != 0 {
			return
		}
		last = i*cols + j
		values[last] = x
		if in.Left == 0 {
			values[j*cols+i] = x
		}
	}
	if m, err := matrix.New(rows, cols, values, in.Left == 0); err == nil {
		in.Matrix, in.U, in.V, in.Costs = m, nil, nil, decimal.Column{}
	}
}
