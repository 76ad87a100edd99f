package meaning

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A nameList gives each row a name of its own.
type nameList struct {
	names []string
	taken map[string]bool
}

// add appends the line to a name that is empty or taken, since two towns may share
// one, and reports whether it did.
func (l *nameList) add(name string, line int) (changed bool) {
	if l.taken == nil {
		l.taken = map[string]bool{}
	}
	for name == "" || l.taken[name] {
		name, changed = string(text.Trim(fmt.Appendf(nil, "%s (line %d)", name, line))), true
	}
	l.taken[name], l.names = true, append(l.names, name)
	return changed
}

// formerNameColumn returns the column by which the first release named the points, or -1.
// That was the first that could, even an index or a category. Its certificates use those names.
func (l *pointList) formerNameColumn() int {
	r := l.r
	if l.Opts.ID != "" || l.Opts.Missing != "" || len(l.Opts.Columns) > len(r.axes) {
		return l.name
	}
	for j := range r.width {
		heading := r.header.Cell(j)
		key := table.Key(heading)
		leads := j == 0 && (l.Opts.Header == "side" || l.Opts.Header == "both" || r.headed() && heading == "" || isOneOf(key, subjectHeadings))
		picked := len(l.Opts.Columns) > 0 && slices.Contains(r.axes, j)
		if j != l.group && !picked && (leads || isOneOf(key, nameHeadings) || idSuffix().MatchString(heading) || r.col(j).isText()) {
			return j
		}
	}
	return -1
}

// keepFormerNames records those names, while the rows are in the order of the file.
func (l *pointList) keepFormerNames() {
	if l.formerName == l.name {
		return
	}
	nameOf := func(names []string, v int) string {
		if names == nil {
			return strconv.Itoa(v + 1)
		}
		return names[v]
	}
	l.In.FormerName = make(map[string]string, l.count)
	for v := range l.count {
		l.In.FormerName[nameOf(l.names, v)] = nameOf(l.former.names, v)
	}
}

// keepSpelling records how a number is written, if the first release named the vertex so.
// It knew 7.0 as 7, but not R's 1e+05 as 100000.
func (l *edgeList) keepSpelling(number string, written []byte) {
	if bytes.ContainsRune(written, '.') || l.spellings[number] != "" {
		return
	}
	if l.spellings == nil {
		l.spellings = map[string]string{}
	}
	l.spellings[number] = string(written)
}

// keepFormerSides records the names that two sides had under those spellings.
func (l *edgeList) keepFormerSides(rows, cols []string) {
	if l.spellings == nil {
		return
	}
	spelled := slices.Concat(rows, cols)
	for v, name := range spelled {
		spelled[v] = cmp.Or(l.spellings[name], name)
	}
	var former build.Parser
	former.SetSides(spelled[:len(rows)], spelled[len(rows):])
	l.In.FormerName = make(map[string]string, len(spelled))
	for v, name := range l.In.Names {
		l.In.FormerName[name] = former.In.Names[v]
	}
}
