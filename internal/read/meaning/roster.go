package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A roster is a table of names alone. It is read as points without coordinates, so that
// rules may still compare its other columns.

// rosterHeadings head a list of people, beside those that [view.saysWho] knows.
const rosterHeadings = "people email mail attendee guest colleague"

var likeName = text.Pattern(`^\pL[\pL\pM\d .'’_@+-]*$`)

func headsRoster(heading string) bool {
	w := &view{header: table.Row{Line: 1, Cells: []string{heading}}, keys: []string{table.Key(heading)}}
	return w.saysWho(0) || isOneOf(strings.TrimSuffix(w.key(0), "s"), nameHeadings+" "+rosterHeadings)
}

// rosterStart returns the row at which a roster would start: that of a heading which can
// be nobody's name, below a few titles and a blank line, or else the first.
func rosterStart(rows []table.Row) int {
	const most = 3
	for k := 1; k <= most && k+1 < len(rows); k++ {
		key := strings.TrimSuffix(table.Key(strings.Join(rows[k].Cells, " ")), "s")
		if rows[k].Line > rows[k-1].Line+1 && isOneOf(key, "name fullname id email") && isRosterHeading(rows[k]) {
			return k
		}
	}
	return 0
}

func isRosterHeading(row table.Row) bool {
	heading := strings.Join(row.Cells, " ")
	return headsRoster(heading) && (len(row.Cells) == 1 || table.Key(heading) == "fullname")
}

// isSplitRoster reports whether a heading of names stands alone above lines that only
// blanks have split, as they do "Ada Lovelace". Those may as well be edges below a title, and
// are, with a warning, unless a flag names a column or a lone word stands among them.
func isSplitRoster(p *build.Parser, t *table.Table) bool {
	rows := slices.Concat(t.Titles, t.Sample)
	start := rosterStart(rows)
	rows = rows[start:]
	if t.Sep() != ' ' || len(rows) < 2 || !isRosterHeading(rows[0]) {
		return false
	}
	split, lone := false, false
	for i, row := range rows {
		if table.Count(row.Cells, table.Text) < len(row.Cells) {
			return false
		}
		lone = lone || start+i >= len(t.Titles) && len(row.Cells) == 1
		split = split || len(row.Cells) > 1
	}
	if !split || lone || p.Opts.ID != "" {
		return true
	}
	if len(p.Opts.Columns) == 0 {
		p.Warn("each line is read as an edge between its first two words, but may be one name in a roster: "+
			"for a roster headed %s, say --delimiter tab; to confirm this reading, say --format edges", text.Show(strings.Join(rows[0].Cells, " ")))
	}
	return false
}

// isSavedRoster reports whether rows are one column of text as pandas and R save it:
// beside their index, and below an empty corner.
func isSavedRoster(rows []table.Row) bool {
	if len(rows) < 3 || len(rows[0].Cells) != 2 || rows[0].Cells[0] != "" {
		return false
	}
	var index []string
	for _, row := range rows[1:] {
		if len(row.Cells) != 2 || table.KindOf(row.Cells[1]) != table.Text {
			return false
		}
		index = append(index, row.Cells[0])
	}
	return newColumn(index).rises()
}

// retitleRoster finds the titles anew in a table that has no more columns than they do.
func retitleRoster(t *table.Table) {
	rows := slices.Concat(t.Titles, t.Sample)
	start := rosterStart(rows)
	isNoName := func(row table.Row) bool { return len(row.Cells) > 1 || table.Count(row.Cells, table.Text) == 0 }
	if isSavedRoster(rows) || !slices.ContainsFunc(rows[start:], isNoName) {
		t.Titles, t.Sample = rows[:start:start], rows[start:]
	}
}

// takeAsRoster sets the options that read a table of one column as names, if it is so.
func (s *sheet) takeAsRoster() {
	o := &s.Opts
	if len(s.Sample) < 2 || len(s.Titles) > 0 && !isRosterHeading(s.Sample[0]) {
		return
	}
	if o.Format != "" || o.Metric != "" || o.Bipartite || len(o.Columns)+len(o.Covariates) > 0 {
		return
	}
	switch {
	case !isSavedRoster(s.Sample):
	case o.ID != "":
		o.Header = cmp.Or(o.Header, "top")
	default:
		s.Warn("each row is read as an edge between its number and its name, but the table may be a roster: " +
			"for that, say --id 2; to confirm this reading, say --format edges")
	}
	if s.width != 1 {
		return
	}
	first := s.Sample[0].Cell(0)
	headed := headsRoster(first) || flagsName(*o, s.Sample[0])
	if !headed && o.ID == "" && slices.ContainsFunc(s.Sample, func(row table.Row) bool { return !likeName().MatchString(row.Cell(0)) }) {
		return
	}
	switch {
	case o.Header != "":
	case headed:
		o.Header = "top"
	default:
		o.Header = "none"
		s.Note("%s in line %d is taken as a name; if it is a heading, say --header top", text.Show(first), s.Sample[0].Line)
	}
	o.ID = cmp.Or(o.ID, "1")
}

// rosterWay gives advice on how to read a table as a roster, if its first column is headed
// as names and no other holds numbers.
func (v *verdict) rosterWay() string {
	j, opts := v.head.indexes, v.opts
	if !v.kindOpen() || opts.Bipartite || !v.head.namesRows(j) {
		return ""
	}
	opts.ID = strconv.Itoa(max(j, slices.Index(v.head.keys, "name")) + 1)
	again := v.weigh(opts)
	if r := again.readings[0]; r.headed() && len(r.axes) == 0 && again.settlesOn(r) && again.survives(r) {
		return fmt.Sprintf("; for %v, say --id %s", r, opts.ID)
	}
	return ""
}

// onlyRulesAsk reports whether nothing but --id, --exact or --caliper asks for points.
// Those do not say what a distance is.
func (v *verdict) onlyRulesAsk() bool {
	o := &v.opts
	return len(o.SubjectColumns()) > 0 && len(o.Covariates) == 0 && o.Metric == "" && o.Format == ""
}

// isRoster reports whether the flags leave no column to measure distance on.
func (v *verdict) isRoster(r *reading, numeric []int) bool {
	if len(v.opts.Columns) > 0 {
		return v.onlyRulesAsk() && slices.Equal(v.opts.Columns, []string{v.opts.ID})
	}
	return v.onlyRulesAsk() && !slices.ContainsFunc(numeric, func(j int) bool { return !slices.Contains(r.exact, j) })
}
