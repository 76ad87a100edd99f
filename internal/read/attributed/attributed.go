// Package attributed reads and writes the formats whose nodes and edges have named
// attributes: GraphML, GML, and NetworkX's node-link JSON and edge lists.
package attributed

import (
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// An attributed builds a graph from nodes and edges with named attributes, in
// any order, as GraphML, GML and JSON give them.
type attributed struct {
	*build.Parser
	ids      map[string]int32
	names    []string
	declared []bool
	placed   build.Placements
	sides    map[int32]bool // true for the left
	directed bool
	costs    *Costs
	// labels holds, for each attribute that may name the vertices, its values so far.
	labels map[string][]label
}

// An attribute has its value as text.
type attribute struct {
	name, value string
	// incidental says that the attribute is the cost only if --columns names it.
	incidental bool
}

type label struct {
	v    int32
	text string
}

func newAttributed(p *build.Parser) *attributed {
	a := &attributed{Parser: p, ids: map[string]int32{}, sides: map[int32]bool{}, labels: map[string][]label{}}
	a.costs = &Costs{p: p, ends: "source,target"}
	if columns := p.Opts.Columns; len(columns) == 2 {
		a.costs.unwanted = true
	} else if len(columns) > 0 {
		a.costs.wanted = columns[len(columns)-1]
	}
	return a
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
		switch key := strings.ToLower(at.name); key {
		case "name", "label":
			if at.value != "" {
				a.labels[key] = append(a.labels[key], label{v, at.value})
			}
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

func (a *attributed) edge(source, target string, attributes []attribute, line int) error {
	for _, at := range attributes {
		a.costs.take(at, line)
	}
	return a.Add(a.vertex(source), a.vertex(target), build.One(), line)
}

// nameBy replaces the ids, which only count the nodes, by the first of the attributes
// that gives each node a name of its own.
func (a *attributed) nameBy(keys ...string) {
	for _, key := range keys {
		names := make([]string, len(a.names))
		for _, l := range a.labels[key] {
			names[l.v] = l.text
		}
		if _, repeated := build.FirstRepeat(names); !repeated && !slices.Contains(names, "") {
			a.names = names
			return
		}
	}
	if len(a.labels) > 0 {
		a.Note("not every node has a name of its own, so the ids are shown")
	}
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
	forbidden, err := a.costs.Apply()
	if err != nil {
		return err
	}
	a.DropForbidden(forbidden)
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

// nodeAttributes returns the place and the side of a vertex, where known.
func nodeAttributes(w *emit.Writer, v int) (attributes []attribute) {
	if w.Coords != nil {
		attributes = append(attributes, attribute{name: "x", value: emit.FormatFloat(w.Coords[v][0])}, attribute{name: "y", value: emit.FormatFloat(w.Coords[v][1])})
	}
	if w.In.Left > 0 {
		attributes = append(attributes, attribute{name: "bipartite", value: emit.FormatFloat(float64(w.Side(v)))})
	}
	return attributes
}
