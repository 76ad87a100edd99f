package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A pointList reads a table with a point in each row.
type pointList struct {
	*sheet
	name, group int // columns, or -1
	axes        []int
	metric      string

	values []float64
	names  []string
	taken  map[string]bool
	groups []string // the two values of the group column
	left   []bool
}

func (s *sheet) readPoints() error {
	l := &pointList{sheet: s, name: -1, group: -1, taken: map[string]bool{}}
	if where := s.Opts.Header; where == "top" || where == "both" || where == "" && (s.knows(s.Sample[0]) || s.headsNumbers() || s.Sample[0].Cells[0] == "") {
		s.takeHeader()
		s.fitHeader()
	}
	if err := l.findColumns(); err != nil {
		return err
	}
	for _, j := range l.axes {
		s.learnNumbers(j)
	}
	if err := s.Each(s.from(), l.row); err != nil {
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
	return s.SetPoints(l.metric, len(l.axes), l.values)
}

func (l *pointList) findColumns() (err error) {
	if l.Opts.Group != "" {
		l.group, err = table.Find(l.header, l.width, l.Opts.Group)
		if err != nil {
			return err
		}
	} else if l.Opts.Bipartite {
		return text.Errorf(0, "the sides of a point set come from a column with two values: say --group COLUMN; for a matrix, say --format matrix")
	}
	for _, name := range l.Opts.Columns {
		j, err := table.Find(l.header, l.width, name)
		if err != nil {
			return err
		}
		if len(l.axes) == 0 && l.name < 0 && len(l.Opts.Columns) > 1 && l.isName(j) {
			l.name = j
		} else {
			l.axes = append(l.axes, j)
		}
	}
	for j := 0; j < l.width && l.name < 0; j++ {
		if j != l.group && !slices.Contains(l.axes, j) && l.isName(j) {
			l.name = j
		}
	}
	return l.findAxes()
}

func (l *pointList) isName(j int) bool {
	if j == 0 && (l.Opts.Header == "side" || l.Opts.Header == "both" || l.header.Line > 0 && l.header.Cell(0) == "") {
		return true
	}
	return namesRows(l.header, j) || isText(column(l.body, j))
}

// findAxes settles the coordinates and the metric.
func (l *pointList) findAxes() error {
	named, globe := findAxes(l.header)
	var numeric []int
	for j := range l.width {
		if j != l.name && j != l.group && !l.isName(j) && table.Count(column(l.body, j), table.Number) > 0 {
			numeric = append(numeric, j)
		}
	}
	switch {
	case l.axes != nil:
		globe = globe && len(l.axes) == 2 && slices.Contains(l.axes, named[0]) && slices.Contains(l.axes, named[1])
		if globe {
			l.axes = named
		}
	case named != nil:
		l.axes = named
		if unused := slices.DeleteFunc(numeric, func(j int) bool { return slices.Contains(named, j) }); len(unused) > 0 {
			l.Note("the columns %s are not used; --columns picks the coordinates", table.List(l.header, unused))
		}
	case len(numeric) == 0:
		return text.Errorf(l.Sample[0].Line, "no column holds coordinates")
	case l.name < 0 && len(numeric) > 1 && len(l.body) > 2 && isSerial(column(l.body, numeric[0])):
		return text.Errorf(l.Sample[0].Line, "column %d may number the points or be a coordinate: pick the coordinates with --columns", numeric[0]+1)
	default:
		l.axes = numeric
		l.Note("the coordinates are the columns %s; --columns picks others", table.List(l.header, numeric))
	}
	l.metric = l.Opts.Metric
	if globe {
		l.metric = cmp.Or(l.metric, "haversine")
	}
	return nil
}

func (l *pointList) row(cells [][]byte, line int) error {
	if err := l.checkWidth(cells, l.width, line); err != nil {
		return err
	}
	for k, j := range l.axes {
		x, err := l.coordinate(cellAt(cells, j), k)
		if err != nil {
			return text.Errorf(line, "the coordinate %s in column %s: %v", text.Show(cellAt(cells, j)), table.List(l.header, []int{j}), err)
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
	case l.metric == "haversine" && axis == 0 && math.Abs(x) > 90:
		return 0, errors.New("a latitude is at most 90 degrees, and comes before the longitude")
	case l.metric == "haversine" && math.Abs(x) > 360:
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
	dim, values, names := len(l.axes), slices.Clone(l.values), slices.Clone(l.names)
	for v, to := range place {
		l.names[to] = names[v]
		copy(l.values[int(to)*dim:], values[v*dim:v*dim+dim])
	}
	l.In.Left = count
}
