// Package graphio reads and writes graphs, point sets and matrices.
//
// The format is told from the content, through compression and encodings. Where
// a file could mean two things, reading fails with a [ParseError] that names the
// option which settles it. Whatever was ignored or assumed is in [File.Notes].
package graphio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"

	"github.com/dimer-go/dimer"
	"github.com/dimer-go/dimer/internal/model/instance"
	"github.com/dimer-go/dimer/internal/read/text"
)

// ReadFile reads the graph in the named file.
func ReadFile(ctx context.Context, path string, opts Options) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(ctx, f, path, opts)
}

// Read reads a graph from r, in time and memory linear in its size. The name is
// for messages, and its extension is a hint where the content fits two formats.
func Read(ctx context.Context, r io.Reader, name string, opts Options) (*File, error) {
	p, err := parse(ctx, r, name, opts, (*parser).graph)
	if err != nil {
		return nil, err
	}
	graphs := append([]*dimer.Graph{wrap(p.in)}, p.more...)
	return &File{Graph: graphs[0], Graphs: graphs, Format: p.format, Notes: p.notes, Coords: p.coords, lines: p.lineOf}, nil
}

// A parser is the state of reading one file.
type parser struct {
	ctx   context.Context
	name  string
	opts  Options
	src   *text.Source
	lines *text.Lines // nil unless the format has lines
	words [][]byte    // scratch for split

	builder
	more   []*dimer.Graph // the graphs after the first
	coords [][2]float64
	format Format
	notes  []string

	rounded bool // noted that a matrix is not quite symmetric
}

// parse opens r, runs read on it, and gives any fault the name of the file.
func parse(ctx context.Context, r io.Reader, name string, opts Options, read func(*parser) error) (*parser, error) {
	if err := opts.settle(); err != nil {
		return nil, err
	}
	if r == nil {
		return nil, invalid("the reader is nil")
	}
	if opts.Threads == 0 {
		opts.Threads = runtime.GOMAXPROCS(0)
	}
	p := &parser{ctx: ctx, name: name, opts: opts, format: opts.Format}
	var err error
	if p.src, err = text.Open(ctx, r, opts.Progress); err == nil {
		defer p.src.Close()
		p.size = p.src.Size
		if err = read(p); p.src.Failure() != nil {
			err = p.src.Failure()
		}
	}
	if fault, ok := errors.AsType[*text.Error](err); ok {
		return nil, &ParseError{File: name, Line: fault.Line, Cause: fault.Cause, limit: fault.Limit}
	}
	if p.lines != nil && p.lines.Legacy {
		p.noteLegacy()
	}
	return p, err
}

func (p *parser) noteLegacy() {
	p.note("the text is not UTF-8 and was read as Windows-1252; --encoding names another code page")
}

func (p *parser) graph() error {
	if err := p.readGraph(); err != nil {
		return err
	}
	if err := p.checkOptionsApply(); err != nil {
		return err
	}
	if p.opts.Bipartite && p.in.Left == 0 && p.in.N > 0 {
		return p.findSides()
	}
	return nil
}

// checkOptionsApply refuses an option that would otherwise be silently ignored.
func (p *parser) checkOptionsApply() error {
	switch {
	case (p.opts.Metric != "" || p.opts.Group != "") && p.format != Points:
		return text.Errorf(0, "--metric and --group apply to a table of points, but the format is %s", p.format)
	case len(p.opts.Columns) > 0 && !slices.Contains([]Format{EdgeList, Points, GraphML, JSON}, p.format):
		return text.Errorf(0, "--columns does not apply to the format %s", p.format)
	}
	return nil
}

func (p *parser) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(p.notes, note) {
		p.notes = append(p.notes, note)
	}
}

// split returns the words of a line. They are valid until the next call.
func (p *parser) split(line []byte) [][]byte {
	p.words = text.Fields(p.words[:0], line)
	return p.words
}

// nextWords returns the words of the next line that is neither blank nor a
// comment, or none at the end.
func (p *parser) nextWords() [][]byte {
	for line, ok := p.lines.Next(); ok; line, ok = p.lines.Next() {
		if words := p.split(line); !isRemark(words) {
			return words
		}
	}
	return nil
}

func isRemark(words [][]byte) bool {
	return len(words) == 0 || words[0][0] == '#' || words[0][0] == '%'
}

// endedBefore returns why the lines ran out before something that was due.
func (p *parser) endedBefore(what string) error {
	if err := p.lines.Err(); err != nil {
		return err
	}
	return text.Errorf(p.lines.Number, "the file ends before %s", what)
}

func is(word []byte, keyword string) bool { return bytes.EqualFold(word, []byte(keyword)) }

func open(g *dimer.Graph) *instance.Instance { return (*instance.Handle)(g).Open() }

func wrap(in instance.Instance) *dimer.Graph { return (*dimer.Graph)(instance.Wrap(in)) }

// plural writes a count with its noun.
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
