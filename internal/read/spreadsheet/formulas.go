package spreadsheet

import (
	"github.com/dimer-go/dimer/internal/read/text"
)

// Programs that write formulas do not calculate them. Some store no value, which would
// pass for no edge. XlsxWriter stores 0, and asks for a calculation on opening.

// formulas records, for each column, the first row of a formula without a value and of
// one with the value 0.
type formulas struct {
	blank, zero   map[int]int
	zeros, others int
}

func (f *formulas) add(row, column int, blank, zero bool) {
	if f.blank == nil {
		f.blank, f.zero = map[int]int{}, map[int]int{}
	}
	first := f.zero
	switch {
	case blank:
		first = f.blank
	case zero:
		f.zeros++
	default:
		f.others++
		return
	}
	if _, known := first[column]; !known {
		first[column] = row
	}
}

// firstUsed returns the first of the cells that lies in a column that may be read.
func (v *view) firstUsed(rowOf map[int]int) (row, column int, found bool) {
	for j, i := range rowOf {
		if v.mayBeRead(j) && (!found || i < row || i == row && j < column) {
			row, column, found = i, j, true
		}
	}
	return row, column, found
}

func (v *view) checkFormulas() error {
	const cure = "open the workbook in a spreadsheet, recalculate it and save it"
	f := &v.formulas
	if row, column, found := v.firstUsed(f.blank); found {
		return text.Errorf(row+1, "the formula in %s has no stored value: %s", cellName(row, column), cure)
	}
	switch row, column, found := v.firstUsed(f.zero); {
	case !found:
	case v.stale && f.others == 0:
		return text.Errorf(row+1, "the formula in %s was never calculated, and its stored 0 means nothing: %s", cellName(row, column), cure)
	case v.stale || f.others == 0 && f.zeros > 1:
		v.Warn("the formula in %s is read as its stored value 0, but may never have been calculated: %s", cellName(row, column), cure)
	}
	return nil
}
