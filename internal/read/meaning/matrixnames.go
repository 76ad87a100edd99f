package meaning

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// findNames decides whether the first row and the first column hold names. They
// do if they are text, and numbers may be names where the corner is no number.
func (d *denseReader) findNames() error {
	if where := d.Opts.Header; where != "" {
		d.hasTop, d.hasSide = where == "top" || where == "both", where == "side" || where == "both"
		return nil
	}
	first, rest := d.Sample[0], d.Sample[1:]
	top, side, corner := first.Cells[1:], column(rest, 0), table.KindOf(first.Cells[0])
	d.hasTop, d.hasSide = isText(top), isText(side) || len(rest) == 0 && corner == table.Text
	couldName := len(rest) > 0 && !hasRepeat(side) && !slices.Contains(side, "")
	square := len(rest) == len(top) || !d.Whole
	switch {
	case d.hasTop && !d.hasSide:
		d.hasSide = couldName && (corner == table.Empty || len(first.Cells) == d.width-1 || square && counts(side) && len(top) > 1)
	case d.hasSide && !d.hasTop:
		d.hasTop = corner == table.Empty || square && len(top) > 1 && counts(top) || len(first.Cells) == d.width-1 && counts(first.Cells)
	case d.hasTop:
	case corner == table.Number || !couldName:
		d.hasTop = len(top) > 1 && counts(first.Cells) && len(rest) > 2 && d.isSquare(rest) && isSymmetric(rest)
	case corner == table.Text:
		slip := strings.ContainsFunc(first.Cells[0], func(r rune) bool { return r == '#' || unicode.IsDigit(r) })
		d.hasTop = !slip && table.AreWhole(top) && (counts(top) || slices.Equal(top[:min(len(top), len(side))], side) || len(top) == 0)
		d.hasSide = d.hasTop && len(top) > 0
	case corner == table.Empty:
		return d.findNumberNames(top, side)
	}
	if d.hasTop && !isText(first.Cells) && corner != table.Empty {
		d.Note("line %d is read as the names of the columns; --header says where names are", first.Line)
	}
	return nil
}

// findNumberNames decides on a table of numbers with an empty corner, which is
// either the corner between the names or the start of an empty diagonal.
func (d *denseReader) findNumberNames(top, side []string) error {
	if hasRepeat(top) || !table.AreWhole(top) || !table.AreWhole(side) {
		return nil
	}
	same := slices.Equal(top[:min(len(top), len(side))], side)
	emptyDiagonal := d.Sample[1].Cell(1) == ""
	switch {
	case counts(top) && counts(side) && (!emptyDiagonal || top[0] == "0") || same && !emptyDiagonal:
		d.hasTop, d.hasSide = true, true
	case !emptyDiagonal || same && len(top) > 1 && slices.IsSortedFunc(top, compareWhole):
		return text.Errorf(d.Sample[0].Line, "the first row and column may be names or costs: say --header both or --header none")
	default:
		d.Note("the first row and column are read as costs; if they are names, say --header both")
	}
	return nil
}

func compareWhole(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

// checkForNumberNames refuses a matrix that is square but for a row or column
// that counts, as pandas writes by default.
func (d *denseReader) checkForNumberNames() error {
	g := &d.g
	switch first := d.Sample[0]; {
	case d.Opts.Header != "" || min(g.Rows, g.Cols) < 3:
	case !d.hasTop && g.Rows == g.Cols+1 && counts(first.Cells[d.nameCells():]):
		return text.Errorf(first.Line, "the first row may be names or costs: say --header top or --header none")
	case !d.hasSide && g.Cols == g.Rows+1 && counts(column(d.body, 0)):
		return text.Errorf(first.Line, "the first column may be names or costs: say --header side or --header none")
	}
	return nil
}

// checkNames refuses names that are missing, repeated or at odds with the shape.
func (d *denseReader) checkNames() error {
	g := &d.g
	if j := slices.Index(g.Top, ""); j >= 0 {
		return text.Errorf(d.header.Line, "column %d has no name", j+1+d.nameCells()+d.Margin)
	}
	if j, repeated := build.FirstRepeat(g.Top); repeated {
		return text.Errorf(d.header.Line, "two columns are named %s", text.Show(g.Top[j]))
	}
	if i, repeated := build.FirstRepeat(g.Side); repeated {
		return text.Errorf(d.spans[i].line, "two rows are named %s", text.Show(g.Side[i]))
	}
	if err := cmp.Or(checkTotal(g.Top, d.header.Line), checkTotal(g.Side, d.spans[len(d.spans)-1].line)); err != nil {
		return err
	}
	if g.Top == nil || g.Side == nil || d.Opts.Bipartite || slices.Equal(g.Top, g.Side) {
		return nil
	}
	if g.Rows == g.Cols && g.Rows > 1 && slices.Equal(g.Side[1:], g.Top[:g.Rows-1]) && g.Top[g.Rows-1] != g.Side[0] {
		d.completeUpper()
	} else if g.Rows == g.Cols {
		d.alignColumns()
	} else if n := min(g.Rows, g.Cols); slices.Equal(g.Top[:n], g.Side[:n]) && !counts(g.Top) {
		return text.Errorf(d.header.Line, "the rows and columns have the same names, but there are %d rows and %d columns; to pair rows with columns, say --bipartite", g.Rows, g.Cols)
	}
	return nil
}

// completeUpper adds the first column and the last row to an upper triangle that
// leaves them out for being empty.
func (d *denseReader) completeUpper() {
	g, n, index := &d.g, d.g.Rows, d.g.Index
	g.Top = append(g.Side[:1:1], g.Top...)
	g.Rows, g.Cols, g.Side, g.Index = n+1, n+1, g.Top, func(i, j int) int {
		if i == n || j == 0 {
			return -1
		}
		return index(i, j-1)
	}
}

// alignColumns puts the columns of a square matrix in the order of its rows.
func (d *denseReader) alignColumns() {
	g := &d.g
	columnOf := make(map[string]int, g.Cols)
	for j, name := range g.Top {
		columnOf[name] = j
	}
	order := make([]int, g.Rows)
	for i, name := range g.Side {
		j, found := columnOf[name]
		order[i] = j
		if !found {
			d.Note("the rows and columns have different names, and those of the rows are used; to pair rows with columns, say --bipartite")
			return
		}
	}
	index := g.Index
	g.Top, g.Index = g.Side, func(i, j int) int { return index(i, order[j]) }
}
