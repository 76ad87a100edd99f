package meaning

import (
	"slices"

	"github.com/dimer-go/dimer/internal/read/table"
)

// A view is the sample of a table, with or without its first row as the header,
// and with what the signatures of writers tell about it.
type view struct {
	header table.Row // zero if there is none
	body   []table.Row
	whole  bool // there are no other rows
	width  int
	// repeats says that the first ends, though distinct in the sample, recur further down.
	repeats bool

	short    bool // the header had no cell above the row names, and was given an empty one
	indexes  int  // how many columns at the left a writer added
	numbered bool // the headings only number the columns
	// indexName is the line below the header that holds only the name of the index, or 0.
	indexName int
	writer    string // whose signature was found last, if any

	keys    []string  // of the headings that may mean something
	ends    []int     // the columns that they name as such, if any
	columns []*column // as far as they have been looked at
}

func newView(s *sheet, headed bool) *view {
	v := &view{body: s.Sample, whole: s.Whole, width: s.width, columns: make([]*column, min(s.width, maxColumns))}
	if headed {
		v.header, v.body = s.Sample[0], s.Sample[1:]
	}
	if headed && s.namesIndexBelowHeader() {
		v.indexName, v.indexes, v.body = v.body[0].Line, 1, v.body[1:]
	}
	v.takeOffSignatures()
	if headed {
		v.width = len(v.header.Cells) // so that a cell split in two is noticed
	}
	v.keys = headingKeys(v.header)
	if v.numbered {
		clear(v.keys)
	}
	clear(v.keys[:min(v.indexes, len(v.keys))])
	if len(v.keys) > 2 && table.Count(v.header.Cells[1:], table.Number) == len(v.header.Cells)-1 && isOneOf(v.keys[0], table.CostHeadings) {
		v.keys[0] = "" // in the corner of a matrix it names the entries, and not its column
	}
	v.ends = findEnds(v.keys)
	return v
}

func (v *view) headed() bool { return v.header.Line > 0 }

// from returns the line on which the body starts at the earliest.
func (v *view) from() int {
	if v.headed() {
		return max(v.header.Line, v.indexName) + 1
	}
	return v.body[0].Line
}

// tall reports whether there are many more rows than a matrix usually has.
func (v *view) tall() bool { return len(v.body) > 3*v.width }

// col returns the sampled cells of column j.
func (v *view) col(j int) *column {
	if j < len(v.columns) && v.columns[j] != nil {
		return v.columns[j]
	}
	cells := make([]string, len(v.body))
	for i, row := range v.body {
		cells[i] = row.Cell(j)
	}
	c := newColumn(cells)
	c.quoted = len(cells) > 0 && !slices.ContainsFunc(v.body, func(r table.Row) bool { return !r.IsQuoted(j) })
	if j < len(v.columns) {
		v.columns[j] = c
	}
	return c
}
