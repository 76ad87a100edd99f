package meaning

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// asEdges lists the readings with an edge in each row: one for each choice of the
// ends and the cost.
func (v *verdict) asEdges(w *view) (readings []*reading) {
	if len(v.opts.Columns) > 0 {
		return []*reading{v.pickedEdges(w)}
	}
	choices, named := w.endChoices()
	for _, ends := range choices {
		for _, r := range v.edgesBetween(w, ends) {
			v.weighFirstRow(r)
			v.weighEdges(r, named)
			readings = append(readings, r)
		}
	}
	if readings == nil {
		r := newReading(build.EdgeList, w, w.width)
		r.err = text.Errorf(v.Sample[0].Line, "no two columns are left for the ends of an edge; --delimiter or --columns may help")
		r.object(fatal, "no two columns are left for the ends")
		v.weighFirstRow(r)
		return []*reading{r}
	}
	return v.withOtherEnds(readings, named)
}

// edgesBetween returns a reading with those ends for each choice of the cost.
func (v *verdict) edgesBetween(w *view, ends [2]int) (readings []*reading) {
	for _, c := range v.costChoices(w, ends) {
		r := newReading(build.EdgeList, w, w.width)
		r.roles[ends[0]], r.roles[ends[1]] = firstEnd, secondEnd
		if c >= 0 {
			r.roles[c] = cost
		}
		readings = append(readings, r)
	}
	return readings
}

func (v *verdict) pickedEdges(w *view) *reading {
	r := newReading(build.EdgeList, w, w.width)
	v.weighFirstRow(r)
	if n := len(v.opts.Columns); n != 2 && n != 3 {
		r.err = text.Errorf(0, "--columns takes U,V or U,V,COST for an edge list; for points, add --metric")
		return r
	}
	columns, err := v.pick(w, v.opts.Columns)
	if err != nil && v.hasAttributes() && v.dictionaries < w.width && len(v.opts.Columns) == 3 {
		r.roles[v.dictionaries], r.attribute = cost, v.opts.Columns[2]
		columns, err = v.pick(w, v.opts.Columns[:2])
	}
	for k, j := range columns {
		r.roles[j] = firstEnd + role(k)
	}
	r.err = err
	return r
}

// endChoices returns the pairs of columns that may be the ends, and whether the
// headings name them. Otherwise they are the first two, with or without a column
// that may be an index.
func (w *view) endChoices() (choices [][2]int, named bool) {
	if w.ends != nil {
		return [][2]int{[2]int(w.ends)}, true
	}
	var free []int
	for j := range w.width {
		if !isOneOf(w.key(j), table.CostHeadings) {
			free = append(free, j)
		}
	}
	starts := []int{w.indexes}
	if w.indexes > 0 && !w.numbered || w.indexes == 1 && w.width == 2 {
		starts = append(starts, w.indexes-1) // a series is written with its index
	}
	if c := w.col(w.indexes); c.distinct() && len(c.cells) > 1 && !w.numbered && (c.whole || w.headsEdgeNames()) || w.leadsWithCost() {
		starts = append(starts, w.indexes+1)
	}
	for _, k := range starts {
		if k+1 < len(free) {
			choices = append(choices, [2]int{free[k], free[k+1]})
		}
	}
	return choices, false
}

// leadsWithCost reports whether numbers that can be no vertices stand before two columns of
// names, and no heading says that another column is the cost.
func (w *view) leadsWithCost() bool {
	j := w.indexes
	return w.headed() && w.col(j).isNumeric() && !w.col(j).mayBeVertices() && w.col(j+1).isText() && w.col(j+2).isText() && findAll(w.keys, table.CostHeadings) == nil
}

// headsEdgeNames reports whether the first column is headed as naming the edges.
func (w *view) headsEdgeNames() bool {
	return w.width > w.indexes+3 && isOneOf(w.key(w.indexes), "id index edge edgeid rowid")
}

// costChoices returns the columns that may be the cost, with -1 for none.
func (v *verdict) costChoices(w *view, ends [2]int) []int {
	const most = 8 // that a message can list
	var headed, numeric, codes, units []int
	for j := w.indexes; j < w.width; j++ {
		switch {
		case j == ends[0] || j == ends[1]:
		case isOneOf(w.key(j), table.CostHeadings):
			headed = append(headed, j)
		case len(numeric) == most:
		case w.mayCount(j) && j > ends[0]:
			codes = append(codes, j)
		case w.namesRows(j) || j == w.indexes && j < ends[0] && w.col(j).isRowNumbers() && len(w.col(j).cells) > 2 && !w.saysAmount(j):
		case j < ends[0] && !w.headed():
		case w.col(j).numbers > 0 && w.isCode(j, j < ends[0]):
			codes = append(codes, j)
		case w.col(j).numbers > 0 || j == v.dictionaries:
			numeric = append(numeric, j)
		case slices.ContainsFunc(w.col(j).cells, withUnit().MatchString) && !w.says(j, codeHeadings):
			units = append(units, j) // so that the fault is found in them
		}
	}
	if len(numeric) == 1 && codes == nil && w.headed() && w.mayIdentify(numeric[0]) {
		numeric, codes = nil, numeric
	}
	for _, choices := range [][]int{headed, numeric, codes, units} {
		switch {
		case len(choices) > 1 && v.opts.CostsUnused:
			return []int{-1}
		case len(choices) == 0:
		case slices.Equal(choices, codes) && !v.opts.CostsUnused:
			return append(choices[:min(len(choices), most)], -1)
		default:
			return choices[:min(len(choices), most)]
		}
	}
	return []int{-1}
}

// mayCount reports whether column j holds numbers under a heading such as trip_number,
// which may number the trips or say how many there are.
func (w *view) mayCount(j int) bool {
	return w.namesRows(j) && w.says(j, "no nr number") && w.col(j).isNumeric()
}

// isCode reports whether the numbers of column j may well be no amounts.
func (w *view) isCode(j int, beforeEnds bool) bool {
	c := w.col(j)
	return w.headed() && !w.numbered && !w.saysAmount(j) &&
		(w.says(j, codeHeadings) || w.saysWho(j) && c.whole || c.isIssued() || beforeEnds && c.whole && c.distinct())
}

// weighEdges finds what speaks against a list of edges.
func (v *verdict) weighEdges(r *reading, named bool) {
	v.weighOtherVertices(r)
	for _, j := range []int{r.columnOf(firstEnd), r.columnOf(secondEnd)} {
		if cells := r.col(j).cells; !named && len(cells) > 1 && !slices.ContainsFunc(cells, isNoTruth) {
			r.err = text.Errorf(r.body[0].Line, "%s holds true and false, which are neither vertices nor costs: write a matrix with 1 and 0, and say --zero-absent", r.title(j))
			r.object(strong, "%s holds true and false", r.title(j))
		}
	}
	if !named {
		v.weighUnnamedEnds(r)
	}
	if !v.kindOpen() {
		return
	}
	switch a, b := r.col(r.columnOf(firstEnd)), r.col(r.columnOf(secondEnd)); {
	case v.matrixLike != "" && (!named || r.width > 3 || v.namesAgree()):
		r.object(strong, "%s", v.matrixLike)
	case named && r.isAlphabet() && !a.isText() && !b.isText() && (r.width > r.indexes+4 || r.indexes > 0 && r.col(0).isText()):
		r.object(strong, "the headings are letters like any other")
	case !named:
		v.weighEdgesAsKind(r, a, b)
	}
}

func isNoTruth(cell string) bool {
	return !strings.EqualFold(cell, "true") && !strings.EqualFold(cell, "false")
}

// weighOtherVertices objects to leaving out a column of the same names as the ends,
// as where each row ranks its choices.
func (v *verdict) weighOtherVertices(r *reading) {
	u, w := r.columnOf(firstEnd), r.columnOf(secondEnd)
	if v.opts.Format != "" || !r.col(w).isText() || len(r.body) < 2 {
		return
	}
	for _, j := range r.columnsOf(unused) {
		c := r.col(j)
		if !c.isText() || !c.mostlyIn(r.col(w)) || !r.col(r.indexes).distinct() || r.columnOf(cost) >= 0 && j > u {
			continue
		}
		if !slices.ContainsFunc(r.body, func(row table.Row) bool { return row.Cell(j) == row.Cell(u) || row.Cell(j) == row.Cell(w) }) {
			r.object(strong, "%s holds vertices too, so a row is more than one edge; write one pair to a row, with its cost", r.title(j))
			return
		}
	}
}

// weighUnnamedEnds asks whether the ends start in the right column.
func (v *verdict) weighUnnamedEnds(r *reading) {
	u, w := r.columnOf(firstEnd), r.columnOf(secondEnd)
	a, b, first := r.col(u), r.col(w), r.col(r.indexes)
	twoLevels := r.headed() && r.indexes == 1 && r.width > 2 && (r.header.Cell(1) == "" || r.header.Cell(1) == "Unnamed: 1")
	switch next := r.col(w + 1); {
	case twoLevels && u > 0:
		r.object(strong, "the first two columns are both an index")
	case twoLevels, r.mayFollowIndex():
	case u < r.indexes && r.width > r.indexes+1 && (a.isRowNumbers() || a.isText() != b.isText() || next.isText()):
		r.object(strong, "%s is what %s adds to a table", r.title(u), r.writer)
	case u < r.indexes && !a.isText():
		r.object(weak, "%s is what %s adds to a table", r.title(u), r.writer)
	case u > r.indexes && r.headsEdgeNames():
		if !a.isText() && !b.mostlyIn(a) {
			r.object(weak, "%s may name the rows", r.title(r.indexes))
		}
	case u > r.indexes && w > u+1:
		r.object(strong, "the cost stands between %s and %s", r.title(u), r.title(w))
	case u > r.indexes && a.isText() && b.isText():
		if !first.isRowNumbers() || r.saysWho(r.indexes) && !r.says(r.indexes, "id index key no nr number") && r.columnOf(cost) < 0 {
			r.object(weak, "%s may be an end", r.title(r.indexes))
		}
	case u > r.indexes && r.mayNumberRows(r.indexes) && (!a.distinct() || !b.distinct() || r.endsLikeness(u, v.opts.Bipartite) > 0):
		r.object(weak, "%s may be an end", r.title(r.indexes))
	case u > r.indexes:
		r.object(strong, "%s is like an end", r.title(r.indexes))
	case r.headsEdgeNames() && a.distinct() && len(a.cells) > 1:
		r.object(strong, "%s names the edges", r.title(u))
	case r.numbered && !(a.counts() && a.low == 1) || !a.whole || !a.distinct() || len(a.cells) < 2 || w+1 == r.width:
	case b.isText() && next.isText():
		r.object(weak, "%s may number the rows", r.title(u))
	case r.mayNumberRows(u) && !b.isSerial():
		r.object(weak, "%s may number the rows", r.title(u))
	}
}

// mayFollowIndex reports whether the two columns after one headed index may be the ends as
// well as an end and the cost.
func (w *view) mayFollowIndex() bool {
	return w.width == 3 && w.key(0) == "index" && w.col(0).whole && w.col(0).distinct() && !w.saysAmount(2) && (w.col(2).whole || w.col(2).isText())
}

// mayNumberRows reports whether column j is like an index that has lost its heading.
// If the rows were sorted, the sample shows only that its numbers are distinct.
func (w *view) mayNumberRows(j int) bool {
	c := w.col(j)
	return len(c.cells) > 3 && !w.saysWho(j) && !w.repeats && (c.isRowNumbers() || !w.whole && c.whole && c.distinct())
}

// weighEdgesAsKind asks whether two columns without telling headings are ends at all.
func (v *verdict) weighEdgesAsKind(r *reading, a, b *column) {
	u, w := r.columnOf(firstEnd), r.columnOf(secondEnd)
	axes := v.namedAxes(r.view)
	spare := slices.DeleteFunc(r.columnsOf(unused), func(j int) bool { return j < w || j > w+enough || !r.col(j).isNumeric() })
	hasCost := findAll(r.keys, table.CostHeadings) != nil
	switch {
	case axes != nil && (!hasCost || r.width > 3 || !a.whole || !b.whole):
		r.object(strong, "%s are headed as coordinates", r.list(axes))
	case !a.isText() && (!a.mayBeVertices() || r.isTrait(u) && r.isTrait(w)):
		r.object(strong, "%s holds no vertices", r.title(u))
	case r.saysAmount(w) && !r.isAlphabet() && b.whole && b.mostlyIn(a) && !a.distinct() && r.columnOf(cost) > w && len(spare) == 0:
		r.object(weak, "%s is headed as an amount", r.title(w))
	case !b.isText() && !b.mayBeVertices() || r.saysAmount(w) && !r.isAlphabet() && !b.isText():
		r.object(strong, "%s holds no vertices", r.title(w))
	case !r.headed() && v.hasNamedCorner():
		r.object(strong, "a word stands in the corner")
	case v.isRecords(r, a, b, hasCost) && r.indexes > 0 && r.columnOf(cost) >= 0 && b.distinct() && (b.isText() || hasCost) && !r.isTrait(w):
		r.object(weak, "each row may describe one vertex") // or the index may be that of a list of pairs
	case v.isRecords(r, a, b, hasCost):
		r.object(strong, "each row seems to describe one vertex")
	case b.isText() || hasCost:
	case u > 0 && r.col(0).isText():
		r.object(strong, "the rows have names")
	case len(spare) > 1 && !a.isText():
		r.object(strong, "several columns of numbers are left out")
	case len(spare) > 0:
		r.object(weak, "%s is left out", r.title(spare[0]))
	case !a.isText():
		v.weighNumberedEdges(r)
	}
}

// mayBeVertices allows for a few gaps and slips, which reading the cells points out.
func (c *column) mayBeVertices() bool {
	numbers := slices.DeleteFunc(slices.Clone(c.cells), func(cell string) bool { return table.KindOf(cell) != table.Number })
	return c.whole || table.AreWhole(numbers) && 4*c.gaps() <= len(c.cells)+2
}

// isTrait reports whether column j is headed as what is measured on a subject.
func (w *view) isTrait(j int) bool { return w.says(j, traitHeadings) && !w.saysWho(j) }

// isRecords reports whether the table has a row for each person or place, such as
// name,age,weight. Its first two columns would make edges that leave no choice.
func (v *verdict) isRecords(r *reading, a, b *column, hasCost bool) bool {
	u, w := r.columnOf(firstEnd), r.columnOf(secondEnd)
	switch {
	case !a.distinct() || b.mostlyIn(a) || len(a.cells) == 0 || r.saysWho(w) && !b.isText():
		return false
	case a.isText() && !b.isText() && !hasCost && r.width > w+1:
		return true
	case !r.headed() || v.opts.Bipartite || len(a.cells) < 3:
		return false
	}
	return a.isText() && !b.isText() || r.namesRows(u) && (!r.namesRows(w) || r.key(w) == "name" && b.distinct()) && b.shared(a) == 0
}

// weighNumberedEdges objects to a few rows of numbers that are more like a matrix.
func (v *verdict) weighNumberedEdges(r *reading) {
	u := r.columnOf(firstEnd)
	square := r.whole && len(r.body) == r.width-u
	switch likeness := r.endsLikeness(u, v.opts.Bipartite); {
	case r.saysAmount(r.width-1) || len(r.body) < 2:
	case square && r.isDiagonalBlank(u):
		r.object(strong, "the numbers make a square with nothing on its diagonal")
	case likeness < 0 && (r.indexes > 0 && r.numbered || square && v.opts.Bipartite):
		r.object(weak, "hardly a vertex is in two edges")
	}
}

// endsLikeness is positive if column j and the next are too much like the numbers
// of vertices to be costs, and negative if they give hardly a vertex a choice.
func (w *view) endsLikeness(j int, bipartite bool) int {
	a, b, rows := w.col(j), w.col(j+1), len(w.body)
	if !a.whole || !b.whole {
		return -1
	}
	if !w.whole {
		return 1
	}
	both, pairs, loops := join(a, b), make(map[[2]string]bool, rows), 0
	for i := range rows {
		pairs[[2]string{a.cells[i], b.cells[i]}] = true
		if a.cells[i] == b.cells[i] {
			loops++
		}
	}
	dense := func(c *column) bool { return c.low <= 1 && c.high-c.low < float64(len(c.values())) }
	vertices := len(both.values())
	if bipartite {
		vertices = len(a.values()) + len(b.values())
	}
	next := w.col(j + 2)
	alike := next.whole && next.low <= both.high && next.high <= 2*both.high
	switch complete := len(pairs) == rows && rows == len(a.values())*len(b.values()) && vertices <= rows; {
	case complete || next.decimals > 0 && both.decimals == 0:
		return 1
	case vertices == 2*rows || !dense(both) && 2*vertices > 3*rows && a.high >= b.low:
		return -1
	case !w.tall() && (len(pairs) < rows || loops > 0 && !bipartite || alike && bipartite):
		return 0
	case dense(both) || bipartite && dense(a) && dense(b) || a.high < b.low && vertices <= rows || w.tall() && !alike:
		return 1
	}
	return 0
}

// hasAttributes reports whether the rows hold NetworkX's {'weight': 3} after two ends.
func (s *sheet) hasAttributes() bool { return s.dictionaries >= 0 }

// findDictionaries returns the column of those, or -1. The first row may head it.
func findDictionaries(sample []table.Row) int {
	for _, row := range sample[:min(len(sample), 2)] {
		if j := slices.IndexFunc(row.Cells[min(len(row.Cells), 2):], table.IsDictionary); j >= 0 && row.Cells[0] != "" {
			return 2 + j
		}
	}
	return -1
}
