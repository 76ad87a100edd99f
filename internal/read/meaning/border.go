package meaning

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dimer-go/dimer/internal/read/table"
)

// A border is the first row or column of a matrix, which may be names or entries.
type border struct {
	*column
	inside *column // the entries beside it
	// marked says that a heading, quotation marks or a writer's signature make it names.
	marked bool
	// labelled says that a word stands in the corner, as it does beside names.
	labelled bool
	// identifies says that its numbers are like those that tell rows apart.
	identifies bool
	// The shape of the matrix if it is names, and if it is entries.
	asNames, asEntries shape
}

// weighTop objects to what a reading makes of the first row.
func (v *verdict) weighTop(r *reading, start int) {
	h, first := v.head, v.Sample[0]
	corner := table.KindOf(h.header.Cell(0))
	b := border{
		column: newColumn(h.header.Cells[min(start, len(h.header.Cells)):]), inside: h.block(start),
		asNames: h.shapeFrom(start), asEntries: v.bare.shapeFrom(start),
		labelled: start > 0 && corner == table.Text && !isSlip(first.Cells[0]),
	}
	b.marked = quotesHeadings(h) || h.short && !b.asEntries.triangle || start > 0 && (h.saysWho(0) || h.indexes > 0 && (corner == table.Text || h.col(0).isText()))
	lean := b.lean()
	switch {
	case b.texts > 1 && b.isText(), h.indexName > 0:
		lean = fatal
	case !b.marked && v.bordersAreEntries():
		lean = -fatal
	case start > 0 && corner != table.Empty && v.bare.shapeFrom(0).symmetric:
		lean = -strong // without its first row and column, any symmetric matrix is another
	case corner == table.Empty && !b.marked && !b.isText():
		lean = v.leanOfEmptyCorner()
	case start == 0 && corner == table.Text && len(b.cells) > 1 && b.texts == 1:
		lean = -strong
	case b.labelled && !h.col(0).isText() && !b.isText() && b.distinct():
		lean = strong // the corner is no number, and no name like those below it
	case start > 0 && isSlip(first.Cells[0]) && !h.col(0).isText() && !b.isText():
		lean = -fatal
	}
	switch {
	case r.headed() || start > 0 || !v.bare.hasWordAt(0):
	case v.hasNamedCorner():
		r.object(strong, "a word stands in the corner")
	case v.namesAgree() || newColumn(first.Cells[1:]).counts():
		r.object(weak, "a word stands in the corner")
	}
	if r.headed() && start > 0 && corner == table.Number && !h.numbered && !h.col(0).isText() {
		r.object(weak, "a number stands in the corner")
	}
	switch {
	case lean > 0 && !r.headed():
		r.object(lean, "line %d is like names", first.Line)
	case lean < 0 && r.headed():
		r.object(-lean, "line %d is like entries", first.Line)
	}
}

// bordersAreEntries reports whether the first row and column belong to a symmetric matrix,
// though its corner may be damaged.
func (s *sheet) bordersAreEntries() bool {
	corner := s.Sample[0].Cells[0]
	asBetweenNames := corner == "" && !s.head.col(1).startsEmpty() || s.bare.hasWordAt(0) && !strings.ContainsFunc(corner, unicode.IsDigit)
	return !asBetweenNames && s.bordersAreMeasured() || s.isSymmetricButForSlips()
}

// bordersAreMeasured reports whether the first row and column of a square are the same numbers,
// and unlike most names: those with decimals, such as doses, usually rise.
func (s *sheet) bordersAreMeasured() bool {
	top, side := newColumn(s.Sample[0].Cells[1:]), s.head.col(0)
	n := min(len(top.cells), len(side.cells))
	measured := n > 1 && top.texts == 0 && top.gaps() == 0 && !top.whole && !top.isSorted()
	return measured && slices.Equal(top.cells[:n], side.cells[:n]) && s.bare.shapeFrom(0).square
}

// hasNamedCorner reports whether a word leads a first row that counts, or that repeats the
// distinct whole numbers below it, as in "from/to,1,2". It is neither an entry nor a vertex.
func (s *sheet) hasNamedCorner() bool {
	first, side := s.Sample[0].Cells, s.head.col(0)
	return s.bare.hasWordAt(0) && len(first) > 2 && side.whole && side.distinct() && (newColumn(first[1:]).counts() || slices.Equal(first[1:], side.cells))
}

// isSymmetricButForSlips reports whether the first row and column are the same numbers
// from a corner of 0 on, but for one. Then they are entries, and that one is at fault.
func (s *sheet) isSymmetricButForSlips() bool {
	top, side, differ := s.Sample[0], s.bare.col(0).cells, 0
	for j, cell := range side {
		if !sameEntry(cell, top.Cell(j)) {
			differ++
		}
	}
	return top.Cells[0] == "0" && len(side) > 3 && len(side) == s.width && differ == 1 && s.head.shapeFrom(1).symmetric
}

// isSlip reports whether a word is more like a damaged number.
func isSlip(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return table.KindOf(cell) == table.Text && (first == '#' && len(cell) > 1 || unicode.IsDigit(first))
}

// weighSide objects to what a reading makes of the last column before its entries,
// and of the first among them.
func (v *verdict) weighSide(r *reading, start int) {
	if j := start - 1; j >= 0 && (v.opts.Header == "" || j > 0) {
		if lean := v.leanOfColumn(r.view, j); lean < 0 {
			r.object(-lean, "%s is like entries", r.title(j))
		}
	}
	if slices.Contains(v.startChoices(r.view), start+1) || start == 0 {
		if lean := v.leanOfColumn(r.view, start); lean > 0 {
			r.object(lean, "%s is like names", r.title(start))
		}
	}
}

func (v *verdict) leanOfColumn(w *view, j int) weight {
	c, top := w.col(j), v.Sample[0]
	b := border{column: c, inside: w.block(j + 1), asNames: w.shapeFrom(j + 1), asEntries: w.shapeFrom(j)}
	b.labelled = w.headed() && table.KindOf(w.header.Cell(j)) == table.Text && (!w.isSeries(j) || j == 0 && w.key(0) == "" && !w.numbered)
	b.marked = j < w.indexes || c.quoted && !w.col(j+1).quoted
	b.identifies = (b.labelled || !w.headed() && !b.asEntries.square) && w.mayIdentify(j) && !w.col(j+1).rises()
	headedAsNames := w.saysWho(j) && !w.isSeries(j) && !w.saysWho(j+1) && c.whole
	switch {
	case j == 0 && !b.marked && v.bordersAreEntries():
		return -fatal
	case j == 0 && top.Cells[0] == "" && !c.isText() && !c.quoted && !newColumn(top.Cells).isText():
		if !w.headed() {
			return -strong
		}
		return strong // whether the corner stands between names is the question of the first row
	case headedAsNames && (w.namesRows(j) || c.isRowNumbers() || c.farFrom(b.inside) || c.isIssued()):
		return strong
	case headedAsNames && !b.marked && c.distinct():
		return max(b.lean(), 0) // "plant" or "driver" may also be one of the jobs
	case w.numbered && j >= w.indexes && !c.isText():
		return -strong
	case b.labelled && c.distinct() && !c.isText() && !newColumn(w.header.Cells[j+1:]).isText():
		return strong // its heading is not like the others
	}
	return b.lean()
}

// lean is positive as far as the border is like names, and negative as far as it
// is like entries. At 0 it may be either.
func (b border) lean() weight {
	const tooLong = 5 // for entries that count by chance
	n := len(b.cells)
	switch {
	case b.isText() || b.marked && n > 0:
		return strong
	case !b.distinct() || b.gaps() > 0 || n == 0 || len(b.inside.cells) == 0:
		return -strong
	case b.asEntries.symmetric || b.asEntries.triangle && !b.asNames.triangle:
		return -strong
	case b.asNames.symmetric && !b.asEntries.square && n > 2, b.asNames.triangle && !b.asEntries.triangle && n > 2:
		return strong
	case !b.whole || b.decimals > 0:
		return -strong
	}
	counts, far := b.counts() && n > 1, b.farFrom(b.inside) && n > 1
	unlike := 2*b.inside.decimals > b.inside.numbers && b.inside.numbers > 3
	switch fromZero := counts && b.low == 0; {
	case counts && (unlike && n > 2 || n >= tooLong && !b.inside.startsInSteps(n)) && (fromZero || !b.asEntries.square || b.asNames.square):
		return strong
	case (counts || far) && b.asNames.square && b.labelled, far && unlike:
		return weak
	case fromZero && (n > 2 || b.asNames.square || !b.asEntries.square), b.labelled && far && n > 2:
		return 0
	case b.identifies, counts && n >= tooLong, far && n > 2, b.isRowNumbers() && n >= tooLong && !b.asEntries.square && b.inside.high != b.high:
		return 0
	case (counts || far) && b.asEntries.square && !b.asNames.square:
		return -weak
	case counts && n > 2, far && b.asNames.square, unlike && n > 2:
		return 0
	case b.asNames.square && !b.asEntries.square && n > 2 && (b.isRowNumbers() || b.labelled && b.rises()):
		return 0
	}
	return -strong
}

// startsInSteps reports whether the first cells rise or fall in equal steps, as in
// a table of sums or products, whose border counts although it is entries.
func (c *column) startsInSteps(n int) bool {
	var x [3]float64
	for k := range min(n, len(c.cells), len(x)) {
		x[k], _ = valueOf(c.cells[k])
	}
	return x[1]-x[0] == x[2]-x[1]
}

// leanOfEmptyCorner decides on a table of numbers with an empty corner, which is
// either the corner between the names or the start of an empty diagonal.
func (v *verdict) leanOfEmptyCorner() weight {
	h := v.head
	top, side := newColumn(h.header.Cells[1:]), h.col(0)
	n := min(len(top.cells), len(side.cells))
	same, inside := slices.Equal(top.cells[:n], side.cells[:n]), h.block(1)
	switch blank := v.bare.shapeFrom(0).square && v.bare.isDiagonalBlank(0) && h.col(1).startsEmpty(); {
	case n == 0 || !top.distinct() || !side.distinct() || top.gaps()+side.gaps() > 0:
		return -strong
	case h.numbered && (len(top.cells) > 1 || !blank), same && n > 2 && top.whole && top.farFrom(inside):
		return strong
	case blank && same && n > 1 && top.rises(), !blank && v.bordersAreMeasured():
		return 0
	case blank && top.whole:
		return -weak
	case blank:
		return -strong
	case same || top.counts() && side.counts() || side.counts() && side.low == 0 || top.whole && side.whole && (top.farFrom(inside) || side.farFrom(inside)):
		return strong
	case h.col(1).startsEmpty() && !side.rises():
		return -weak
	}
	return 0
}
