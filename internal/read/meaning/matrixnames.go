package meaning

import (
	"cmp"
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

// checkNames refuses names that are missing, repeated or at odds with the shape.
func (d *denseReader) checkNames() error {
	g := &d.g
	if j := slices.Index(g.Top, ""); j >= 0 {
		return text.Errorf(d.r.header.Line, "column %d has no name", d.position(j))
	}
	if j, repeated := build.FirstRepeat(g.Top); repeated {
		return text.Errorf(d.r.header.Line, "two columns are named %s", text.Show(g.Top[j]))
	}
	if i, repeated := build.FirstRepeat(g.Side); repeated {
		return text.Errorf(d.spans[i].line, "two rows are named %s", text.Show(g.Side[i]))
	}
	if err := cmp.Or(checkTotal(g.Top, d.r.header.Line), checkTotal(g.Side, d.spans[len(d.spans)-1].line)); err != nil {
		return err
	}
	if g.Top == nil || g.Side == nil || d.Opts.Bipartite || slices.Equal(g.Top, g.Side) {
		return nil
	}
	if g.Rows == g.Cols && g.Rows > 1 && slices.Equal(g.Side[1:], g.Top[:g.Rows-1]) && g.Top[g.Rows-1] != g.Side[0] {
		d.completeUpper()
	} else if g.Rows == g.Cols {
		d.alignColumns()
	} else if n := min(g.Rows, g.Cols); slices.Equal(g.Top[:n], g.Side[:n]) && !newColumn(g.Top).counts() {
		return text.Errorf(d.r.header.Line, "the rows and columns have the same names, but there are %d rows and %d columns; to pair rows with columns, say --bipartite", g.Rows, g.Cols)
	}
	return nil
}

// completeUpper adds the first column and the last row to an upper triangle that
// leaves them out for being empty.
func (d *denseReader) completeUpper() {
	g, n, index := &d.g, d.g.Rows, d.g.Index
	g.Top = append(g.Side[:1:1], g.Top...)
	g.Rows, g.Cols, g.Side, g.Index = n+1, n+1, g.Top, func(i, j int) int {
		if i == n || j == 0 {
			return -1
		}
		return index(i, j-1)
	}
}

// alignColumns puts the columns of a square matrix in the order of its rows.
func (d *denseReader) alignColumns() {
	g := &d.g
	columnOf := make(map[string]int, g.Cols)
	for j, name := range g.Top {
		columnOf[name] = j
	}
	order := make([]int, g.Rows)
	for i, name := range g.Side {
		j, found := columnOf[name]
		order[i] = j
		if !found {
			d.Note("the rows and columns have different names, and those of the rows are used; to pair rows with columns, say --bipartite")
			return
		}
	}
	index := g.Index
	g.Top, g.Index = g.Side, func(i, j int) int { return index(i, order[j]) }
}
