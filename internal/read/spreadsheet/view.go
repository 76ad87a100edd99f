package spreadsheet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A view writes a sheet as lines of text, in which each cell means what it did.
type view struct {
	*sheet
	margin     int          // the first column with a value
	picked     map[int]bool // the columns that --columns and --group name; nil if unsure
	timesName  bool         // times of day head the rows or columns, and are no values
	markless   bool         // numbers are written without a decimal mark
	spreading  []spread     // the merged ranges that reach the current row
	line       []string
	written    int64
	noted      [errorCell + 1]bool
	mergeNoted bool
}

// A spread is a merged range with the text of its first cell.
type spread struct {
	area
	text string
}

func (s *sheet) lines() (*text.Lines, error) {
	v := &view{sheet: s, margin: slices.Index(s.used[:], true), line: make([]string, s.width)}
	v.markless = s.commas || s.Opts.Decimal == "comma"
	v.findPicked()
	v.timesName = v.timesAreHeadings()
	if s.hidden > 0 {
		s.Note("hidden rows, such as row %d, are read like the others", s.hidden)
	}
	slices.SortStableFunc(s.merged, func(a, b area) int { return a.top - b.top })
	covered := int64(0)
	for _, a := range s.merged {
		covered += int64(max(min(a.bottom+1, len(s.rows))-a.top, 0)) * int64(max(min(a.right+1, s.width)-a.left, 0))
		if covered > maxSpan {
			return nil, text.Limitf(a.top+1, "merged ranges cover more than %d cells, which is the limit", maxSpan)
		}
	}
	return text.LinesOf(len(s.rows), v.appendRow), v.checkFormulas()
}

// findPicked looks for the named columns in the rows that may be the header.
func (v *view) findPicked() {
	const headRows = 32
	if len(v.Opts.Columns) == 0 || v.Opts.KeepRows {
		return
	}
	picked := map[int]bool{}
	for _, name := range slices.Concat(v.Opts.Columns, v.Opts.SubjectColumns(), []string{v.Opts.Group}) {
		position, found := text.Whole(strings.TrimSpace(name))
		if found {
			picked[v.margin+int(position)-1] = true
		}
		for _, row := range v.rows[:min(len(v.rows), headRows)] {
			for c := range row.cells() {
				if key := table.Key(v.stored(c)); key != "" && key == table.Key(name) {
					picked[c.column], found = true, true
				}
			}
		}
		if !found && name != "" {
			return
		}
	}
	v.picked = picked
}

func (v *view) mayBeRead(column int) bool { return v.picked == nil || v.picked[column] }

// timesAreHeadings reports whether times stand only in the first column, or side by side
// in one row with others below it. Anywhere else they are durations, and may be costs.
func (v *view) timesAreHeadings() bool {
	headRow, count := -1, 0
	for i, row := range v.rows {
		for c := range row.cells() {
			if c.kind != timeCell || c.column == v.margin {
				continue
			}
			if headRow >= 0 && headRow != i {
				return false
			}
			headRow = i
			count++
		}
	}
	return count == 0 || count > 1 && headRow < len(v.rows)-1
}

func (v *view) appendRow(dst []byte, i int) ([]byte, error) {
	if err := v.Ctx.Err(); err != nil {
		return nil, err
	}
	if len(v.rows[i]) == 0 {
		return dst, nil
	}
	clear(v.line)
	own, length, worded := 0, 0, false
	for c := range v.rows[i].cells() {
		v.line[c.column] = v.cellText(c, i)
		own, length, worded = own+1, length+len(v.line[c.column]), c.kind != numberCell
		if length > text.MaxLine {
			return nil, tooLongRow(i)
		}
	}
	v.repeatMerged(i, own == 1 && worded)
	for j, value := range v.line {
		if j > 0 {
			dst = append(dst, '\t')
		}
		dst = table.AppendCell(dst, value)
		if len(dst) > text.MaxLine {
			return nil, tooLongRow(i)
		}
	}
	v.written += int64(len(dst))
	if v.written > maxWorkbook+maxSpan {
		return nil, tooMuchText(i)
	}
	return dst, nil
}

// repeatMerged gives each cell of a merged range the value of its first. Merging that is
// only layout changes nothing: that of a title, which is alone in its row, and that into
// a row or column with no value of its own.
func (v *view) repeatMerged(i int, title bool) {
	for ; len(v.merged) > 0 && v.merged[0].top <= i; v.merged = v.merged[1:] {
		a := v.merged[0]
		if a.top == i && a.left < v.width && v.line[a.left] != "" && (!title || a.left == a.right) {
			v.spreading = append(v.spreading, spread{a, v.line[a.left]})
		}
	}
	v.spreading = slices.DeleteFunc(v.spreading, func(s spread) bool { return s.bottom < i })
	for _, s := range v.spreading {
		for j := s.left; j <= min(s.right, v.width-1); j++ {
			if !v.used[j] || v.line[j] == s.text {
				continue
			}
			v.line[j] = s.text
			if !v.mergeNoted {
				v.mergeNoted = true
				v.Note("merged cells, such as %s:%s, repeat their value", cellName(s.top, s.left), cellName(s.bottom, s.right))
			}
		}
	}
}

// stored returns the value of a cell, whatever its style.
func (v *view) stored(c cell) string {
	if c.kind != sharedCell {
		return c.value
	}
	value, _ := v.sharedString(c.value) // it was found before
	return value
}

func (v *view) cellText(c cell, row int) string {
	switch c.kind {
	case textCell, sharedCell:
		return v.stored(c)
	case errorCell:
		if v.mayBeRead(c.column) && v.isFirst(errorCell) {
			v.Warn("%s holds the error %s, and not what was to be calculated: mend or empty the cell", cellName(row, c.column), text.Show(c.value))
		}
		return c.value
	case dateCell, timeCell:
		date, ok := v.dateText(c.value, c.kind)
		if ok && !v.picked[c.column] && (c.kind == dateCell || v.timesName) {
			if v.isFirst(dateCell) {
				v.Note("dates and times, such as %s in %s, are names; in a column that --columns picks they count days", date, cellName(row, c.column))
			}
			return date
		}
		if v.isFirst(timeCell) {
			v.Note("a date or time, as in %s, is read as a number of days", cellName(row, c.column))
		}
	}
	return v.numberText(c.value)
}

// isFirst reports whether a kind of cell is yet to be remarked on.
func (v *view) isFirst(kind cellKind) bool {
	first := !v.noted[kind]
	v.noted[kind] = true
	return first
}

// numberText writes a stored number. It has no decimal mark, so where text cells may
// have a comma for that, it is written without one: 1.234 as 1234e-3.
func (v *view) numberText(stored string) string {
	stored = shortest(stored)
	if !v.markless || !strings.Contains(stored, ".") {
		return stored
	}
	d, err := decimal.Parse(stored)
	switch {
	case err != nil:
		return stored
	case d.Exp() >= 0:
		return d.String()
	}
	units, _ := d.Units(d.Exp()) // a float's digits fit
	return strconv.FormatInt(units, 10) + "e" + strconv.Itoa(d.Exp())
}

// shortest undoes the 17 digits in which a workbook stores 4.35.
func shortest(stored string) string {
	if x, ok := text.Float([]byte(stored)); ok && len(stored) > 16 && strings.Contains(stored, ".") {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return stored
}
