// Package read is what stands behind graphio: it tells the format of a file, and
// calls on the package below it that reads or writes that family of formats.
package read

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/numpy"
	"github.com/dimer-go/dimer/internal/read/spreadsheet"
	"github.com/dimer-go/dimer/internal/read/text"
)

// Graph reads the graphs in r. A fault in the content is a [*text.Error].
func Graph(ctx context.Context, r io.Reader, name string, opts build.Options) (*build.Parser, error) {
	p, err := parse(ctx, r, name, opts, graph)
	if err == nil {
		p.RestoreFloats()
	}
	return p, err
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
	p.Given, _ = r.(*build.Given)
	err = read(p)
	if p.Lines != nil && p.Lines.Legacy {
		p.NoteLegacy()
	}
	p.Reading.Format = cmp.Or(p.Format, build.DenseMatrix)
	if err == nil && opts.Strict && len(p.Warnings) > 0 {
		err = text.Errorf(0, "--strict stops at a warning: %s", strings.Join(p.Warnings, "; and: "))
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
	warnOfUnicodeForms(p)
	if p.Opts.JoinsDirections() {
		return p.JoinDirections()
	}
	if p.Opts.Bipartite && p.In.Left == 0 && p.In.N > 0 {
		return p.FindSides()
	}
	return nil
}

// warnOfUnicodeForms finds two names that look the same, where one has its accents as
// characters of their own. Files joined from macOS and other systems have such.
func warnOfUnicodeForms(p *build.Parser) {
	composed := map[string]string{}
	for _, name := range p.In.Names {
		if !norm.NFC.IsNormalString(name) {
			composed[norm.NFC.String(name)] = name
		}
	}
	if len(composed) == 0 {
		return
	}
	for _, name := range p.In.Names {
		if other, ok := composed[norm.NFC.String(name)]; ok && other != name {
			p.Warn("%+q and %+q are different vertices, but one name in two Unicode forms: write it in one way", name, other)
			return
		}
	}
}

// checkOptionsApply refuses an option that would otherwise be silently ignored.
func checkOptionsApply(p *build.Parser) error {
	switch {
	case (p.Opts.Metric != "" || p.Opts.Group != "") && p.Format != build.Points:
		return text.Errorf(0, "--metric and --group apply to a table of points, but the format is %s", p.Format)
	case (len(p.Opts.SubjectColumns()) > 0 || p.Opts.Missing != "") && (p.Format != build.Points || p.Reading.Columns == nil):
		return text.Errorf(0, "--covariates, --id, --exact, --caliper and --missing apply to a table of points, but the format is %s", p.Format)
	case p.Opts.KeepRows && p.Subjects.Header == nil:
		return text.Errorf(0, "--annotate applies to a table of points, but the format is %s", p.Format)
	case len(p.Opts.Columns) > 0 && !slices.Contains([]build.Format{build.GraphML, build.JSON, build.GML}, p.Format) && p.Reading.Columns == nil:
		return text.Errorf(0, "--columns does not apply to the format %s", p.Format)
	}
	return nil
}

func readGraph(p *build.Parser) error {
	if p.Given != nil {
		return p.ReadGiven(p.Given, readContent)
	}
	return readContent(p)
}

func readContent(p *build.Parser) error {
	array, err := open(p)
	if err == nil && array != nil {
		err = array.Graph()
	}
	if err != nil || array != nil && p.Lines == nil {
		return err
	}
	return codecOf(cmp.Or(p.Format, build.EdgeList)).read(p)
}

// open returns the content if it is an array. Any other it makes text.
func open(p *build.Parser) (numpy.Matrix, error) {
	if numpy.Detect(p.Src.Start()) {
		return numpy.Open(p)
	}
	if !p.Src.IsArchive() {
		return nil, openText(p)
	}
	archive, err := p.Src.Archive()
	switch {
	case err != nil:
		return nil, err
	case numpy.DetectArchive(archive):
		return numpy.OpenArchive(p, archive)
	}
	return nil, spreadsheet.OpenWorkbook(p, archive)
}

// openText decodes the content and finds its format. It leaves that empty for a
// table, whose kind takes a closer look.
func openText(p *build.Parser) error {
	switch start := p.Src.Start(); {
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
	if p.Format != "" {
		return nil
	}
	head, whole := p.Lines.Head()
	ext, _ := extensions(p.Name)
	p.Format = detectLines(head, whole, formatOf(ext), p.Opts)
	if p.Format == build.GML {
		return nil
	}
	return refuseForeign(p, head, ext)
}
