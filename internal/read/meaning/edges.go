package meaning

import (
	"bytes"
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
	u, v, cost int               // columns; cost is -1 if there is none
	attributes *attributed.Costs // nil unless the column of the costs holds dictionaries
	wanted     string            // the attribute that --columns names
	numeric    bool              // the vertices in the sample are whole numbers, however written
	names      build.NameTable
	forbidden  []int32 // the edges of infinite cost
}

func (s *sheet) readEdges() error {
	l := &edgeList{sheet: s, cost: -1}
	l.findHeader()
	if err := l.findColumns(); err != nil {
		return err
	}
	if l.cost >= 0 && l.cost == s.dictionaryColumn() {
		l.attributes = attributed.NewCosts(s.Parser, l.wanted, fmt.Sprintf("%d,%d", l.u+1, l.v+1))
	}
	s.learnNumbers(l.cost)
	ends := slices.DeleteFunc(slices.Concat(column(s.body, l.u), column(s.body, l.v)), isNoValue)
	l.numeric = 4*len(ends) >= 3*2*len(s.body) && table.AreWhole(ends) // allowing for a few gaps
	from, visit := s.from(), table.Visitor(l.row)
	syntax := edgescan.Syntax{Sep: s.Sep(), Mark: s.Numbers.Mark, Fields: s.width}
	if syntax.Mark == syntax.Sep || syntax.Mark == ',' && !s.Numbers.Sure {
		syntax.Mark = 0
	}
	var err error
	if l.u == 0 && l.v == 1 && s.Margin == 0 && l.attributes == nil && (s.width == 2 && l.cost < 0 || s.width == 3 && l.cost == 2) {
		err = syntax.Stream(s.Lines, s.Opts.Threads, edgescan.Sink{
			Run:  func(r edgescan.Run, line int) bool { return line >= from && !s.InQuotes() && s.AddRun(r, line) },
			Line: func(line []byte, number int) error { return s.Feed(line, number, from, visit) },
		})
	} else {
		err = s.Each(from, visit)
	}
	if err != nil {
		return err
	}
	return l.finish()
}

// findHeader decides whether the first row is a header. Where that is a guess,
// it leaves a note.
func (l *edgeList) findHeader() {
	first, rest := l.Sample[0], l.Sample[1:]
	recurs := slices.ContainsFunc(rest, func(r table.Row) bool {
		return slices.ContainsFunc(r.Cells[:min(2, len(r.Cells))], func(name string) bool {
			return name != "" && (name == first.Cell(0) || name == first.Cell(1))
		})
	})
	allText := table.Count(first.Cells, table.Text) == len(first.Cells)
	switch {
	case l.Opts.Header != "":
		if l.Opts.Header == "top" || l.Opts.Header == "both" {
			l.takeHeader()
		}
	case l.hasAttributes():
		if cell := first.Cell(l.dictionaryColumn()); cell != "" && cell[0] != '{' {
			l.takeHeader()
		}
	case l.knows(first) && (!recurs || l.width > 2 || len(l.Opts.Columns) > 0):
		l.takeHeader()
	case l.headsNumbers() && !recurs || allText && !recurs && (isNumberedPair(first, rest) || headsUnits(first, rest)):
		l.takeHeader()
		l.Note("line %d is read as the header; if it is an edge, say --header none", first.Line)
	case allText && !recurs && len(rest) > 0:
		l.Note("line %d is read as an edge; if it is the header, say --header top", first.Line)
	}
}

var pairSuffix = text.Pattern(`^(\pL{3,})[ _]?[1aA],(\pL{3,})[ _]?[2bB]$`)

// isNumberedPair reports whether a row starts like "person1,person2", while no
// other has such names.
func isNumberedPair(first table.Row, rest []table.Row) bool {
	m := pairSuffix().FindStringSubmatch(first.Cell(0) + "," + first.Cell(1))
	return m != nil && m[1] == m[2] && !slices.ContainsFunc(rest, func(r table.Row) bool { return strings.HasPrefix(r.Cell(0), m[1]) })
}

// headsUnits reports whether a word in the third column stands above numbers with
// a unit, so that the fault is found in them and not in the word.
func headsUnits(first table.Row, rest []table.Row) bool {
	cell := first.Cell(2)
	return cell != "" && !withUnit().MatchString(cell) && len(rest) > 0 && withUnit().MatchString(rest[0].Cell(2))
}

func (l *edgeList) findColumns() error {
	l.fitHeader()
	if len(l.Opts.Columns) > 0 {
		return l.takeColumns()
	}
	if l.width < 2 {
		return text.Errorf(l.Sample[0].Line, "an edge needs two columns, and there is one; --delimiter may help")
	}
	costs := findAll(l.header, table.CostHeadings)
	var free []int // neither a cost nor an index
	for j := range l.width {
		index := j == 0 && l.width > 2 && l.header.Line > 0 && (l.header.Cell(0) == "" || find(l.header, "id index edge edgeid") == 0 && l.width > 3)
		if !index && !slices.Contains(costs, j) {
			free = append(free, j)
		}
	}
	var named bool
	l.u, l.v, named = findEnds(l.header)
	if !named {
		if len(free) < 2 {
			return text.Errorf(l.header.Line, "no two columns are left for the ends of an edge: say --columns U,V,COST")
		}
		l.u, l.v = free[0], free[1]
		if err := l.checkForRecords(); err != nil {
			return err
		}
	}
	if len(costs) == 0 {
		costs = l.costCandidates(free)
	}
	switch {
	case len(costs) == 1:
		l.cost = costs[0]
	case len(costs) > 1 && !l.Opts.CostsUnused:
		return text.Errorf(l.Sample[0].Line, "the cost may be in any of the columns %s: say --columns U,V,COST", table.List(l.header, costs))
	case len(costs) == 0 && len(free) > 2 && !l.Opts.CostsUnused:
		l.Note("no column holds numbers, so every edge costs 1")
	}
	return nil
}

// checkForRecords refuses a table with a row for each person or place, such as
// name,age,weight. Its first two columns would make edges that leave no choice.
func (l *edgeList) checkForRecords() error {
	u, v := column(l.body, l.u), column(l.body, l.v)
	if hasRepeat(u) || len(u) < 3 || l.Opts.Format != "" || l.Opts.Bipartite {
		return nil
	}
	shared := 0
	for _, name := range v {
		if slices.Contains(u, name) {
			shared++
		}
	}
	switch headed := l.header.Line > 0; {
	case 2*shared >= len(v):
	case headed && (isText(u) && !isText(v) || namesRows(l.header, l.u) && !namesRows(l.header, l.v) && shared == 0):
		return text.Errorf(l.header.Line, "each row may describe one vertex, or join the columns %s: say --metric to pair the rows by their numbers, or --format edges",
			table.List(l.header, []int{l.u, l.v}))
	case !headed && l.width > 2 && counts(u):
		l.Note("column 1 is read as an end of each edge; if it numbers points, say --metric and --columns")
	}
	return nil
}

// costCandidates returns the columns with numbers, or failing that those with
// digits, which may be numbers with a unit.
func (l *edgeList) costCandidates(free []int) []int {
	var numeric, digits []int
	for _, j := range free {
		if j == l.u || j == l.v {
			continue
		}
		cells := column(l.body, j)
		switch {
		case table.Count(cells, table.Number) > 0 || j == l.dictionaryColumn():
			numeric = append(numeric, j)
		case slices.ContainsFunc(cells, withUnit().MatchString):
			digits = append(digits, j)
		}
	}
	if len(numeric) > 0 {
		return numeric
	}
	return digits
}

var withUnit = text.Pattern(`^[-+(=]?\p{Sc}? ?\d|^[A-Z]{3} \d`)

func (l *edgeList) takeColumns() (err error) {
	names := l.Opts.Columns
	if j := l.dictionaryColumn(); j >= 0 && len(names) == 3 {
		if _, unknown := table.Find(l.header, l.width, names[2]); unknown != nil {
			l.cost, l.wanted, names = j, names[2], names[:2]
		}
	}
	if len(names) != 2 && len(names) != 3 {
		return text.Errorf(0, "--columns takes U,V or U,V,COST for an edge list; for points, add --metric")
	}
	for k, j := range []*int{&l.u, &l.v, &l.cost}[:len(names)] {
		*j, err = table.Find(l.header, l.width, names[k])
		if err != nil {
			return err
		}
	}
	if l.u == l.v || l.u == l.cost || l.v == l.cost {
		return text.Errorf(0, "--columns names one column twice")
	}
	return nil
}

func (l *edgeList) row(cells [][]byte, line int) error {
	if err := l.checkWidth(cells, l.width, line); err != nil {
		return err
	}
	u, v := cellAt(cells, l.u), cellAt(cells, l.v)
	if len(u) == 0 || len(v) == 0 {
		return text.Errorf(line, "an edge needs a vertex in each of the columns %s", table.List(l.header, []int{l.u, l.v}))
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
// since arrays of floats are saved so, and NaN is a gap and not a name.
func (l *edgeList) vertex(name []byte, line int) (int32, error) {
	if _, plain := text.Whole(name); l.numeric && !plain {
		if isNoValue(string(name)) {
			return 0, text.Errorf(line, "%s stands where the number of a vertex should", text.Show(name))
		}
		if d, err := decimal.Parse(name); err == nil && d.Exp() >= 0 && bytes.IndexByte(name, '.') > 0 {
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
	if in := &l.In; l.Opts.Bipartite {
		rows, cols := l.names.Number(in.U), l.names.Number(in.V)
		l.Shift(0, int32(rows.N))
		l.SetSides(rows.All(), cols.All())
	} else {
		vertices := l.names.Number(in.U, in.V)
		in.N, in.Base, in.Names = vertices.N, vertices.Base, vertices.Names
	}
	l.DropForbidden(l.forbidden)
	l.TidyList()
	return nil
}

// checkForCounts refuses a first row that may well count the vertices and edges.
func (l *edgeList) checkForCounts() error {
	u, v := l.In.U, l.In.V
	if l.Opts.Format != "" || l.header.Line > 0 || l.width != 2 || l.Sep() != ' ' || len(u) < 3 || int(v[0]) != len(u)-1 {
		return nil
	}
	if n := int(u[0]); build.Within(u[1:], 0, n) && build.Within(v[1:], 0, n) {
		return text.Errorf(l.Sample[0].Line, "%d %d may be an edge or count the vertices and edges: say --format edges or --format blossom5", n, v[0])
	}
	return nil
}
