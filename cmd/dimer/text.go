package main

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dimer-go/dimer"
)

// emitLine emits a result that is one line of text, or with --json the object.
func (a *app) emitLine(line string, object any) error {
	if a.json {
		return a.emitJSON(object)
	}
	return a.emit(func(w *bufio.Writer) error { w.WriteString(line + "\n"); return nil })
}

// emitEach emits the header, unless --json, and what write gives for each graph of a
// file. The graphs are numbered from 1, and a progress bar counts them.
func (a *app) emitEach(label string, header []string, graphs []*dimer.Graph, write func(w *bufio.Writer, number int, g *dimer.Graph) error) error {
	update, finish := a.progress(label)
	defer finish()
	return a.emit(func(w *bufio.Writer) error {
		if !a.json {
			writeCSV(w, append([]string{"graph"}, header...)...)
		}
		for i, g := range graphs {
			update(int64(i), int64(len(graphs)))
			if err := write(w, i+1, g); err != nil {
				return err
			}
		}
		return nil
	})
}

// writeCSV writes one row. Every cell goes through csvCell.
func writeCSV(w *bufio.Writer, cells ...string) {
	for i, cell := range cells {
		if i > 0 {
			w.WriteByte(',')
		}
		w.WriteString(csvCell(cell))
	}
	w.WriteByte('\n')
}

// csvCell quotes text where CSV needs it. Text that a spreadsheet would run as
// a formula gets a leading apostrophe; a plain number stays as it is.
func csvCell(text string) string {
	bare := strings.TrimLeft(text, " \t\r\n")
	if bare != "" && strings.IndexByte("=+-@", bare[0]) >= 0 && !isPlainNumber(bare) {
		text = "'" + text
	}
	// Some spreadsheets split at semicolons and tabs too.
	if strings.ContainsAny(text, ",;\"\t\r\n") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func isPlainNumber(text string) bool {
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return false
	}
	_, err := strconv.ParseFloat(text, 64)
	return err == nil || errors.Is(err, strconv.ErrRange)
}

// writeJSONString writes text as a JSON string, without reflection.
func writeJSONString(w *bufio.Writer, text string) {
	w.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			w.WriteByte('\\')
			w.WriteByte(byte(r))
		case r < ' ':
			fmt.Fprintf(w, `\u%04x`, r)
		case r < utf8.RuneSelf:
			w.WriteByte(byte(r))
		default:
			w.WriteRune(r)
		}
	}
	w.WriteByte('"')
}

// counted returns "1 pair" or "2 pairs", given both forms of the noun.
func counted[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
