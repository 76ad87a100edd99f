package meaning

import (
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadPairs visits the two names in each row of a table, such as solve writes. Since the
// names are those of a graph, known tells their columns and the header.
func ReadPairs(p *build.Parser, known func(name string) bool, visit func(u, v string)) error {
	s, err := openSheet(p)
	if err != nil || len(s.Sample) == 0 {
		return err
	}
	isKnown := func(cell string) bool { return known(string(table.Name([]byte(cell)))) }
	isRow := func(row table.Row) bool {
		return !row.IsLone() && (slices.ContainsFunc(row.Cells, isKnown) || HasUsualHeadings(row))
	}
	if k := slices.IndexFunc(s.Titles, isRow); k >= 0 && s.Margin == 0 {
		s.Sample = slices.Concat(s.Titles[k:], s.Sample) // rows above a repeated header are pairs too
	}
	first := s.Sample[0]
	ends := findEnds(headingKeys(first))
	headed := ends != nil && (!isKnown(first.Cell(ends[0])) || !isKnown(first.Cell(ends[1])) || slices.Contains(first.Cells, "cost"))
	if !headed {
		ends = nil
		for j := range s.width {
			if slices.ContainsFunc(s.Sample, func(row table.Row) bool { return isKnown(row.Cell(j)) }) && (j > 0 || first.Cell(0) != "") {
				ends = append(ends, j)
			}
		}
		if len(ends) < 2 {
			ends = []int{0, 1}
		}
		isHeading := func(j int) bool { return !isKnown(first.Cell(j)) && table.KindOf(first.Cell(j)) == table.Text }
		headed = isHeading(ends[0]) && isHeading(ends[1]) && (len(s.Sample) > 1 || HasUsualHeadings(first))
	}
	return s.Each(first.Line, func(cells [][]byte, line int) error {
		u, v := cellAt(cells, ends[0]), cellAt(cells, ends[1])
		switch {
		case headed && slices.EqualFunc(cells[:table.Width(cells)], first.Cells, func(a []byte, b string) bool { return string(a) == b }):
			// Results that were joined into one file repeat their header.
		case len(u) == 0 || len(v) == 0:
			return text.Errorf(line, "a pair needs two names, in columns %d and %d", ends[0]+1, ends[1]+1)
		default:
			visit(string(table.Name(u)), string(table.Name(v)))
		}
		return nil
	})
}
