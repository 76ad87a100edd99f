package attributed

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A graphMLReader follows the elements of a GraphML file. GEXF has the same nodes and
// edges, and differs in how it declares and gives their attributes.
type graphMLReader struct {
	*attributed
	keys     map[string]string // from the id of a key to the name of its attribute
	defaults []attribute       // of edges
	graphs   int
	class    string // in GEXF, whose attributes are being declared

	path  []string         // the open elements
	item  xml.StartElement // the open key, node or edge
	line  int              // where it starts
	key   string           // of the open data element
	chars []byte
	data  []attribute
}

// ReadGraphML reads a GraphML file with one graph.
func ReadGraphML(p *build.Parser) error {
	g := &graphMLReader{attributed: newAttributed(p), keys: map[string]string{}}
	x := text.NewXML(p.Src, p.Src.Decoded)
	if err := x.Each(func(token xml.Token) error { return g.take(token, x.Line()) }); err != nil {
		return err
	}
	if g.graphs == 0 {
		return text.Errorf(0, "the XML has no graph element")
	}
	if !slices.ContainsFunc(g.names, func(id string) bool { return !isSerialID(id) }) {
		ids := g.names
		g.nameBy("name", "label")
		g.keepFormerNames(ids)
	}
	return g.finish()
}

// keepFormerNames records the ids that were replaced, by which certificates of the first
// release know the vertices.
func (g *graphMLReader) keepFormerNames(ids []string) {
	if slices.Equal(ids, g.names) {
		return
	}
	g.In.FormerName = make(map[string]string, len(ids))
	for v, id := range ids {
		g.In.FormerName[g.names[v]] = id
	}
}

// isSerialID reports whether an id is like the n0, n1, ... of igraph and yEd.
func isSerialID(id string) bool {
	digits, prefixed := strings.CutPrefix(id, "n")
	_, whole := text.Whole(digits)
	return prefixed && whole
}

func (g *graphMLReader) take(token xml.Token, line int) error {
	switch token := token.(type) {
	case xml.StartElement:
		if err := g.start(token, line); err != nil {
			return err
		}
	case xml.EndElement:
		return g.end()
	case xml.CharData:
		if n := len(g.path); n > 0 && (g.path[n-1] == "data" || g.path[n-1] == "default" || g.path[n-1] == drawnLabel) {
			g.chars = append(g.chars, token...)
		}
	}
	switch {
	case len(g.chars) > text.MaxLine:
		return text.TooLong(line)
	case len(g.data) > text.MaxAttributes || len(g.keys) > text.MaxAttributes:
		return text.TooManyAttributes(line)
	}
	return nil
}

// drawnLabel stands in the path for the label that yEd draws on a node or edge.
const drawnLabel = "<label>"

func (g *graphMLReader) start(e xml.StartElement, line int) error {
	name := strings.ToLower(e.Name.Local)
	if slices.Contains(g.path, "data") {
		name = "" // an extension's markup
		if e.Name.Local == "NodeLabel" || e.Name.Local == "EdgeLabel" {
			name = drawnLabel
		}
	}
	g.path = append(g.path, name)
	switch name {
	case "graph":
		g.graphs++
		if g.graphs > 1 {
			return text.Errorf(line, "a second or nested graph: only a file with one is read")
		}
		kind, _ := text.Attribute(e, "edgedefault")
		g.directed = strings.EqualFold(kind, "directed")
	case "hyperedge":
		return text.Errorf(line, "a hyperedge cannot be matched")
	case "attributes":
		g.class, _ = text.Attribute(e, "class")
	case "attvalue":
		key, _ := text.Attribute(e, "for")
		value, _ := text.Attribute(e, "value")
		g.data = append(g.data, attribute{name: cmp.Or(g.keys[key], key), value: value})
	case drawnLabel:
		g.chars = g.chars[:0]
	case "key", "attribute", "node", "edge":
		g.item, g.line, g.data = e.Copy(), line, g.data[:0]
	case "data", "default":
		g.key, _ = text.Attribute(e, "key")
		g.chars = g.chars[:0]
	}
	return nil
}

func (g *graphMLReader) end() error {
	name := g.path[len(g.path)-1]
	g.path = g.path[:len(g.path)-1]
	id, hasID := text.Attribute(g.item, "id")
	switch name {
	case "data", "default":
		g.data = append(g.data, attribute{name: cmp.Or(g.keys[g.key], g.key), value: string(text.Trim(g.chars))})
	case drawnLabel:
		if value := string(text.Trim(g.chars)); value != "" && !g.has("label") {
			g.data = append(g.data, attribute{name: "label", value: value, incidental: true})
		}
		g.chars = g.chars[:0]
	case "attribute":
		if g.class == "edge" {
			title, _ := text.Attribute(g.item, "title")
			g.declare(id, title, true)
		}
	case "key":
		title, _ := text.Attribute(g.item, "attr.name")
		scope, _ := text.Attribute(g.item, "for")
		g.declare(id, title, scope == "edge" || scope == "all" || scope == "")
	case "node":
		if !hasID {
			return text.Errorf(g.line, "the node has no id")
		}
		return g.node(id, g.data, g.line)
	case "edge":
		return g.endEdge()
	}
	return nil
}

// declare records the name of an attribute, and the default that was just read for it.
func (g *graphMLReader) declare(id, title string, ofEdges bool) {
	name := cmp.Or(title, id)
	g.keys[id] = name
	if ofEdges && len(g.data) > 0 && (len(g.defaults) < maxCandidates || g.costs.isDue(name) && len(g.defaults) < 2*maxCandidates) {
		g.defaults = append(g.defaults, attribute{name: name, value: g.data[0].value})
	}
}

// has reports whether the open node or edge has an attribute.
func (g *graphMLReader) has(name string) bool {
	return slices.ContainsFunc(g.data, func(a attribute) bool { return a.name == name })
}

func (g *graphMLReader) endEdge() error {
	source, hasSource := text.Attribute(g.item, "source")
	target, hasTarget := text.Attribute(g.item, "target")
	if !hasSource || !hasTarget {
		return text.Errorf(g.line, "an edge needs a source and a target")
	}
	given := g.defaults
	if weight, ok := text.Attribute(g.item, "weight"); ok {
		given = append([]attribute{{name: "weight", value: weight}}, given...)
	}
	for _, fallback := range given {
		if !g.has(fallback.name) {
			g.data = append(g.data, fallback)
		}
	}
	return g.edge(source, target, g.data, g.line)
}

// WriteGraphML writes the costs as the attribute weight.
func WriteGraphML(w *emit.Writer) error {
	in, names := w.In, make([]string, w.In.N)
	for v := range names {
		var escaped strings.Builder
		name := in.Name(v)
		if err := xml.EscapeText(&escaped, []byte(name)); err != nil {
			return err
		}
		names[v] = escaped.String()
		if strings.Count(names[v], "\ufffd") != strings.Count(name, "\ufffd") {
			return text.Errorf(0, "XML cannot hold the name %q: write json", name)
		}
	}
	kind := "long"
	if in.Exp() < 0 || in.Costs.IsWide() {
		kind = "double"
	}
	w.Printf("%s<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n", xml.Header)
	const key = "  <key id=\"%[1]s\" for=\"%[2]s\" attr.name=\"%[1]s\" attr.type=\"%[3]s\"/>\n"
	w.Printf(key, "weight", "edge", kind)
	if w.Coords != nil {
		w.Printf(key, "x", "node", "double")
		w.Printf(key, "y", "node", "double")
	}
	if in.Left > 0 {
		w.Printf(key, "bipartite", "node", "int")
	}
	w.Printf("  <graph edgedefault=\"undirected\">\n")
	for v := 0; v < in.N && w.Ctx.Err() == nil; v++ {
		w.Printf("    <node id=\"%s\">", names[v])
		for _, a := range nodeAttributes(w, v) {
			w.Printf("<data key=\"%s\">%s</data>", a.name, a.value)
		}
		w.Printf("</node>\n")
	}
	for e := range w.Edges() {
		w.Printf("    <edge source=\"%s\" target=\"%s\"><data key=\"weight\">%v</data></edge>\n", names[e.U], names[e.V], e.Cost)
	}
	w.Printf("  </graph>\n</graphml>\n")
	return w.Ctx.Err()
}
