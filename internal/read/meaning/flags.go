package meaning

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// The things that flags can settle.
const (
	byKind = 1 << iota
	byHeader
	byColumns
)

// flagsFor returns the fewest flags to add so that r alone stands, or nil if there
// are none. It weighs and reads the sample again under them, so that advice works.
func (v *verdict) flagsFor(r *reading) []string {
	if r.fails() {
		return nil
	}
	for _, by := range [...]int{byKind, byHeader, byColumns, byKind | byHeader, byKind | byColumns, byHeader | byColumns, byKind | byHeader | byColumns} {
		for _, columns := range v.spellings(r, by) {
			opts, flags := v.pin(r, by, columns)
			if opts.Header == "none" && slices.ContainsFunc(v.Titles, func(title table.Row) bool { return !title.IsLone() }) {
				continue // that flag would make the title a row
			}
			if again := v.weigh(opts); again.settlesOn(r) {
				if !again.survives(again.readings[0]) {
					return nil
				}
				return flags
			}
		}
	}
	return nil
}

// settlesOn reports whether one reading alone stands, and states the problem of r.
func (v *verdict) settlesOn(r *reading) bool {
	best := v.within(0)
	return len(best) == 1 && best[0].sameProblem(r) && best[0].err == nil && v.stands(best[0])
}

// pin returns the options with some things settled as r has them, and the flags
// that this adds.
func (v *verdict) pin(r *reading, by int, columns []string) (opts build.Options, flags []string) {
	opts = v.opts
	switch {
	case r.kind == build.Points && r.metric == "":
		opts.Metric, flags = "euclidean", append(flags, "--metric", "euclidean")
	case by&byKind != 0 && opts.Format == "":
		opts.Format, flags = r.kind, append(flags, "--format", string(r.kind))
	}
	if where := r.where(); by&byHeader != 0 && opts.Header != where {
		opts.Header, flags = where, append(flags, "--header", where)
	}
	if columns != nil {
		opts.Columns, flags = columns, append(flags, "--columns", strings.Join(columns, ","))
	}
	if r.asymmetric {
		opts.Bipartite, flags = true, append(flags, "--bipartite")
	}
	return opts, flags
}

// where returns the value of --header for a reading.
func (r *reading) where() string {
	switch side := r.kind == build.DenseMatrix && r.columnOf(label) >= 0; {
	case r.headed() && (side || r.short):
		return "both"
	case r.headed():
		return "top"
	case side:
		return "side"
	}
	return "none"
}

var shellWord = text.Pattern(`^[\pL\d_][\pL\d_.]*$`)

// spellings returns the values of --columns to try: the headings, if a shell takes
// them as they are, and the positions. A nil value is no flag.
func (v *verdict) spellings(r *reading, by int) [][]string {
	if by&byColumns == 0 || len(v.opts.Columns)+len(v.opts.Covariates) > 0 {
		return [][]string{nil}
	}
	columns := r.axes
	switch r.kind {
	case build.EdgeList:
		columns = slices.Concat(r.columnsOf(firstEnd), r.columnsOf(secondEnd), r.columnsOf(cost))
	case build.DenseMatrix:
		columns = r.columnsOf(label, entry)
	}
	var headings, positions []string
	for _, j := range columns {
		headings, positions = append(headings, r.header.Cell(j)), append(positions, strconv.Itoa(j+1))
	}
	switch {
	case v.AsNumbers || len(columns) == 0 || len(columns) > maxColumns:
		return nil
	case slices.ContainsFunc(headings, func(h string) bool { return !shellWord().MatchString(h) }):
		return [][]string{positions}
	case table.KindOf(headings[0]) == table.Number:
		return [][]string{positions, headings}
	}
	return [][]string{headings, positions}
}

// pick returns the columns that a flag names. Headings that are numbers go before
// positions only where the header is beyond doubt, and all the names are headings.
func (v *verdict) pick(w *view, names []string) ([]int, error) {
	header := w.header
	if table.AreWhole(names) {
		sure := v.opts.Header != "" || !w.numbered || w.indexes > 0 || slices.Contains(names, "0")
		if !sure || slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(header.Cells, name) }) {
			header = table.Row{Line: header.Line}
		}
	}
	columns := make([]int, len(names))
	for k, name := range names {
		j, err := table.Find(header, w.width, name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(columns[:k], j) {
			return nil, text.Errorf(0, "--columns names one column twice")
		}
		columns[k] = j
	}
	return columns, nil
}

// flagsName reports whether a flag names a column by a heading in the row.
func flagsName(opts build.Options, row table.Row) bool {
	return slices.ContainsFunc(slices.Concat(opts.Columns, []string{opts.Group}, opts.SubjectColumns()), func(name string) bool {
		return table.KindOf(name) == table.Text && slices.Contains(headingKeys(row), table.Key(name))
	})
}
