package graphio

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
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
		return text.Limitf(s.Sample[0].Line, "the table has %d columns, and the limit for edges and points is %d", s.width, maxColumns)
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

// isSerial is like counts, but also takes four or more numbers from any start.
func isSerial(cells []string) bool {
	if len(cells) < 4 {
		return counts(cells)
	}
	start, _ := text.Whole(cells[0])
	for i, cell := range cells {
		if n, ok := text.Whole(cell); !ok || n != start+int64(i) {
			return false
		}
	}
	return true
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
