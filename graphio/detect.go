package graphio

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

func (p *parser) readGraph() error {
	if isNumPy(p.src.Start()) {
		return p.readNumPyGraph()
	}
	if err := p.openText(); err != nil {
		return err
	}
	switch p.format {
	case DIMACS:
		return p.readDIMACS()
	case BlossomV:
		return p.readBlossomV()
	case TSPLIB:
		return p.readTSPLIB()
	case MatrixMarket:
		return p.readMarketGraph()
	case Assignment:
		return p.readAssignment()
	case Graph6:
		return p.readGraph6()
	case GraphML:
		return p.readGraphML()
	case JSON:
		return p.readNodeLink()
	}
	return p.readTable()
}

// openText decodes the content and finds its format. It leaves that empty for a
// table, whose kind takes a closer look.
func (p *parser) openText() error {
	switch start := p.src.Start(); {
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return p.openWorkbook()
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return text.Errorf(0, "an xls or encrypted workbook is not read: save it as xlsx or CSV, without a password")
	case p.opts.Sheet != "":
		return text.Errorf(0, "--sheet applies to a workbook, and this is none")
	}
	if err := p.src.Decode(p.opts.Encoding); err != nil {
		return err
	}
	p.size = p.src.Size
	if p.format == "" {
		p.format = detectNested(text.Trim(p.src.Start()))
	}
	if p.format == GraphML || p.format == JSON {
		return nil // these may be one long line
	}
	p.lines = text.NewLines(p.src)
	if p.format == "" {
		head, whole := p.lines.Head()
		ext, _ := extensions(p.name)
		p.format = detectLines(head, whole, formatOf(ext), p.opts)
	}
	return nil
}

func detectNested(start []byte) Format {
	if len(start) < 2 {
		return ""
	}
	rest := text.Trim(start[1:])
	switch {
	case start[0] == '<' && (start[1] == '?' || start[1] == '!' || bytes.Contains(bytes.ToLower(start), []byte("graphml"))):
		return GraphML
	case start[0] == '{' && (rest[0] == '"' || string(rest) == "}"):
		return JSON
	case start[0] == '[' && (rest[0] == '{' || rest[0] == '[') && bytes.ContainsAny(rest, `",`):
		return JSON
	}
	return ""
}

// detectLines tells a format from the first lines. The hint is that of the
// extension.
func detectLines(head []byte, whole bool, hint Format, opts Options) Format {
	if first := bytes.ToLower(text.Trim(head[:min(len(head), 256)])); bytes.HasPrefix(bytes.TrimLeft(first, "% "), []byte("matrixmarket")) {
		return MatrixMarket
	}
	rows, comments := firstWords(head)
	switch {
	case len(rows) == 0 && comments > 0 && (!whole || hint == DIMACS) && len(head) > 1 && head[1] <= ' ': // "c", not "city"
		return DIMACS
	case len(rows) > 0 && isProblemLine(rows[0]):
		return DIMACS
	case looksLikeTSPLIB(head):
		return TSPLIB
	case looksLikeGraph6(head, hint):
		return Graph6
	case len(rows) == 0:
		return ""
	case isEdgeLine(rows[0]) && isEdgeLine(rows[len(rows)-1]) && (len(rows) > 1 || hint == DIMACS):
		return DIMACS // which then asks for its p line
	case comments > 0 || len(opts.Columns) > 0 || opts.Metric != "" || opts.Header != "":
		return ""
	}
	return detectNumbers(rows, hint)
}

// firstWords splits the first lines that are not blank, and counts the DIMACS
// comments before them. It keeps a few words of each line.
func firstWords(head []byte) (rows [][]string, comments int) {
	const mostRows, mostBytes = 12, 256
	for line := range bytes.Lines(head) {
		words := text.Fields(nil, line[:min(len(line), mostBytes)])
		switch {
		case isRemark(words):
		case len(rows) == 0 && isDIMACSComment(words[0]):
			comments++
		default:
			if rows = append(rows, strings.Split(string(bytes.Join(words, []byte(" "))), " ")); len(rows) == mostRows {
				return rows, comments
			}
		}
	}
	return rows, comments
}

func isProblemLine(words []string) bool {
	if len(words) < 3 || !strings.EqualFold(words[0], "p") {
		return false
	}
	return isDIMACSKind(strings.ToLower(words[1])) || len(words) == 4 && slices.Contains([]string{"min", "max", "cnf"}, words[1])
}

func isEdgeLine(words []string) bool {
	return len(words) >= 3 && words[0] == "e" && isWhole(words[1:3])
}

func looksLikeTSPLIB(head []byte) bool {
	keywords := 0
	for line := range bytes.Lines(head[:min(len(head), 1<<16)]) {
		switch key, _ := tsplibKeyword(line); {
		case key == "NODE_COORD_SECTION" || key == "EDGE_WEIGHT_SECTION" || key == "EDGE_WEIGHT_TYPE":
			return true
		case key != "" && key[0] <= '9' && key[0] != '#':
			return false
		case bytes.Contains(line, []byte(":")) && isTSPLIBKeyword(key):
			if keywords++; key == "DIMENSION" && keywords > 1 {
				return true
			}
		}
	}
	return false
}

// detectNumbers tells the formats that start with counts from a triangle, whose
// rows grow by one.
func detectNumbers(rows [][]string, hint Format) Format {
	first := rows[0]
	if _, ok := text.Whole(first[0]); !ok || !isWhole(first) || len(first) > 2 {
		return ""
	}
	if len(rows) == 1 {
		if len(first) == 2 && (first[1] == "0" || hint == BlossomV || len(first[0]) > 8) {
			return BlossomV
		}
		if len(first) == 1 && first[0] != "0" {
			return Assignment
		}
		return ""
	}
	second := rows[1]
	if table.KindOf(second[0]) == table.Text || strings.ContainsAny(second[0], ",;") {
		return ""
	}
	if len(first) == 2 {
		if len(second) == 3 || hint == BlossomV {
			return BlossomV
		}
		return ""
	}
	if len(second) == 2 && (first[0] == "0" || len(rows) == 2 || len(rows[2]) == 3) {
		return ""
	}
	return Assignment
}
