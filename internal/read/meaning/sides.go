package meaning

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
)

const (
	// sideWords tell the two ends of an edge apart without making them two kinds.
	sideWords = "from to source target src dst dest destination origin start end tail head left right first second home away von nach " +
		"id no nr number name node vertex"
	// givers head the first end of arcs, where a pair needs both directions.
	givers = "donor giver rater chooser sender follower"
)

// questionSides asks whether a list that was read as one side, without directions,
// has two sides or two directions. Some loops may have been dropped from it.
func (l *edgeList) questionSides(loops int) {
	r := l.r
	d := build.ProbeDirections(&l.In)
	a, b := r.col(l.u), r.col(l.v)
	overlap := loops > 0 || a.shared(b) > 0 || !r.whole && a.whole && b.whole && a.low <= b.high && b.low <= a.high
	unlike, things := r.endsUnlike(l.u, l.v), r.says(l.u, thingHeadings) || r.says(l.v, thingHeadings)
	// Row 1 and column 1 of a matrix in long form make a loop, which costs something.
	costlyLoops := loops > 1 && l.cost >= 0 && !l.loopsAreFree()
	pairs := d.OneWay + d.BothWays + d.Repeated
	arcs := d.BothWays > 0 && d.Repeated == 0 && 2*d.BothWays >= d.OneWay && (pairs > 1 || d.Unequal > 0) ||
		r.says(l.u, givers) && overlap && !a.whole
	sides := overlap && (unlike && (loops > 0 || things && a.whole && b.whole) || costlyLoops && a.whole && (arcs || 2*loops >= len(a.values())))

	var others []build.Reading
	other := func(summary string, change build.Options) {
		if flags := l.flagsWith(r, change); flags != nil {
			others = append(others, build.Reading{Format: build.EdgeList, Summary: summary, Flags: flags})
		}
	}
	if sides || arcs && a.whole && b.whole {
		other("two sides whose names overlap", build.Options{Bipartite: true})
	}
	combine := ""
	if arcs && d.Unequal > 0 {
		combine = "sum"
		other("one cost made of both directions", build.Options{Combine: combine})
	}
	if arcs && (d.OneWay > 0 || d.Unequal == 0) {
		other("only the pairs that are given both ways", build.Options{Combine: combine, Mutual: true})
	}
	l.Others = append(l.Others, others...)
	switch {
	case len(others) > 0 && l.Opts.Format == "":
		l.warnOfSides(others, sides)
	case d.BothWays > 0 && d.Repeated == 0:
		l.Note("some pairs are given in both directions, and are read as parallel edges; see --combine and --mutual")
	}
}

// flagsWith returns the flags for a change of sides, directions or format, and any
// that it takes to keep the columns as r has them. They are nil if none will do.
func (s *sheet) flagsWith(r *reading, change build.Options) (flags []string) {
	opts := s.Opts
	opts.Bipartite, opts.Combine, opts.Mutual = change.Bipartite, change.Combine, change.Mutual
	if change.Bipartite {
		flags = append(flags, "--bipartite")
	}
	if change.Mutual {
		flags = append(flags, "--mutual")
	}
	if change.Combine != "" {
		flags = append(flags, "--combine", change.Combine)
	}
	if change.Format != "" {
		opts.Format, flags = change.Format, append(flags, "--format", string(change.Format))
	}
	v := s.weigh(opts)
	k := slices.IndexFunc(v.readings, r.sameProblem)
	if k < 0 {
		return nil
	}
	if v.settlesOn(r) && v.survives(v.readings[k]) {
		return flags
	}
	if more := v.flagsFor(v.readings[k]); more != nil {
		return append(flags, more...)
	}
	return nil
}

func (l *edgeList) warnOfSides(others []build.Reading, sides bool) {
	var ways []string
	for _, o := range others {
		ways = append(ways, "for "+o.Summary+", say "+strings.Join(o.Flags, " "))
	}
	if flags := l.flagsWith(l.r, build.Options{Format: build.EdgeList}); flags != nil {
		ways = append(ways, "to confirm this reading, say "+strings.Join(flags, " "))
	}
	doubt := "the rows may be arcs, but each is read as an edge without a direction"
	if sides {
		doubt = "a name in " + l.r.title(l.u) + " and in " + l.r.title(l.v) + " is read as one vertex"
	}
	l.Warn("%s: %s", doubt, strings.Join(ways, "; "))
}

// loopsAreFree reports whether the loops in the sample cost nothing, as on the
// diagonal of a table of distances.
func (l *edgeList) loopsAreFree() bool {
	for _, row := range l.r.body {
		if x, ok := valueOf(row.Cell(l.cost)); ok && x != 0 && row.Cell(l.u) == row.Cell(l.v) {
			return false
		}
	}
	return true
}

// endsUnlike reports whether two columns are headed by different nouns.
func (v *view) endsUnlike(a, b int) bool {
	noun := func(j int) string {
		words := slices.DeleteFunc(wordsOf(v.header.Cell(j)), func(word string) bool { return len(word) < 3 || isOneOf(word, sideWords) })
		return strings.Join(words, " ")
	}
	return v.key(a) != "" && v.key(b) != "" && noun(a) != "" && noun(b) != "" && noun(a) != noun(b)
}
