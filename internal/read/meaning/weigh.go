package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A verdict holds the readings of a table that some options allow.
type verdict struct {
	*sheet
	opts  build.Options
	kinds []build.Format
	// matrixLike says why the table can hardly be anything but a matrix, if so.
	matrixLike string
	readings   []*reading // from the least objected to
}

func (s *sheet) weigh(opts build.Options) *verdict {
	v := &verdict{sheet: s, opts: opts, kinds: s.kindsAllowed(opts)}
	views := []*view{s.bare, s.head}
	switch opts.Header {
	case "none", "side":
		views = views[:1]
	case "top", "both":
		views = views[1:]
	}
	for _, kind := range v.kinds {
		for _, w := range views {
			switch {
			case kind == build.DenseMatrix:
				v.readings = append(v.readings, v.asMatrix(w)...)
			case s.width > maxColumns:
			case kind == build.EdgeList:
				v.readings = append(v.readings, v.asEdges(w)...)
			default:
				v.readings = append(v.readings, v.asPoints(w)...)
			}
		}
	}
	v.addPlainEnds()
	slices.SortStableFunc(v.readings, byScore)
	return v
}

func byScore(a, b *reading) int { return cmp.Compare(a.score(), b.score()) }

// kindsAllowed puts the matrix first, since the others ask how well it fits.
func (s *sheet) kindsAllowed(opts build.Options) []build.Format {
	picksAxes, _ := findAxes(headingKeys(table.Row{Cells: opts.Columns}))
	axes, _ := findAxes(s.head.keys)
	switch {
	case s.AsNumbers:
		return []build.Format{build.DenseMatrix}
	case opts.Format != "":
		return []build.Format{opts.Format}
	case opts.Metric != "" || opts.Group != "" || len(opts.SubjectColumns()) > 0 || picksAxes != nil && (axes == nil || !s.head.col(axes[0]).isText()):
		return []build.Format{build.Points}
	case len(opts.Columns) > 0 || s.hasAttributes():
		return []build.Format{build.EdgeList}
	case opts.Header == "side" || opts.Header == "both":
		return []build.Format{build.DenseMatrix}
	}
	return []build.Format{build.DenseMatrix, build.EdgeList, build.Points}
}

// kindOpen reports whether the flags leave open what kind of table it is. If they
// do not, what speaks against a kind no longer counts.
func (v *verdict) kindOpen() bool { return len(v.kinds) > 1 }

// within returns the readings whose score is at most so much above the least.
func (v *verdict) within(margin weight) []*reading {
	n := 0
	for n < len(v.readings) && v.readings[n].score() <= v.readings[0].score()+margin {
		n++
	}
	return v.readings[:n]
}

// stands reports whether a reading could be used without a word from the user.
func (v *verdict) stands(r *reading) bool {
	return r.worst().weight < strong && (r.kind != build.Points || r.metric != "")
}

// choose returns the reading to use. That may be one which fails, since reading the
// cells then finds the line and the cause.
func (v *verdict) choose() (*reading, error) {
	first := v.Sample[0].Line
	switch {
	case len(v.readings) == 0:
		return nil, text.Limitf(first, "the table has %d columns, and the limit for edges and points is %d", v.width, maxColumns)
	case v.kindOpen() && v.width < 2 && len(v.Titles)+len(v.Sample) > 1:
		return nil, text.Errorf(first, "the table has one column, and no format that is read looks like this; --delimiter or --format may help")
	}
	best := v.within(0)
	if len(best) > 1 && slices.ContainsFunc(best, v.stands) {
		if k := slices.IndexFunc(best, func(r *reading) bool { return v.stands(r) && v.isHabit(r) }); k >= 0 {
			return best[k], best[k].err
		}
		if ways := v.ways(best); ways != "" {
			return nil, text.Errorf(first, "the table can be read in more than one way: %s", ways)
		}
	}
	r := best[0]
	if r.fails() || v.stands(r) {
		return r, r.err
	}
	worst := r.worst()
	if k := slices.IndexFunc(best, func(o *reading) bool { return o.worst().line > 0 }); k >= 0 {
		worst = best[k].worst() // a fault in one row says more than a doubt about all
	}
	if ways := v.ways(v.nearestOfEachKind()); ways != "" {
		worst.reason += ": " + ways + v.rosterWay()
	}
	return nil, text.Errorf(cmp.Or(worst.line, first), "%s", worst.reason)
}

func (v *verdict) nearestOfEachKind() (nearest []*reading) {
	for _, r := range v.within(strong) {
		outdone := func(o *reading) bool { return o.kind == r.kind && o.score() < r.score() }
		if !r.fails() && !slices.ContainsFunc(nearest, outdone) {
			nearest = append(nearest, r)
		}
	}
	return nearest
}

// ways gives advice on how to get each of the readings.
func (v *verdict) ways(readings []*reading) string {
	var ways []string
	for _, r := range readings {
		if flags := v.flagsFor(r); flags != nil {
			ways = append(ways, fmt.Sprintf("for %v, say %s", r, strings.Join(flags, " ")))
		}
	}
	return strings.Join(ways, "; ")
}

// rivals returns the other readings that fit, within a margin of the best.
func (v *verdict) rivals(r *reading, margin weight) []*reading {
	return slices.DeleteFunc(slices.Clone(v.within(margin)), func(o *reading) bool { return o == r || o.worst().weight >= strong })
}

// addRivals adds the other readings to a fault that may come of choosing r.
func (v *verdict) addRivals(r *reading, err error) error {
	margin := weight(0)
	if r.asymmetric {
		margin = strong
	}
	fault, ok := errors.AsType[*text.Error](err)
	if !ok || fault.Limit {
		return err
	}
	if ways := v.ways(v.rivals(r, margin)); ways != "" {
		fault.Cause += "; " + ways
	}
	return err
}

// inHindsight weighs again if the whole list shows that its first ends are no index,
// by having more edges than vertices.
func (v *verdict) inHindsight(r *reading) (*verdict, *reading) {
	if r.kind != build.EdgeList || v.Whole || len(v.In.U) <= v.In.N || !r.mayNumberRows(r.columnOf(firstEnd)) {
		return v, r
	}
	v.bare.repeats, v.head.repeats = true, true
	again := v.weigh(v.opts)
	return again, again.readings[slices.IndexFunc(again.readings, r.sameProblem)]
}

// report records the reading and those that also fit. It warns of any that fits
// as well, and notes any that nearly does.
func (v *verdict) report(r *reading) {
	others := v.Others // those that reading the cells has raised
	v.Reading, v.Others = r.account(nil), nil
	var level, near []string
	for _, o := range v.rivals(r, strong) {
		flags := v.flagsFor(o)
		if flags == nil {
			continue
		}
		v.Others = append(v.Others, o.account(flags))
		switch way := fmt.Sprintf("for %v, say %s", o, strings.Join(flags, " ")); {
		case o.score() == r.score() && (v.stands(o) || level == nil):
			level = append(level, way)
		case o.score() <= r.score()+weak && len(near) == 0 && v.isWorthANote(r, o):
			near = append(near, way)
		}
	}
	v.Others = append(v.Others, others...)
	switch {
	case level != nil:
		v.Reading.Flags = v.flagsFor(r)
		if v.Reading.Flags != nil {
			level = append(level, "to confirm this reading, say "+strings.Join(v.Reading.Flags, " "))
		}
		v.Warn("read as %v, but another reading fits as well: %s", r, strings.Join(level, "; "))
	case near != nil:
		v.Note("another reading nearly fits: %s", near[0])
	}
}

// questionAxes warns if --bipartite has made a matrix of x and y, with nothing to name the rows.
func (v *verdict) questionAxes(r *reading) {
	if axes := v.namedAxes(r.view); r.kind == build.DenseMatrix && v.kindOpen() && v.opts.Bipartite && r.columnOf(label) < 0 && len(axes) == r.width {
		v.Warn("read as a matrix, but %s may be coordinates: the sides of points come from --group COLUMN, without --bipartite; "+
			"to confirm this reading, say --format matrix", r.list(axes))
	}
}

// isWorthANote leaves out the rivals that nearly every table of a kind has.
func (v *verdict) isWorthANote(r, rival *reading) bool {
	return r.kind != build.EdgeList || rival.kind == build.EdgeList || !r.headed() && !r.tall() && rival.kind == build.DenseMatrix
}
