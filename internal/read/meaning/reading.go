package meaning

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A role is what a reading does with a column.
type role uint8

const (
	unused role = iota
	index       // counts the rows, and is left out
	label       // names the rows of a matrix, or the points
	firstEnd
	secondEnd
	cost
	entry // of a matrix
	axis
	group
	compared // by a rule
)

var roleNames = [...]string{"unused", "index", "name", "first end", "second end", "cost", "entries", "coordinate", "group", "rule"}

// A reading is one thing that a table may mean.
type reading struct {
	kind build.Format
	*view
	roles  []role
	axes   []int  // of points, in order: the latitude comes first
	metric string // of points; empty if nothing tells it
	// group is the column of --group, or -1. It may also be an axis, or the names.
	group int
	// exact and calipers are the columns of those flags, which may also be axes.
	exact, calipers []int
	// attribute is the key of the cost, if --columns names one in a column of dictionaries.
	attribute string
	// asymmetric marks a square matrix that makes sense only with two sides.
	asymmetric bool

	against []objection
	err     error // a flag does not fit the reading
}

// A weight is how much an objection counts. Readings are ranked by the sum.
type weight int

const (
	weak   weight = 1 // tips the scales between readings that are otherwise alike
	strong weight = 3 // more than two weak ones: no reading stands with it
	fatal  weight = 9 // the cells cannot be read in this way
)

// An objection is something that speaks against a reading.
type objection struct {
	weight weight
	line   int // at fault, or 0 for the first
	reason string
}

func newReading(kind build.Format, v *view, width int) *reading {
	r := &reading{kind: kind, view: v, roles: make([]role, width), group: -1}
	for j := range min(v.indexes, width) {
		r.roles[j] = index
	}
	return r
}

func (r *reading) object(w weight, format string, args ...any) {
	r.against = append(r.against, objection{weight: w, reason: fmt.Sprintf(format, args...)})
}

func (r *reading) score() (sum weight) {
	for _, o := range r.against {
		sum += o.weight
	}
	return sum
}

// worst returns the objection that counts most, which is zero if there is none.
func (r *reading) worst() (worst objection) {
	for _, o := range r.against {
		if o.weight > worst.weight {
			worst = o
		}
	}
	return worst
}

// fails reports whether reading the cells in this way would end in an error.
func (r *reading) fails() bool { return r.err != nil || r.worst().weight == fatal }

// columnOf returns the first column that has the role, or -1.
func (r *reading) columnOf(x role) int { return slices.Index(r.roles, x) }

func (r *reading) columnsOf(roles ...role) (columns []int) {
	for j, x := range r.roles {
		if slices.Contains(roles, x) {
			columns = append(columns, j)
		}
	}
	return columns
}

// sameProblem reports whether two readings give the same pairs the same costs.
func (r *reading) sameProblem(o *reading) bool {
	if r.kind != o.kind || r.view != o.view {
		return false
	}
	if r.kind == build.Points {
		return slices.Equal(r.axes, o.axes)
	}
	return slices.Equal(r.roles, o.roles)
}

// String says what the reading takes the table for, and names all it leaves out.
func (r *reading) String() string {
	var says string
	switch r.kind {
	case build.EdgeList:
		says = r.describeEdges()
	case build.Points:
		says = r.describePoints()
	default:
		says = r.describeMatrix()
	}
	switch {
	case r.kind == build.DenseMatrix:
	case !r.headed():
		says += ", with no header"
	case r.numbered || len(r.header.Cells) < 3:
		says += ", under a header" // the headings alone could pass for a row of values
	}
	if out := r.columnsOf(unused, index); len(out) > 0 {
		says += ", leaving out " + r.list(out)
	}
	return says
}

func (r *reading) describeEdges() string {
	says := fmt.Sprintf("edges between %s and %s", r.title(r.columnOf(firstEnd)), r.title(r.columnOf(secondEnd)))
	if j := r.columnOf(cost); j >= 0 {
		return says + ", at the costs in " + r.title(j)
	}
	return says + ", each at cost 1"
}

func (r *reading) describePoints() string {
	says := "points at " + r.list(r.axes)
	if len(r.axes) == 0 {
		says = "a roster, in which every pair costs 0"
	} else if r.metric == "haversine" && len(r.axes) == 2 {
		says = fmt.Sprintf("places at latitude %s and longitude %s", r.title(r.axes[0]), r.title(r.axes[1]))
	}
	if j := r.columnOf(label); j >= 0 {
		says += ", named by " + r.title(j)
	}
	if r.group >= 0 {
		says += ", on two sides by " + r.title(r.group)
	}
	return says
}

func (r *reading) describeMatrix() string {
	switch j := r.columnOf(label); {
	case r.headed() && j >= 0:
		return fmt.Sprintf("a matrix with names in line %d and in %s", r.header.Line, r.title(j))
	case r.headed():
		return fmt.Sprintf("a matrix with names in line %d", r.header.Line)
	case j >= 0:
		return "a matrix with names in " + r.title(j)
	}
	return "a matrix without names"
}

// title names a column for a message.
func (v *view) title(j int) string {
	switch heading := v.header.Cell(j); {
	case heading != "" && !v.numbered:
		return text.Show(heading)
	case j < v.indexes && !v.col(j).isText():
		return "the index in column " + strconv.Itoa(j+1)
	}
	return "column " + strconv.Itoa(j+1)
}

func (v *view) list(columns []int) string {
	titles := make([]string, len(columns))
	for k, j := range columns {
		titles[k] = v.title(j)
	}
	return strings.Join(titles, ", ")
}

// account puts the reading into the form that users get.
func (r *reading) account(flags []string) build.Reading {
	a := build.Reading{Format: r.kind, Summary: r.String(), Flags: flags}
	a.Columns = make([]build.Column, 0, min(len(r.roles), maxColumns))
	for j, x := range r.roles[:cap(a.Columns)] {
		c := build.Column{Heading: r.header.Cell(j), Role: roleNames[x]}
		if k := slices.Index(r.axes, j); r.metric == "haversine" && len(r.axes) == 2 && k >= 0 {
			c.Role = [...]string{"latitude", "longitude"}[k]
		}
		a.Columns = append(a.Columns, c)
	}
	for _, o := range r.against {
		a.Against = append(a.Against, o.reason)
	}
	return a
}
