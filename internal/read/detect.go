package read

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/attributed"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/graph6"
	"github.com/dimer-go/dimer/internal/read/lists"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
	"github.com/dimer-go/dimer/internal/read/tsplib"
)

func detectNested(start []byte) build.Format {
	if len(start) < 2 {
		return ""
	}
	rest := text.Trim(start[1:])
	switch {
	case start[0] == '<' && (start[1] == '?' || start[1] == '!' || bytes.Contains(bytes.ToLower(start), []byte("graphml"))):
		return build.GraphML
	case start[0] == '{' && (rest[0] == '"' || string(rest) == "}"):
		return build.JSON
	case start[0] == '[' && (rest[0] == '{' || rest[0] == '[') && bytes.ContainsAny(rest, `",`):
		return build.JSON
	}
	return ""
}

// detectLines tells a format from the first lines. The hint is that of the
// extension.
func detectLines(head []byte, whole bool, hint build.Format, opts build.Options) build.Format {
	if first := bytes.ToLower(text.Trim(head[:min(len(head), 256)])); bytes.HasPrefix(bytes.TrimLeft(first, "% "), []byte("matrixmarket")) {
		return build.MatrixMarket
	}
	rows, comments := firstWords(head)
	switch {
	case len(rows) == 0 && comments > 0 && (!whole || hint == build.DIMACS) && len(head) > 1 && head[1] <= ' ': // "c", not "city"
		return build.DIMACS
	case len(rows) > 0 && isProblemLine(rows[0]):
		return build.DIMACS
	case attributed.DetectGML(head):
		return build.GML
	case tsplib.Detect(head):
		return build.TSPLIB
	case graph6.Detect(head, hint):
		return build.Graph6
	case len(rows) == 0:
		return ""
	case isEdgeLine(rows[0]) && isEdgeLine(rows[len(rows)-1]) && (len(rows) > 1 || hint == build.DIMACS):
		return build.DIMACS // which then asks for its p line
	case comments > 0 || len(opts.Columns)+len(opts.SubjectColumns()) > 0 || opts.Metric != "" || opts.Header != "":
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
		case text.IsRemark(words):
		case len(rows) == 0 && lists.IsDIMACSComment(words[0]):
			comments++
		default:
			rows = append(rows, strings.Split(string(bytes.Join(words, []byte(" "))), " "))
			if len(rows) == mostRows {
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
	return lists.IsDIMACSKind(strings.ToLower(words[1])) || len(words) == 4 && slices.Contains([]string{"min", "max", "cnf"}, words[1])
}

func isEdgeLine(words []string) bool {
	return len(words) >= 3 && words[0] == "e" && table.AreWhole(words[1:3])
}

// detectNumbers tells the formats that start with counts from a triangle, whose
// rows grow by one.
func detectNumbers(rows [][]string, hint build.Format) build.Format {
	first := rows[0]
	if _, ok := text.Whole(first[0]); !ok || !table.AreWhole(first) || len(first) > 2 {
		return ""
	}
	if len(rows) == 1 {
		if len(first) == 2 && (first[1] == "0" || hint == build.BlossomV || len(first[0]) > 8) {
			return build.BlossomV
		}
		if len(first) == 1 && first[0] != "0" {
			return build.Assignment
		}
		return ""
	}
	second := rows[1]
	if table.KindOf(second[0]) == table.Text || strings.ContainsAny(second[0], ",;") {
		return ""
	}
	if len(first) == 2 {
		if len(second) == 3 && first[0] != "0" || hint == build.BlossomV { // "0 1" is a header from pandas
			return build.BlossomV
		}
		return ""
	}
	if len(second) == 2 && (first[0] == "0" || len(rows) == 2 || len(rows[2]) == 3) {
		return ""
	}
	return build.Assignment
}
