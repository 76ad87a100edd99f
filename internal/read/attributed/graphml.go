package attributed

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A graphMLReader follows the elements of a GraphML file.
type graphMLReader struct {
	*attributed
	keys     map[string]string // from the id of a key to the name of its attribute
	defaults []attribute       // of edges
	graphs   int

	path  []string         // the open elements
	item  xml.StartElement // the open key, node or edge
	line  int              // where it starts
	key   string           // of the open data element
	chars []byte
	data  []attribute
}

// ReadGraphML reads a GraphML file with one graph.
func ReadGraphML(p *build.Parser) error {
	guard := &tokenGuard{r: p.Src}
	decoder := xml.NewDecoder(guard)
	decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		if p.Src.Decoded || strings.HasPrefix(strings.ToLower(label), "utf") {
			return r, nil
		}
		enc, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return enc.NewDecoder().Reader(r), nil
	}
	g := &graphMLReader{attributed: newAttributed(p), keys: map[string]string{}}
	for {
		guard.used = 0
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		switch {
		case errors.Is(err, io.EOF) && g.graphs == 0:
			return text.Errorf(0, "the XML has no graph element")
		case errors.Is(err, io.EOF):
			return g.finish()
		case err != nil:
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				return text.Errorf(line, "the XML is malformed: %s", syntax.Msg)
			}
			if fault, ok := errors.AsType[*text.Error](err); ok && fault.Limit {
				return text.Limitf(line, "%v", err)
			}
			return text.Errorf(line, "%v", err)
		}
		if err := g.take(token, line); err != nil {
			return err
		}
	}
}

func (g *graphMLReader) take(token xml.Token, line int) error {
	switch token := token.(type) {
	case xml.StartElement:
		return g.start(token, line)
	case xml.EndElement:
		return g.end()
	case xml.CharData:
		if n := len(g.path); n > 0 && (g.path[n-1] == "data" || g.path[n-1] == "default") {
			g.chars = append(g.chars, token...)
		}
	}
	return nil
}

func xmlAttribute(e xml.StartElement, name string) (string, bool) {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value, true
		}
	}
	return "", false
}

func (g *graphMLReader) start(e xml.StartElement, line int) error {
	name := strings.ToLower(e.Name.Local)
	if slices.Contains(g.path, "data") {
		name = "" // an extension's markup, such as yEd's
	}
	g.path = append(g.path, name)
	if len(g.path) > maxDepth {
		return tooDeep(line)
	}
	switch name {
	case "graph":
		g.graphs++
		if g.graphs > 1 {
			return text.Errorf(line, "a second or nested graph: only a file with one is read")
		}
		kind, _ := xmlAttribute(e, "edgedefault")
		g.directed = strings.EqualFold(kind, "directed")
	case "hyperedge":
		return text.Errorf(line, "a hyperedge cannot be matched")
	case "key", "node", "edge":
		g.item, g.line, g.data = e.Copy(), line, g.data[:0]
	case "data", "default":
		g.key, _ = xmlAttribute(e, "key")
		g.chars = g.chars[:0]
	}
	return nil
}

func (g *graphMLReader) end() error {
	name := g.path[len(g.path)-1]
	g.path = g.path[:len(g.path)-1]
	id, hasID := xmlAttribute(g.item, "id")
	switch name {
	case "data", "default":
		g.data = append(g.data, attribute{cmp.Or(g.keys[g.key], g.key), string(text.Trim(g.chars))})
	case "key":
		title, _ := xmlAttribute(g.item, "attr.name")
		g.keys[id] = cmp.Or(title, id)
		if scope, _ := xmlAttribute(g.item, "for"); len(g.data) > 0 && len(g.defaults) < maxAttributes && (scope == "edge" || scope == "all" || scope == "") {
			g.defaults = append(g.defaults, attribute{g.keys[id], g.data[0].value})
		}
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

func (g *graphMLReader) endEdge() error {
	source, hasSource := xmlAttribute(g.item, "source")
	target, hasTarget := xmlAttribute(g.item, "target")
	if !hasSource || !hasTarget {
		return text.Errorf(g.line, "an edge needs a source and a target")
	}
	given := g.defaults
	if weight, ok := xmlAttribute(g.item, "weight"); ok {
		given = append([]attribute{{"weight", weight}}, given...)
	}
	for _, fallback := range given {
		if !slices.ContainsFunc(g.data, func(a attribute) bool { return a.name == fallback.name }) {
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
