package attributed

import (
	"slices"
	"strings"
	"unicode"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// NewCosts returns the costs of a table whose edges have dictionaries of attributes.
// The cost is the attribute wanted, unless that is "". The ends are as --columns would
// name them.
func NewCosts(p *build.Parser, wanted, ends string) *Costs {
	return &Costs{p: p, wanted: wanted, ends: ends, wary: true}
}

// TakeDictionary records the attributes of the edge that is added next. An empty cell
// has none.
func (c *Costs) TakeDictionary(cell []byte, line int) error {
	if len(cell) == 0 {
		return nil
	}
	err := table.Entries(cell, func(key, value []byte) {
		number, isFraction := table.PythonNumber(value)
		c.numbers.Rounded = ""
		if isFraction {
			number = c.numbers.Divide(string(number))
		}
		column := c.take(attribute{name: string(key), value: string(number)}, line)
		if column != nil && column.rounded == "" {
			column.rounded = c.numbers.Rounded
		}
	})
	if err != nil {
		return text.Errorf(line, "the attributes %s: %v", text.Show(cell), err)
	}
	return nil
}

// WriteEdgeList writes what NetworkX's read_edgelist takes without options, where the
// names allow that.
func WriteEdgeList(w *emit.Writer) error {
	in, sep := w.In, " "
	for _, name := range in.Names {
		if !fitsEdgeList(name) {
			return text.Errorf(0, "an edge list of NetworkX cannot keep the name %s: write csv or json", text.Show(name))
		}
		if strings.ContainsFunc(name, unicode.IsSpace) {
			w.Note(`names hold blanks, so NetworkX needs delimiter="\t"`)
		}
		if strings.Contains(name, "#") {
			w.Note("names hold #, so NetworkX needs comments=None")
		}
		if strings.ContainsAny(name, ",;|({") || strings.ContainsFunc(name, unicode.IsSpace) || len(text.Fields(nil, []byte(name))) > 1 {
			sep = "\t"
		}
	}
	w.NoteSidesLost()
	if build.HasParallelEdges(in) {
		w.Note("there are parallel edges, so NetworkX needs create_using=MultiGraph")
	}
	for row := range w.EdgeRows() {
		cost := row[2]
		if cost == "inf" {
			cost = "1e999" // Python has no other literal for it
		}
		w.Printf("%s%s%s%[2]s{'weight': %[4]s}\n", row[0], sep, row[1], cost)
	}
	return w.Ctx.Err()
}

// fitsEdgeList reports whether a name is read back as it is, with no quotation marks to
// protect it.
func fitsEdgeList(name string) bool {
	cell := []byte(name)
	return name != "" && !strings.ContainsFunc(name, unicode.IsControl) && !strings.ContainsAny(name[:1], "\"#%`") &&
		slices.Equal(table.Name(text.Trim(cell)), cell)
}
