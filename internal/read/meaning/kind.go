package meaning

import (
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// kind tells whether a table is an edge list, a matrix or points. The options
// count most, then the headings, then the shape.
func (s *sheet) kind() (build.Format, error) {
	axes, _ := findAxes(table.Row{Cells: s.Opts.Columns})
	switch {
	case s.Opts.Metric != "" || s.Opts.Group != "" || axes != nil && !s.looksLikeEnds(s.Sample[0]):
		return build.Points, nil
	case len(s.Opts.Columns) > 0 || s.width == 3 && s.Sample[0].Cell(0) != "" && table.IsDictionary(s.Sample[0].Cell(2)):
		return build.EdgeList, nil
	case s.Opts.Header == "side" || s.Opts.Header == "both" || s.namesAgree():
		return build.DenseMatrix, nil
	case s.Opts.Header != "none" && s.knows(s.Sample[0]):
		if format, err := s.kindByHeadings(); format != "" || err != nil {
			return format, err
		}
	}
	return s.kindByShape()
}

// namesAgree reports whether the names along the top recur down the side.
func (s *sheet) namesAgree() bool {
	top, side := s.Sample[0].Cells, column(s.Sample[1:], 0)
	if len(side) < 2 || isText(column(s.Sample[1:], 1)) || table.AreWhole(side) && top[0] != "" {
		return false
	}
	seen := make(map[string]bool, len(top))
	for _, name := range top {
		seen[name] = true
	}
	return !hasRepeat(side) && len(side) >= min(len(top)-1, 10) && !slices.ContainsFunc(side, func(name string) bool { return name == "" || !seen[name] })
}

// looksLikeEnds reports whether the columns x and y hold names.
func (s *sheet) looksLikeEnds(header table.Row) bool {
	axes, _ := findAxes(header)
	return axes != nil && isText(column(s.Sample[1:], axes[0]))
}

func (s *sheet) kindByHeadings() (build.Format, error) {
	header, body := s.Sample[0], s.Sample[1:]
	_, _, ends := findEnds(header)
	axes, globe := findAxes(header)
	cost := find(header, table.CostHeadings)
	letters := !slices.ContainsFunc(header.Cells, func(cell string) bool { return len(cell) > 1 })
	switch {
	case cost < 0 && len(body) > 1 && s.isSquare(body) && isSymmetric(body) && (s.width > 3 || !ends):
		return build.DenseMatrix, nil
	case s.width > 4 && letters:
		return "", nil // names from the alphabet, which has i, j, u, v, x and y
	case header.Cells[0] == "" && axes == nil && isText(column(body, 0)) && !isText(column(body, 1)):
		return build.DenseMatrix, nil // rows have names, where a list would have an index
	case ends || axes == nil || s.looksLikeEnds(header):
		return build.EdgeList, nil
	case cost >= 0 && s.width == 3 && !globe:
		return "", text.Errorf(header.Line, "x and y may be coordinates or the ends of edges: say --format points or --format edges")
	case globe || cost >= 0:
		return build.Points, nil
	}
	gaps := slices.ContainsFunc(body, func(r table.Row) bool { return table.Count(r.Cells, table.Infinite) > 0 })
	if letters && (header.Cells[0] == "" && gaps || s.Opts.Bipartite) || s.Opts.Bipartite && len(axes) == s.width-1 && s.width > 3 {
		return build.DenseMatrix, nil
	}
	if header.Cells[0] == "" {
		s.Note("read as points, since columns are named x and y; for a matrix, say --format matrix")
	}
	return build.Points, nil
}

func (s *sheet) isSquare(rows []table.Row) bool {
	return len(rows) == s.width || !s.Whole && len(rows) < s.width
}

// isSymmetric compares the text of the cells in the leading square.
func isSymmetric(rows []table.Row) bool {
	for i, row := range rows {
		for j := range i {
			if a, b := row.Cell(j), rows[j].Cell(i); a != b || table.KindOf(a) == table.Text {
				return false
			}
		}
	}
	return true
}

func (s *sheet) kindByShape() (build.Format, error) {
	rows, first := s.Sample, s.Sample[0]
	headed := s.Opts.Header == "top" || s.Opts.Header == "" && s.headsNumbers()
	if headed {
		rows = rows[1:]
	}
	u, v := column(rows, 0), column(rows, 1)
	switch {
	case s.width < 2 && len(rows) > 1:
		return "", text.Errorf(first.Line, "the table has one column, and no format that is read looks like this; --delimiter or --format may help")
	case first.Cells[0] == "" && !isText(column(s.Sample[1:], 1)):
		body := s.Sample[1:]
		long := s.width <= 4 && len(body) > s.width || isText(first.Cells) && joinsVertices(column(body, 1), column(body, 2))
		if long && counts(column(body, 0)) && !s.Opts.Bipartite {
			return "", askKind(first.Line, s.width)
		}
		return build.DenseMatrix, nil
	case isText(v) || s.hasAttributes() || len(rows) == 0:
		return build.EdgeList, nil
	case isText(u) && isStaircase(rows, 1) || !isText(u) && isStaircase(rows, 0) && len(rows) > 2:
		return build.DenseMatrix, nil
	case isText(u) && (s.width == 2 || hasRepeat(u)):
		return build.EdgeList, nil
	case isText(u):
		return build.DenseMatrix, nil
	}
	return s.kindOfNumbers(rows, headed)
}

// kindOfNumbers decides on a table with nothing but numbers in its body.
func (s *sheet) kindOfNumbers(rows []table.Row, headed bool) (build.Format, error) {
	first := s.Sample[0]
	u, v := column(rows, 0), column(rows, 1)
	vertices := table.AreWhole(u) && table.AreWhole(v)
	square, tall := s.isSquare(rows), len(rows) > 3*s.width
	switch {
	case square && (s.width > 3 || !vertices):
		return build.DenseMatrix, nil
	case square && (isSymmetric(rows) || s.Opts.Bipartite || hasZeroDiagonal(rows)):
		s.Note("read as a %d×%d matrix; for a list of edges, say --format edges", s.width, s.width)
		return build.DenseMatrix, nil
	case !headed && counts(first.Cells) && len(rows) > 3 && s.isSquare(rows[1:]) && isSymmetric(rows[1:]):
		return build.DenseMatrix, nil
	case vertices && s.width <= 3:
		if s.Opts.Bipartite && !headed && !tall && len(rows) > 1 && (!hasRepeat(u) || !hasRepeat(v)) {
			return "", text.Errorf(first.Line, "the rows may be edges or the rows of a matrix: say --format edges or --format matrix")
		}
		if !tall && !headed {
			s.Note("read as a list of edges, one to a row; for a matrix, say --format matrix")
		}
		return build.EdgeList, nil
	case s.Opts.Bipartite:
		return build.DenseMatrix, nil
	case headed && namesRows(first, 0), len(rows) > s.width && joinsVertices(u, v):
	case !tall && s.width > 2:
		return build.DenseMatrix, nil
	}
	return "", askKind(first.Line, s.width)
}

// joinsVertices reports whether two columns are too much like the ends of edges
// to be costs: they use each number from 0 or 1 up, and hold no loop.
func joinsVertices(u, v []string) bool {
	for i := range u {
		if u[i] == v[i] {
			return false
		}
	}
	ends := slices.Concat(u, v)
	slices.SortFunc(ends, compareWhole)
	ends = slices.Compact(ends)
	return len(ends) > 3 && counts(ends)
}

func hasRepeat(cells []string) bool {
	_, repeated := build.FirstRepeat(cells)
	return repeated
}

func hasZeroDiagonal(rows []table.Row) bool {
	for i, row := range rows {
		if row.Cell(i) != "0" {
			return false
		}
	}
	return true
}

func askKind(line, width int) error {
	return text.Errorf(line, "a table of %d columns of numbers may be edges, points or a matrix: say --columns U,V,COST, --metric or --format matrix", width)
}

// isStaircase reports whether each row is one cell longer than the last, or
// each one shorter, from or to a single value after the names.
func isStaircase(rows []table.Row, names int) bool {
	if len(rows) < 2 {
		return false
	}
	step := len(rows[1].Cells) - len(rows[0].Cells)
	for i := 1; i < len(rows); i++ {
		if len(rows[i].Cells)-len(rows[i-1].Cells) != step {
			return false
		}
	}
	return step == -1 || step == 1 && len(rows[0].Cells) <= names+1
}

// hasAttributes reports whether the rows hold NetworkX's {'weight': 3} after two ends.
func (s *sheet) hasAttributes() bool { return s.dictionaryColumn() >= 0 }

// dictionaryColumn returns the column of those, or -1. The first row may head it.
func (s *sheet) dictionaryColumn() int {
	for _, row := range s.Sample[:min(len(s.Sample), 2)] {
		if j := slices.IndexFunc(row.Cells[min(len(row.Cells), 2):], table.IsDictionary); j >= 0 {
			return 2 + j
		}
	}
	return -1
}
