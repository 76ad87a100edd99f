package meaning

import (
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
)

// isHabit reports whether dimer has read such a table in this way since its first
// release. Scripts rely on that, so it settles a tie. It never outweighs evidence.
func (v *verdict) isHabit(r *reading) bool {
	switch {
	case r.headed() != v.headsByHabit(r):
		return false
	case v.kindOpen() && r.kind != v.kindByHabit(r.view):
		return false
	case r.kind == build.EdgeList:
		return v.edgesByHabit(r)
	case r.kind == build.Points:
		return v.pointsByHabit(r)
	}
	return v.matrixByHabit(r)
}

// headsByHabit takes a first row as a header only if it has words above numbers,
// or an empty corner.
func (v *verdict) headsByHabit(r *reading) bool {
	first := newColumn(v.Sample[0].Cells)
	switch {
	case v.opts.Header != "" || !slices.ContainsFunc(v.within(0), func(o *reading) bool { return o.view != r.view }):
		return r.headed()
	case r.kind == build.DenseMatrix && v.hasNamedCorner():
		return true
	case first.cells[0] == "":
		return first.numbers == 0 || r.kind == build.Points || r.kind == build.DenseMatrix && v.head.col(0).whole
	}
	return first.numbers == 0 && (HasUsualHeadings(v.Sample[0]) || v.head.headsNumbers())
}

// kindByHabit goes by the first two columns and the shape. It is empty for a table
// about which the user has always been asked.
func (v *verdict) kindByHabit(w *view) build.Format {
	letters := w.isAlphabet() && w.width > 4 // among which i, j, x and y mean nothing
	ends := findEnds(headingKeys(w.header)) != nil && !letters
	a, b := w.col(0), w.col(1)
	shape, sided := w.shapeFrom(0), v.opts.Bipartite
	switch axes, _ := findAxes(w.keys); {
	case axes != nil && !ends && !letters && !w.col(axes[0]).isText():
		return ""
	case v.hasNamedCorner() && !w.tall():
		return build.DenseMatrix
	case ends || b.isText() || findAll(w.keys, table.CostHeadings) != nil:
		return build.EdgeList
	case w.headed() && w.header.Cells[0] == "" && !w.short:
		if a.counts() && !sided && (w.width <= 4 && len(w.body) > w.width || w.endsLikeness(1, false) > 0) {
			return ""
		}
		return build.DenseMatrix
	case a.isText() && (w.width == 2 || !a.distinct()):
		return build.EdgeList
	case a.isText(), shape.square && (w.width > 3 || shape.symmetric || sided || !a.whole || !b.whole):
		return build.DenseMatrix
	case a.whole && b.whole && w.width <= 3:
		if sided && !w.headed() && !w.tall() && len(w.body) > 1 && (a.distinct() || b.distinct()) {
			return ""
		}
		return build.EdgeList
	case sided || !w.tall() && w.width > 2 && !w.namesRows(0) && (len(w.body) <= w.width || w.endsLikeness(0, false) <= 0):
		return build.DenseMatrix
	}
	return ""
}

// edgesByHabit takes the first two columns, and the only other one with numbers.
func (v *verdict) edgesByHabit(r *reading) bool {
	named := r.ends != nil
	numbers := slices.ContainsFunc(r.columnsOf(unused), func(j int) bool { return r.col(j).numbers > 0 })
	headed := findAll(r.keys, table.CostHeadings)
	return len(v.opts.Columns) > 0 || (named || r.columnOf(firstEnd) == r.indexes) && (len(headed) == 1 || !numbers || v.opts.CostsUnused)
}

// pointsByHabit takes x and y, or else every column of numbers, in their order.
func (v *verdict) pointsByHabit(r *reading) bool {
	if r.err != nil {
		return false
	}
	if len(v.opts.Covariates) > 0 || len(r.axes) == 0 {
		return true
	}
	if named, _ := findAxes(r.keys); named != nil || len(v.opts.Columns) > 0 {
		return named == nil || len(r.axes) == len(named)
	}
	numbers := slices.ContainsFunc(r.columnsOf(unused, label), func(j int) bool { return !r.isName(j) && r.col(j).numbers > 0 })
	first := r.col(r.axes[0])
	asked := r.columnOf(label) < 0 && len(r.axes) > 1 && len(r.body) > 2 && first.isSerial() && first.rises() && (len(r.body) > 3 || first.low <= 1)
	return !numbers && !asked && slices.IsSorted(r.axes)
}

// matrixByHabit takes numbers as entries, unless they count and without them the
// matrix would be square.
func (v *verdict) matrixByHabit(r *reading) bool {
	start := max(r.columnOf(entry), 0)
	top, offByOne := newColumn(r.body[0].Cells[min(start, len(r.body[0].Cells)):]), min(len(r.body), r.width-start) >= 3 && v.opts.Header == ""
	switch {
	case v.hasNamedCorner() && v.opts.Header == "":
		return start == 1
	case start > 1 || r.columnOf(unused) >= 0 || start == 1 && r.indexes == 0 && !r.col(0).isText() && v.opts.Header == "":
		return false
	case v.Sample[0].Cells[0] == "" && v.opts.Header == "" && !newColumn(v.Sample[0].Cells).isText() && v.leanOfEmptyCorner() == 0:
		return !r.headed() && (!v.head.col(0).whole || !table.AreWhole(v.Sample[0].Cells[1:]))
	case offByOne && !r.headed() && top.counts() && v.head.shapeFrom(start).square && r.whole:
		return false
	}
	return !offByOne || start > 0 || !r.col(0).counts() || !r.shapeFrom(1).square || !r.whole
}
