package meaning

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// asPoints lists the readings with a point in each row: one for each choice of the
// coordinates.
func (v *verdict) asPoints(w *view) (readings []*reading) {
	// Nothing but its headings could make a wide table points, if it is not also tall.
	if axes, _ := findAxes(w.keys); v.matrixLike != "" || v.kindOpen() && axes == nil && w.width > enough && (v.opts.Bipartite || !w.tall()) {
		return nil
	}
	base := newReading(build.Points, w, w.width)
	v.weighFirstRow(base)
	choices, err := v.axisChoices(base)
	if err != nil {
		base.err = err
		if v.kindOpen() {
			base.object(fatal, "%v", err)
		}
		return []*reading{base}
	}
	for _, axes := range choices {
		r := *base
		r.roles, r.against, r.axes = slices.Clone(base.roles), slices.Clone(base.against), axes
		for _, j := range axes {
			r.roles[j] = axis
		}
		for _, j := range slices.Concat(r.exact, r.calipers) {
			if r.roles[j] == unused {
				r.roles[j] = compared
			}
		}
		if j := w.bestName(r.columnsOf(unused, index)); j >= 0 && r.columnOf(label) < 0 {
			r.roles[j] = label
		} else if r.columnOf(label) < 0 && v.sideIsNames() && r.roles[0] == unused {
			r.roles[0] = label
		}
		v.weighPoints(&r)
		readings = append(readings, &r)
	}
	return readings
}

func (v *verdict) sideIsNames() bool { return v.opts.Header == "side" || v.opts.Header == "both" }

// axisChoices gives r the roles that flags name and its metric, and returns the
// lists of columns that may be the coordinates.
func (v *verdict) axisChoices(r *reading) ([][]int, error) {
	if err := v.findGroup(r); err != nil {
		return nil, err
	}
	if err := v.findRuleColumns(r); err != nil {
		return nil, err
	}
	var numeric []int
	for _, j := range r.columnsOf(unused) {
		if !r.isName(j) && r.col(j).numbers > 0 && (j > 0 || !v.sideIsNames()) {
			numeric = append(numeric, j)
		}
	}
	named := v.namedAxes(r.view)
	r.metric = v.opts.Metric
	choices := [][]int{named}
	switch {
	case len(v.opts.Covariates) > 0:
		picked, err := v.covariates(r)
		if err != nil {
			return nil, err
		}
		choices[0] = picked
	case v.onlyRulesAsk() && v.opts.Group == "" && r.ends != nil && named == nil:
		return nil, text.Errorf(r.header.Line, "--id, --exact and --caliper apply to a table with a row for each vertex, and this one lists edges")
	case v.isRoster(r, numeric):
		choices[0] = nil
	case v.onlyRulesAsk() && v.opts.Group == "" && len(v.opts.Columns) == 0 && named == nil:
		return nil, text.Errorf(v.Sample[0].Line, "nothing says how far apart two rows are: say --metric euclidean, or --covariates with some of %s; "+
			"for names alone, give both --id and --columns the column of names", r.list(numeric))
	case len(v.opts.Columns) > 0:
		picked, err := v.pickedAxes(r)
		if err != nil {
			return nil, err
		}
		choices[0] = picked
	case named == nil && len(numeric) == 0:
		return nil, text.Errorf(v.Sample[0].Line, "no column holds coordinates")
	case named == nil:
		choices = r.withAndWithoutCounter(numeric)
	case v.mayUseAll(r, named, numeric):
		choices = append(choices, numeric)
	}
	if _, globe := r.latLon(choices[0]); globe {
		r.metric = cmp.Or(r.metric, "haversine")
	}
	if named != nil || !v.kindOpen() {
		r.metric = cmp.Or(r.metric, "euclidean")
	}
	return v.orderForGlobe(r, choices), nil
}

func (v *verdict) findGroup(r *reading) error {
	if v.opts.Group == "" {
		return nil
	}
	columns, err := v.pick(r.view, []string{v.opts.Group})
	if err == nil {
		r.group, r.roles[columns[0]] = columns[0], group
	}
	return err
}

func (v *verdict) pickedAxes(r *reading) ([]int, error) {
	columns, err := v.pick(r.view, v.opts.Columns)
	if err == nil && v.opts.ID != "" {
		return slices.DeleteFunc(columns, func(j int) bool { return r.roles[j] == label }), nil
	}
	if err == nil && len(columns) > 1 && (r.isName(columns[0]) || columns[0] == 0 && v.sideIsNames()) {
		r.roles[columns[0]] = label
		columns = columns[1:]
	}
	return columns, err
}

// namedAxes returns the columns that are headed as coordinates and hold numbers.
// Headings such as stop_lat count where the distance may be that on the globe.
func (v *verdict) namedAxes(w *view) []int {
	axes, _ := findAxes(w.keys)
	haversine := v.opts.Metric == "haversine"
	if haversine || v.opts.Metric == "" {
		if lat, lon := w.onlySaying(latHeadings), w.onlySaying(lonHeadings); lat >= 0 && lon >= 0 && lat != lon && (haversine || axes == nil) {
			axes = []int{lat, lon}
		}
	}
	if x, y := w.onlySaying("x"), w.onlySaying("y"); haversine && x >= 0 && y >= 0 && x != y && len(axes) != 2 {
		axes = []int{x, y}
	}
	if axes == nil || w.col(axes[0]).isText() {
		return nil
	}
	return axes
}

// onlySaying returns the one column with one of the words in its heading, or -1.
func (w *view) onlySaying(words string) int {
	found := -1
	for j := range min(len(w.keys), enough) {
		if !w.says(j, words) {
			continue
		}
		if found >= 0 {
			return -1
		}
		found = j
	}
	return found
}

// mayUseAll reports whether x and y may be just two among the coordinates: the
// Mahalanobis distance is one of covariates, and w or x2 may be a further axis.
func (v *verdict) mayUseAll(r *reading, named, numeric []int) bool {
	return v.opts.Metric != "" && v.opts.Metric != "haversine" && slices.ContainsFunc(numeric, func(j int) bool {
		return !slices.Contains(named, j) && (v.opts.Metric == "mahalanobis" || len(r.key(j)) <= 2)
	})
}

// withAndWithoutCounter returns the columns, and if some may number the points, also
// the rest without the first of those, and without all.
func (w *view) withAndWithoutCounter(columns []int) [][]int {
	const few = 4 // rows, in which a shuffled count may be chance
	var counters []int
	for k, j := range columns {
		c := w.col(j)
		serial := c.isSerial() && (len(c.cells) >= few || c.counts() && len(c.cells) > 2)
		leads := k == 0 && c.whole && c.distinct() && (c.isIssued() || w.saysWho(j) || j == w.indexes && c.isOfOneLength() && c.farFrom(w.col(j+1)) || !w.headed() && c.decimals == 0 && w.col(j+1).isText())
		apart := j == 0 && !w.headed() && c.whole && c.distinct() && c.decimals == 0 && len(c.cells) > 2 && w.col(j+1).decimals == len(c.cells)
		if len(columns) > 1 && !w.numbered && !w.says(j, traitHeadings) && ((serial || w.mayIdentify(j)) && (k == 0 || w.headed()) || leads || apart) {
			counters = append(counters, j)
		}
	}
	without := func(out []int) []int {
		return slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return slices.Contains(out, j) })
	}
	choices := [][]int{columns}
	if len(counters) > 0 {
		choices = append(choices, without(counters[:1]))
	}
	if len(counters) > 1 && len(counters) < len(columns) {
		choices = append(choices, without(counters))
	}
	return choices
}

// latLon puts the latitude first, and reports whether the headings tell which it is.
func (w *view) latLon(axes []int) (ordered []int, globe bool) {
	switch {
	case len(axes) != 2:
	case w.says(axes[0], latHeadings) && w.says(axes[1], lonHeadings):
		return axes, true
	case w.says(axes[1], latHeadings) && w.says(axes[0], lonHeadings):
		return []int{axes[1], axes[0]}, true
	}
	return axes, false
}

// orderForGlobe puts the latitude first in each choice. Where neither headings nor
// flags tell which it is, either order is a choice.
func (v *verdict) orderForGlobe(r *reading, choices [][]int) (ordered [][]int) {
	_, plainly := findAxes(r.keys)
	for _, axes := range choices {
		latFirst, globe := r.latLon(axes)
		switch {
		case globe && (plainly || r.metric == "haversine"):
			ordered = append(ordered, latFirst)
		case r.metric != "haversine" || len(axes) != 2 || len(v.opts.Columns) > 0:
			ordered = append(ordered, axes)
		case r.hasLongitudeFirst(axes):
			ordered = append(ordered, []int{axes[1], axes[0]})
		case r.areXY(axes[0], axes[1]), r.areXY(axes[1], axes[0]), r.says(axes[0], latHeadings), r.says(axes[1], lonHeadings):
			ordered = append(ordered, axes)
		default:
			ordered = append(ordered, axes, []int{axes[1], axes[0]})
		}
	}
	return ordered
}

// areXY reports whether one column is headed x and the other y. X1 and X2 are not.
func (w *view) areXY(a, b int) bool {
	return w.says(a, "x") && w.says(b, "y") && !w.says(a, "y") && !w.says(b, "x")
}

// hasLongitudeFirst reports whether two axes are x and y, and y may be the latitude.
func (w *view) hasLongitudeFirst(axes []int) bool {
	return len(axes) == 2 && w.areXY(axes[0], axes[1]) && (w.col(axes[1]).mayBeLatitudes() || !w.col(axes[0]).mayBeLatitudes())
}

func (c *column) mayBeLatitudes() bool { return -maxLatitude <= c.low && c.high <= maxLatitude }

// isName reports whether column j can be no coordinate, but may name the rows.
func (w *view) isName(j int) bool { return j < w.indexes || w.namesRows(j) || w.col(j).isText() }

// bestName returns the column that names the rows, or -1. An index of numbers does
// so only if no other does, and a category never unless its heading says so.
func (w *view) bestName(columns []int) int {
	for _, fits := range []func(j int, c *column) bool{
		func(j int, c *column) bool { return (w.namesRows(j) || c.isText()) && !c.isCategory() },
		func(j int, _ *column) bool { return isOneOf(w.key(j), nameHeadings) },
		func(j int, _ *column) bool { return j == w.indexes-1 },
		func(j int, c *column) bool { return j == columns[len(columns)-1] && w.saysWho(j) && c.distinct() },
	} {
		if k := slices.IndexFunc(columns, func(j int) bool { return fits(j, w.col(j)) }); k >= 0 {
			return columns[k]
		}
	}
	return -1
}

// weighPoints finds what speaks against a table of points.
func (v *verdict) weighPoints(r *reading) {
	if r.metric == "haversine" && len(r.axes) != 2 {
		r.object(fatal, "a place has two coordinates")
	} else if r.metric == "haversine" && !r.col(r.axes[0]).mayBeLatitudes() {
		r.object(weak, "%s goes beyond the latitudes", r.title(r.axes[0]))
	}
	if !v.kindOpen() {
		return
	}
	ends := r.ends != nil
	name, texts := r.columnOf(label), slices.DeleteFunc(r.columnsOf(unused), func(j int) bool { return !r.col(j).isText() })
	switch {
	case r.metric == "" && (v.opts.Bipartite || v.opts.JoinsDirections() || slices.ContainsFunc(r.axes, func(j int) bool { return r.col(j).gaps() > 0 })):
		r.object(fatal, "the flags or the gaps do not fit points")
	case ends || r.isAlphabet() && r.width > r.indexes+4:
		r.object(strong, "the headings are those of edges or a matrix")
	case r.metric != "" && r.isAlphabet() && r.indexes > 0 && (v.opts.Bipartite || r.hasGaps(r.indexes)):
		r.object(strong, "the headings are letters like any other")
	case r.metric != "" && v.opts.Bipartite:
		r.object(weak, "the sides of points come from --group")
	case r.metric != "":
	case len(texts) > 0 && (name < 0 || !r.saysWho(name)), name >= 0 && !r.col(name).distinct():
		r.object(strong, "the rows are not one for each name")
	default:
		r.object(weak, "nothing says how far apart two rows are")
	}
}
