package graphio

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/model/metric"
	"github.com/dimer-go/dimer/internal/read/text"
)

// A tsplibMetric is an EDGE_WEIGHT_TYPE that is computed from coordinates.
type tsplibMetric struct {
	name string
	kind metric.Kind
	dim  int
}

func tsplibMetrics() []tsplibMetric {
	return []tsplibMetric{
		{"EUC_2D", metric.RoundedEuclidean, 2}, {"EUC_3D", metric.RoundedEuclidean, 3},
		{"MAN_2D", metric.RoundedManhattan, 2}, {"MAN_3D", metric.RoundedManhattan, 3},
		{"MAX_2D", metric.RoundedMaximum, 2}, {"MAX_3D", metric.RoundedMaximum, 3},
		{"CEIL_2D", metric.CeilEuclidean, 2}, {"ATT", metric.ATT, 2}, {"GEO", metric.GEO, 2},
	}
}

// A tsplibReader collects the keywords and sections, which may come in any order.
type tsplibReader struct {
	*parser
	spec    map[string]setting
	section string
	nodes   nodeSection
	display nodeSection
	weights grid
	pending []int32 // the start of an edge or of an adjacency list
}

type setting struct {
	value string
	line  int
}

// A nodeSection holds lines of "number x y" or "number x y z".
type nodeSection struct {
	ids    []int64
	lines  lineTable
	values []float64
	dim    int
}

// tsplibKeyword splits "KEY : value", where the colon and the value are optional.
func tsplibKeyword(line []byte) (key, value string) {
	line = text.Trim(line)
	end := bytes.IndexAny(line, ": \t\u00a0")
	if end < 0 {
		end = len(line)
	}
	return strings.ToUpper(string(line[:end])), string(text.Trim(bytes.TrimPrefix(text.Trim(line[end:]), []byte(":"))))
}

func isTSPLIBKeyword(key string) bool {
	return slices.Contains(strings.Fields(`NAME TYPE COMMENT DIMENSION CAPACITY EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT
		EDGE_DATA_FORMAT NODE_COORD_TYPE DISPLAY_DATA_TYPE`), key)
}

func (p *parser) readTSPLIB() error {
	t := &tsplibReader{parser: p, spec: map[string]setting{}}
	for line, ok := p.lines.Next(); ok; line, ok = p.lines.Next() {
		var err error
		switch words := p.split(line); {
		case isRemark(words):
		case len(words) == 1 && is(words[0], "EOF"):
			if p.nextWords() != nil {
				p.note("ignored the text after EOF, from line %d", p.lines.Number)
			}
			return t.finish()
		case words[0][0] > '9' && !is(words[0], "inf"):
			err = t.keyword(line)
		default:
			err = t.data(words, p.lines.Number)
		}
		if err != nil {
			return err
		}
	}
	return t.finish()
}

func (t *tsplibReader) keyword(line []byte) (err error) {
	key, value := tsplibKeyword(line)
	number, inSection := t.lines.Number, t.section != ""
	t.section = ""
	switch _, repeated := t.spec[key]; {
	case key == "COMMENT":
		return nil
	case repeated:
		return text.Errorf(number, "a second %s", key)
	case strings.HasSuffix(key, "_SECTION"):
		t.section = key
		if words := t.split([]byte(value)); len(words) > 0 {
			err = t.data(words, number)
		}
	case key == "DIMENSION":
		t.in.N, err = parseCount([]byte(value), "vertices", instance.MaxVertices, number)
	case !isTSPLIBKeyword(key) && (inSection || !bytes.Contains(line, []byte(":"))):
		return text.Errorf(number, "%s is neither a number nor a TSPLIB keyword", text.Show(t.words[0]))
	case !isTSPLIBKeyword(key):
		return nil
	}
	t.spec[key] = setting{strings.ToUpper(value), number}
	return err
}

func (t *tsplibReader) data(words [][]byte, line int) error {
	switch t.section {
	case "":
		return text.Errorf(line, "numbers outside any section, such as NODE_COORD_SECTION")
	case "NODE_COORD_SECTION":
		return t.nodes.add(words, line)
	case "DISPLAY_DATA_SECTION":
		return t.display.add(words, line)
	case "EDGE_WEIGHT_SECTION":
		return t.weights.pushWords(words, line)
	case "EDGE_DATA_SECTION":
		return t.edgeData(words, line)
	case "FIXED_EDGES_SECTION":
		t.note("ignored the fixed edges, which bind a tour and not a matching")
	}
	return nil
}

func (g *grid) pushWords(words [][]byte, line int) error {
	for _, word := range words {
		if err := g.pushWord(word, line); err != nil {
			return err
		}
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
		x, ok := parseFloat(word)
		if !ok {
			return text.Errorf(line, "the coordinate %s is not a finite number", text.Show(word))
		}
		s.values = append(s.values, x)
	}
	s.lines.add(len(s.ids), line)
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
			return nil, text.Errorf(s.lines.at(i), "node %d is listed twice", s.ids[i])
		}
		names, values = append(names, strconv.FormatInt(s.ids[i], 10)), append(values, s.values[i*s.dim:][:s.dim]...)
	}
	s.values = values
	return names, nil
}

// edgeData reads the edges of a Hamiltonian cycle problem, as pairs or as
// adjacency lists that end in -1.
func (t *tsplibReader) edgeData(words [][]byte, line int) error {
	for _, word := range words {
		if string(word) == "-1" {
			t.pending = t.pending[:0]
			continue
		}
		v, err := parseVertex(word, 1, t.in.N, line)
		if err != nil {
			return err
		}
		if len(t.pending) == 0 {
			t.pending = append(t.pending, v)
			continue
		}
		if err := t.add(t.pending[0], v, one(), line); err != nil {
			return err
		}
		if t.spec["EDGE_DATA_FORMAT"].value != "ADJ_LIST" {
			t.pending = t.pending[:0]
		}
	}
	return nil
}

func (t *tsplibReader) finish() error {
	if err := t.lines.Err(); err != nil {
		return err
	}
	dimension, kind := t.spec["DIMENSION"], t.spec["EDGE_WEIGHT_TYPE"]
	_, sparse := t.spec["EDGE_DATA_SECTION"]
	switch {
	case dimension.line == 0:
		return text.Errorf(0, "there is no DIMENSION")
	case sparse && (len(t.weights.kinds) > 0 || len(t.nodes.ids) > 0):
		return text.Errorf(t.spec["EDGE_DATA_SECTION"].line, "an EDGE_DATA_SECTION is read only in a file without weights or coordinates")
	case sparse:
		t.in.Base, t.promised = 1, len(t.in.U)
		return t.finishNumbered(dimension.line)
	case kind.value == "EXPLICIT":
		return t.explicit()
	case kind.line == 0:
		return text.Errorf(0, "there is no EDGE_WEIGHT_TYPE")
	}
	for _, m := range tsplibMetrics() {
		if m.name == kind.value {
			return t.points(m)
		}
	}
	return text.Errorf(kind.line, "the EDGE_WEIGHT_TYPE %s is not read", text.Show(kind.value))
}

func (t *tsplibReader) points(m tsplibMetric) (err error) {
	switch nodes := &t.nodes; {
	case len(nodes.ids) != t.in.N:
		return text.Errorf(t.spec["DIMENSION"].line, "the DIMENSION is %d, but the file has coordinates for %s", t.in.N, plural(len(nodes.ids), "node"))
	case t.in.N > 0 && nodes.dim != m.dim:
		return text.Errorf(nodes.lines.at(0), "%s takes %d coordinates, not %d", m.name, m.dim, nodes.dim)
	}
	if t.in.Names, err = t.nodes.sort(); err != nil {
		return err
	}
	t.placePoints(m.kind, m.dim, t.nodes.values)
	return t.setMetric(m.kind, m.dim, t.nodes.values)
}

func (t *tsplibReader) explicit() error {
	g, n, layout := &t.weights, t.in.N, t.spec["EDGE_WEIGHT_FORMAT"]
	want := int64(n) * int64(n)
	// In a symmetric matrix, one triangle by columns is the other by rows.
	switch diagonal := strings.Contains(layout.value, "_DIAG"); strings.Replace(layout.value, "_DIAG", "", 1) {
	case "FULL_MATRIX":
		g.byRows(n, n)
	case "LOWER_ROW", "UPPER_COL":
		want = g.byTriangle(n, true, diagonal)
	case "UPPER_ROW", "LOWER_COL":
		want = g.byTriangle(n, false, diagonal)
	default:
		return text.Errorf(layout.line, "EXPLICIT weights need an EDGE_WEIGHT_FORMAT such as FULL_MATRIX or UPPER_ROW, not %s", text.Show(layout.value))
	}
	if int64(len(g.kinds)) != want {
		return text.Errorf(layout.line, "%s with DIMENSION %d takes %d weights, but there are %d", layout.value, n, want, len(g.kinds))
	}
	for _, s := range []*nodeSection{&t.nodes, &t.display} {
		if _, err := s.sort(); err == nil && len(s.ids) == n && n > 0 && !t.opts.Bipartite {
			t.placePoints(metric.Euclidean, s.dim, s.values)
		}
	}
	return t.addGrid(g, false)
}

func (w *writer) writeTSPLIB() error {
	in := w.in
	var g *grid
	m := slices.IndexFunc(tsplibMetrics(), func(m tsplibMetric) bool {
		return in.Points != nil && in.Left == 0 && m.kind == in.Points.Kind && m.dim == in.Points.Dim
	})
	if m < 0 {
		var err error
		if g, err = w.toGrid(false); err != nil {
			return err
		}
		if len(g.kinds) != in.N*(in.N-1)/2 {
			return invalid("tsplib holds only complete graphs")
		}
	}
	w.noteNumbering(1)
	w.printf("NAME : graph\nTYPE : TSP\nDIMENSION : %d\n", in.N)
	if m >= 0 {
		w.printf("EDGE_WEIGHT_TYPE : %s\nNODE_COORD_SECTION\n", tsplibMetrics()[m].name)
		for v := 0; v < in.N && w.ctx.Err() == nil; v++ {
			w.printf("%d %s\n", v+1, strings.Join(w.coordinates(v), " "))
		}
	} else {
		w.printf("EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : UPPER_ROW\nEDGE_WEIGHT_SECTION\n")
		for i := 0; i < in.N-1 && w.ctx.Err() == nil; i++ {
			w.printf("%s\n", strings.Join(g.texts(i, "")[i+1:], " "))
		}
	}
	w.printf("EOF\n")
	return w.ctx.Err()
}
