package spreadsheet

import (
	"encoding/binary"
	"encoding/xml"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// The size of a sheet in Excel, and our limit on the cells that its rows span.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
	maxSpan    = 1 << 27
)

type cellKind uint8

const (
	numberCell cellKind = iota
	dateCell
	timeCell
	textCell
	sharedCell // whose value is the index of a shared string
	errorCell
)

// A cell has a value. Columns count from 0, and so do rows.
type cell struct {
	column int
	kind   cellKind
	value  string
}

// A packedRow holds cells in a third of the bytes that their XML takes at least.
type packedRow []byte

func (r packedRow) with(c cell) packedRow {
	r = append(binary.LittleEndian.AppendUint16(r, uint16(c.column)), byte(c.kind))
	return append(binary.AppendUvarint(r, uint64(len(c.value))), c.value...)
}

func (r packedRow) cells() iter.Seq[cell] {
	return func(yield func(cell) bool) {
		for rest := r; len(rest) > 0; {
			length, n := binary.Uvarint(rest[3:])
			end := 3 + n + int(length)
			if !yield(cell{int(binary.LittleEndian.Uint16(rest)), cellKind(rest[2]), string(rest[3+n : end])}) {
				return
			}
			rest = rest[end:]
		}
	}
}

// An area is a range of cells, with its last row and column.
type area struct{ top, left, bottom, right int }

// A sheet holds the cells that have a value, and no padding.
type sheet struct {
	*workbook
	probing bool // only to see whether it holds a table

	rows          []packedRow
	merged        []area
	used          [maxColumns]bool // the columns with a value
	filled, width int              // the rows with a value; the columns up to the last with one
	cells         int
	length        int64 // of the values as text
	commas        bool  // some text looks like a number whose decimal mark may be a comma
	hidden        int   // the first hidden row with a value, from 1
	formulas      formulas

	// The state of reading.
	row, column int
	pending     packedRow
	rowHidden   bool
	open        openCell
	content     richText
}

type openCell struct {
	kind, style       string
	formula, hasValue bool
}

var errTable = errors.New("the sheet holds a table")

// read reads the cells. When probing, it ends with errTable at a row with two.
func (s *sheet) read(part string) error {
	s.row = -1
	return s.eachToken(part, func(token xml.Token) error {
		if err := s.content.take(token); err != nil {
			return err
		}
		switch e := token.(type) {
		case xml.StartElement:
			return s.start(e)
		case xml.EndElement:
			if e.Name.Local == "c" {
				return s.endCell()
			}
			if e.Name.Local == "row" {
				s.endRow()
			}
		}
		return nil
	})
}

func (s *sheet) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "row":
		s.endRow()
		next := int64(s.row + 2)
		if number, given := text.Attribute(e, "r"); given {
			next, _ = text.Whole(number)
		}
		if next > maxRows {
			return text.Limitf(0, "the sheet has more than %d rows, which is the limit", maxRows)
		}
		if next < int64(s.row+2) {
			return damaged("its rows are out of order after row %d", s.row+1)
		}
		s.row, s.column, s.rowHidden = int(next-1), -1, isTrue(attr(e, "hidden"))
	case "c":
		column, ok := s.column+1, true
		if name, given := text.Attribute(e, "r"); given {
			_, column, ok = parseCellName(name)
		}
		if !ok || column <= s.column || column >= maxColumns || s.row < len(s.rows) {
			return damaged("the cells of row %d are out of order or out of range", s.row+1)
		}
		s.column, s.open, s.content = column, openCell{kind: attr(e, "t"), style: attr(e, "s")}, richText{text: s.content.text[:0]}
	case "f":
		s.open.formula = true
	case "v", "is":
		s.open.hasValue = true
	case "mergeCell":
		return s.merge(attr(e, "ref"))
	}
	return nil
}

// parseCellName reads a name such as B7.
func parseCellName(name string) (row, column int, ok bool) {
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := name[:len(name)-len(digits)]
	number, ok := text.Whole(digits)
	if !ok || number < 1 || number > maxRows || letters == "" || len(letters) > 3 {
		return 0, 0, false
	}
	for _, letter := range letters {
		column = 26*column + int(letter-'A') + 1
	}
	return int(number) - 1, column - 1, column <= maxColumns
}

func cellName(row, column int) string {
	name := strconv.Itoa(row + 1)
	for ; column >= 0; column = column/26 - 1 {
		name = string(rune('A'+column%26)) + name
	}
	return name
}

func (s *sheet) merge(ref string) error {
	from, to, ranged := strings.Cut(ref, ":")
	top, left, okFrom := parseCellName(from)
	bottom, right, okTo := parseCellName(to)
	switch {
	case !ranged:
	case !okFrom || !okTo || bottom < top || right < left:
		return damaged("%s is no range of cells", text.Show(ref))
	case len(s.merged) == maxRows:
		return text.Limitf(0, "the sheet has more than %d merged ranges, which is the limit", maxRows)
	default:
		s.merged = append(s.merged, area{top, left, bottom, right})
	}
	return nil
}

func (s *sheet) endCell() error {
	c := cell{column: s.column, kind: textCell, value: s.content.cut()}
	if s.row < len(s.rows) || s.column < 0 {
		return damaged("the cells of row %d are out of order or out of range", s.row+1)
	}
	shown := c.value
	switch s.open.kind {
	case "s":
		var ok bool
		c.kind = sharedCell
		shown, ok = s.sharedString(c.value)
		if !ok && c.value != "" {
			return damaged("%s refers to a string that is not there", cellName(s.row, s.column))
		}
	case "e":
		c.kind = errorCell
	case "d":
		c.value = strings.TrimSuffix(strings.TrimSuffix(c.value, "Z"), "T00:00:00")
	case "", "n", "b":
		c.kind = numberCell
		if style, ok := text.Whole(s.open.style); ok && style < int64(len(s.styles)) && s.open.kind != "b" {
			c.kind = s.styles[style]
		}
	}
	if s.open.formula {
		emptyString := s.open.kind == "str" && s.open.hasValue
		s.formulas.add(s.row, s.column, c.value == "" && !emptyString, c.value == "0")
	}
	if s.probing && len(s.pending) > 0 && (shown != "" || s.open.formula) {
		return errTable
	}
	if shown == "" {
		return nil
	}
	if (c.kind == textCell || c.kind == sharedCell) && !s.commas {
		s.commas = (strings.Contains(shown, ",") || strings.Count(shown, ".") > 1) && table.KindOf(string(text.Trim([]byte(shown)))) == table.Number
	}
	return s.add(c, len(shown))
}

// add keeps a cell of the current row, unless that crosses a limit.
func (s *sheet) add(c cell, length int) error {
	if len(s.pending) == 0 {
		s.filled++
	}
	s.pending, s.used[c.column], s.width = s.pending.with(c), true, max(s.width, c.column+1)
	s.cells++
	s.length += int64(length + 1)
	switch {
	case int64(s.filled)*int64(s.width) > maxSpan:
		return text.Limitf(s.row+1, "the sheet spans more than %d cells, which is the limit", maxSpan)
	case s.length > maxWorkbook:
		return tooMuchText(s.row)
	case len(s.pending) > text.MaxLine:
		return tooLongRow(s.row)
	case s.probing:
		return nil
	}
	return s.CheckCellsSoFar(s.cells/2-1, s.row+1) // each entry may have a name beside it
}

func tooMuchText(row int) error {
	return text.Limitf(row+1, "the sheet holds more than %d MiB of text, which is the limit", maxWorkbook>>20)
}

func tooLongRow(row int) error {
	return text.Limitf(row+1, "the row is longer than %d MiB, which is the limit", text.MaxLine>>20)
}

func (s *sheet) endRow() {
	if len(s.pending) == 0 {
		return
	}
	if s.rowHidden && s.hidden == 0 {
		s.hidden = s.row + 1
	}
	s.rows = append(append(s.rows, make([]packedRow, s.row-len(s.rows))...), slices.Clone(s.pending))
	s.pending = s.pending[:0]
}
