// Package read is what stands behind graphio: it tells the format of a file, and
// calls on the package below it that reads or writes that family of formats.
package read

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/numpy"
	"github.com/dimer-go/dimer/internal/read/spreadsheet"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Graph reads the graphs in r. A fault in the content is a [*text.Error].
func Graph(ctx context.Context, r io.Reader, name string, opts build.Options) (*build.Parser, error) {
	return parse(ctx, r, name, opts, graph)
}

// parse opens r and runs read on it.
func parse(ctx context.Context, r io.Reader, name string, opts build.Options, read func(*build.Parser) error) (*build.Parser, error) {
	src, err := text.Open(ctx, r, opts.Progress)
	if err != nil {
		return nil, err
	}
	defer src.Close()
	p := &build.Parser{Ctx: ctx, Name: name, Opts: opts, Src: src, Format: opts.Format}
	p.Size = src.Size
	err = read(p)
	if p.Lines != nil && p.Lines.Legacy {
		p.NoteLegacy()
	}
	return p, cmp.Or(src.Failure(), err)
}

func graph(p *build.Parser) error {
	if err := readGraph(p); err != nil {
		return err
	}
	if err := checkOptionsApply(p); err != nil {
		return err
	}
	if p.Opts.Bipartite && p.In.Left == 0 && p.In.N > 0 {
		return p.FindSides()
	}
	return nil
}

// checkOptionsApply refuses an option that would otherwise be silently ignored.
func checkOptionsApply(p *build.Parser) error {
	switch {
	case (p.Opts.Metric != "" || p.Opts.Group != "") && p.Format != build.Points:
		return text.Errorf(0, "--metric and --group apply to a table of points, but the format is %s", p.Format)
	case len(p.Opts.Columns) > 0 && !slices.Contains([]build.Format{build.EdgeList, build.Points, build.GraphML, build.JSON}, p.Format):
		return text.Errorf(0, "--columns does not apply to the format %s", p.Format)
	}
	return nil
}

func readGraph(p *build.Parser) error {
	if numpy.Detect(p.Src.Start()) {
		return numpy.Read(p)
	}
	if err := openText(p); err != nil {
		return err
	}
	return codecOf(cmp.Or(p.Format, build.EdgeList)).read(p)
}

// openText decodes the content and finds its format. It leaves that empty for a
// table, whose kind takes a closer look.
func openText(p *build.Parser) error {
	switch start := p.Src.Start(); {
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return spreadsheet.OpenWorkbook(p)
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return text.Errorf(0, "an xls or encrypted workbook is not read: save it as xlsx or CSV, without a password")
	case p.Opts.Sheet != "":
		return text.Errorf(0, "--sheet applies to a workbook, and this is none")
	}
	if err := p.Src.Decode(p.Opts.Encoding); err != nil {
		return err
	}
	p.Size = p.Src.Size
	if p.Format == "" {
		p.Format = detectNested(text.Trim(p.Src.Start()))
	}
	if p.Format == build.GraphML || p.Format == build.JSON {
		return nil // these may be one long line
	}
	p.Lines = text.NewLines(p.Src)
	if p.Format == "" {
		head, whole := p.Lines.Head()
		ext, _ := extensions(p.Name)
		p.Format = detectLines(head, whole, formatOf(ext), p.Opts)
	}
	return nil
}
