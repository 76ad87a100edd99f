package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// withOtherEnds adds readings with other columns as the ends, if the cells show that
// those of the best reading are no pair. They rank level with it, so the user is told.
func (v *verdict) withOtherEnds(readings []*reading, named bool) []*reading {
	best := slices.MinFunc(readings, byScore)
	ends := [2]int{best.columnOf(firstEnd), best.columnOf(secondEnd)}
	// Beside a cost, an end with decimals may be a detail of the end before it.
	detail := !best.col(ends[1]).isText() && !best.col(ends[1]).whole && findAll(best.keys, table.CostHeadings) != nil
	if v.hasAttributes() || best.fails() || best.worst().weight >= strong && !detail {
		return readings
	}
	columns := best.nameColumns(len(v.costChoices(best.view, ends)) == 1)
	if !slices.ContainsFunc(columns, func(j int) bool { return !slices.Contains(ends[:], j) }) {
		return readings
	}
	doubt := best.doubtOfEnds(ends, columns, named)
	if doubt == "" {
		return readings
	}
	if named { // headings are believed, unless two other columns make a better pair
		columns = slices.DeleteFunc(columns, func(j int) bool { return slices.Contains(ends[:], j) })
	}
	pairs := best.soundPairs(columns)
	for _, pair := range pairs {
		readings = v.levelWith(best, readings, pair)
	}
	if pairs != nil {
		best.object(0, "%s", doubt)
	}
	return readings
}

// levelWith adds the readings with a pair of columns as the ends, at the rank of the best.
func (v *verdict) levelWith(best *reading, readings []*reading, pair [2]int) []*reading {
	for _, r := range v.edgesBetween(best.view, pair) {
		r.against = nil
		r.object(best.score(), "the ends are not in the usual columns")
		readings = append(slices.DeleteFunc(readings, func(o *reading) bool { return o != best && o.sameProblem(r) }), r)
	}
	return readings
}

// addPlainEnds ranks two neighbouring columns level with the best reading, if they are
// plainly a pair, and it takes them for part of a narrow matrix or takes only one for an end.
func (v *verdict) addPlainEnds() {
	const narrow = 4 // columns of entries: two ends, a cost and one more
	if !v.kindOpen() || len(v.readings) == 0 {
		return
	}
	best := slices.MinFunc(v.readings, byScore)
	if !best.headed() || best.numbered || best.ends != nil || best.fails() || best.score() >= strong {
		return
	}
	entries := best.columnsOf(entry)
	isNarrow := len(entries) > 2 && len(entries) <= narrow && len(best.body) > len(entries) && !best.isSeries(entries[0])
	isEnd := func(j int) bool { return best.roles[j] == firstEnd || best.roles[j] == secondEnd }
	for j := best.indexes; j+1 < min(best.width, enough); j++ {
		inMatrix := isNarrow && best.roles[j] == entry && best.roles[j+1] == entry
		if (inMatrix || isEnd(j) != isEnd(j+1)) && best.mayBePair(j) && (best.areTwins(j) || inMatrix && best.shunsRepeats(j)) {
			v.readings = v.levelWith(best, v.readings, [2]int{j, j + 1})
			return
		}
	}
}

// mayBePair reports whether column j and the next may hold vertices, and repeat no pair.
func (w *view) mayBePair(j int) bool {
	holds := func(j int) bool { return w.col(j).isText() || w.col(j).whole && !w.saysAmount(j) }
	return holds(j) && holds(j+1) && w.countPairs(j, j+1) == len(w.body)
}

// areTwins reports whether column j and the next are headed as team_a and team_b, or
// person1 and person2, with no third of their kind.
func (w *view) areTwins(j int) bool {
	for _, marks := range []string{"123", "abc"} {
		if stem, ok := strings.CutSuffix(w.key(j), marks[:1]); ok && stem != "" && w.key(j+1) == stem+marks[1:2] {
			return !slices.Contains(w.keys, stem+marks[2:]) && !slices.Contains(w.keys, stem+"0")
		}
	}
	return false
}

// shunsRepeats reports whether column j and the next, which repeat no pair, would most
// likely do so if they were independent, as costs are.
func (w *view) shunsRepeats(j int) bool {
	const expected = 3 // repeats, of which chance gives none once in 20 tables
	rows := len(w.body)
	return rows*(rows-1)/2 >= expected*len(w.col(j).values())*len(w.col(j+1).values())
}

// nameColumns returns the columns that may hold vertices.
func (r *reading) nameColumns(costIsSure bool) (columns []int) {
	const most = 12 // whose pairs are soon compared
	for j := r.indexes; j < min(r.width, enough) && len(columns) < most; j++ {
		c := r.col(j)
		numbers := c.whole && r.headed() && !r.numbered && !r.saysAmount(j) && !r.isTrait(j)
		if (c.isText() || numbers) && !c.values()[""] && (r.roles[j] != cost || !costIsSure) {
			columns = append(columns, j)
		}
	}
	return columns
}

// doubtOfEnds says why two columns are hardly the ends of edges, or nothing.
func (w *view) doubtOfEnds(ends [2]int, columns []int, named bool) string {
	const few = 4 // rows, in fewer of which every vertex may well be new
	rows, pairs := len(w.body), w.countPairs(ends[0], ends[1])
	between := overlap(w.col(ends[0]), w.col(ends[1]))
	for k, j := range ends {
		c, other := w.col(j), ends[1-k]
		switch {
		case pairs < rows && pairs == len(c.values()):
			return fmt.Sprintf("%s determines %s", w.title(j), w.title(other))
		case named:
			continue
		case k == 0 && w.tellsOfRow(j):
			return fmt.Sprintf("%s may tell of the pair, and be no part of it", w.title(j))
		case 4*pairs <= 3*rows:
			return "many rows repeat a pair"
		case rows >= few && c.distinct() && between == 0:
			return fmt.Sprintf("no name in %s is in two edges", w.title(j))
		}
		for _, out := range columns {
			if shared := overlap(c, w.col(out)); out != j && out != other && shared >= max(0.25, 2*between) && !w.hasLoop(j, out) {
				return fmt.Sprintf("%s has the names of %s", w.title(out), w.title(j))
			}
		}
	}
	return ""
}

var likeDate = text.Pattern(`^(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}|\d\d?\.\d\d?\.\d{4})(?:$|[ T])`)

// tellsOfRow reports whether column j holds a date or a remark, such as a log has before its pairs.
func (w *view) tellsOfRow(j int) bool {
	cells := w.col(j).cells
	return isOneOf(w.key(j), "date year timestamp note notes comment remark remarks status") || len(cells) > 0 && likeDate().MatchString(cells[0])
}

// soundPairs returns the likeliest pairs of columns that raise no doubt as ends. Of
// columns that stand for each other, as a number and a name do, it takes one.
func (w *view) soundPairs(columns []int) (pairs [][2]int) {
	const most = 3 // that a message can list
	var all [][2]int
	for k, a := range columns {
		for _, b := range columns[k+1:] {
			all = append(all, [2]int{a, b})
		}
	}
	texts := func(p [2]int) int { return min(w.col(p[0]).texts, 1) + min(w.col(p[1]).texts, 1) }
	slices.SortStableFunc(all, func(p, q [2]int) int { return cmp.Compare(texts(q), texts(p)) })
	for _, p := range all {
		alike := func(q [2]int) bool {
			return w.standsFor(p[0], q[0]) && w.standsFor(p[1], q[1]) || w.standsFor(p[0], q[1]) && w.standsFor(p[1], q[0])
		}
		if len(pairs) < most && w.doubtOfEnds(p, columns, false) == "" && !slices.ContainsFunc(pairs, alike) {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

// countPairs returns how many different pairs of cells two columns make.
func (w *view) countPairs(a, b int) int {
	pairs := make(map[[2]string]bool, len(w.body))
	for _, row := range w.body {
		pairs[[2]string{row.Cell(a), row.Cell(b)}] = true
	}
	return len(pairs)
}

// standsFor reports whether each of two columns determines the other.
func (w *view) standsFor(a, b int) bool {
	n := len(w.col(a).values())
	return n == len(w.col(b).values()) && n == w.countPairs(a, b)
}

func (w *view) hasLoop(a, b int) bool {
	return slices.ContainsFunc(w.body, func(row table.Row) bool { return row.Cell(a) == row.Cell(b) })
}

// overlap returns the share of the values of two columns that both have.
func overlap(a, b *column) float64 {
	both := 0
	for value := range a.values() {
		if b.values()[value] {
			both++
		}
	}
	return float64(both) / float64(max(len(a.values())+len(b.values())-both, 1))
}
