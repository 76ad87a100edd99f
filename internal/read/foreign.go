package read

import (
	"bytes"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// The formats that are not read, but might pass for a table of something else.
var (
	pajekStart = text.Pattern(`(?i)^(?:\s|%.*|\*network\b.*)*\*vertices\s+\d`)
	dotStart   = text.Pattern(`^(?:\s|//.*|/\*(?s:.*?)\*/)*(?:strict\s+)?(?:di)?graph(?:\s+\w+|\s+"[^"]*")?\s*\{\s`)
	// NetworkX starts both kinds of adjacency list with the command and the time.
	adjacencyStart = text.Pattern(`^#.*\n# GMT \w{3} \w{3} .*\n#`)
	// JSON and XML are pasted with a comment or the fence of a code block above them.
	prefacedStart = text.Pattern(`^(?:\s*(?://|#|\x60{3}).*\n)+\s*(?:\{\s*"|<\?xml|<graphml)`)
)

const prefaced = "JSON and XML allow no such comment or fence before their start: remove it"

func isPrefaced(start []byte) bool {
	return bytes.ContainsAny(start, "{<") && prefacedStart().Match(start)
}

// refuseForeign stops at a format that is known and not read.
func refuseForeign(p *build.Parser, head []byte, ext string) error {
	const cure = "save the graph as GraphML or GML"
	start, name := head[:min(len(head), 4096)], ""
	switch lgl := looksLikeLGL(head); {
	case p.Format == "" && isPrefaced(start):
		return text.Errorf(1, prefaced)
	case bytes.IndexByte(start, '*') >= 0 && pajekStart().Match(start):
		name = "Pajek"
	case bytes.IndexByte(start, '{') >= 0 && dotStart().Match(start):
		name = "DOT"
	case bytes.Contains(start, []byte("# GMT ")) && adjacencyStart().Match(start):
		name = "an adjacency list of NetworkX"
	case lgl > 0 && ext == ".lgl":
		name = "LGL"
	case lgl > 1:
		p.Warn(`lines such as "# name" are skipped as comments; if the file is LGL, which is not read, %s, and if not, say --format edges`, cure)
	}
	if name == "" {
		return nil
	}
	return text.Errorf(0, "the file is %s, which is not read: %s", name, cure)
}

// looksLikeLGL counts the lines "# vertex" that have a line "neighbour [weight]" below them.
// It returns 0 if there is any other line.
func looksLikeLGL(head []byte) (lists int) {
	const mostBytes = 1024
	var words [][]byte
	opened := false
	for line := range bytes.Lines(head) {
		words = text.Fields(words[:0], line[:min(len(line), mostBytes)])
		switch {
		case len(words) == 0:
		case len(words) == 2 && string(words[0]) == "#":
			opened = true
		case len(words) > 2 || lists == 0 && !opened || len(words) == 2 && table.KindOf(string(words[1])) == table.Text || bytes.ContainsAny(line, ",;"):
			return 0
		case opened:
			lists, opened = lists+1, false
		}
	}
	return lists
}
