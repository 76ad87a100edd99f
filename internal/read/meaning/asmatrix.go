package meaning

import (
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// asMatrix lists the readings as a matrix: one for each column in which its entries
// may start.
func (v *verdict) asMatrix(w *view) (readings []*reading) {
	if len(v.opts.Columns) > 0 {
		return []*reading{v.pickedMatrix(w)}
	}
	for j := w.indexes + 1; j < min(w.width, maxColumns) && v.opts.Header != "top"; j++ {
		if w.namesColumns(j) {
			if v.kindOpen() {
				v.matrixLike = "the names along the top recur in " + w.title(j)
			}
			return []*reading{w.matrixNamedBy(j)}
		}
	}
	for _, start := range v.startChoices(w) {
		r := newReading(build.DenseMatrix, w, max(v.width, w.width))
		for j := start; j < len(r.roles); j++ {
			r.roles[j] = entry
		}
		if start > 0 {
			r.roles[max(w.bestName(upTo(start)), 0)] = label
			v.leaveOutRemarks(r, start)
		}
		v.weighMatrix(r, start)
		readings = append(readings, r)
	}
	if w.endsInNames() && v.opts.Header == "" {
		r := w.matrixNamedBy(w.width - 1)
		r.object(weak, "the names stand on the right")
		readings = append(readings, r)
	}
	return readings
}

// endsInNames reports whether the last column is headed as people or things and tells the rows
// apart, while several others hold numbers under headings that name no edges or points.
func (w *view) endsInNames() bool {
	last := w.width - 1
	if last < w.indexes+3 || last >= maxColumns || !w.saysWho(last) || !w.col(last).isText() || !w.col(last).distinct() || HasUsualHeadings(w.header) {
		return false
	}
	return !slices.ContainsFunc(upTo(min(last, enough)), func(j int) bool { return w.col(j).isText() || w.saysWho(j) || w.saysAmount(j) })
}

// matrixNamedBy returns the reading of a matrix that has the names of its rows
// in column j, and entries on either side of that.
func (w *view) matrixNamedBy(j int) *reading {
	r := newReading(build.DenseMatrix, w, w.width)
	for k := w.indexes; k < w.width; k++ {
		r.roles[k] = entry
	}
	r.roles[j] = label
	return r
}

// namesColumns reports whether column j holds the headings of the others, which hold no text.
func (w *view) namesColumns(j int) bool {
	if !w.headed() || len(w.body) < 2 || table.KindOf(w.body[0].Cell(j)) != table.Text {
		return false
	}
	c, others := w.col(j), w.width-w.indexes-1
	if !c.distinct() || len(c.cells) != others && w.whole || c.shared(newColumn(w.header.Cells)) < len(c.cells) {
		return false
	}
	return !slices.ContainsFunc(upTo(min(w.width, enough)), func(k int) bool { return k != j && w.col(k).isText() })
}

// leaveOutRemarks finds columns of text to the right of a matrix with names.
func (v *verdict) leaveOutRemarks(r *reading, start int) {
	end := max(r.endOfValues(), start+2)
	if !r.headed() || end >= r.width {
		return
	}
	for j := end; j < r.width; j++ {
		r.roles[j] = unused
	}
	if v.kindOpen() && !v.namesAgree() {
		r.object(weak, "%s holds text", r.title(end))
	}
}

// endOfValues returns the first of the columns of text that end the table, or its width.
func (w *view) endOfValues() int {
	const most = 3
	end := w.width
	for end > max(w.width-most, 0) && w.isRemarks(end-1) {
		end--
	}
	return end
}

// isRemarks tells a column of text from one of entries with gaps and a slip, and from
// names that stand on the wrong side.
func (w *view) isRemarks(j int) bool {
	c := w.col(j)
	return c.texts > 1 && c.numbers == 0 && !w.short && !c.mostlyIn(newColumn(w.header.Cells)) && !w.col(0).values()[w.header.Cell(j)]
}

func upTo(n int) []int {
	columns := make([]int, n)
	for j := range columns {
		columns[j] = j
	}
	return columns
}

// pickedMatrix takes the first column that --columns names as the names of the
// rows, if --header or its cells say so.
func (v *verdict) pickedMatrix(w *view) *reading {
	r := newReading(build.DenseMatrix, w, w.width)
	if v.opts.Header == "" && w.headed() != (flagsName(v.opts, v.head.header) || v.head.indexes > 0 || v.head.headsNumbers()) {
		r.object(strong, "line %d is misplaced", v.Sample[0].Line)
	}
	var columns []int
	columns, r.err = v.pick(w, v.opts.Columns)
	for k, j := range columns {
		r.roles[j] = entry
		if k == 0 && (v.opts.Header == "side" || v.opts.Header == "both" || v.opts.Header == "" && w.isName(j)) {
			r.roles[j] = label
		}
	}
	if r.err == nil && r.columnOf(entry) < 0 {
		r.err = text.Errorf(0, "--columns takes [NAME,]A,B,... for a matrix")
	}
	return r
}

// startChoices returns how many columns may stand before the entries: none, the
// names, or an index or an identifier and then the names.
func (v *verdict) startChoices(w *view) (starts []int) {
	if v.opts.Header == "none" || v.opts.Header == "top" {
		return []int{0}
	}
	if v.opts.Header == "" {
		starts = append(starts, 0)
	}
	last := max(w.indexes, 1)
	starts = append(starts, last)
	const most = 3 // an identifier, a first name and a last one
	for ; last < w.indexes+most && last+2 < w.width && w.col(last).distinct(); last++ {
		if c := w.col(last); c.isText() && w.headed() || c.isText() && last == 1 && w.col(0).whole ||
			w.headed() && c.whole && (w.namesRows(last) || last == w.indexes && !w.col(0).isText() && (w.saysWho(last) || v.opts.Header == "")) {
			starts = append(starts, last+1)
			continue
		}
		break
	}
	return starts
}

// weighMatrix finds what speaks against a matrix whose entries start in a column.
func (v *verdict) weighMatrix(r *reading, start int) {
	shape, slips := r.shapeFrom(start), false
	for j := start; j < min(len(r.roles), start+enough); j++ {
		slips = slips || r.roles[j] == entry && r.col(j).texts > 0
		if r.roles[j] == entry && r.col(j).isText() && (r.col(j).texts > 1 || j < 2) {
			r.object(fatal, "%s holds text", r.title(j))
			break
		}
	}
	if len(r.body) == 0 || start >= len(r.roles) {
		r.object(fatal, "there are no entries")
	}
	if v.opts.Header == "" {
		v.weighTop(r, start)
	}
	if v.opts.Header == "" || start > 0 {
		v.weighSide(r, start)
	}
	j := r.columnOf(label)
	if j >= 0 && (!r.col(j).distinct() || r.repeats) && (j >= r.indexes && !r.col(j).lacksOneName() || !r.col(j).nearlyDistinct()) {
		r.object(fatal, "%s does not tell the rows apart", r.title(j))
	}
	if v.AsNumbers {
		return
	}
	r.asymmetric = !slips && shape.square && r.whole && !shape.symmetric && !shape.triangle && !v.opts.Bipartite && !v.opts.JoinsDirections()
	if v.kindOpen() && !v.findMatrixLike(r, start, shape) {
		v.weighMatrixAsKind(r, start, shape)
	}
}

// findMatrixLike reports whether the reading has a shape that no other kind of table
// has by chance, and tells the other kinds so.
func (v *verdict) findMatrixLike(r *reading, start int, shape shape) bool {
	n := len(r.body)
	axes, _ := findAxes(r.keys)
	ends := r.ends != nil
	switch {
	case r.worst().weight >= strong:
		return false
	case r.headed() && start > 0 && v.namesAgree():
		v.matrixLike = "the names along the top recur down the side"
	case ends && len(r.roles) <= 3 || axes != nil && n < 3 || findAll(r.keys, table.CostHeadings) != nil:
		return false
	case shape.triangle && (n > 2 || start > 0):
		v.matrixLike = "the numbers make a triangle"
	case shape.symmetric && (n > 3 || n > 1 && r.isDiagonalBlank(start)):
		v.matrixLike = "the numbers make a symmetric square"
	default:
		return false
	}
	return true
}

// namesAgree reports whether the names along the top recur down the side.
func (s *sheet) namesAgree() bool {
	const few = 10 // rows of a wide matrix, which are all that a sample may hold
	h := s.head
	side := h.col(0)
	if len(side.cells) < 2 || !side.distinct() || h.col(1).isText() || side.whole && table.KindOf(h.header.Cells[0]) == table.Number {
		return false
	}
	return len(side.cells) >= min(h.endOfValues()-1, few) && side.shared(newColumn(h.header.Cells)) == len(side.cells) &&
		(!side.whole || !h.numbered || h.shapeFrom(1).square && len(side.cells) > 3)
}

// weighMatrixAsKind asks whether a table with no telling shape is a matrix at all.
func (v *verdict) weighMatrixAsKind(r *reading, start int, shape shape) {
	ends := r.ends != nil
	axes, sided := v.namedAxes(r.view), v.opts.Bipartite
	cols, named := len(r.roles)-start, start > 0 && r.col(r.columnOf(label)).isText()
	asEnds := !named && (start == 0 || start == r.indexes || start == 1 && r.mayNumberRows(0)) && r.col(start).whole && r.col(start+1).whole
	letters := r.isAlphabet() && (cols > 4 || sided || r.indexes > 0 && (named || r.hasGaps(start)))
	switch {
	case letters && (named || cols > 4) && (axes == nil || sided || cols > 4 || r.hasGaps(start)), axes != nil && sided && cols == len(axes) && cols > 2:
	case letters && sided && axes != nil && !ends: // points take their sides from --group
	case ends || axes != nil || findAll(r.keys, table.CostHeadings) != nil:
		r.object(strong, "the headings are those of edges or points")
	case start > r.indexes+1 && cols < 2, len(r.roles)-r.indexes == 3 && r.saysAmount(len(r.roles)-1) && !named, cols == 1 && r.indexes == 0:
		r.object(strong, "the table is like a list of edges")
	case start > r.indexes+1 && !r.namesRows(r.indexes), start > 1 && !r.headed():
		r.object(weak, "more than one column has names")
	case shape.square && (cols > 3 || !asEnds || sided || shape.symmetric || r.isDiagonalBlank(start)) && (sided || !r.isTraits(start)):
	case asEnds && (cols <= 3 || len(r.body) > cols) && r.endsLikeness(start, sided) > 0:
		r.object(weak, "%s and %s are like the ends of edges", r.title(start), r.title(start+1))
	case start == 0 && cols <= 4 && len(r.body) > cols && r.mayNumberRows(0) && r.endsLikeness(1, sided) > 0:
		r.object(weak, "the rows are like numbered edges")
	case start == 1 && r.indexes == 0 && !named && cols == 2 && r.tall() && r.col(1).whole:
		r.object(weak, "many rows of three numbers are usually edges")
	case sided:
	case asEnds && cols <= 3 && r.indexes == 0, start == 1 && r.indexes == 0 && !named && len(r.roles) <= 3:
		r.object(weak, "rows of two or three numbers are usually edges")
	case r.isTraits(start) || r.tall() && !r.hasGaps(start) && !r.isSeries(start) || !named && cols <= 2 && r.indexes == 0 && !shape.square:
		r.object(weak, "the columns seem to measure different things")
	}
}

// isTraits reports whether the columns from start on are headed as what is measured
// on people, or are on different scales.
func (w *view) isTraits(start int) bool {
	if w.hasGaps(start) {
		return false
	}
	for j := start; j < min(w.width, start+enough); j++ {
		if w.says(j, traitHeadings) && !w.isSeries(start) {
			return true
		}
		if a, b := w.col(start), w.col(j); len(w.body) > 2 && (a.farFrom(b) || b.farFrom(a)) {
			return true
		}
	}
	return false
}

func (w *view) hasGaps(start int) bool {
	for j := start; j < min(w.width, start+enough); j++ {
		if w.col(j).gaps() > 0 {
			return true
		}
	}
	return false
}

// A shape is what the sample shows of a block of entries.
type shape struct {
	square    bool // or may turn out to be
	symmetric bool
	triangle  bool
}

func (w *view) shapeFrom(start int) (s shape) {
	cols := w.width - start
	s.square = len(w.body) == cols || !w.whole && len(w.body) < cols
	s.symmetric, s.triangle = s.square && !w.hasWordAt(start), w.isStaircase(start)
	above, below := false, false
	for i, row := range w.body[:min(len(w.body), enough)] {
		for j := 0; j < i && s.square; j++ {
			a, b := row.Cell(start+j), w.body[j].Cell(start+i)
			s.symmetric = s.symmetric && sameEntry(a, b)
			below, above = below || !isGap(a), above || !isGap(b)
		}
	}
	s.triangle = s.triangle || above != below && len(w.body) > 2
	return s
}

// hasWordAt reports whether a word starts column j, as one does in the corner between names.
func (w *view) hasWordAt(j int) bool {
	return len(w.body) > 0 && table.KindOf(w.body[0].Cell(j)) == table.Text && !isSlip(w.body[0].Cell(j))
}

func isGap(cell string) bool {
	kind := table.Absence(cell)
	return kind == table.Empty || kind == table.Missing
}

// sameEntry allows for the rounding that reading a matrix allows.
func sameEntry(a, b string) bool {
	if a == b {
		return table.KindOf(a) != table.Text
	}
	x, isX := valueOf(a)
	y, isY := valueOf(b)
	return isX && isY && max(x-y, y-x) <= min(1e-6*max(x, -x), 0.5) || table.Absence(a) != table.Number && table.Absence(b) != table.Number
}

// isStaircase reports whether each row is one cell longer than the last, or each
// one shorter, from or to a single value.
func (w *view) isStaircase(start int) bool {
	rows := w.body
	if len(rows) < 2 {
		return false
	}
	step := len(rows[1].Cells) - len(rows[0].Cells)
	for i := 1; i < len(rows); i++ {
		if len(rows[i].Cells)-len(rows[i-1].Cells) != step {
			return false
		}
	}
	return step == -1 && (!w.whole || len(rows[len(rows)-1].Cells) <= start+1) || step == 1 && len(rows[0].Cells) <= start+1
}

// isDiagonalBlank reports whether the diagonal has only zeros and gaps.
func (w *view) isDiagonalBlank(start int) bool {
	for i, row := range w.body[:min(len(w.body), enough)] {
		if x, ok := valueOf(row.Cell(start + i)); (!ok || x != 0) && table.Absence(row.Cell(start+i)) == table.Number {
			return false
		}
	}
	return true
}

// block returns the first cells from column start on, to compare a border with.
func (w *view) block(start int) *column {
	const side = 24 // some hundreds of cells show the range and the style of all
	cells := make([]string, 0, side*min(side, w.width))
	for _, row := range w.body[:min(len(w.body), side)] {
		cells = append(cells, row.Cells[min(start, len(row.Cells)):min(start+side, len(row.Cells))]...)
	}
	return newColumn(cells)
}
