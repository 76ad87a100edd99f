package graphio

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/table"
	"github.com/dimer-go/dimer/internal/text"
)

const maxColumns = 4096

// A sheet is a table on its way to being read as edges, a matrix or points.
type sheet struct {
	*parser
	*table.Table
	header table.Row   // the headings of the columns, if there are any
	body   []table.Row // the sample below them
	width  int
}

func (p *parser) openSheet() (*sheet, error) {
	sep := map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' '}[p.opts.Delimiter]
	mark := map[string]byte{"point": '.', "comma": ','}[p.opts.Decimal]
	t, err := table.Open(p.lines, sep, mark, p.opts.Header != "none")
	if err != nil {
		return nil, err
	}
	for _, title := range t.Titles {
		p.note("skipped line %d as a title: %s", title.Line, text.Show(strings.TrimSpace(strings.Join(title.Cells, " "))))
	}
	s := &sheet{parser: p, Table: t, body: t.Sample}
	for _, row := range t.Sample {
		s.width = max(s.width, len(row.Cells))
	}
	return s, nil
}

func (p *parser) readTable() error {
	s, err := p.openSheet()
	if err != nil {
		return err
	}
	if len(s.Sample) == 0 {
		if err := p.lines.Err(); err != nil {
			return err
		}
		return text.Errorf(0, "the file holds no graph")
	}
	s.takeCommentAsHeader()
	if p.format == "" {
		if p.format, err = s.kind(); err != nil {
			return err
		}
	}
	if p.format != DenseMatrix && s.width > maxColumns {
		return text.Errorf(s.Sample[0].Line, "the table has %d columns, and the limit for edges and points is %d", s.width, maxColumns)
	}
	switch p.format {
	case Points:
		err = s.readPoints()
	case DenseMatrix:
		err = s.readDense()
	default:
		err = s.readEdges()
	}
	s.noteGuess()
	return err
}

func (s *sheet) noteGuess() {
	if cell := s.Numbers.Guessed; cell != "" {
		plain, _ := s.Numbers.Plain([]byte(cell)) // it was read before
		s.note("%s is read as %s; --decimal says which mark is the decimal one", cell, plain)
	}
}

// takeCommentAsHeader reads "# u v cost" as the header that it is.
func (s *sheet) takeCommentAsHeader() {
	c := s.Comment
	if len(c.Cells) == s.width && s.opts.Header == "" && s.format != DenseMatrix && s.knows(c) && !s.knows(s.Sample[0]) {
		s.Sample = slices.Insert(s.Sample, 0, c)
		s.body = s.Sample
	}
}

// takeHeader makes the first row the header.
func (s *sheet) takeHeader() { s.header, s.body = s.Sample[0], s.Sample[1:] }

// fitHeader makes the table as wide as its header, so that a cell split in two
// is noticed.
func (s *sheet) fitHeader() {
	switch cells := s.header.Cells; {
	case s.header.Line == 0:
	case len(cells) == s.width-1 && counts(column(s.body, 0)) && s.Sep() != ',':
		s.header.Cells = slices.Insert(cells, 0, "") // R gives its row numbers no heading
	default:
		s.width = len(cells)
	}
}

// from returns the line on which the body starts at the earliest.
func (s *sheet) from() int {
	if s.header.Line > 0 || len(s.body) == 0 {
		return s.header.Line + 1
	}
	return s.body[0].Line
}

// column returns the sampled cells of column j.
func column(rows []table.Row, j int) []string {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = row.Cell(j)
	}
	return cells
}

// isText reports whether cells are names rather than values with a slip in them.
func isText(cells []string) bool {
	n := table.Count(cells, table.Text)
	return n > 0 && n >= table.Count(cells, table.Number)
}

func isWhole(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		x, ok := parseFloat([]byte(cell))
		return !ok || x < 0 || x != float64(int64(x))
	})
}

// counts reports whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
func counts(cells []string) bool {
	for i, cell := range cells {
		if n, ok := text.Whole(cell); !ok || n != int64(i) && cells[0] == "0" || n != int64(i+1) && cells[0] != "0" {
			return false
		}
	}
	return len(cells) > 0
}

func (s *sheet) learnNumbers(j int) {
	for _, row := range s.body {
		s.Numbers.Learn(row.Cell(j))
	}
}

// checkWidth refuses a row with more cells than the table has columns.
func (s *sheet) checkWidth(cells [][]byte, width, line int) error {
	if n := table.Width(cells); n > width {
		return text.Errorf(line, "the row has %d cells, but the table has %s; a cell that holds the delimiter needs quotation marks",
			n, plural(width, "column"))
	}
	return nil
}

// checkTotal refuses the row or column of sums that a spreadsheet may end in.
func checkTotal(names []string, line int) error {
	if n := len(names); n > 1 && slices.Contains([]string{"total", "totals", "grandtotal", "sum"}, table.Key(names[n-1])) {
		return text.Errorf(line, "%s seems to hold sums: remove it, or rename it if it is a vertex", text.Show(names[n-1]))
	}
	return nil
}

func cellAt(cells [][]byte, j int) []byte {
	if j >= len(cells) {
		return nil
	}
	return cells[j]
}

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
	costHeadings = "cost weight distance length"
	nameHeadings = "name id label index key"
	latHeadings  = "lat latitude"
	lonHeadings  = "lon lng long longitude"
	endHeadings  = "u:v from:to source:target src:dst src:dest source:dest source:destination origin:destination start:end " +
		"tail:head left:right row:col row:column i:j v1:v2 n1:n2 id1:id2 node1:node2 nodea:nodeb vertex1:vertex2 " +
		"name1:name2 first:second fromnodeid:tonodeid fromid:toid fromnode:tonode worker:job worker:task von:nach"
)

// findEnds returns the columns whose headings are a usual pair for an edge.
func findEnds(header table.Row) (u, v int, ok bool) {
	var keys []string
	for _, heading := range header.Cells[:min(len(header.Cells), maxColumns)] {
		keys = append(keys, table.Key(heading))
	}
	for pair := range strings.FieldsSeq(endHeadings) {
		first, second, _ := strings.Cut(pair, ":")
		if u, v = slices.Index(keys, first), slices.Index(keys, second); u >= 0 && v >= 0 {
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
	named := slices.ContainsFunc(slices.Concat(s.opts.Columns, []string{s.opts.Group}), func(name string) bool {
		return table.KindOf(name) == table.Text && find(row, table.Key(name)) >= 0
	})
	return named || hasUsualHeadings(row)
}

func hasUsualHeadings(row table.Row) bool {
	_, _, ends := findEnds(row)
	axes, _ := findAxes(row)
	return (ends || axes != nil || find(row, costHeadings) >= 0) && table.Count(row.Cells, table.Number) == 0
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
