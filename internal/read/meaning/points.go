package meaning

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

const maxLatitude = 90

// A pointList reads a table with a point in each row.
type pointList struct {
	*sheet
	r           *reading
	name, group int // columns, or -1

	values []float64
	names  []string
	taken  map[string]bool
	groups []string // the two values of the group column
	left   []bool
}

func (s *sheet) readPoints(r *reading) error {
	l := &pointList{sheet: s, r: r, name: r.columnOf(label), group: r.columnOf(group), taken: map[string]bool{}}
	if l.group < 0 && s.Opts.Bipartite {
		return text.Errorf(0, "the sides of a point set come from a column with two values: say --group COLUMN; for a matrix, say --format matrix")
	}
	if out := r.columnsOf(unused); len(out) > 0 && len(s.Opts.Columns) == 0 {
		s.Note("not used: %s; --columns picks the coordinates, which must be numbers", r.list(out))
	}
	for _, j := range r.axes {
		s.learnNumbers(r, j)
	}
	if err := s.each(r, l.row); err != nil {
		return err
	}
	if err := checkTotal(l.names, 0); err != nil {
		return err
	}
	if l.group >= 0 {
		if len(l.groups) != 2 {
			return text.Errorf(0, "--group needs a column with two values, and this one has %d", len(l.groups))
		}
		l.sortByGroup()
	}
	s.In.Names = l.names
	return s.SetPoints(l.r.metric, len(l.r.axes), l.values)
}

func (l *pointList) row(cells [][]byte, line int) error {
	if err := checkWidth(cells, l.r.width, line); err != nil {
		return err
	}
	for k, j := range l.r.axes {
		x, err := l.coordinate(cellAt(cells, j), k)
		if err != nil {
			return text.Errorf(line, "the coordinate %s in column %s: %v", text.Show(cellAt(cells, j)), table.List(l.r.header, []int{j}), err)
		}
		l.values = append(l.values, x)
	}
	if l.group >= 0 {
		if err := l.addGroup(cellAt(cells, l.group), line); err != nil {
			return err
		}
	}
	if l.name >= 0 {
		l.addName(string(table.Name(cellAt(cells, l.name))), line)
	}
	return nil
}

func (l *pointList) coordinate(cell []byte, axis int) (float64, error) {
	plain, err := l.Numbers.Plain(cell)
	if err != nil {
		return 0, err
	}
	x, ok := text.Float(plain)
	switch {
	case !ok:
		return 0, decimal.ErrSyntax
	case l.r.metric == "haversine" && axis == 0 && math.Abs(x) > maxLatitude:
		return 0, errors.New("a latitude is at most 90 degrees, and comes before the longitude")
	case l.r.metric == "haversine" && math.Abs(x) > 360:
		return 0, errors.New("a longitude is at most 360 degrees")
	}
	return x, nil
}

func (l *pointList) addGroup(cell []byte, line int) error {
	if table.Absence(cell) == table.Empty {
		return text.Errorf(line, "the point has no group")
	}
	if !slices.Contains(l.groups, string(cell)) {
		if len(l.groups) == 2 {
			return text.Errorf(line, "%s is a third group, after %s and %s", text.Show(cell), text.Show(l.groups[0]), text.Show(l.groups[1]))
		}
		l.groups = append(l.groups, string(cell))
	}
	l.left = append(l.left, string(cell) == l.groups[0])
	return nil
}

// addName adds the line to a name that is empty or taken: two towns may share one.
func (l *pointList) addName(name string, line int) {
	for name == "" || l.taken[name] {
		l.Note("a name that is repeated or missing is shown with its line")
		name = string(text.Trim(fmt.Appendf(nil, "%s (line %d)", name, line)))
	}
	l.taken[name], l.names = true, append(l.names, name)
}

func (l *pointList) sortByGroup() {
	place, count := build.PlacesBySide(l.left)
	if l.names == nil {
		l.names = build.Numbered("", len(place))
	}
	dim, values, names := len(l.r.axes), slices.Clone(l.values), slices.Clone(l.names)
	for v, to := range place {
		l.names[to] = names[v]
		copy(l.values[int(to)*dim:], values[v*dim:v*dim+dim])
	}
	l.In.Left = count
}
