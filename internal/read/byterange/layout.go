package byterange

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/edgescan"
	"github.com/dimer-go/dimer/internal/read/text"
)

var errNotPlain = errors.New(`ranks can split only a plain, uncompressed file of numbered edges: DIMACS "p edge", ` +
	`a table headed u,v or u,v,cost, or one without a header given --format edges; "dimer convert" can write one`)

// A layout is what the head of a file says about the rest. It is never guessed.
type layout struct {
	syntax   edgescan.Syntax
	start    int64 // of the first line after the header
	lines    int   // before that
	vertices int64 // of a DIMACS file; those of a table are the numbers that occur
	promised int64 // the edges of a DIMACS file, or -1 if its header gives no number
}

func (l layout) dimacs() bool { return l.syntax.Tag != 0 }

// readLayout reads the head of a file. The format is "", "dimacs" or "edges".
func readLayout(r io.Reader, format string) (l layout, err error) {
	head := bufio.NewReaderSize(r, 1<<16)
	for {
		raw, err := head.ReadSlice('\n')
		if len(raw) == 0 || err != nil && !errors.Is(err, io.EOF) {
			return l, errNotPlain
		}
		line := bytes.ToLower(bytes.TrimSpace(bytes.TrimPrefix(raw, []byte("\ufeff"))))
		if bytes.ContainsRune(line, '\r') { // it ends a line, so a comment may hide others
			return l, errNotPlain
		}
		after := layout{start: l.start + int64(len(raw)), lines: l.lines + 1}
		switch words := strings.Fields(string(line)); {
		case len(words) == 0 || line[0] == '#' || words[0] == "c":
			l = after
		case format != "edges" && len(words) == 4 && words[0] == "p" && slices.Contains([]string{"edge", "edges", "col"}, words[1]):
			var ok bool
			after.vertices, ok = text.Whole(words[2])
			if !ok || after.vertices >= 1<<31 {
				return l, errNotPlain
			}
			after.promised, ok = text.Whole(words[3])
			if !ok {
				after.promised = -1
			}
			after.syntax = edgescan.Syntax{Tag: 'e', Sep: ' ', Mark: '.'}
			return after, nil
		case format == "dimacs":
			return l, errNotPlain
		default:
			return tableLayout(line, l, after, format == "edges")
		}
	}
}

// tableLayout returns before or after, as line is an edge or a header.
func tableLayout(line []byte, before, after layout, mayBeBare bool) (layout, error) {
	syntax := edgescan.Syntax{Sep: ' ', Mark: '.'}
	if bytes.ContainsRune(line, ',') {
		syntax.Sep = ','
	}
	cells := split(line, syntax.Sep)
	syntax.Fields = len(cells)
	if len(cells) != 2 && len(cells) != 3 {
		return before, errNotPlain
	}
	before.syntax, after.syntax = syntax, syntax
	if _, ok := text.Whole(cells[0]); ok && mayBeBare {
		return before, nil
	}
	ends, last := string(cells[0])+" "+string(cells[1]), string(cells[len(cells)-1])
	if slices.Contains([]string{"u v", "source target", "from to"}, ends) && (len(cells) == 2 || last == "cost" || last == "weight") {
		return after, nil
	}
	return before, errNotPlain
}

func split(line []byte, sep byte) [][]byte {
	if sep == ' ' {
		return bytes.Fields(line)
	}
	cells := bytes.Split(line, []byte{sep})
	for i := range cells {
		cells[i] = bytes.TrimSpace(cells[i])
	}
	return cells
}

// cut returns where the k-th of n shares of the lines begins.
func (l layout) cut(file io.ReaderAt, size int64, k, n int) (int64, error) {
	at := l.start + (size-l.start)/int64(n)*int64(k)
	if k == n {
		return size, nil
	} else if at == l.start {
		return at, nil
	}
	for r := bufio.NewReader(io.NewSectionReader(file, at-1, size)); ; at++ {
		switch c, err := r.ReadByte(); {
		case errors.Is(err, io.EOF):
			return size, nil
		case err != nil || c == '\n':
			return at, err
		}
	}
}
