package meaning

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A signature is something that a tool adds to a table as it writes it.
type signature struct {
	writer string
	// takeOff marks it in the view, and reports whether it was there.
	takeOff func(v *view) bool
}

// signatures lists what writers add to the shape of a table. What they do to
// single cells is undone where cells are read: NetworkX's dictionaries and tuples
// in package table, a workbook's numbers, dates, formulas and merged cells in
// package spreadsheet, and R's bare NA in the list of edges.
var signatures = []signature{
	{"R", shortHeader},
	{"R", quotedRowNumbers},
	{"pandas or R", indexHeaded(`^$`, isFirst)},
	{"pandas", indexHeaded(`^Unnamed(: |\.\.)0(\.\d+)*$`, isFilled)},
	{"pandas", indexHeaded(`^(index|level_0)$`, isResetIndex)},
	{"R", indexHeaded(`^(X|X\.\d+)$`, isRowCount)},
	{"R", indexHeaded(`^(\.\.\.\d+|[Rr]ow\.names|rowname)$`, isDistinct)},
	{"pandas", headingsNumbered("", 0)},
	{"R", headingsNumbered("V", 1)},
	{"R", headingsNumbered("X", 1)},
	{"R", headingsNumbered("X", 0)}, // of a file from pandas
}

// takeOffSignatures goes on while it finds any, since a file that was read and
// saved again has one index for each time.
func (v *view) takeOffSignatures() {
	for k := 0; k < len(signatures); k++ {
		if signatures[k].takeOff(v) {
			v.writer, k = signatures[k].writer, -1
		}
	}
}

// shortHeader finds the row names of write.table, which have no cell above them.
func shortHeader(v *view) bool {
	if !v.headed() || len(v.header.Cells) != v.width-1 || v.header.Cells[0] == "" || !v.col(0).distinct() && !v.namesColumns(v.width-1) {
		return false
	}
	if v.firstRowEndsInGap() {
		return false
	}
	full := 0
	for _, row := range v.body {
		if len(row.Cells) == v.width {
			full++
		}
	}
	if 2*full <= len(v.body) && !v.col(0).quoted {
		return false // a few rows have a cell too many
	}
	if v.namesColumns(v.width - 1) { // the corner is at the end, where an empty cell is not kept
		v.header.Cells = slices.Concat(v.header.Cells, []string{""})
		return true
	}
	v.short, v.header.Cells = true, slices.Concat([]string{""}, v.header.Cells)
	if v.header.Quoted != nil {
		v.header.Quoted = slices.Concat([]bool{true}, v.header.Quoted)
	}
	return true
}

// firstRowEndsInGap reports whether the first row is short for lack of its last value. It
// then has values, and either a delimiter for the empty cell or values unlike names.
func (v *view) firstRowEndsInGap() bool {
	top := newColumn(v.header.Cells)
	if v.header.IsQuoted(len(top.cells)-1) || len(v.body) == 0 {
		return false
	}
	padded := v.header.Written() >= max(v.body[0].Written(), v.width)
	if top.texts+table.Count(top.cells, table.Empty) == len(top.cells) {
		return padded && len(top.cells) == 1 // the name at the tip of a triangle
	}
	return padded || top.gaps() > 0 || !top.distinct() || top.texts == 0 && !top.whole && !v.col(0).isText()
}

// flattenLevels makes one row of a header of several levels, as pandas writes it. Above
// columns named by numbers, the upper level becomes a title. Beside the names of a
// two-level index, the last title gives the missing headings.
func flattenLevels(t *table.Table) {
	if len(t.Sample) < 3 {
		return
	}
	first, next := t.Sample[0], t.Sample[1]
	upper := len(first.Cells) > 2 && first.Cells[0] == "" && len(newColumn(first.Cells[1:]).values()) == 1
	if upper && table.KindOf(first.Cells[1]) == table.Text && len(t.Sample[2].Cells) == 1 {
		t.Titles, t.Sample = append(t.Titles, first), t.Sample[1:]
		return
	}
	if len(t.Titles) == 0 || len(first.Cells) != 2 || table.Count(first.Cells, table.Text) != 2 {
		return
	}
	above := t.Titles[len(t.Titles)-1]
	cells := above.Cells[min(t.Margin, len(above.Cells)):]
	if above.Line+1 == first.Line && len(cells) > 2 && len(cells) == len(next.Cells) && cells[0]+cells[1] == "" {
		t.Sample[0] = table.Row{Line: first.Line, Cells: slices.Concat(first.Cells, cells[2:])}
		t.Titles = t.Titles[:len(t.Titles)-1]
	}
}

// namesIndexBelowHeader finds the header that pandas writes for columns of several levels:
// the upper levels, which pass for titles, the last one, and a row with the name of the index.
func (s *sheet) namesIndexBelowHeader() bool {
	if len(s.Titles) == 0 || len(s.Sample) < 3 {
		return false
	}
	above, header, name := s.Titles[len(s.Titles)-1], s.Sample[0], s.Sample[1]
	merged := above.IsLone() && above.Line+1 == header.Line
	overColumns := above.Cell(s.Margin+1) != "" && (merged || len(above.Cells) == s.Margin+len(header.Cells))
	return overColumns && len(name.Cells) == 1 &&
		table.KindOf(name.Cells[0]) == table.Text && !slices.Contains(header.Cells, name.Cells[0])
}

// quotedRowNumbers finds R's row names in a table without a header. They are
// text to R, unlike the numbers beside them.
func quotedRowNumbers(v *view) bool {
	if v.headed() || v.indexes > 0 || v.width < 2 || !v.body[0].IsQuoted(0) || !v.col(0).quoted || !v.col(0).isRowNumbers() {
		return false
	}
	if next := v.col(1); next.quoted || !next.isNumeric() {
		return false
	}
	v.indexes = 1
	return true
}

// indexHeaded finds a further index column by its heading and its cells.
func indexHeaded(pattern string, fits func(v *view, j int) bool) func(*view) bool {
	heading := text.Pattern(pattern)
	return func(v *view) bool { return v.takeIndex(heading(), fits) }
}

func (v *view) takeIndex(heading *regexp.Regexp, fits func(v *view, j int) bool) bool {
	const most = 8 // more than any file gathers by being saved again
	j := v.indexes
	if j == most || j+1 >= len(v.header.Cells) || !heading.MatchString(v.header.Cells[j]) || !fits(v, j) {
		return false
	}
	v.indexes++
	return true
}

// isFirst allows for a name that is missing, unless the corner may start an empty diagonal.
func isFirst(v *view, j int) bool {
	return j == 0 && (isFilled(v, j) || v.col(j).nearlyDistinct() && newColumn(v.header.Cells).isText())
}

func isFilled(v *view, j int) bool   { return !v.col(j).values()[""] }
func isDistinct(v *view, j int) bool { return v.col(j).distinct() }

// isResetIndex tells an index that pandas made a column from the first end of edges, as in
// index,partner,cost, which would have one end without it.
func isResetIndex(v *view, j int) bool {
	rest, a, b := headingKeys(v.header)[j+1:], v.col(j+1), v.col(j+2)
	switch {
	case !isDistinct(v, j):
		return false
	case j > 0 || len(rest) > 2 || rest[0] == "0" || findEnds(rest) != nil:
		return true
	case len(rest) == 1 || isOneOf(rest[1], table.CostHeadings+" "+amountHeadings):
		return false
	}
	return a.isText() && b.isText() || a.whole && b.whole && (b.mostlyIn(a) || !a.distinct())
}

// isRowCount tells the X that read.csv puts above old row names from an axis.
func isRowCount(v *view, j int) bool {
	keys, c := headingKeys(v.header), v.col(j)
	isAxis := keys[j] == "x" && slices.Contains(keys, "y") && !slices.Contains(keys[j+1:], "x")
	return !isAxis && c.distinct() && (c.isText() || c.isRowNumbers() || c.whole && (c.rises() || v.header.IsQuoted(j)))
}

// headingsNumbered finds the headings that a writer gives to columns without any.
func headingsNumbered(prefix string, first int) func(*view) bool {
	return func(v *view) bool {
		if v.numbered || len(v.header.Cells) <= v.indexes {
			return false
		}
		for k, heading := range v.header.Cells[v.indexes:] {
			if heading != prefix+strconv.Itoa(first+k) {
				return false
			}
		}
		v.numbered = true
		return true
	}
}

// quotesHeadings reports whether the first row is in quotation marks above numbers
// that are not, which is how R sets text apart.
func quotesHeadings(v *view) bool {
	found := false
	for j := range min(len(v.header.Cells), enough) {
		if !v.header.IsQuoted(j) {
			return false
		}
		found = found || len(v.body) > 0 && !v.body[0].IsQuoted(j) && table.KindOf(v.body[0].Cell(j)) == table.Number
	}
	return found
}
