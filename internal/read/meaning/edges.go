package meaning

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/attributed"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// An edgeList reads a table with an edge in each row.
type edgeList struct {
	*sheet
	r           *reading
	u, v, cost  int               // columns; cost is -1 if there is none
	attributes  *attributed.Costs // nil unless the column of the costs holds dictionaries
	numeric     bool              // the vertices in the sample are whole numbers, however written
	quotesNames bool              // so does the writer, and NA without quotation marks is none
	bareNA      int               // the first line with NA as an end, without quotation marks
	names       build.NameTable
	forbidden   []int32           // the edges of infinite cost
	spellings   map[string]string // of the numbers that the first release took as names
}

func (s *sheet) readEdges(r *reading) error {
	l := &edgeList{sheet: s, r: r, u: r.columnOf(firstEnd), v: r.columnOf(secondEnd), cost: r.columnOf(cost)}
	if l.cost >= 0 && l.cost == s.dictionaries {
		l.attributes = attributed.NewCosts(s.Parser, r.attribute, fmt.Sprintf("%d,%d", l.u+1, l.v+1))
	}
	if l.cost < 0 && r.columnOf(unused) >= 0 && len(s.Opts.Columns) == 0 && !s.Opts.CostsUnused {
		s.Note("no column holds costs, so every edge costs 1")
	}
	s.learnNumbers(r, l.cost)
	ends := slices.DeleteFunc(slices.Concat(r.col(l.u).cells, r.col(l.v).cells), isNoValue)
	l.numeric = 4*len(ends) >= 3*2*len(r.body) && table.AreWhole(ends) // allowing for a few gaps
	l.quotesNames = r.quotesAllBut("NA", l.u) && r.quotesAllBut("NA", l.v)
	from, visit := r.from(), table.Visitor(l.row)
	syntax := edgescan.Syntax{Sep: s.Sep(), Mark: s.Numbers.Mark, Fields: r.width}
	if syntax.Mark == syntax.Sep || syntax.Mark == ',' && !s.Numbers.Sure {
		syntax.Mark = 0
	}
	var err error
	if !s.rehearsing && l.u == 0 && l.v == 1 && s.Margin == 0 && l.attributes == nil && (r.width == 2 && l.cost < 0 || r.width == 3 && l.cost == 2) {
		err = syntax.Stream(s.Lines, s.Opts.Threads, edgescan.Sink{
			Run:  func(r edgescan.Run, line int) bool { return line >= from && !s.InQuotes() && s.AddRun(r, line) },
			Line: func(line []byte, number int) error { return s.Feed(line, number, from, visit) },
		})
	} else {
		err = s.each(r, visit)
	}
	if err != nil {
		return err
	}
	return l.finish()
}

// quotesAllBut reports whether every other cell of column j is in quotation marks.
func (v *view) quotesAllBut(cell string, j int) bool {
	return !slices.ContainsFunc(v.body, func(row table.Row) bool { return !row.IsQuoted(j) && row.Cell(j) != cell })
}

func (l *edgeList) row(cells [][]byte, line int) error {
	if err := checkWidth(cells, l.r.width, line); err != nil {
		return err
	}
	u, v := cellAt(cells, l.u), cellAt(cells, l.v)
	if len(u) == 0 || len(v) == 0 {
		return text.Errorf(line, "an edge needs a vertex in each of the columns %s", table.List(l.r.header, []int{l.u, l.v}))
	}
	if string(u) == "NA" && !l.WasQuoted(l.u) || string(v) == "NA" && !l.WasQuoted(l.v) {
		if l.quotesNames && len(l.r.body) > 1 {
			return text.Errorf(line, "NA without quotation marks, among names that have them, is a missing end: remove the row, or quote NA if it is a name")
		}
		l.bareNA = cmp.Or(l.bareNA, line)
	}
	cost, err := l.costOf(cells, line)
	if err != nil {
		return err
	}
	var ids [2]int32
	for k, name := range [...][]byte{u, v} {
		ids[k], err = l.vertex(name, line)
		if err != nil {
			return err
		}
	}
	return l.Add(ids[0], ids[1], cost, line)
}

// vertex returns the id of a name. Among numbers, 7.0 and 7e+00 are vertex 7,
// since arrays of floats are saved so and R writes 1e+05, and NaN is a gap and not a name.
func (l *edgeList) vertex(name []byte, line int) (int32, error) {
	if _, plain := text.Whole(name); l.numeric && !plain {
		if isNoValue(string(name)) {
			return 0, text.Errorf(line, "%s stands where the number of a vertex should", text.Show(name))
		}
		if d, err := decimal.Parse(name); err == nil && d.Exp() >= 0 && bytes.ContainsAny(name[1:], ".+") {
			l.keepSpelling(d.String(), name)
			name = []byte(d.String())
		}
	}
	return l.names.ID(table.Name(name)), nil
}

// isNoValue reports whether a cell is empty, NA, inf or a spreadsheet's error.
func isNoValue(cell string) bool {
	return table.Absence(cell) != table.Number || cell[0] == '#' && strings.ContainsAny(cell, "!?")
}

func (l *edgeList) costOf(cells [][]byte, line int) (decimal.Decimal, error) {
	if l.cost < 0 {
		return build.One(), nil
	}
	cell := cellAt(cells, l.cost)
	if l.attributes != nil {
		return build.One(), l.attributes.TakeDictionary(cell, line)
	}
	kind := table.Absence(cell)
	if kind == table.Infinite {
		l.forbidden = append(l.forbidden, int32(len(l.In.U)))
		return build.One(), nil
	}
	cost, err := l.Numbers.Parse(cell)
	switch {
	case err == nil:
		return cost, nil
	case l.Opts.CostsUnused:
		return build.One(), nil
	case kind != table.Number:
		return cost, text.Errorf(line, "the edge has no cost: give one, or inf for no edge, or say --columns U,V to ignore costs")
	}
	return cost, text.Errorf(line, "the cost %s: %v", text.Show(cell), err)
}

func (l *edgeList) finish() error {
	if err := l.End(); err != nil {
		return err
	}
	if err := l.checkForCounts(); err != nil {
		return err
	}
	if l.attributes != nil {
		forbidden, err := l.attributes.Apply()
		if err != nil {
			return err
		}
		l.forbidden = forbidden
	}
	l.NoteDoubtfulNames(l.names.List)
	l.warnOfNA()
	if in := &l.In; l.Opts.Bipartite {
		rows, cols := l.names.Number(in.U), l.names.Number(in.V)
		l.Shift(0, int32(rows.N))
		l.SetSides(rows.All(), cols.All())
		l.keepFormerSides(rows.All(), cols.All())
	} else {
		vertices := l.names.Number(in.U, in.V)
		in.N, in.Base, in.Names, in.FormerName = vertices.N, vertices.Base, vertices.Names, l.spellings
	}
	l.DropForbidden(l.forbidden)
	listed := len(l.In.U)
	loops := l.DropLoops()
	l.NoteLoops(loops)
	l.DropMirrorCopies()
	if mirrored := len(l.In.U)+loops < listed; !l.rehearsing && !l.Opts.Bipartite && !l.Opts.JoinsDirections() && !mirrored {
		l.questionSides(loops)
	}
	return nil
}

// warnOfNA lets NA pass among codes of two capitals, where it is Namibia.
func (l *edgeList) warnOfNA() {
	isCode := func(name string) bool { return len(name) == 2 && name == strings.ToUpper(name) }
	if l.bareNA > 0 && slices.ContainsFunc(l.names.List, func(name string) bool { return !isCode(name) }) {
		l.Warn("NA on line %d is read as a vertex, but may be a missing end: remove the row, or quote NA if it is a name", l.bareNA)
	}
}

// checkForCounts refuses a first row that may well count the vertices and edges.
func (l *edgeList) checkForCounts() error {
	u, v := l.In.U, l.In.V
	if l.Opts.Format != "" || l.r.headed() || l.r.width != 2 || l.Sep() != ' ' || len(u) < 3 || int(v[0]) != len(u)-1 {
		return nil
	}
	if n := int(u[0]); build.Within(u[1:], 0, n) && build.Within(v[1:], 0, n) {
		return text.Errorf(l.Sample[0].Line, "%d %d may be an edge or count the vertices and edges: say --format edges or --format blossom5", n, v[0])
	}
	return nil
}
