package attributed

import (
	"bytes"
	"html"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A GML file is a list of keys, each followed by its value: a number, a string in
// quotation marks, or another list in square brackets.

var gmlStart = text.Pattern(`(?i)^(?:\s*(?:#[^\r\n]*[\r\n]|[a-z]\w*\s+(?:"[^"]*"|[-+.\d]+)))*\s*graph\s*\[\s*(?:\]\s*$|#|\w+(?:\s*[\["]|\s+[-+\d]))`)

// DetectGML reports whether the first lines are GML.
func DetectGML(head []byte) bool {
	return bytes.IndexByte(head, '[') >= 0 && gmlStart().Match(head[:min(len(head), 1<<16)])
}

type gmlReader struct {
	*attributed
	rest    []byte // of the current line
	depth   int
	graphs  int
	creator string
	data    []attribute    // of the open node or edge
	places  map[string]int // of the keys in data
}

// A gmlToken is a bracket, a word or a string. The zero value ends the file.
type gmlToken struct {
	text   string
	quoted bool
}

func (t gmlToken) is(mark string) bool { return !t.quoted && t.text == mark }

// ReadGML reads a GML file with one graph.
func ReadGML(p *build.Parser) error {
	g := &gmlReader{attributed: newAttributed(p), places: map[string]int{}}
	if err := g.pairs(g.takeTop); err != nil {
		return err
	}
	switch {
	case g.graphs == 0:
		return text.Errorf(0, `there is no "graph [ ... ]", as GML has`)
	case strings.Contains(g.creator, "igraph"):
		g.nameBy("name", "label")
	default:
		g.nameBy("label", "name")
	}
	return g.finish()
}

func (g *gmlReader) next() (gmlToken, error) {
	for len(g.rest) == 0 || g.rest[0] == '#' || text.BlankAt(g.rest) > 0 {
		if len(g.rest) > 0 && g.rest[0] != '#' {
			g.rest = g.rest[text.BlankAt(g.rest):]
			continue
		}
		line, ok := g.Lines.Next()
		g.rest = line
		if !ok {
			return gmlToken{}, g.Lines.Err()
		}
	}
	if g.rest[0] == '"' {
		return g.quoted()
	}
	end := 0
	for end < len(g.rest) && strings.IndexByte(`[]"#`, g.rest[end]) < 0 && text.BlankAt(g.rest[end:]) == 0 {
		end++
	}
	end = max(end, 1) // a bracket
	word := string(g.rest[:end])
	g.rest = g.rest[end:]
	return gmlToken{text: word}, nil
}

// quoted reads a string, which may span lines.
func (g *gmlReader) quoted() (gmlToken, error) {
	start := g.Lines.Number
	part, rest, closed := bytes.Cut(g.rest[1:], []byte(`"`))
	value := slices.Clone(part)
	for !closed {
		line, ok := g.Lines.Next()
		switch {
		case !ok && g.Lines.Err() != nil:
			return gmlToken{}, g.Lines.Err()
		case !ok:
			return gmlToken{}, text.Errorf(start, "a quotation mark opens a string and is never closed")
		case len(value) > text.MaxLine:
			return gmlToken{}, text.TooLong(start)
		}
		part, rest, closed = bytes.Cut(line, []byte(`"`))
		value = append(append(value, '\n'), part...)
	}
	g.rest = rest
	return gmlToken{text: unescapeGML(string(value)), quoted: true}, nil
}

var gmlEntity = text.Pattern(`&#?[0-9A-Za-z]{1,32};`)

// unescapeGML differs from HTML's rules in wanting the semicolon, and in taking every
// number as a code point.
func unescapeGML(s string) string {
	if !strings.Contains(s, "&") {
		return s
	}
	return gmlEntity().ReplaceAllStringFunc(s, func(entity string) string {
		digits, numeric := strings.CutPrefix(strings.ToLower(entity[:len(entity)-1]), "&#")
		if !numeric {
			if plain := html.UnescapeString(entity); plain == ";" || !strings.HasSuffix(plain, ";") {
				return plain
			}
			return entity
		}
		base := 10
		if strings.HasPrefix(digits, "x") {
			digits, base = digits[1:], 16
		}
		code, err := strconv.ParseInt(digits, base, 32)
		if err != nil || !utf8.ValidRune(rune(code)) {
			return entity
		}
		return string(rune(code))
	})
}

// A gmlVisitor takes a key in lower case and the first token of its value. If that
// opens a list, it must read the list.
type gmlVisitor func(key string, value gmlToken) error

// pairs visits the keys up to the end of the open list, or of the file if none is open.
func (g *gmlReader) pairs(visit gmlVisitor) error {
	for {
		key, err := g.next()
		switch {
		case err != nil:
			return err
		case key.is("") && g.depth == 0 || key.is("]") && g.depth > 0:
			return nil
		case key.is(""):
			return g.EndedBefore("the ] that closes a list")
		case key.quoted || key.text[0]|0x20-'a' >= 26 && key.text[0] != '_':
			return text.Errorf(g.Lines.Number, "expected a key, but found %s", text.Show(key.text))
		}
		value, err := g.next()
		switch {
		case err != nil:
			return err
		case value.is("") || value.is("]"):
			return text.Errorf(g.Lines.Number, "the key %s has no value", text.Show(key.text))
		}
		if err := visit(strings.ToLower(key.text), value); err != nil {
			return err
		}
	}
}

// list reads the list that a value opens, if it opens one.
func (g *gmlReader) list(value gmlToken, visit gmlVisitor) error {
	if !value.is("[") {
		return nil
	}
	if g.depth == text.MaxDepth {
		return text.TooDeep(g.Lines.Number)
	}
	g.depth++
	defer func() { g.depth-- }()
	return g.pairs(visit)
}

func (g *gmlReader) skip(_ string, value gmlToken) error { return g.list(value, g.skip) }

func (g *gmlReader) takeTop(key string, value gmlToken) error {
	switch {
	case key == "creator":
		g.creator = value.text
	case key == "graph" && value.is("["):
		g.graphs++
		if g.graphs > 1 {
			return text.Errorf(g.Lines.Number, "a second graph: only a file with one is read")
		}
		return g.list(value, g.takeOfGraph)
	}
	return g.skip(key, value)
}

func (g *gmlReader) takeOfGraph(key string, value gmlToken) error {
	if key != "node" && key != "edge" {
		g.directed = g.directed || key == "directed" && value.text == "1"
		return g.skip(key, value)
	}
	line := g.Lines.Number
	if !value.is("[") {
		return text.Errorf(line, "expected [ after %s, but found %s", key, text.Show(value.text))
	}
	g.data = g.data[:0]
	clear(g.places)
	if err := g.list(value, g.takeAttribute); err != nil {
		return err
	}
	if key == "node" {
		id, ok := cutAttribute(&g.data, "id")
		if !ok || id == gmlList {
			return text.Errorf(line, "a node needs one id")
		}
		return g.node(id, g.data, line)
	}
	source, hasSource := cutAttribute(&g.data, "source")
	target, hasTarget := cutAttribute(&g.data, "target")
	if !hasSource || !hasTarget || source == gmlList || target == gmlList {
		return text.Errorf(line, "an edge needs one source and one target")
	}
	return g.edge(source, target, g.data, line)
}

// gmlList stands for a value that is a list. A repeated key makes one too.
const gmlList = "[ ... ]"

func (g *gmlReader) takeAttribute(key string, value gmlToken) error {
	at := attribute{name: key, value: value.text, incidental: key == "label"}
	switch {
	case key == "graphics" && value.is("["):
		return g.list(value, g.takeGraphics)
	case key == "edge" && value.is("[") || key == "node" && value.is("["):
		return text.Errorf(g.Lines.Number, "%s starts within another node or edge: a ] may be missing", key)
	case value.is("["):
		at.value = gmlList
	case !value.quoted:
		number, _ := table.PythonNumber([]byte(value.text)) // NetworkX writes NP.FLOAT64(1.5)
		at.value = string(number)
	}
	if i, repeated := g.places[key]; repeated {
		g.data[i].value = gmlList
	} else {
		g.places[key] = len(g.data)
		g.data = append(g.data, at)
	}
	if len(g.data) > text.MaxAttributes {
		return text.TooManyAttributes(g.Lines.Number)
	}
	return g.skip(key, value)
}

// takeGraphics keeps the place of a node.
func (g *gmlReader) takeGraphics(key string, value gmlToken) error {
	if _, known := g.places[key]; !known && (key == "x" || key == "y") && !value.is("[") {
		return g.takeAttribute(key, value)
	}
	return g.skip(key, value)
}

// WriteGML writes the names as labels, and the costs as the attribute weight.
func WriteGML(w *emit.Writer) error {
	in := w.In
	w.Printf("graph [\n")
	if build.HasParallelEdges(in) {
		w.Printf("  multigraph 1\n")
	}
	for v := 0; v < in.N && w.Ctx.Err() == nil; v++ {
		name := in.Name(v)
		if name == "" || !utf8.ValidString(name) {
			return text.Errorf(0, "GML cannot keep the name %q, which is empty or not UTF-8", name)
		}
		w.Printf("  node [ id %d label \"%s\"", v, escapeGML(name))
		for _, a := range nodeAttributes(w, v) {
			w.Printf(" %s %s", a.name, a.value)
		}
		w.Printf(" ]\n")
	}
	for e := range w.Edges() {
		w.Printf("  edge [ source %d target %d weight %v ]\n", e.U, e.V, e.Cost)
	}
	w.Printf("]\n")
	return w.Ctx.Err()
}

// escapeGML leaves only printable ASCII, as the format demands.
func escapeGML(name string) []byte {
	var out []byte
	for _, r := range name {
		switch {
		case r == '"':
			out = append(out, "&quot;"...)
		case r == '&':
			out = append(out, "&amp;"...)
		case r < ' ' || r > '~':
			out = append(strconv.AppendInt(append(out, "&#"...), int64(r), 10), ';')
		default:
			out = append(out, byte(r))
		}
	}
	return out
}
