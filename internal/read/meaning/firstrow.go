package meaning

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// weighFirstRow objects to a reading as edges or points for what it makes of the
// first row. Where it objects to neither view, the row may be either.
func (v *verdict) weighFirstRow(r *reading) {
	if r.short && v.opts.Header != "both" && !v.trustsShortHeader(r) {
		r.object(strong, splitCell, r.width, text.Plural(r.width-1, "column"))
		r.against[len(r.against)-1].line = r.body[0].Line
	}
	if v.opts.Header != "" {
		return
	}
	line := v.Sample[0].Line
	switch lean := v.leanOfFirstRow(r.kind); {
	case lean > 0 && !r.headed():
		r.object(lean, "line %d is like a header", line)
	case lean < 0 && r.headed():
		r.object(-lean, "line %d is like the lines below it", line)
	}
}

// trustsShortHeader tells row names from a header that has lost a cell, and from
// rows with a decimal comma that has split one.
func (v *verdict) trustsShortHeader(r *reading) bool {
	names := r.col(0)
	switch {
	case names.quoted && r.header.IsQuoted(1):
		return true
	case v.Sep() == ',':
		return false
	case r.kind == build.Points:
		return names.isText() || names.isRowNumbers()
	}
	return names.counts() || r.mayNumberRows(0) || r.col(1).isText() && r.col(2).isText()
}

// leanOfFirstRow is positive as far as the first row is like a header, and negative
// as far as it is like an edge or a point.
func (v *verdict) leanOfFirstRow(kind build.Format) weight {
	h, first := v.head, newColumn(v.Sample[0].Cells)
	ends := h.ends != nil
	recurs := kind == build.EdgeList && h.endsRecur()
	switch {
	case v.hasAttributes() && (h.header.Cell(v.dictionaries) == "" || h.header.Cell(v.dictionaries)[0] == '{'):
		return -fatal
	case v.hasAttributes():
		return fatal
	case flagsName(v.opts, h.header), quotesHeadings(h), h.indexes > 0 && (!h.short || first.numbers == 0 && !recurs || h.numbered):
		return fatal
	case h.numbered && first.numbers > 0:
		return v.leanOfNumberedRow(kind)
	case (HasUsualHeadings(h.header) || ends || h.numbered) && (!recurs || h.width > 2 || len(v.opts.Columns) > 0):
		return fatal
	case h.headsNumbers() && (!recurs || h.saysAmount(h.width-1)):
		return fatal
	case len(h.body) == 0 && kind == build.EdgeList && h.width > 2 && first.texts == h.width:
		return 0 // an export that found no rows, or one edge with a remark
	case recurs || len(h.body) == 0:
		return -fatal
	case first.numbers == 0 && (h.isNumberedPair() || h.headsUnits() || h.saysWho(0) && h.saysWho(1)):
		return fatal
	case first.numbers == 0 && h.namesRows(0) && h.col(0).distinct() && len(h.body) > 2:
		return strong + weak // it outweighs the doubt that rows under such a heading are edges
	case kind == build.EdgeList && first.texts == len(first.cells):
		return 0
	case kind == build.EdgeList && first.numbers == 1 && h.header.Cell(h.width-1) == "0" && h.width == 3:
		return 0 // pandas heads a series without a name with 0
	case kind == build.Points && h.col(0).isText() && first.texts == 1:
		return v.leanOfYears()
	}
	return -fatal
}

// leanOfNumberedRow decides on a first row 0, 1, 2, ..., which pandas writes above
// columns without names, and which may also be an edge or a point.
func (v *verdict) leanOfNumberedRow(kind build.Format) weight {
	const tooLong = 5 // for a row of data that counts by chance
	h := v.head
	for j := range min(h.width, enough) {
		if c := h.col(j); c.isText() || c.decimals > 0 && 2*c.decimals >= c.numbers && (kind == build.Points || j == 2) && h.width > 2 {
			return strong
		}
	}
	switch {
	case h.width >= tooLong:
		return strong
	case len(h.body) == 0 || v.Comment.Line > 0:
		return -strong
	case kind == build.EdgeList && h.width == 2 && v.Sep() == ' ' && h.endsRecur() && !slices.ContainsFunc(h.body, isZeroOne):
		return -weak // so begin most lists from NetworkX, and pandas seldom writes spaces
	}
	return 0
}

func isZeroOne(r table.Row) bool { return r.Cell(0)+r.Cell(1) == "01" || r.Cell(0)+r.Cell(1) == "10" }

// leanOfYears decides on a first row like "country,2019,2020".
func (v *verdict) leanOfYears() weight {
	h := v.head
	top := newColumn(h.header.Cells[1:])
	switch {
	case h.saysWho(0):
		return strong
	case len(top.cells) > 1 && top.rises() && (top.farFrom(h.col(1)) || top.isSerial() && (top.low > 1 || len(top.cells) > 2)):
		return 0
	}
	return -fatal
}

// endsRecur reports whether a name at the start of the header recurs below.
func (v *view) endsRecur() bool {
	return slices.ContainsFunc([]string{v.header.Cell(0), v.header.Cell(1)}, func(name string) bool {
		return name != "" && (v.col(0).values()[name] || v.col(1).values()[name])
	})
}

// headsNumbers reports whether the header has words where the rows have numbers.
// What starts with a digit is more likely a mistyped number, and one word beside
// numbers a name.
func (v *view) headsNumbers() bool {
	words, numbers := 0, 0
	for j, cell := range v.header.Cells[:min(len(v.header.Cells), enough)] {
		switch kind := table.KindOf(cell); {
		case kind == table.Number || kind == table.Text && v.col(j).isNumeric() && cell[0]-'0' <= 9:
			numbers++
		case kind == table.Text && v.col(j).isNumeric():
			words++
		}
	}
	return words > 1 || words == 1 && (numbers == 0 || v.saysWho(0))
}

var pairSuffix = text.Pattern(`^(\pL{3,})[ _]?[1aA],(\pL{3,})[ _]?[2bB]$`)

// isNumberedPair reports whether the header starts like "person1,person2", while no
// row has such names.
func (v *view) isNumberedPair() bool {
	m := pairSuffix().FindStringSubmatch(v.header.Cell(0) + "," + v.header.Cell(1))
	return m != nil && m[1] == m[2] && !slices.ContainsFunc(v.col(0).cells, func(name string) bool { return strings.HasPrefix(name, m[1]) })
}

var withUnit = text.Pattern(`^[-+(=]?\p{Sc}? ?\d|^[A-Z]{3} \d`)

// headsUnits reports whether a word in the third column stands above numbers with
// a unit, so that the fault is found in them and not in the word.
func (v *view) headsUnits() bool {
	cell := v.header.Cell(2)
	return cell != "" && !withUnit().MatchString(cell) && withUnit().MatchString(v.body[0].Cell(2))
}
