// Package meaning decides what a table means: whether it holds edges, a matrix or
// points, where its names are, and what each column is for. Cutting text into cells
// and reading a cell are left to package table.
package meaning

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

const maxColumns = 4096

// A sheet is a table on its way to being read as edges, a matrix or points.
type sheet struct {
	*build.Parser
	*table.Table
	header table.Row   // the headings of the columns, if there are any
	body   []table.Row // the sample below them
	width  int
}

func openSheet(p *build.Parser) (*sheet, error) {
	sep := map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' '}[p.Opts.Delimiter]
	mark := map[string]byte{"point": '.', "comma": ','}[p.Opts.Decimal]
	t, err := table.Open(p.Lines, sep, mark, p.Opts.Header != "none")
	if err != nil {
		return nil, err
	}
	for _, title := range t.Titles {
		p.Note("skipped line %d as a title: %s", title.Line, text.Show(strings.TrimSpace(strings.Join(title.Cells, " "))))
	}
	s := &sheet{Parser: p, Table: t, body: t.Sample}
	for _, row := range t.Sample {
		s.width = max(s.width, len(row.Cells))
	}
	return s, nil
}

// Read reads a table as edges, a matrix or points, and sets the format if it is open.
func Read(p *build.Parser) error {
	s, err := openSheet(p)
	if err != nil {
		return err
	}
	if len(s.Sample) == 0 {
		if err := p.Lines.Err(); err != nil {
			return err
		}
		return text.Errorf(0, "the file holds no graph")
	}
	s.takeCommentAsHeader()
	if p.Format == "" {
		p.Format, err = s.kind()
		if err != nil {
			return err
		}
	}
	if p.Format != build.DenseMatrix && s.width > maxColumns {
		return text.Limitf(s.Sample[0].Line, "the table has %d columns, and the limit for edges and points is %d", s.width, maxColumns)
	}
	switch p.Format {
	case build.Points:
		err = s.readPoints()
	case build.DenseMatrix:
		err = s.readDense()
	default:
		err = s.readEdges()
	}
	s.noteGuess()
	return err
}

func (s *sheet) noteGuess() {
	s.WarnRounded(s.Numbers.Rounded)
	if cell := s.Numbers.Guessed; cell != "" {
		plain, _ := s.Numbers.Plain([]byte(cell)) // it was read before
		s.Note("%s is read as %s; --decimal says which mark is the decimal one", cell, plain)
	}
}

// takeCommentAsHeader reads "# u v cost" as the header that it is.
func (s *sheet) takeCommentAsHeader() {
	c := s.Comment
	if len(c.Cells) == s.width && s.Opts.Header == "" && s.Format != build.DenseMatrix && s.knows(c) && !s.knows(s.Sample[0]) {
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

// counts reports whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
func counts(cells []string) bool {
	return len(cells) > 0 && (cells[0] == "0" && countsFrom(0, cells) || countsFrom(1, cells))
}

// isSerial is like counts, but also takes four or more numbers from any start.
func isSerial(cells []string) bool {
	if len(cells) < 4 {
		return counts(cells)
	}
	start, _ := text.Whole(cells[0])
	return countsFrom(start, cells)
}

func countsFrom(start int64, cells []string) bool {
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
			n, text.Plural(width, "column"))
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

// ReadGrid reads a table as a matrix of numbers, with its diagonal.
func ReadGrid(p *build.Parser) (*build.Grid, error) {
	s, err := openSheet(p)
	switch {
	case err != nil:
		return nil, err
	case len(s.Sample) == 0 && s.Whole:
		return new(build.Grid), nil
	case len(s.Sample) == 0:
		return nil, p.EndedBefore("the first row")
	}
	if _, _, ends := findEnds(s.Sample[0]); ends && s.width <= 3 && p.Opts.Format == "" && !s.namesAgree() {
		return nil, text.Errorf(s.Sample[0].Line, `this is a list of edges: write its matrix with "dimer convert --to mtx", or say --format matrix`)
	}
	defer s.noteGuess()
	return s.readGrid(true)
}
