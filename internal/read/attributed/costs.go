package attributed

import (
	"maps"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// maxCandidates bounds the attributes that are kept in case they are the cost, beyond
// those whose names say so. Each may take as much memory as the edges.
const maxCandidates = 64

// Costs finds the costs among the attributes of edges. Which attribute holds them is
// known only at the end, so each candidate keeps a column until then.
type Costs struct {
	p        *build.Parser
	wanted   string // the attribute that --columns names
	unwanted bool   // --columns names the ends alone
	wary     bool   // an attribute is incidental unless its name mentions a cost
	ends     string // as --columns would name them
	columns  map[string]*costColumn
	numbers  table.Numbers // for fractions
}

type costColumn struct {
	edges      []int32
	values     decimal.Column
	forbidden  []int32
	last       int32 // the last edge with the attribute
	fault      error // the first value that is no number
	incidental bool
	rounded    string // a fraction that no decimal equals
}

// isDue reports whether an attribute is the one asked for, or is named like a cost.
func (c *Costs) isDue(name string) bool {
	return strings.EqualFold(name, c.wanted) || isCostName(strings.ToLower(name))
}

func isCostName(name string) bool {
	for word := range strings.FieldsSeq(table.CostHeadings) {
		if name == word {
			return true
		}
	}
	return false
}

// mentionsCost reports whether a name in lower case is like edge_weight or "cost (km)".
func mentionsCost(name string) bool {
	for word := range strings.FieldsSeq(table.CostHeadings) {
		if strings.Contains(name, word) {
			return true
		}
	}
	return false
}

// take records an attribute of the edge that is added next, and returns its column, or
// nil if it cannot be the cost.
func (c *Costs) take(at attribute, line int) *costColumn {
	if c.unwanted || c.wanted != "" && !strings.EqualFold(at.name, c.wanted) {
		return nil
	}
	name := strings.ToLower(at.name)
	column := c.columns[name]
	if column == nil {
		if len(c.columns) >= maxCandidates && !c.isDue(name) {
			return nil
		}
		if c.columns == nil {
			c.columns = map[string]*costColumn{}
		}
		column = &costColumn{last: -1, incidental: at.incidental || c.wary && !mentionsCost(name)}
		c.columns[name] = column
	}
	column.add(int32(len(c.p.In.U)), text.Trim([]byte(at.value)), line)
	return column
}

func (c *costColumn) add(e int32, value []byte, line int) {
	cost, err := decimal.Parse(value)
	switch {
	case c.last == e:
		if c.fault == nil {
			c.fault = text.Errorf(line, "the edge has two costs")
		}
	case err == nil:
		c.edges = append(c.edges, e)
		c.values.Append(cost)
	case table.Absence(value) == table.Infinite:
		c.forbidden = append(c.forbidden, e)
	case c.fault == nil:
		_, c.fault = build.ParseCost(value, line)
	}
	c.last = e
}

// pick returns the column of the costs, or nil if there is none.
func (c *Costs) pick() (*costColumn, error) {
	switch column := c.columns[strings.ToLower(c.wanted)]; {
	case c.unwanted || len(c.p.In.U) == 0:
		return nil, nil
	case c.wanted != "" && column == nil:
		return nil, text.Errorf(0, "no edge has the attribute %s", text.Show(c.wanted))
	case c.wanted != "":
		return column, nil
	}
	numeric := slices.DeleteFunc(slices.Sorted(maps.Keys(c.columns)), func(name string) bool {
		return name == "id" || name == "key" || len(c.columns[name].edges) == 0 && !isCostName(name)
	})
	best := c.likeliest(numeric)
	switch {
	case len(best) == 0 && len(numeric) > 0:
		c.doubt("every edge costs 1, but the attribute %s holds numbers: say --columns %s if they are the costs, or --columns %s if not",
			text.Show(numeric[0]), c.flagFor(numeric[0]), c.ends)
		return nil, nil
	case len(best) == 0:
		if !c.p.Opts.CostsUnused {
			c.p.Note("no attribute holds numbers, so every edge costs 1")
		}
		return nil, nil
	case len(best) > 1 && c.p.Opts.CostsUnused:
		return nil, nil
	case len(best) > 1:
		return nil, text.Errorf(0, "no attribute is named weight, and the cost may be any of %s: name it, as in --columns %s", strings.Join(best, ", "), c.flagFor(best[0]))
	}
	c.explain(best[0], slices.DeleteFunc(numeric, func(name string) bool { return name == best[0] }))
	return c.columns[best[0]], nil
}

// likeliest returns those of the attributes that have the best claim to be the cost.
func (c *Costs) likeliest(names []string) []string {
	for _, claims := range []func(string) bool{
		func(name string) bool { return name == "weight" },
		isCostName,
		func(name string) bool { return !c.columns[name].incidental },
	} {
		if best := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !claims(name) }); len(best) > 0 {
			return best
		}
	}
	return nil
}

// explain says which attribute was taken, and which others with numbers were not.
func (c *Costs) explain(taken string, others []string) {
	switch rival := slices.IndexFunc(others, isCostName); {
	case rival >= 0:
		c.doubt("the costs are the attribute %s, but may be %s: say --columns %s or --columns %s",
			text.Show(taken), text.Show(others[rival]), c.flagFor(taken), c.flagFor(others[rival]))
	case !mentionsCost(taken) && taken != "value": // which is usual in D3 and GML
		c.doubt("the costs are the attribute %s, for want of another: say --columns %s if that is right, or --columns %s for costs of 1",
			text.Show(taken), c.flagFor(taken), c.ends)
	case len(others) > 0:
		c.p.Note("the costs are the attribute %s, and not %s", text.Show(taken), strings.Join(others, ", "))
	case taken != "weight":
		c.p.Note("the costs are the attribute %s", text.Show(taken))
	}
}

// flagFor returns the value of --columns that picks an attribute, quoted for a shell
// if need be.
func (c *Costs) flagFor(name string) string {
	if strings.ContainsAny(name, " ()[]") {
		return `"` + c.ends + "," + name + `"`
	}
	return c.ends + "," + name
}

// doubt warns, unless the costs do not matter.
func (c *Costs) doubt(format string, args ...any) {
	if !c.p.Opts.CostsUnused {
		c.p.Warn(format, args...)
	}
}

// Apply gives the edges their costs, and returns those whose cost is infinite. It must
// precede the removal of any edge.
func (c *Costs) Apply() (forbidden []int32, err error) {
	column, err := c.pick()
	if column == nil {
		return nil, err
	}
	if column.fault != nil && !c.p.Opts.CostsUnused {
		return nil, column.fault
	}
	in := &c.p.In
	given := make([]bool, len(in.U))
	for k, e := range column.edges {
		in.Costs.Set(int(e), column.values.At(k))
		given[e] = true
	}
	for _, e := range column.forbidden {
		given[e] = true
	}
	if e := slices.Index(given, false); e >= 0 {
		missing := len(in.U) - len(column.edges) - len(column.forbidden)
		c.doubt("%s without a cost, from line %d on: each costs 1; give it a cost, or inf for no edge", text.Plural(missing, "edge"), c.p.LineOf.At(e))
	}
	c.p.WarnRounded(column.rounded)
	return column.forbidden, nil
}
