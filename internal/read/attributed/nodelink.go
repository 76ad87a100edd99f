package attributed

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A nodeLinkReader reads NetworkX's node-link JSON, one node or edge at a time.
type nodeLinkReader struct {
	*attributed
	filter  *jsonFilter
	guard   *text.Guard
	decoder *json.Decoder
	nodes   []string // the ids in order
}

// ReadNodeLink reads NetworkX's node-link JSON.
func ReadNodeLink(p *build.Parser) error {
	j := &nodeLinkReader{attributed: newAttributed(p), filter: &jsonFilter{r: p.Src.Reader}}
	j.guard = &text.Guard{R: j.filter}
	j.decoder = json.NewDecoder(j.guard)
	err := j.document()
	if _, ours := errors.AsType[*text.Error](err); err != nil && !ours {
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		return text.Errorf(j.line(), "the JSON is malformed at or after this line: %v", err)
	}
	if err != nil {
		return err
	}
	j.resolvePositions()
	return j.finish()
}

func (j *nodeLinkReader) line() int { return j.filter.Line(j.decoder.InputOffset()) }

func (j *nodeLinkReader) expect(delim json.Delim, what string) error {
	token, err := j.decoder.Token()
	if err == nil && token != delim {
		return text.Errorf(j.line(), "expected %s", what)
	}
	return err
}

func (j *nodeLinkReader) document() error {
	const whole = `an object with "nodes" and "edges" or "links", as NetworkX's node_link_data gives`
	if err := j.expect('{', whole); err != nil {
		return err
	}
	lists := 0
	for j.decoder.More() {
		token, err := j.decoder.Token()
		if err != nil {
			return err
		}
		switch key, _ := token.(string); strings.ToLower(key) {
		case "nodes":
			err = j.list(j.takeNode)
		case "links", "edges":
			lists++
			if lists > 1 {
				return text.Errorf(j.line(), "a second list of edges")
			}
			err = j.list(j.takeEdge)
		default:
			var value json.RawMessage
			value, err = j.value()
			j.directed = j.directed || key == "directed" && string(value) == "true"
		}
		if err != nil {
			return err
		}
	}
	if err := j.expect('}', "the end of the object"); err != nil {
		return err
	}
	if lists == 0 {
		return text.Errorf(0, "expected %s", whole)
	}
	if _, err := j.decoder.Token(); !errors.Is(err, io.EOF) {
		return text.Errorf(j.line(), "there is more after the end of the graph")
	}
	return nil
}

func (j *nodeLinkReader) value() (raw json.RawMessage, err error) {
	j.guard.Reset()
	err = j.decoder.Decode(&raw)
	if err == nil && !utf8.Valid(raw) {
		j.NoteLegacy()
		raw = text.AppendUTF8(nil, raw)
	}
	return raw, err
}

func (j *nodeLinkReader) list(take func(attributes []attribute, line int) error) error {
	if err := j.expect('[', "a list"); err != nil {
		return err
	}
	members := map[string]json.RawMessage{}
	for j.decoder.More() {
		raw, err := j.value()
		if err != nil {
			return err
		}
		line := j.filter.Line(j.decoder.InputOffset() - int64(len(raw)))
		if bytes.Count(raw, []byte(":")) > text.MaxAttributes {
			return text.TooManyAttributes(line)
		}
		clear(members)
		if raw[0] != '{' || json.Unmarshal(raw, &members) != nil {
			return text.Errorf(line, "a node or edge must be an object, not %s", text.Show([]byte(raw)))
		}
		var attributes []attribute
		for _, name := range slices.Sorted(maps.Keys(members)) {
			attributes = append(attributes, attribute{name: name, value: jsonText(members[name])})
		}
		if err := take(attributes, line); err != nil {
			return err
		}
	}
	return j.expect(']', "the end of the list")
}

// jsonText returns a string's text, and any other value as compact JSON. NetworkX
// writes a node that is a tuple as a list.
func jsonText(raw json.RawMessage) string {
	var s string
	if raw[0] == '"' && json.Unmarshal(raw, &s) == nil {
		return s
	}
	var compact bytes.Buffer
	if (raw[0] == '[' || raw[0] == '{') && json.Compact(&compact, raw) == nil {
		return compact.String()
	}
	return string(raw)
}

// cutAttribute removes the first of the named attributes that is there. Letter case
// counts only between two that differ in nothing else.
func cutAttribute(attributes *[]attribute, names ...string) (string, bool) {
	for _, name := range names {
		i := slices.IndexFunc(*attributes, func(a attribute) bool { return a.name == name })
		if i < 0 {
			i = slices.IndexFunc(*attributes, func(a attribute) bool { return strings.EqualFold(a.name, name) })
		}
		if i >= 0 {
			value := (*attributes)[i].value
			*attributes = slices.Delete(*attributes, i, i+1)
			return value, true
		}
	}
	return "", false
}

func (j *nodeLinkReader) takeNode(attributes []attribute, line int) error {
	id, ok := cutAttribute(&attributes, "id", "name")
	if !ok {
		id = strconv.Itoa(len(j.nodes))
	}
	if pos, ok := cutAttribute(&attributes, "pos"); ok {
		x, y, _ := strings.Cut(strings.Trim(pos, "[]"), ",")
		attributes = append(attributes, attribute{name: "x", value: x}, attribute{name: "y", value: y})
	}
	j.nodes = append(j.nodes, id)
	return j.node(id, attributes, line)
}

func (j *nodeLinkReader) takeEdge(attributes []attribute, line int) error {
	sources, targets := []string{"source", "from"}, []string{"target", "to"}
	if columns := j.Opts.Columns; len(columns) > 1 {
		sources, targets = columns[:1], columns[1:2]
	}
	source, hasSource := cutAttribute(&attributes, sources...)
	target, hasTarget := cutAttribute(&attributes, targets...)
	if !hasSource || !hasTarget {
		return text.Errorf(line, "an edge needs %q and %q; --columns U,V,COST names other members", sources[0], targets[0])
	}
	return j.edge(source, target, attributes, line)
}

// resolvePositions handles the form of D3 and of NetworkX 1, where an edge gives
// the positions of its nodes. It applies only if no end is the id of a node.
func (j *nodeLinkReader) resolvePositions() {
	ends := [][]int32{j.In.U, j.In.V}
	position := make([]int32, len(j.names))
	for _, v := range slices.Concat(ends...) {
		k, ok := text.Whole(j.names[v])
		if j.declared[v] || !ok || k >= int64(len(j.nodes)) {
			return
		}
		position[v] = int32(k)
	}
	if len(j.In.U) == 0 {
		return
	}
	build.Replace(ends, func(v int32) int32 { return position[v] })
	j.names, j.declared, j.placed, j.sides = j.nodes, nil, nil, nil
	j.Note("the edges give the positions of their nodes, from 0")
}

// WriteNodeLink writes the costs as the member weight.
func WriteNodeLink(w *emit.Writer) error {
	in, names := w.In, make([][]byte, w.In.N)
	w.Printf(`{"directed": false, "multigraph": %t, "graph": {}, "nodes": [`, build.HasParallelEdges(w.In))
	comma := ""
	for v := 0; v < in.N && w.Ctx.Err() == nil; v++ {
		var err error
		names[v] = []byte(in.Name(v))
		if !build.IsOwnID(names[v]) {
			names[v], err = json.Marshal(in.Name(v))
			if err != nil || !utf8.ValidString(in.Name(v)) {
				return text.Errorf(0, "the name %q is not UTF-8", in.Name(v))
			}
		}
		w.Printf("%s\n  {\"id\": %s", comma, names[v])
		for _, a := range nodeAttributes(w, v) {
			w.Printf(`, %q: %s`, a.name, a.value)
		}
		w.Printf("}")
		comma = ","
	}
	w.Printf("\n], \"edges\": [")
	comma = ""
	for e := range w.Edges() {
		w.Printf("%s\n  {\"source\": %s, \"target\": %s, \"weight\": %v}", comma, names[e.U], names[e.V], e.Cost)
		comma = ","
	}
	w.Printf("\n]}\n")
	return w.Ctx.Err()
}
