// Package meaning decides what a table means: whether it holds edges, a matrix or
// points, where its names are, and what each column is for. Cutting text into cells
// and reading a cell are left to package table.
//
// The decision rests on a sample of the first rows, so it takes constant time.
//
//  1. The sample is seen with and without a header, and each view loses what its
//     writer added (signatures.go).
//  2. Each kind of table lists its readings of both views, with what speaks against
//     them (asedges.go, asmatrix.go, aspoints.go, firstrow.go).
//  3. The readings with the least against them stand (weigh.go). One is used. Of
//     several, the one that scripts rely on is used with a warning (habit.go), and
//     if there is none the user is asked. Advice is tried before it is given
//     (flags.go, rehearse.go).
//  4. The cells are read in that way (edges.go, matrix.go, points.go). Sides and
//     directions are questioned last, since that takes all the edges (sides.go).
package meaning

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

const (
	maxColumns = 4096
	// enough is how many rows or columns of a matrix show what it is like.
	enough = 64
)

// A sheet is a table on its way to being read as edges, a matrix or points.
type sheet struct {
	*build.Parser
	*table.Table
	width        int           // of the widest row in the sample
	dictionaries int           // the column of NetworkX's attributes, or -1
	bare, head   *view         // without and with a header
	numbers      table.Numbers // before any cell was read
	rehearsing   bool          // only the sample is read, to try a reading
}

func openSheet(p *build.Parser) (*sheet, error) {
	sep := map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' '}[p.Opts.Delimiter]
	mark := map[string]byte{"point": '.', "comma": ','}[p.Opts.Decimal]
	t, err := table.Open(p.Lines, sep, mark, p.Opts.Header != "none")
	if err == nil && sep == 0 && p.Opts.Format == "" && isSplitRoster(p, t) {
		t, err = table.Open(p.Lines, '\t', mark, false)
	}
	if err == nil && len(t.Sample) == 0 {
		err = p.Lines.Err() // a file that cannot be read is not an empty one
	}
	if err != nil {
		return nil, err
	}
	retitleRoster(t)
	if p.Opts.Header != "none" && p.Opts.Header != "side" {
		flattenLevels(t)
	}
	if p.Opts.Header != "none" && skipsHeader(p.Opts, t) {
		if t, err = table.Open(p.Lines, t.Sep(), mark, false); err != nil {
			return nil, err
		}
	}
	for _, title := range t.Titles {
		p.Note("skipped line %d as a title: %s", title.Line, text.Show(strings.TrimSpace(strings.Join(title.Cells, " "))))
	}
	s := &sheet{Parser: p, Table: t, numbers: t.Numbers}
	for _, row := range t.Sample {
		s.width = max(s.width, len(row.Cells))
	}
	return s, nil
}

// skipsHeader reports whether the flags show that a title is the header. A row of subjects
// whose numbers are all missing looks like headings, and so makes titles of those above it.
func skipsHeader(opts build.Options, t *table.Table) bool {
	if len(t.Sample) == 0 || flagsName(opts, t.Sample[0]) {
		return false
	}
	width := 0
	for _, row := range t.Sample {
		width = max(width, len(row.Cells))
	}
	isFull := func(row table.Row) bool { return table.Count(row.Cells, table.Text) >= width }
	return slices.ContainsFunc(t.Titles, func(title table.Row) bool {
		return !title.IsLone() && (flagsName(opts, title) || opts.Missing != "" && isFull(title) && !isFull(t.Sample[0]))
	})
}

// Read reads a table as edges, a matrix or points, and sets the format.
func Read(p *build.Parser) error {
	s, err := openSheet(p)
	if err != nil {
		return err
	}
	if len(s.Sample) == 0 {
		return text.Errorf(0, "the file holds no graph")
	}
	s.takeCommentAsHeader()
	s.takeAsRoster()
	return s.read(s.readGraph)
}

func (s *sheet) readGraph(r *reading) error {
	switch r.kind {
	case build.Points:
		return s.readPoints(r)
	case build.DenseMatrix:
		return s.readDense(r)
	}
	return s.readEdges(r)
}

// ReadGrid reads a table as a matrix of numbers, with its diagonal.
func ReadGrid(p *build.Parser) (g *build.Grid, err error) {
	s, err := openSheet(p)
	switch {
	case err != nil:
		return nil, err
	case len(s.Sample) == 0 && s.Whole:
		return new(build.Grid), nil
	case len(s.Sample) == 0:
		return nil, p.EndedBefore("the first row")
	}
	err = s.read(func(r *reading) (err error) {
		if s.head.ends != nil && s.width <= 3 && p.Opts.Format == "" && !s.namesAgree() {
			return text.Errorf(s.Sample[0].Line, `this is a list of edges: write its matrix with "dimer convert --to mtx", or say --format matrix`)
		}
		g, err = s.readGrid(r)
		return err
	})
	return g, err
}

// read chooses a reading, has the cells read in that way, and gives an account.
func (s *sheet) read(cells func(*reading) error) error {
	s.dictionaries = findDictionaries(s.Sample)
	s.bare, s.head = newView(s, false), newView(s, true)
	v := s.weigh(s.Opts)
	r, err := v.choose()
	if err != nil {
		return err
	}
	s.Format = r.kind
	if err := cells(r); err != nil {
		return v.addRivals(r, err)
	}
	v, r = v.inHindsight(r)
	v.report(r)
	v.questionAxes(r)
	s.WarnRounded(s.Numbers.Rounded)
	if cell := s.Numbers.Guessed; cell != "" {
		plain, _ := s.Numbers.Plain([]byte(cell)) // it was read before
		s.Note("%s is read as %s; --decimal says which mark is the decimal one", cell, plain)
	}
	return nil
}

// takeCommentAsHeader reads "# u v cost" as the header that it is.
func (s *sheet) takeCommentAsHeader() {
	knows := func(row table.Row) bool { return HasUsualHeadings(row) || flagsName(s.Opts, row) }
	if c := s.Comment; len(c.Cells) == s.width && s.Opts.Header == "" && s.Format != build.DenseMatrix && knows(c) && !knows(s.Sample[0]) {
		s.Sample = slices.Insert(s.Sample, 0, c)
	}
}

func (s *sheet) learnNumbers(r *reading, j int) {
	for _, row := range r.body {
		s.Numbers.Learn(row.Cell(j))
	}
}

const splitCell = "the row has %d cells, but the table has %s; a cell that holds the delimiter needs quotation marks"

// checkWidth refuses a row with more cells than the table has columns.
func checkWidth(cells [][]byte, width, line int) error {
	if n := table.Width(cells); n > width {
		return text.Errorf(line, splitCell, n, text.Plural(width, "column"))
	}
	return nil
}

// checkTotal refuses the row or column of sums that a spreadsheet may end in.
func checkTotal(names []string, line int) error {
	if n := len(names); n > 1 && isOneOf(table.Key(names[n-1]), "total totals grandtotal sum") {
		return text.Errorf(line, "%s seems to hold sums: remove it, or rename it if it is a vertex", text.Show(names[n-1]))
	}
	return nil
}

func cellAt(cells [][]byte, j int) []byte {
	if j >= len(cells) {
		return nil
	}
	return cells[j]
}
