package table

import (
	"bytes"
	"strings"

	"github.com/dimer-go/dimer/internal/read/text"
)

const (
	maxCells = text.MaxWords
	// maxFalseStarts bounds the cells of a line that start like a Python literal and
	// are none, since the search for the end of each may take the whole line.
	maxFalseStarts = 4
)

// A splitter cuts lines into cells. It differs from encoding/csv in taking one
// line at a time, which lets the edge scanner have the others, in allocating
// nothing per line, in allowing blanks around quotes, and in keeping whole the tuples
// and dictionaries that NetworkX writes without quotes.
type splitter struct {
	sep    byte // a space stands for any run of blanks
	start  int  // the first line of the current row
	open   bool // inside quotes at the end of a line
	cells  [][]byte
	buf    []byte // the cells of a row with quotes, end to end
	ends   []int
	quoted []int // the cells of the row that have quotes, in order
}

// split returns the trimmed cells of the row that ends on this line. They are
// valid until the next call. There are none for a comment or an unfinished row.
func (s *splitter) split(line []byte, number int) ([][]byte, error) {
	s.cells = s.cells[:0]
	cells, err := s.cut(line, number)
	if len(cells) > maxCells || len(s.ends) > maxCells {
		return nil, text.Limitf(number, "the row has more than %d cells, which is the limit", maxCells)
	}
	if n := len(cells); s.sep == ' ' && n > 3 && bytes.HasPrefix(cells[n-1], []byte("{")) && IsDictionary(string(cells[n-1])) {
		return cells, text.Errorf(number, "%d words stand before the attributes, so it is unclear where the first name ends: write the file with tabs as the delimiter", n-1)
	}
	return cells, err
}

// cut stops soon after maxCells.
func (s *splitter) cut(line []byte, number int) ([][]byte, error) {
	if s.open {
		s.buf = append(s.buf, '\n')
		return s.splitQuoted(line)
	}
	s.start, s.quoted = number, s.quoted[:0]
	switch {
	case isComment(line, s.sep):
		return nil, nil
	case bytes.IndexByte(line, '"') >= 0 || s.mayHoldLiteral(line):
		s.buf, s.ends = s.buf[:0], s.ends[:0]
		return s.splitQuoted(line)
	case s.sep == ' ':
		s.cells = text.Fields(s.cells, line)
		return s.cells, nil
	}
	start := 0
	for i, c := range line {
		if c == s.sep {
			s.cells, start = append(text.Room(s.cells), text.Trim(line[start:i])), i+1
			if len(s.cells) > maxCells {
				return s.cells, nil
			}
		}
	}
	s.cells = append(s.cells, text.Trim(line[start:]))
	return s.cells, nil
}

// mayHoldLiteral is false for tabs, which Python never prints within a literal.
func (s *splitter) mayHoldLiteral(line []byte) bool {
	return s.sep != '\t' && (bytes.IndexByte(line, '{') >= 0 || bytes.IndexByte(line, '(') >= 0 && bytes.IndexByte(line, ',') >= 0)
}

// delimiterAt returns the length of the delimiter that rest starts with, or 0.
func (s *splitter) delimiterAt(rest []byte) int {
	switch {
	case s.sep == ' ':
		return text.BlankAt(rest)
	case rest[0] == s.sep:
		return 1
	}
	return 0
}

func (s *splitter) splitQuoted(line []byte) ([][]byte, error) {
	fresh := !s.open // nothing but blanks in this cell so far
	falseStarts := 0
	var fault error
	for i := 0; i < len(line) && len(s.ends) <= maxCells; i++ {
		switch c := line[i]; {
		case '0' <= c && c <= 'z' && c != s.sep && (!fresh || c != 'f'): // nothing below applies
			s.buf, fresh = append(s.buf, c), false
		case s.open && c == '"' && i+1 < len(line) && line[i+1] == '"':
			s.buf = append(s.buf, c)
			i++
		case c == '"' && (s.open || fresh):
			if fresh {
				s.quoted = append(text.Room(s.quoted), len(s.ends))
			}
			s.open, fresh = !s.open, false
		case !s.open && s.delimiterAt(line[i:]) > 0:
			if s.sep != ' ' || !fresh {
				s.ends = append(text.Room(s.ends), len(s.buf))
			}
			fresh = true
			i += s.delimiterAt(line[i:]) - 1
		case fresh && s.sep != '\t' && falseStarts < maxFalseStarts && startsLiteral(line[i:]):
			length := literalLength(line[i:], s.sep)
			if length == 0 {
				if len(s.ends) >= 2 && bytes.HasPrefix(line[i:], []byte("{'")) {
					fault = text.Errorf(s.start, "the attributes %s: %v", text.Show(line[i:]), errDictionary)
				}
				falseStarts++
				length = 1
			}
			s.buf, fresh = append(s.buf, line[i:i+length]...), false
			i += length - 1
		default:
			s.buf, fresh = append(s.buf, c), fresh && c <= ' '
		}
	}
	if s.open {
		if len(s.buf) > text.MaxLine {
			return nil, s.unclosed()
		}
		return nil, nil
	}
	if s.sep != ' ' || !fresh {
		s.ends = append(s.ends, len(s.buf))
	}
	start := 0
	for _, end := range s.ends {
		s.cells, start = append(text.Room(s.cells), text.Trim(s.buf[start:end])), end
	}
	return s.cells, fault
}

func (s *splitter) unclosed() error {
	if !s.open {
		return nil
	}
	return text.Errorf(s.start, "a quotation mark opens a cell and is never closed")
}

// isComment tells "# remark" from a row whose first name is "#1". The fence of a
// Markdown code block is a comment too.
func isComment(line []byte, sep byte) bool {
	for len(line) > 0 && line[0] == ' ' {
		line = line[1:]
	}
	if len(line) == 0 || line[0] != '#' && line[0] != '%' {
		return bytes.HasPrefix(line, []byte("```"))
	}
	return len(line) == 1 || sep == ' ' && line[1]-'0' > 9 || strings.IndexByte(" #%", line[1]) >= 0 || bytes.IndexByte(line, sep) < 0
}

func allEmpty(cells [][]byte) bool { return Width(cells) == 0 }

// Name returns a cell without the apostrophe that keeps a spreadsheet from
// running it as a formula.
func Name(cell []byte) []byte {
	if len(cell) > 1 && cell[0] == '\'' && startsFormula(string(cell)) {
		return cell[1:]
	}
	return cell
}

func startsFormula(s string) bool {
	s = strings.TrimLeft(s, "' \t\r\n")
	return s != "" && strings.IndexByte("=+-@", s[0]) >= 0
}

// Protect is the inverse of [Name]. It leaves plain numbers as they are.
func Protect(name string) string {
	if startsFormula(name) && !isPlain(name) {
		return "'" + name
	}
	return name
}

// AppendCell appends a cell, in quotes if any delimiter could split it or if it
// could start a comment or a Python literal.
func AppendCell(dst []byte, cell string) []byte {
	if !strings.ContainsAny(cell, ",;|\"\t\r\n#%") && (cell == "" || !startsLiteral([]byte(cell))) {
		return append(dst, cell...)
	}
	return append(append(append(dst, '"'), strings.ReplaceAll(cell, `"`, `""`)...), '"')
}
