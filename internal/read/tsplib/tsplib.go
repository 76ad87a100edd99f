// Package tsplib reads and writes TSPLIB files.
package tsplib

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A weightType is an EDGE_WEIGHT_TYPE that is computed from coordinates.
type weightType struct {
	name string
	kind metric.Kind
	dim  int
}

var weightTypes = []weightType{
	{"EUC_2D", metric.RoundedEuclidean, 2}, {"EUC_3D", metric.RoundedEuclidean, 3},
	{"MAN_2D", metric.RoundedManhattan, 2}, {"MAN_3D", metric.RoundedManhattan, 3},
	{"MAX_2D", metric.RoundedMaximum, 2}, {"MAX_3D", metric.RoundedMaximum, 3},
	{"CEIL_2D", metric.CeilEuclidean, 2}, {"ATT", metric.ATT, 2}, {"GEO", metric.GEO, 2},
}

// A reader collects the keywords and sections, which may come in any order.
type reader struct {
	*build.Parser
	spec    map[string]setting
	section string
	nodes   nodeSection
	display nodeSection
	weights build.Grid
	pending []int32 // the start of an edge or of an adjacency list
	ended   bool    // the edges, by their -1 or by a keyword
}

type setting struct {
	value string
	line  int
}

// A nodeSection holds lines of "number x y" or "number x y z".
type nodeSection struct {
	ids    []int64
	lines  build.LineTable
	values []float64
	dim    int
}

// cutKeyword splits "KEY : value", where the colon and the value are optional.
func cutKeyword(line []byte) (key, value string) {
	line = text.Trim(line)
	end := bytes.IndexAny(line, ": \t\u00a0")
	if end < 0 {
		end = len(line)
	}
	return strings.ToUpper(string(line[:end])), string(text.Trim(bytes.TrimPrefix(text.Trim(line[end:]), []byte(":"))))
}

func isKeyword(key string) bool {
	return slices.Contains(strings.Fields(`NAME TYPE COMMENT DIMENSION CAPACITY EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT
		EDGE_DATA_FORMAT NODE_COORD_TYPE DISPLAY_DATA_TYPE`), key)
}

// Read reads points, a matrix or the edges of a Hamiltonian cycle problem.
func Read(p *build.Parser) error {
	t := &reader{Parser: p, spec: map[string]setting{}}
	for line, ok := p.Lines.Next(); ok; line, ok = p.Lines.Next() {
		var err error
		switch words := p.Split(line); {
		case text.IsRemark(words):
		case len(words) == 1 && text.Is(words[0], "EOF"):
			if p.NextWords() != nil {
				p.Note("ignored the text after EOF, from line %d", p.Lines.Number)
			}
			t.ended = true
			return t.finish()
		case words[0][0] > '9' && !text.Is(words[0], "inf"):
			err = t.keyword(line)
		default:
			err = t.data(words, p.Lines.Number)
		}
		if err != nil {
			return err
		}
	}
	return t.finish()
}

func (t *reader) keyword(line []byte) (err error) {
	key, value := cutKeyword(line)
	number, inSection := t.Lines.Number, t.section != ""
	t.ended = t.ended || t.section == "EDGE_DATA_SECTION"
	t.section = ""
	if key == "FIXED_EDGES" { // as the library's own Hamiltonian cycle problems have it
		key = "FIXED_EDGES_SECTION"
	}
	switch _, repeated := t.spec[key]; {
	case key == "COMMENT":
		return nil
	case repeated:
		return text.Errorf(number, "a second %s", key)
	case strings.HasSuffix(key, "_SECTION"):
		t.section = key
		if words := t.Split([]byte(value)); len(words) > 0 {
			err = t.data(words, number)
		}
	case key == "DIMENSION":
		t.In.N, err = build.ParseCount([]byte(value), "vertices", instance.MaxVertices, number)
	case !isKeyword(key) && (inSection || !bytes.Contains(line, []byte(":"))):
		return text.Errorf(number, "%s is neither a number nor a TSPLIB keyword", text.Show(t.Words[0]))
	case !isKeyword(key):
		return nil
	}
	t.spec[key] = setting{strings.ToUpper(value), number}
	return err
}

func (t *reader) data(words [][]byte, line int) error {
	switch t.section {
	case "":
		return text.Errorf(line, "numbers outside any section, such as NODE_COORD_SECTION")
	case "NODE_COORD_SECTION":
		if err := t.nodes.add(words, line); err != nil {
			return err
		}
		return t.checkRoom(len(t.nodes.ids), t.room(1), "nodes", line)
	case "DISPLAY_DATA_SECTION":
		return t.display.add(words, line)
	case "EDGE_WEIGHT_SECTION":
		if err := t.weights.PushWords(words, t.room(t.In.N), line); err != nil {
			return err
		}
		return t.checkRoom(len(t.weights.Kinds), t.room(t.In.N), "weights", line)
	case "EDGE_DATA_SECTION":
		return t.edgeData(words, line)
	case "FIXED_EDGES_SECTION":
		t.Note("ignored the fixed edges, which bind a tour and not a matching")
	}
	return nil
}

// room returns how many items a section may have before it is stopped. A small excess over
// the DIMENSION is counted to its end, for the message.
func (t *reader) room(perNode int) int64 {
	const slack = 1 << 16
	if t.spec["DIMENSION"].line == 0 {
		return math.MaxInt64
	}
	return int64(t.In.N)*int64(perNode) + slack
}

func (t *reader) checkRoom(count int, room int64, what string, line int) error {
	if int64(count) > room {
		return text.Errorf(t.spec["DIMENSION"].line, "the DIMENSION is %d, but there are %d %s by line %d", t.In.N, count, what, line)
	}
	return nil
}

func (s *nodeSection) add(words [][]byte, line int) error {
	if len(s.ids) == 0 {
		s.dim = max(len(words)-1, 2)
	}
	id, ok := text.Whole(words[0])
	if !ok || len(words) != s.dim+1 {
		return text.Errorf(line, "expected the number of a node and its %d coordinates", s.dim)
	}
	for _, word := range words[1:] {
		x, ok := text.Float(word)
		if !ok {
			return text.Errorf(line, "the coordinate %s is not a finite number", text.Show(word))
		}
		s.values = append(s.values, x)
	}
	s.lines.Add(len(s.ids), line)
	s.ids = append(s.ids, id)
	return nil
}

// sort puts the nodes in the order of their numbers. It returns names for them
// unless they count from 1.
func (s *nodeSection) sort() (names []string, err error) {
	order, counting := make([]int, len(s.ids)), true
	for i, id := range s.ids {
		order[i], counting = i, counting && id == int64(i+1)
	}
	if counting {
		return nil, nil
	}
	slices.SortStableFunc(order, func(i, j int) int { return int(s.ids[i] - s.ids[j]) })
	values := make([]float64, 0, len(s.values))
	for k, i := range order {
		if k > 0 && s.ids[i] == s.ids[order[k-1]] {
			return nil, text.Errorf(s.lines.At(i), "node %d is listed twice", s.ids[i])
		}
		names, values = append(names, strconv.FormatInt(s.ids[i], 10)), append(values, s.values[i*s.dim:][:s.dim]...)
	}
	s.values = values
	return names, nil
}

// edgeData reads the edges of a Hamiltonian cycle problem, as pairs or as
// adjacency lists that end in -1.
func (t *reader) edgeData(words [][]byte, line int) error {
	adjacency := t.spec["EDGE_DATA_FORMAT"].value == "ADJ_LIST"
	for word := range text.AllWords(words) {
		t.ended = string(word) == "-1" && len(t.pending) == 0
		if string(word) == "-1" {
			if !adjacency && len(t.pending) > 0 {
				return text.Errorf(line, "the edges end after the first vertex of one; for lists of neighbours, the EDGE_DATA_FORMAT is ADJ_LIST")
			}
			t.pending = t.pending[:0]
			continue
		}
		v, err := build.ParseVertex(word, 1, t.In.N, line)
		if err != nil {
			return err
		}
		if len(t.pending) == 0 {
			t.pending = append(t.pending, v)
			continue
		}
		if err := t.Add(t.pending[0], v, build.One(), line); err != nil {
			return err
		}
		if !adjacency {
			t.pending = t.pending[:0]
		}
	}
	return nil
}

func (t *reader) finish() error {
	if err := t.Lines.Err(); err != nil {
		return err
	}
	dimension, kind := t.spec["DIMENSION"], t.spec["EDGE_WEIGHT_TYPE"]
	_, sparse := t.spec["EDGE_DATA_SECTION"]
	switch {
	case dimension.line == 0:
		return text.Errorf(0, "there is no DIMENSION")
	case sparse && (len(t.weights.Kinds) > 0 || len(t.nodes.ids) > 0):
		return text.Errorf(t.spec["EDGE_DATA_SECTION"].line, "an EDGE_DATA_SECTION is read only in a file without weights or coordinates")
	case len(t.pending) > 0 && (!t.ended || t.spec["EDGE_DATA_FORMAT"].value != "ADJ_LIST"):
		return text.Errorf(t.Lines.Number, "the file ends within an edge or a list of neighbours: it may be cut short")
	case sparse:
		if !t.ended {
			t.Warn("neither -1 nor EOF ends the edges: the file may be cut short")
		}
		t.In.Base, t.Promised = 1, len(t.In.U)
		return t.FinishNumbered(dimension.line)
	case kind.value == "EXPLICIT":
		return t.explicit()
	case kind.line == 0:
		return text.Errorf(0, "there is no EDGE_WEIGHT_TYPE")
	}
	for _, m := range weightTypes {
		if m.name == kind.value {
			return t.points(m)
		}
	}
	return text.Errorf(kind.line, "the EDGE_WEIGHT_TYPE %s is not read", text.Show(kind.value))
}

func (t *reader) points(m weightType) (err error) {
	switch nodes := &t.nodes; {
	case len(nodes.ids) != t.In.N:
		return text.Errorf(t.spec["DIMENSION"].line, "the DIMENSION is %d, but the file has coordinates for %s", t.In.N, text.Plural(len(nodes.ids), "node"))
	case t.In.N > 0 && nodes.dim != m.dim:
		return text.Errorf(nodes.lines.At(0), "%s takes %d coordinates, not %d", m.name, m.dim, nodes.dim)
	}
	t.In.Names, err = t.nodes.sort()
	if err != nil {
		return err
	}
	t.PlacePoints(m.kind, m.dim, t.nodes.values)
	return t.SetMetric(m.kind, m.dim, t.nodes.values)
}

func (t *reader) explicit() error {
	g, n, layout := &t.weights, t.In.N, t.spec["EDGE_WEIGHT_FORMAT"]
	want := int64(n) * int64(n)
	// In a symmetric matrix, one triangle by columns is the other by rows.
	switch diagonal := strings.Contains(layout.value, "_DIAG"); strings.Replace(layout.value, "_DIAG", "", 1) {
	case "FULL_MATRIX":
		g.ByRows(n, n)
	case "LOWER_ROW", "UPPER_COL":
		want = g.ByTriangle(n, true, diagonal)
	case "UPPER_ROW", "LOWER_COL":
		want = g.ByTriangle(n, false, diagonal)
	default:
		return text.Errorf(layout.line, "EXPLICIT weights need an EDGE_WEIGHT_FORMAT such as FULL_MATRIX or UPPER_ROW, not %s", text.Show(layout.value))
	}
	if int64(len(g.Kinds)) != want {
		return text.Errorf(layout.line, "%s with DIMENSION %d takes %d weights, but there are %d", layout.value, n, want, len(g.Kinds))
	}
	for _, s := range []*nodeSection{&t.nodes, &t.display} {
		if _, err := s.sort(); err == nil && len(s.ids) == n && n > 0 && !t.Opts.Bipartite {
			t.PlacePoints(metric.Euclidean, s.dim, s.values)
		}
	}
	return t.AddGrid(g, false)
}

// Write writes points if TSPLIB has their metric, and otherwise a triangle.
func Write(w *emit.Writer) error {
	in := w.In
	var g *build.Grid
	m := slices.IndexFunc(weightTypes, func(m weightType) bool {
		return in.Points != nil && in.Left == 0 && m.kind == in.Points.Kind && m.dim == in.Points.Dim
	})
	if m < 0 {
		var err error
		g, err = w.ToGrid(false)
		if err != nil {
			return err
		}
		if len(g.Kinds) != in.N*(in.N-1)/2 {
			return text.Errorf(0, "tsplib holds only complete graphs")
		}
	}
	w.NoteNumbering(1)
	w.Printf("NAME : graph\nTYPE : TSP\nDIMENSION : %d\n", in.N)
	if m >= 0 {
		w.Printf("EDGE_WEIGHT_TYPE : %s\nNODE_COORD_SECTION\n", weightTypes[m].name)
		for v := 0; v < in.N && w.Ctx.Err() == nil; v++ {
			w.Printf("%d %s\n", v+1, strings.Join(w.Coordinates(v), " "))
		}
	} else {
		w.Printf("EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : UPPER_ROW\nEDGE_WEIGHT_SECTION\n")
		for i := 0; i < in.N-1 && w.Ctx.Err() == nil; i++ {
			w.Printf("%s\n", strings.Join(g.Texts(i, "")[i+1:], " "))
		}
	}
	w.Printf("EOF\n")
	return w.Ctx.Err()
}

// Detect reports whether the first lines are TSPLIB.
func Detect(head []byte) bool {
	keywords := 0
	for line := range bytes.Lines(head[:min(len(head), 1<<16)]) {
		switch key, _ := cutKeyword(line); {
		case key == "NODE_COORD_SECTION" || key == "EDGE_WEIGHT_SECTION" || key == "EDGE_WEIGHT_TYPE":
			return true
		case key != "" && key[0] <= '9' && key[0] != '#':
			return false
		case bytes.Contains(line, []byte(":")) && isKeyword(key):
			keywords++
			if key == "DIMENSION" && keywords > 1 {
				return true
			}
		}
	}
	return false
}
