// Package table reads delimited text as spreadsheets and people write it. It
// finds the delimiter, the decimal mark and the first row, and leaves the
// meaning of the columns to its caller.
package table

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dimer-go/dimer/internal/read/text"
)

// The sample ends at this many rows, or at this many cells once it has the three rows
// that tell a header and a triangle.
const (
	sampleRows  = 2000
	sampleCells = 1 << 19
)

// A Row is a row of the sample.
type Row struct {
	Line  int
	Cells []string // without the empty ones at the end
	// Quoted marks the cells in quotation marks. It is nil if there are none.
	Quoted []bool

	padding int // the empty cells at the end
}

// IsQuoted reports whether cell j was in quotation marks.
func (r Row) IsQuoted(j int) bool { return j < len(r.Quoted) && r.Quoted[j] }

// Written counts the cells, with the empty ones at the end.
func (r Row) Written() int { return len(r.Cells) + r.padding }

// IsLone reports whether just one cell is filled.
func (r Row) IsLone() bool { return len(r.Cells)-Count(r.Cells, Empty) == 1 }

// Cell returns cell j, which is empty beyond the end.
func (r Row) Cell(j int) string {
	if j < 0 || j >= len(r.Cells) {
		return ""
	}
	return r.Cells[j]
}

// A Table is delimited text whose first rows have been looked at.
type Table struct {
	// Sample holds the first rows, without titles, comments and blank rows.
	Sample []Row
	// Whole reports that there are no other rows.
	Whole bool
	// Titles are the rows above the table.
	Titles []Row
	// Comment is the last comment above the table, which may name the columns.
	Comment Row
	// Margin counts the empty columns on the left, which are dropped.
	Margin  int
	Numbers Numbers

	lines *text.Lines
	splitter
}

// Open looks at the head of lines without consuming it. A delimiter or decimal
// mark of 0 is found from the content. Unless titled, only a lone cell can be a title.
func Open(lines *text.Lines, sep, mark byte, titled bool) (*Table, error) {
	head, whole := lines.Head()
	t := &Table{lines: lines, Whole: whole}
	skip := 0
	if first, _, _ := bytes.Cut(head, []byte("\n")); isSepLine(first) {
		skip = 1
		if sep == 0 {
			sep = bytes.Trim(first, `"`)[4]
		}
	}
	t.sep = sep
	if sep == 0 {
		t.sep = findDelimiter(head)
	}
	t.Numbers = Numbers{Mark: mark, Sure: mark != 0, told: mark != 0, semicolon: t.sep == ';'}
	if err := t.sample(head, skip); err != nil {
		return nil, err
	}
	for len(t.Titles) < maxTitles && isTitle(t.Sample, t.sep) && (titled || t.Sample[0].IsLone()) {
		t.Titles, t.Sample = append(t.Titles, t.Sample[0]), t.Sample[1:]
	}
	t.dropMargin()
	return t, nil
}

// isSepLine reports whether a line is Excel's "sep=;".
func isSepLine(line []byte) bool {
	line = bytes.Trim(line, "\"\r")
	return len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep="))
}

func (t *Table) sample(head []byte, skip int) error {
	s, sampled := splitter{sep: t.sep}, 0
	for number := 1; len(head) > 0; number++ {
		if len(t.Sample) == sampleRows || len(t.Sample) >= 3 && sampled > sampleCells {
			t.Whole = false
			break
		}
		var line []byte
		line, head = text.CutLine(head)
		if number <= skip {
			continue
		}
		if len(t.Sample) == 0 && !s.open && isComment(line, t.sep) {
			comment := splitter{sep: t.sep}
			cells, _ := comment.split(bytes.TrimLeft(line[:min(len(line), sniffBytes)], "#% "), number) // a comment may hold anything
			t.Comment = newRow(number, cells)
			continue
		}
		cells, err := s.split(line, number)
		if err != nil {
			return err
		}
		if !allEmpty(cells) {
			t.Sample = append(t.Sample, s.row(cells))
			sampled += Width(cells)
		}
	}
	if t.Whole || len(t.Sample) == 0 {
		return s.unclosed()
	}
	return nil
}

// row keeps the cells that were split last.
func (s *splitter) row(cells [][]byte) Row {
	row := newRow(s.start, cells)
	if len(s.quoted) > 0 {
		row.Quoted = make([]bool, len(cells))
	}
	for _, j := range s.quoted {
		row.Quoted[j] = true
	}
	return row
}

func newRow(line int, cells [][]byte) Row {
	row := Row{Line: line, Cells: make([]string, Width(cells))}
	row.padding = len(cells) - len(row.Cells)
	for j := range row.Cells {
		row.Cells[j] = string(cells[j])
	}
	return row
}

// Width counts the cells up to the last that is not empty.
func Width(cells [][]byte) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// dropMargin drops empty columns on the left, unless the rows start ever further
// right, as in an upper triangle.
func (t *Table) dropMargin() {
	if len(t.Sample) < 2 {
		return
	}
	margin := indent(t.Sample[len(t.Sample)-1])
	for _, row := range t.Sample {
		if indent(row) < margin {
			return
		}
	}
	for i, row := range t.Sample {
		t.Sample[i].Cells, t.Sample[i].Quoted = row.Cells[margin:], row.Quoted[min(margin, len(row.Quoted)):]
	}
	t.Margin = margin
}

func indent(r Row) int {
	n := 0
	for r.Cells[n] == "" {
		n++
	}
	return n
}

// Sep returns the delimiter, where a space stands for any run of blanks.
func (t *Table) Sep() byte { return t.sep }

// InQuotes reports whether the next line continues a quoted cell.
func (t *Table) InQuotes() bool { return t.open }

// WasQuoted reports whether cell j of the row being visited was in quotation marks.
func (t *Table) WasQuoted(j int) bool { return slices.Contains(t.quoted, j+t.Margin) }

// A Visitor takes a row and its first line. It must not keep the cells.
type Visitor func(cells [][]byte, line int) error

// Feed takes the next line of the text, and visits the row that it ends, unless
// that is blank or starts before the line from.
func (t *Table) Feed(line []byte, number, from int, visit Visitor) error {
	if number == 1 && isSepLine(line) {
		return nil
	}
	cells, err := t.split(line, number)
	if err != nil || t.start < from || allEmpty(cells) {
		return err
	}
	if !allEmpty(cells[:min(t.Margin, len(cells))]) {
		return text.Errorf(t.start, "the row starts further left than those above it")
	}
	return visit(cells[t.Margin:], t.start)
}

// Each visits every row from the given line on.
func (t *Table) Each(from int, visit Visitor) error {
	for line, ok := t.lines.Next(); ok; line, ok = t.lines.Next() {
		if err := t.Feed(line, t.lines.Number, from, visit); err != nil {
			return err
		}
	}
	return t.End()
}

// Replay visits some rows of the sample as [Table.Each] would.
func (t *Table) Replay(rows []Row, visit Visitor) error {
	for _, row := range rows {
		cells := make([][]byte, len(row.Cells)+row.padding)
		t.quoted = nil
		for j, cell := range row.Cells {
			cells[j] = []byte(cell)
			if row.IsQuoted(j) {
				t.quoted = append(t.quoted, j+t.Margin)
			}
		}
		if err := visit(cells, row.Line); err != nil {
			return err
		}
	}
	return nil
}

// End returns what, if anything, is wrong with how the text ended.
func (t *Table) End() error {
	if err := t.lines.Err(); err != nil {
		return err
	}
	return t.unclosed()
}

// CostHeadings are the words that name a cost, as a heading or an attribute.
const CostHeadings = "cost weight distance length"

// Key reduces a heading to its letters and digits in lower case, without a unit
// in brackets.
func Key(heading string) string {
	if i := strings.IndexAny(heading, "(["); i > 0 {
		heading = heading[:i]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// Find returns the column that a user means by a heading or by a position from
// 1, in a table of the given width.
func Find(header Row, width int, name string) (int, error) {
	name = strings.TrimSpace(name)
	for _, same := range []func(string) bool{
		func(h string) bool { return h == name },
		func(h string) bool { return strings.EqualFold(h, name) },
		func(h string) bool { return Key(h) == Key(name) && Key(h) != "" },
	} {
		found := -1
		for j, heading := range header.Cells {
			switch {
			case same(heading) && found >= 0:
				return 0, text.Errorf(header.Line, "columns %d and %d are both named %s: give a position", found+1, j+1, text.Show(name))
			case same(heading):
				found = j
			}
		}
		if found >= 0 {
			return found, nil
		}
	}
	if j, err := strconv.Atoi(name); err == nil && 1 <= j && j <= width {
		return j - 1, nil
	}
	all := make([]int, width)
	for j := range all {
		all[j] = j
	}
	return 0, text.Errorf(header.Line, "there is no column %s, only %s", text.Show(name), List(header, all))
}

// List names columns for a message.
func List(header Row, columns []int) string {
	const most = 8
	var names []string
	for _, j := range columns[:min(len(columns), most)] {
		if heading := header.Cell(j); heading != "" {
			names = append(names, text.Show(heading))
		} else {
			names = append(names, strconv.Itoa(j+1))
		}
	}
	if len(columns) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}
