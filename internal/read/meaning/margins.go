package meaning

import (
	"math"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// questionMargins looks for a last row or column that sums up the others. Both at once,
// under one name, are what a pivot table adds, and are taken off.
func (s *sheet) questionMargins(g *build.Grid) {
	if g.Top == nil && g.Side == nil || g.Rows < 2 || g.Cols < 2 {
		return
	}
	row := summaryOfOthers(g.Rows, g.Cols, g.Float)
	col := summaryOfOthers(g.Cols, g.Rows, func(j, i int) float64 { return g.Float(i, j) })
	if len(s.Opts.Columns) > 0 {
		col = "" // the user has picked them
	}
	paired := g.Top != nil && g.Side != nil && strings.EqualFold(g.Top[g.Cols-1], g.Side[g.Rows-1])
	const keep = "if it is a vertex, move it from the last place"
	switch {
	case paired && row != "" && row == col:
		s.Note("left out the last row and column, %s, which hold the %s of the others", text.Show(g.Top[g.Cols-1]), row)
		g.Rows, g.Cols = g.Rows-1, g.Cols-1
		g.Side, g.Top = g.Side[:g.Rows], g.Top[:g.Cols]
	case row != "":
		s.Warn("the last row is read as a vertex, but holds the %s of the others: remove it, or %s", row, keep)
	case col != "":
		s.Warn("the last column is read as a vertex, but holds the %s of the others: remove it, or %s", col, keep)
	case paired && isOnlySharedName(g):
		s.Warn("only the last row and column share a name, %s, as the margins of a pivot table do: remove them, or rename one", text.Show(g.Top[g.Cols-1]))
	}
}

// isOnlySharedName reports whether the last name is a word, and no other is on both sides.
func isOnlySharedName(g *build.Grid) bool {
	last := g.Top[g.Cols-1]
	return min(g.Rows, g.Cols) > 2 && len(last) > 2 && table.KindOf(last) == table.Text && newColumn(g.Top).shared(newColumn(g.Side)) == 1
}

// summaryOfOthers returns "sums" or "means" if the last of some rows holds those of the
// rest, and otherwise nothing. A gap is NaN.
func summaryOfOthers(rows, cols int, at func(i, j int) float64) string {
	const few = 3 // columns, in fewer of which the numbers may add up by chance
	sums, means, telling := true, true, 0
	for j := 0; j < min(cols, enough) && (sums || means); j++ {
		last, values := at(rows-1, j), make([]float64, 0, rows)
		sum := 0.0
		for i := range rows - 1 {
			if x := at(i, j); !math.IsNaN(x) {
				values, sum = append(values, x), sum+x
			}
		}
		if len(values) == 0 {
			continue
		}
		sums, means = sums && isRounded(last, sum), means && isRounded(last, sum/float64(len(values)))
		if slices.ContainsFunc(values, func(x float64) bool { return x != last }) {
			telling++
		}
	}
	switch {
	case telling < few:
		return ""
	case sums:
		return "sums"
	case means:
		return "means"
	}
	return ""
}

// isRounded reports whether x is y, as a float or shown with two decimals.
func isRounded(x, y float64) bool {
	return math.Abs(x-y) <= max(1e-9*math.Abs(y), 0.0051*min(math.Abs(y), 1))
}
