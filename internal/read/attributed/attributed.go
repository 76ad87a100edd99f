// Package attributed reads and writes the formats whose nodes and edges have named
// attributes: GraphML, and NetworkX's node-link JSON.
package attributed

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// The limits of GraphML and JSON.
const (
	maxDepth      = 100
	maxAttributes = 64 // names of numeric attributes that are tracked
)

// An attributed builds a graph from nodes and edges with named attributes, in
// any order, as GraphML and JSON give them.
type attributed struct {
	*build.Parser
	ids      map[string]int32
	names    []string
	declared []bool
	placed   build.Placements
	sides    map[int32]bool // true for the left
	directed bool

	// Which attribute is the cost is known only at the end, so each candidate
	// keeps a column.
	costs map[string]*costColumn
}

// An attribute has its value as text.
type attribute struct{ name, value string }

type costColumn struct {
	edges     []int32
	values    decimal.Column
	forbidden []int32
	fault     error // the first value that is no number
}

func newAttributed(p *build.Parser) *attributed {
	return &attributed{Parser: p, ids: map[string]int32{}, sides: map[int32]bool{}, costs: map[string]*costColumn{}}
}

func (a *attributed) vertex(name string) int32 {
	v, ok := a.ids[name]
	if !ok {
		v = int32(len(a.names))
		a.ids[name], a.names, a.declared = v, append(a.names, name), append(a.declared, false)
	}
	return v
}

func (a *attributed) node(name string, attributes []attribute, line int) error {
	v := a.vertex(name)
	if a.declared[v] {
		return text.Errorf(line, "two nodes have the id %s", text.Show(name))
	}
	a.declared[v] = true
	var x, y string
	for _, at := range attributes {
		switch strings.ToLower(at.name) {
		case "x":
			x = at.value
		case "y":
			y = at.value
		case "bipartite":
			if at.value == "0" || at.value == "1" {
				a.sides[v] = at.value == "0"
			}
		}
	}
	a.placed.Place(v, []byte(x), []byte(y))
	return nil
}

// wanted returns the attribute that --columns names as the cost, and whether
// there is to be a cost at all.
func (a *attributed) wanted() (name string, costs bool) {
	columns := a.Opts.Columns
	if len(columns) == 0 {
		return "", true
	}
	return columns[len(columns)-1], len(columns) != 2
}

func (a *attributed) edge(source, target string, attributes []attribute, line int) error {
	e := int32(len(a.In.U))
	wanted, _ := a.wanted()
	for _, at := range attributes {
		if wanted != "" && !strings.EqualFold(at.name, wanted) {
			continue
		}
		name := strings.ToLower(at.name)
		c := a.costs[name]
		if c == nil {
			if wanted == "" && !isCostName(name) && len(a.costs) >= maxAttributes {
				continue
			}
			c = new(costColumn)
			a.costs[name] = c
		}
		c.add(e, text.Trim([]byte(at.value)), line)
	}
	return a.Add(a.vertex(source), a.vertex(target), build.One(), line)
}

func isCostName(name string) bool { return slices.Contains(strings.Fields(table.CostHeadings), name) }

func (c *costColumn) add(e int32, value []byte, line int) {
	if n := len(c.edges); n > 0 && c.edges[n-1] == e {
		c.fault = text.Errorf(line, "the edge has two costs")
	}
	if table.Absence(value) == table.Infinite {
		c.forbidden = append(c.forbidden, e)
		return
	}
	if cost, err := decimal.Parse(value); err == nil {
		c.edges = append(c.edges, e)
		c.values.Append(cost)
	} else if c.fault == nil {
		_, c.fault = build.ParseCost(value, line)
	}
}

// pickCost returns the column of the costs, or nil if there is none.
func (a *attributed) pickCost() (*costColumn, error) {
	wanted, costs := a.wanted()
	switch c := a.costs[strings.ToLower(wanted)]; {
	case !costs || len(a.In.U) == 0:
		return nil, nil
	case wanted != "" && c == nil:
		return nil, text.Errorf(0, "no edge has the attribute %s", text.Show(wanted))
	case wanted != "":
		return c, nil
	case a.costs["weight"] != nil:
		return a.costs["weight"], nil
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(a.costs)), func(name string) bool {
		return name == "id" || name == "key" || len(a.costs[name].edges) == 0 && !isCostName(name)
	})
	if slices.ContainsFunc(names, isCostName) {
		names = slices.DeleteFunc(names, func(name string) bool { return !isCostName(name) })
	}
	switch {
	case len(names) == 0 || len(names) > 1 && a.Opts.CostsUnused:
		return nil, nil
	case len(names) > 1:
		return nil, text.Errorf(0, "no attribute is named weight, and the cost may be any of %s: name it with --columns", strings.Join(names, ", "))
	}
	a.Note("the costs are the attribute %s", text.Show(names[0]))
	return a.costs[names[0]], nil
}

func (a *attributed) finish() error {
	in := &a.In
	in.N, in.Names = len(a.names), a.names
	if v := slices.Index(a.declared, false); v >= 0 && slices.Contains(a.declared, true) {
		e := 0
		for int(in.U[e]) != v && int(in.V[e]) != v {
			e++
		}
		return text.Errorf(a.LineOf.At(e), "the edge names %s, which is not among the nodes", text.Show(a.names[v]))
	}
	c, err := a.pickCost()
	if err != nil {
		return err
	}
	if c != nil {
		if c.fault != nil && !a.Opts.CostsUnused {
			return c.fault
		}
		for k, e := range c.edges {
			in.Costs.Set(int(e), c.values.At(k))
		}
		if missing := len(in.U) - len(c.edges) - len(c.forbidden); missing > 0 && !a.Opts.CostsUnused {
			a.Note("%s without a cost: each costs 1", text.Plural(missing, "edge"))
		}
		a.DropForbidden(c.forbidden)
	}
	listed := len(in.U)
	a.TidyList()
	if a.directed && len(in.U) > listed/2 {
		a.NoteArcs()
	}
	a.Coords = a.placed.OfAll(in.N)
	if len(a.sides) < in.N || in.N == 0 {
		return nil
	}
	left := make([]bool, in.N)
	for v, side := range a.sides {
		left[v] = side
	}
	return a.PutLeftFirst(left, "lies within one side, going by the attribute bipartite")
}

// A tokenGuard stands before a decoder that holds a whole token in memory, and
// bounds the bytes that it may read for one.
type tokenGuard struct {
	r    io.Reader
	used int
}

func (g *tokenGuard) Read(p []byte) (int, error) {
	if g.used > text.MaxLine {
		return 0, text.Limitf(0, "a single value is longer than %d MiB, which is the limit", text.MaxLine>>20)
	}
	n, err := g.r.Read(p)
	g.used += n
	return n, err
}

func tooDeep(line int) error {
	return text.Limitf(line, "the nesting is deeper than %d levels, which is the limit", maxDepth)
}

// nodeAttributes returns the place and the side of a vertex, where known.
func nodeAttributes(w *emit.Writer, v int) (attributes []attribute) {
	if w.Coords != nil {
		attributes = append(attributes, attribute{"x", emit.FormatFloat(w.Coords[v][0])}, attribute{"y", emit.FormatFloat(w.Coords[v][1])})
	}
	if w.In.Left > 0 {
		attributes = append(attributes, attribute{"bipartite", emit.FormatFloat(float64(w.Side(v)))})
	}
	return attributes
}
