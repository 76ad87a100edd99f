package meaning

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// find returns the first column whose heading is one of the words, or -1.
func find(header table.Row, words string) int {
	if all := findAll(header, words); len(all) > 0 {
		return all[0]
	}
	return -1
}

func findAll(header table.Row, words string) (columns []int) {
	keys := strings.Fields(words)
	for j, heading := range header.Cells[:min(len(header.Cells), maxColumns)] {
		if slices.Contains(keys, table.Key(heading)) {
			columns = append(columns, j)
		}
	}
	return columns
}

const (
	nameHeadings    = "name id label index key"
	subjectHeadings = "patient participant subject person player student node city no nr"
	latHeadings     = "lat latitude"
	lonHeadings     = "lon lng long longitude"
	endHeadings     = "u:v from:to source:target src:dst src:dest source:dest source:destination origin:destination start:end " +
		"tail:head left:right row:col row:column i:j v1:v2 n1:n2 id1:id2 node1:node2 nodea:nodeb vertex1:vertex2 " +
		"name1:name2 first:second fromnodeid:tonodeid fromid:toid fromnode:tonode worker:job worker:task von:nach " +
		"mentor:mentee donor:recipient buyer:seller home:away student:project"
)

// findEnds returns the columns whose headings are a usual pair for an edge.
func findEnds(header table.Row) (u, v int, ok bool) {
	var keys []string
	for _, heading := range header.Cells[:min(len(header.Cells), maxColumns)] {
		keys = append(keys, table.Key(heading))
	}
	for pair := range strings.FieldsSeq(endHeadings) {
		first, second, _ := strings.Cut(pair, ":")
		u, v = slices.Index(keys, first), slices.Index(keys, second)
		if u >= 0 && v >= 0 {
			return u, v, true
		}
	}
	return 0, 0, false
}

// findAxes returns the columns x, y and perhaps z, or latitude and longitude.
func findAxes(header table.Row) (axes []int, globe bool) {
	if lat, lon := find(header, latHeadings), find(header, lonHeadings); lat >= 0 && lon >= 0 {
		return []int{lat, lon}, true
	}
	x, y, z := find(header, "x"), find(header, "y"), find(header, "z")
	switch {
	case x < 0 || y < 0:
		return nil, false
	case z < 0:
		return []int{x, y}, false
	}
	return []int{x, y, z}, false
}

// knows reports whether a row has headings with a known meaning.
func (s *sheet) knows(row table.Row) bool {
	named := slices.ContainsFunc(slices.Concat(s.Opts.Columns, []string{s.Opts.Group}), func(name string) bool {
		return table.KindOf(name) == table.Text && find(row, table.Key(name)) >= 0
	})
	return named || HasUsualHeadings(row)
}

// HasUsualHeadings reports whether a row seems to name ends, axes or a cost.
func HasUsualHeadings(row table.Row) bool {
	_, _, ends := findEnds(row)
	axes, _ := findAxes(row)
	return (ends || axes != nil || find(row, table.CostHeadings) >= 0) && table.Count(row.Cells, table.Number) == 0
}

// headsNumbers reports whether the first row has words where the others have
// numbers. What starts with a digit is more likely a mistyped number.
func (s *sheet) headsNumbers() bool {
	found := false
	for j, cell := range s.Sample[0].Cells[:min(len(s.Sample[0].Cells), 64)] {
		below := column(s.Sample[1:], j)
		numeric := table.Count(below, table.Number) > 0 && !isText(below)
		switch kind := table.KindOf(cell); {
		case kind == table.Number || kind == table.Text && numeric && cell[0]-'0' <= 9:
			return false
		case kind == table.Text && numeric:
			found = true
		}
	}
	return found
}

var idSuffix = text.Pattern(`(?i:[ _.-](id|no|nr|number))\.?$|\p{Ll}I[dD]$`)

// namesRows reports whether a heading says that its column tells the rows apart.
// A noun such as "patient" says so only at the start of the row.
func namesRows(header table.Row, j int) bool {
	heading := header.Cell(j)
	key := table.Key(heading)
	return slices.Contains(strings.Fields(nameHeadings), key) || idSuffix().MatchString(heading) ||
		j == 0 && slices.Contains(strings.Fields(subjectHeadings), key)
}
