package build

import (
	"math"

	"github.com/dimer-go/dimer/internal/model/matrix"
)

// QuestionZeros warns of a matrix that seems to have 0 where there is no edge, as an
// adjacency matrix has. It looks at some rows, spread evenly. A gap is NaN or infinite.
func (p *Parser) QuestionZeros(rows, cols int, at func(i, j int) float64) {
	if p.Opts.ZeroAbsent || p.Opts.ZeroCost || p.Opts.CostsUnused {
		return
	}
	const sampled = 64 // rows or columns, at the least
	entries, zeros, least, ofLeast := 0, 0, math.Inf(1), 0
	for i := 0; i < rows; i += max(rows/sampled, 1) {
		for j := 0; j < cols; j += max(cols/sampled, 1) {
			x := math.Abs(at(i, j))
			switch {
			case i == j && rows == cols:
				continue
			case math.IsNaN(x) || math.IsInf(x, 0):
				return // the writer has another way to say that there is no edge
			case x == 0:
				zeros++
			case x < least:
				least, ofLeast = x, 1
			case x == least:
				ofLeast++
			}
			entries++
		}
	}
	// Small costs include 0 about as often as the next value. A few zeros tell nothing.
	many := zeros >= 3 && 4*zeros >= entries
	standOut := zeros >= 8 && 20*zeros >= entries && zeros > 4*ofLeast
	if many || standOut {
		p.Warn("about %d%% of the entries are 0, and each is read as an edge that costs nothing: "+
			"if they mean no edge, say --zero-absent; to confirm this reading, say --zero-cost", 100*zeros/entries)
	}
}

func (p *Parser) questionZerosOf(m *matrix.Matrix) {
	p.QuestionZeros(m.Rows, m.Columns, func(i, j int) float64 { return m.Values[i*m.Columns+j] })
}
