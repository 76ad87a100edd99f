package meaning

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/model/rules"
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
	nameList
	groups []string // the two values of the group column
	left   []bool

	formerName int // the column that named the rows in the first release, or -1
	former     nameList

	count       int       // of the rows in use
	factors     []*factor // per axis; nil for numbers
	rules       rules.Rules
	caliperGaps [][2]int // the caliper and the vertex of each missing value
}

func (s *sheet) readPoints(r *reading) error {
	l := &pointList{sheet: s, r: r, name: r.columnOf(label), group: r.group}
	l.formerName = l.formerNameColumn()
	l.questionOrder()
	if l.group < 0 && s.Opts.Bipartite {
		return text.Errorf(0, "the sides of a point set come from a column with two values: say --group COLUMN; for a matrix, say --format matrix")
	}
	if out := r.columnsOf(unused); len(out) > 0 && len(s.Opts.Columns)+len(s.Opts.Covariates) == 0 && len(r.axes) > 0 {
		s.Note("not used: %s; --columns picks the coordinates, which must be numbers", r.list(out))
	}
	l.startSubjects()
	for k, j := range r.axes {
		if l.factors[k] == nil {
			s.learnNumbers(r, j)
		}
	}
	if err := s.each(r, l.row); err != nil {
		return err
	}
	if err := checkTotal(l.names, 0); err != nil {
		return err
	}
	return l.finish()
}

// finish makes the graph of the rows that were read.
func (l *pointList) finish() error {
	l.noteDropped()
	l.keepFormerNames()
	if l.count == 0 && len(l.Subjects.Dropped) > 0 {
		return text.Errorf(0, "every row lacks a value, so --missing drop leaves none: pick other columns with --covariates")
	}
	l.questionCategories()
	l.expandFactors()
	if l.Opts.Missing == "mean" && l.count > 0 {
		if err := l.fillGaps(); err != nil {
			return err
		}
	}
	if l.Opts.KeepRows {
		l.Subjects.Delimiter = l.Sep()
		for j := range l.r.width {
			l.Subjects.Header = append(l.Subjects.Header, l.r.header.Cell(j))
			if !l.r.headed() {
				l.Subjects.Header[j] = l.heading(j)
			}
		}
	}
	if l.group >= 0 {
		if len(l.groups) != 2 {
			return text.Errorf(0, "--group needs a column with two values, and this one has %d", len(l.groups))
		}
		l.sortByGroup()
	}
	l.In.Names = l.names
	if len(l.rules.Exact)+len(l.rules.Calipers) > 0 {
		l.In.Rules = &l.rules
	}
	if len(l.Subjects.Covariates) == 0 { // a roster: one place, under a metric that rounds nothing
		return l.SetMetric(metric.RoundedManhattan, 1, make([]float64, l.count))
	}
	return l.SetPoints(l.r.metric, len(l.Subjects.Covariates), l.values)
}

func (l *pointList) row(cells [][]byte, line int) error {
	if err := checkWidth(cells, l.r.width, line); err != nil {
		return err
	}
	dropped := l.Opts.Missing == "drop" && l.lacksValue(cells)
	if l.Opts.KeepRows {
		l.keep(cells, dropped)
	}
	if l.name >= 0 {
		l.addName(string(table.Name(cellAt(cells, l.name))), line)
	} else if l.Opts.Missing == "drop" { // so that each row keeps its number
		l.addName(strconv.Itoa(l.count+len(l.Subjects.Dropped)+1), line)
	}
	if l.formerName >= 0 && l.formerName != l.name {
		l.former.add(string(table.Name(cellAt(cells, l.formerName))), line)
	}
	if dropped {
		l.names, l.Subjects.Dropped = l.names[:l.count], append(l.Subjects.Dropped, l.names[l.count])
		return nil
	}
	l.count++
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
	return l.addRuleCells(cells, line)
}

// keep copies a row, for writing it again.
func (l *pointList) keep(cells [][]byte, dropped bool) {
	row, vertex := make([]string, len(cells)), int32(l.count)
	for j, cell := range cells {
		row[j] = string(cell)
	}
	if dropped {
		vertex = -1
	}
	l.Subjects.Rows, l.Subjects.Vertex = append(l.Subjects.Rows, row), append(l.Subjects.Vertex, vertex)
}

func (l *pointList) coordinate(cell []byte, axis int) (float64, error) {
	switch f := l.factors[axis]; {
	case len(cell) > 0 && cell[0] >= '0' && cell[0] <= '9' && f == nil: // the usual cell is no gap
	case isMissing(cell, f != nil) && l.Opts.Missing == "mean":
		return math.NaN(), nil
	case isMissing(cell, f != nil):
		return 0, errors.New("the value is missing; say --missing drop to leave such rows out, or --missing mean to fill the gaps")
	case f != nil:
		return f.number(cell)
	}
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

func (l *pointList) addName(name string, line int) {
	if l.add(name, line) {
		l.Note("a name that is repeated or missing is shown with its line")
	}
}

// questionOrder warns if --columns makes x the latitude, which on a map is y. It also warns if y
// is taken where x could be, since the first release took x and scripts may count on that.
func (l *pointList) questionOrder() {
	switch r := l.r; {
	case r.metric != "haversine" || len(r.axes) != 2:
	case len(l.Opts.Columns)+len(l.Opts.Covariates) == 0 && r.key(r.axes[0]) == "y" && r.key(r.axes[1]) == "x" && r.col(r.axes[1]).mayBeLatitudes():
		l.Warn("x is read as the longitude, but may be the latitude: if it is, say --format points --columns x,y; " +
			"to confirm this reading, say --columns y,x")
	case len(l.Opts.Columns) > 0 && l.Opts.Format == "" && r.hasLongitudeFirst(r.axes):
		l.Warn("--columns gives the latitude first, so that is %[1]s, but x is usually the longitude: if it is here, "+
			"put %[2]s before %[1]s in --columns; to confirm this reading, say --format points", r.title(r.axes[0]), r.title(r.axes[1]))
	}
}

// sortByGroup puts the rows of the first group first.
func (l *pointList) sortByGroup() {
	place, count := build.PlacesBySide(l.left)
	if l.names == nil {
		l.names = build.Numbered("", len(place))
	}
	l.names, l.values = moved(l.names, place), moved(l.values, place)
	for k, c := range l.rules.Exact {
		l.rules.Exact[k].Labels = moved(c.Labels, place)
	}
	for k, c := range l.rules.Calipers {
		l.rules.Calipers[k].Values = moved(c.Values, place)
	}
	for i, v := range l.Subjects.Vertex {
		if v >= 0 {
			l.Subjects.Vertex[i] = place[v]
		}
	}
	l.In.Left, l.Subjects.Groups, l.Subjects.Values = count, l.groups, slices.Clone(l.values)
}

// moved returns the items, of which each vertex has as many, with each vertex in its place.
func moved[T any](items []T, place []int32) []T {
	each, out := len(items)/len(place), make([]T, len(items))
	for v, to := range place {
		copy(out[int(to)*each:], items[v*each:][:each])
	}
	return out
}
