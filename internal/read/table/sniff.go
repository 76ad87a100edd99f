package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/text"
)

const (
	sniffRows = 60
	maxTitles = 20
	// sniffBytes of a line show its delimiter as well as the whole of a longer one.
	sniffBytes = 128 << 10
)

// A cut describes the head of a text as split at one delimiter.
type cut struct {
	rows  []Row
	split int  // how many rows have the delimiter
	even  bool // all rows have it equally often
}

func cutAt(head []byte, sep byte) cut {
	c, s, width := cut{even: true}, splitter{sep: sep}, 0
	for number := 1; len(head) > 0 && len(c.rows) < sniffRows; number++ {
		var line []byte
		line, head = text.CutLine(head)
		cells, _ := s.split(text.Trim(line[:min(len(line), sniffBytes)]), number) // the sample reports any fault
		if allEmpty(cells) {
			continue
		}
		if len(cells) > 1 {
			c.split++
		}
		c.even, width = c.even && (width == 0 || width == len(cells)), len(cells)
		c.rows = append(c.rows, newRow(number, cells))
	}
	return c
}

// findDelimiter prefers the rarer signs, since commas and spaces also occur
// within cells.
func findDelimiter(head []byte) byte {
	if sep := delimiterOfAttributes(head); sep != 0 {
		return sep
	}
	commas, words := cutAt(head, ','), cutAt(head, ' ')
	// The width of the rows if they are all alike as words, and otherwise 0.
	width := 0
	if words.even && len(words.rows) > 0 {
		width = len(words.rows[0].Cells)
	}
	for _, sep := range []byte("\t;|") {
		if bytes.IndexByte(head, sep) < 0 {
			continue
		}
		c := cutAt(head, sep)
		switch {
		case !c.fits() || commas.even && commas.split > c.split:
		case sep == '\t' && (slices.ContainsFunc(c.rows, joinsNumbers) || width > 2 && c.split < len(c.rows)):
			return ' '
		case sep == '\t' && commas.split >= c.split && !slices.ContainsFunc(c.rows, lacksCommaAtTab):
			return ','
		default:
			return sep
		}
	}
	if commas.fits() && !onlyInnerCommas(words) {
		return ','
	}
	return ' '
}

// delimiterOfAttributes returns the delimiter at which rows end in a dictionary after
// two names, or 0. The signs within a dictionary would mislead any count.
func delimiterOfAttributes(head []byte) byte {
	if bytes.IndexByte(head, '{') < 0 {
		return 0
	}
	for _, sep := range []byte("\t;|, ") {
		rows := cutAt(head, sep).rows
		attributed := 0
		for _, r := range rows {
			if len(r.Cells) > 2 && IsDictionary(r.Cells[len(r.Cells)-1]) {
				attributed++
			}
		}
		if attributed > 0 && 2*attributed >= len(rows) {
			return sep
		}
	}
	return 0
}

// fits allows for titles above the table, and the tip of a triangle at its end.
func (c cut) fits() bool {
	last := c.rows[max(len(c.rows)-2, 0):]
	return c.split > 0 && (2*c.split >= len(c.rows) || len(last[0].Cells) > 1 && len(last[1].Cells) > 1)
}

// joinsNumbers reports whether a cell is several numbers with spaces between.
func joinsNumbers(r Row) bool {
	return slices.ContainsFunc(r.Cells, func(cell string) bool {
		words := strings.Fields(cell)
		whole, _, _ := strings.Cut(strings.Replace(cell, ",", ".", 1), ".")
		return len(words) > 1 && !grouped().MatchString(whole) && !slices.ContainsFunc(words, func(w string) bool { return !isPlain(w) })
	})
}

// lacksCommaAtTab is false if the tabs only align what commas separate.
func lacksCommaAtTab(r Row) bool {
	return slices.ContainsFunc(r.Cells[:len(r.Cells)-1], func(cell string) bool { return cell != "" && !strings.HasSuffix(cell, ",") })
}

// onlyInnerCommas reports whether rows are like "a b 4,5" or "(0, 1) (1, 1) 4".
func onlyInnerCommas(words cut) bool {
	for _, row := range words.rows {
		for _, word := range row.Cells {
			if len(row.Cells) > 1 && isTuple(word) && startsLiteral([]byte(word)) {
				continue
			}
			number := len(row.Cells) > 1 && !strings.Contains(word, ".") && isPlain(strings.Replace(word, ",", ".", 1))
			if strings.Contains(word, ",") && (!number || word[0] == ',' || word[len(word)-1] == ',') {
				return false
			}
		}
	}
	return true
}

// Count returns how many of the cells are of the kind.
func Count(cells []string, kind Kind) int {
	n := 0
	for _, cell := range cells {
		if KindOf(cell) == kind {
			n++
		}
	}
	return n
}

// isTitle reports whether the first row stands above the table. A title starts
// with text and does not have the shape of the rows below.
func isTitle(rows []Row, sep byte) bool {
	if len(rows) < 2 || KindOf(rows[0].Cells[indent(rows[0])]) != Text && !isDate(rows[0]) {
		return false
	}
	first, next, last := rows[0], rows[1], rows[len(rows)-1]
	if first.IsLone() {
		return !isTriangleTip(rows)
	}
	if len(rows) < 3 || isEdgeAbove(first, rows[1:]) {
		return false
	}
	numeric := !isHeading(last) && !isHeading(rows[max(len(rows)-2, 2)])
	sameShape := len(first.Cells) == len(last.Cells) && Count(first.Cells, Number) == Count(last.Cells, Number)
	for _, below := range rows[1:min(len(rows)-1, 4)] {
		// Whatever is above a full row of headings is no part of the table.
		if numeric && !sameShape && isHeading(below) && len(below.Cells) >= max(len(last.Cells), 2) && (below.Line == next.Line || isHeading(first)) {
			return true
		}
	}
	apart := next.Line > first.Line+1 && rows[2].Line == next.Line+1
	misfit := len(next.Cells) == len(last.Cells) && len(first.Cells) != len(next.Cells) && len(first.Cells) != len(next.Cells)-1
	return misfit && isHeading(first) && (apart || sep == ' ' && numeric)
}

// isEdgeAbove reports whether a row is two names, one of which recurs in the pairs below.
func isEdgeAbove(first Row, rest []Row) bool {
	return len(first.Cells) == 2 && slices.ContainsFunc(rest, func(r Row) bool {
		return len(r.Cells) == 2 && (slices.Contains(r.Cells, first.Cells[0]) || slices.Contains(r.Cells, first.Cells[1]))
	})
}

func isDate(r Row) bool {
	return len(r.Cells) == 1 && strings.Count(r.Cells[0], ".") == 2 && !grouped().MatchString(r.Cells[0])
}

// isHeading reports whether a row holds no value.
func isHeading(r Row) bool {
	return Count(r.Cells, Text)+Count(r.Cells, Empty) == len(r.Cells) && !slices.ContainsFunc(r.Cells, IsDictionary)
}

// isTriangleTip reports whether a lone name starts a lower triangle without a
// diagonal, or heads a single column.
func isTriangleTip(rows []Row) bool {
	if len(rows[1].Cells) != 2 || KindOf(rows[1].Cells[1]) == Text {
		return false
	}
	return len(rows[0].Cells) == 2 || KindOf(rows[1].Cells[0]) == Text && (len(rows) == 2 || len(rows[2].Cells) == 3 && KindOf(rows[2].Cells[1]) != Text)
}
