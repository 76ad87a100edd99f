package meaning

import (
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadCapacities visits the rows of a table of names and capacities. A wider table must
// head a column "capacity", and have just one other with names that are known.
func ReadCapacities(p *build.Parser, known func(name string) bool, visit func(name string, capacity, line int) error) error {
	s, err := openSheet(p)
	if err != nil || len(s.Sample) == 0 {
		return err
	}
	first := s.Sample[0]
	counts := slices.IndexFunc(first.Cells, func(cell string) bool { return table.Key(cell) == "capacity" })
	// pandas heads a series without a name ",0".
	corner := string(table.Name([]byte(first.Cell(0))))
	headed := counts >= 0 || corner == "" && first.Cell(1) == "0" || table.KindOf(first.Cell(1)) == table.Text && !known(corner)
	if counts < 0 {
		counts = 1
		if s.width != 2 {
			return text.Errorf(first.Line, `capacities are rows of name,capacity; a wider table needs a column headed "capacity"`)
		}
	}
	names, err := findNames(s, counts, known)
	if err != nil {
		return err
	}
	return s.Each(first.Line, func(cells [][]byte, line int) error {
		if headed && line == first.Line {
			return nil
		}
		if err := checkWidth(cells, s.width, line); err != nil {
			return err
		}
		name, cell := string(table.Name(cellAt(cells, names))), cellAt(cells, counts)
		number, err := s.Numbers.Parse(cell)
		capacity, whole := number.Units(0)
		switch {
		case name == "":
			return text.Errorf(line, "a capacity needs a name, in column %d", names+1)
		case err != nil || !whole || capacity < 0 || capacity > math.MaxInt32 || s.Numbers.Guessed != "":
			return text.Errorf(line, "the capacity of %s is %s: it must be a plain whole number, from 0 to %d", text.Show(name), text.Show(string(cell)), math.MaxInt32)
		}
		return visit(name, int(capacity), line)
	})
}

// findNames returns the one column, beside that of the capacities, that has names of the graph.
func findNames(s *sheet, counts int, known func(name string) bool) (int, error) {
	var found []int
	for j := range s.width {
		isKnown := func(row table.Row) bool { return known(string(table.Name([]byte(row.Cell(j))))) }
		if j != counts && (s.width == 2 || s.Sample[0].Cell(j) != "" && slices.ContainsFunc(s.Sample, isKnown)) {
			found = append(found, j)
		}
	}
	if len(found) != 1 {
		return 0, text.Errorf(0, "%d columns have names of the graph, and it must be one: write rows of name,capacity", len(found))
	}
	return found[0], nil
}
