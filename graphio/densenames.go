package graphio

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// findNames decides whether the first row and the first column hold names. They
// do if they are text, and numbers may be names where the corner is no number.
func (d *denseReader) findNames() error {
	if where := d.opts.Header; where != "" {
		d.hasTop, d.hasSide = where == "top" || where == "both", where == "side" || where == "both"
		return nil
	}
	first, rest := d.Sample[0], d.Sample[1:]
	top, side, corner := first.Cells[1:], column(rest, 0), table.KindOf(first.Cells[0])
	d.hasTop, d.hasSide = isText(top), isText(side) || len(rest) == 0 && corner == table.Text
	_, repeated := firstRepeat(side)
	couldName := len(rest) > 0 && !repeated && !slices.Contains(side, "")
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
		d.hasTop = !slip && isWhole(top) && (counts(top) || slices.Equal(top[:min(len(top), len(side))], side) || len(top) == 0)
		d.hasSide = d.hasTop && len(top) > 0
	case corner == table.Empty:
		return d.findNumberNames(top, side)
	}
	if d.hasTop && !isText(first.Cells) && corner != table.Empty {
		d.note("line %d is read as the names of the columns; --header says where names are", first.Line)
	}
	return nil
}

// findNumberNames decides on a table of numbers with an empty corner, which is
// either the corner between the names or the start of an empty diagonal.
func (d *denseReader) findNumberNames(top, side []string) error {
	_, repeated := firstRepeat(top)
	if repeated || !isWhole(top) || !isWhole(side) {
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
		d.note("the first row and column are read as costs; if they are names, say --header both")
	}
	return nil
}

func compareWhole(a, b string) int {
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return strings.Compare(a, b)
}

// checkForNumberNames refuses a matrix that is square but for a row or column
// that counts, as pandas writes by default.
func (d *denseReader) checkForNumberNames() error {
	g := &d.g
	switch first := d.Sample[0]; {
	case d.opts.Header != "" || min(g.rows, g.cols) < 3:
	case !d.hasTop && g.rows == g.cols+1 && counts(first.Cells[d.nameCells():]):
		return text.Errorf(first.Line, "the first row may be names or costs: say --header top or --header none")
	case !d.hasSide && g.cols == g.rows+1 && counts(column(d.body, 0)):
		return text.Errorf(first.Line, "the first column may be names or costs: say --header side or --header none")
	}
	return nil
}

// checkNames refuses names that are missing, repeated or at odds with the shape.
func (d *denseReader) checkNames() error {
	g := &d.g
	if j := slices.Index(g.top, ""); j >= 0 {
		return text.Errorf(d.header.Line, "column %d has no name", j+1+d.nameCells()+d.Margin)
	}
	if j, repeated := firstRepeat(g.top); repeated {
		return text.Errorf(d.header.Line, "two columns are named %s", text.Show(g.top[j]))
	}
	if i, repeated := firstRepeat(g.side); repeated {
		return text.Errorf(d.spans[i].line, "two rows are named %s", text.Show(g.side[i]))
	}
	if err := cmp.Or(checkTotal(g.top, d.header.Line), checkTotal(g.side, d.spans[len(d.spans)-1].line)); err != nil {
		return err
	}
	if g.top == nil || g.side == nil || d.opts.Bipartite || slices.Equal(g.top, g.side) {
		return nil
	}
	if g.rows == g.cols && g.rows > 1 && slices.Equal(g.side[1:], g.top[:g.rows-1]) && g.top[g.rows-1] != g.side[0] {
		d.completeUpper()
	} else if g.rows == g.cols {
		d.alignColumns()
	} else if n := min(g.rows, g.cols); slices.Equal(g.top[:n], g.side[:n]) && !counts(g.top) {
		return text.Errorf(d.header.Line, "the rows and columns have the same names, but there are %d rows and %d columns; to pair rows with columns, say --bipartite", g.rows, g.cols)
	}
	return nil
}

// completeUpper adds the first column and the last row to an upper triangle that
// leaves them out for being empty.
func (d *denseReader) completeUpper() {
	g, n, index := &d.g, d.g.rows, d.g.index
	g.top = append(g.side[:1:1], g.top...)
	g.rows, g.cols, g.side, g.index = n+1, n+1, g.top, func(i, j int) int {
		if i == n || j == 0 {
			return -1
		}
		return index(i, j-1)
	}
}

// alignColumns puts the columns of a square matrix in the order of its rows.
func (d *denseReader) alignColumns() {
	g := &d.g
	columnOf := make(map[string]int, g.cols)
	for j, name := range g.top {
		columnOf[name] = j
	}
	order := make([]int, g.rows)
	for i, name := range g.side {
		var found bool
		if order[i], found = columnOf[name]; !found {
			d.note("the rows and columns have different names, and those of the rows are used; to pair rows with columns, say --bipartite")
			return
		}
	}
	index := g.index
	g.top, g.index = g.side, func(i, j int) int { return index(i, order[j]) }
}
