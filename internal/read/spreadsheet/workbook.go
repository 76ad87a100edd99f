// Package spreadsheet turns an xlsx workbook into delimited text, and writes tables
// as either.
//
// A workbook is a zip file of XML parts (ECMA-376). They are streamed here, because the
// Go library for them holds every part in memory, pads each row to its last cell before
// any limit can apply, does not stream the types of cells, and writes through temporary
// files. The tests use it as a peer.
package spreadsheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/text"
)

const (
	maxWorkbook = 1 << 30 // bytes, unpacked
	// maxListed bounds the sheets, relations and styles. Excel allows 65,490 styles.
	maxListed = 1 << 18
)

// A workbook holds what its sheets share.
type workbook struct {
	*build.Parser
	parts  map[string]*zip.File // by partName
	sheets []sheetEntry
	// stale reports that the writer asks for the formulas to be calculated on opening.
	stale bool
	// from1904 reports that days count from 1904, as on early Macs.
	from1904 bool

	strings    []byte // the shared strings, end to end
	stringEnds []uint32
	styles     []cellKind // of a number in each style
}

type sheetEntry struct {
	name, part string
	hidden     bool
}

// OpenWorkbook turns a sheet into tab-separated lines, one for each row, so that
// a workbook follows the rules of any other table.
func OpenWorkbook(p *build.Parser, archive *text.Archive) error {
	if !slices.Contains([]build.Format{"", build.EdgeList, build.DenseMatrix, build.Points}, p.Format) {
		return text.Errorf(0, "a workbook is read as edges, a matrix or points, not as %s", p.Format)
	}
	if limit, ok := archive.Fits(maxWorkbook); !ok {
		return text.Limitf(0, "the workbook expands beyond %d MiB, which is the limit for its size: save the sheet as CSV", limit>>20)
	}
	b := &workbook{Parser: p, parts: map[string]*zip.File{}}
	main := ""
	for _, f := range archive.Files {
		name := partName(f.Name)
		b.parts[name] = f
		if path.Base(name) == "workbook.xml" && main != "xl/workbook.xml" {
			main = name
		}
	}
	if main == "" {
		return text.Errorf(0, "the zip archive is neither an xlsx workbook nor an .npz of NumPy: unpack it, or save it as xlsx or CSV")
	}
	if err := b.open(main); err != nil {
		return err
	}
	entry, err := b.pickSheet()
	if err != nil {
		return err
	}
	s := &sheet{workbook: b}
	if err := s.read(entry.part); err != nil {
		return err
	}
	p.Opts.Delimiter = "tab"
	p.Lines, err = s.lines()
	p.Size = s.length
	return err
}

func partName(name string) string {
	return strings.TrimPrefix(path.Clean(strings.ToLower(strings.ReplaceAll(name, `\`, "/"))), "/")
}

func damaged(format string, args ...any) error {
	return text.Errorf(0, "the workbook is damaged: "+format, args...)
}

// eachToken visits the tokens of a part.
func (b *workbook) eachToken(part string, visit func(xml.Token) error) error {
	f := b.parts[part]
	if f == nil {
		return damaged("it lacks the part %s", text.Show(part))
	}
	r, err := f.Open()
	if err != nil {
		return damaged("%v", err)
	}
	defer r.Close()
	var visited error
	err = text.NewXML(r, false).Each(func(token xml.Token) error {
		visited = visit(token)
		return visited
	})
	fault, ours := errors.AsType[*text.Error](err)
	switch {
	case visited != nil || !ours:
		return err
	case fault.Limit:
		return text.Limitf(0, "%s: %v", part, err) // a line of XML would be taken for a row
	}
	return damaged("%s: %v", part, err)
}

// eachElement visits the elements of a part that lists things.
func (b *workbook) eachElement(part string, visit func(e xml.StartElement) (listed int)) error {
	return b.eachToken(part, func(token xml.Token) error {
		if e, ok := token.(xml.StartElement); ok && visit(e) > maxListed {
			return text.Limitf(0, "%s lists more than %d items, which is the limit", part, maxListed)
		}
		return nil
	})
}

func attr(e xml.StartElement, name string) string {
	value, _ := text.Attribute(e, name)
	return value
}

func isTrue(value string) bool { return value == "1" || value == "true" }

// open reads the list of sheets, the styles and the shared strings.
func (b *workbook) open(main string) error {
	dir := path.Dir(main)
	byID, byType := map[string]string{}, map[string]string{}
	err := b.eachElement(path.Join(dir, "_rels", "workbook.xml.rels"), func(e xml.StartElement) int {
		target := attr(e, "Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(dir, target)
		}
		byID[attr(e, "Id")], byType[path.Base(attr(e, "Type"))] = partName(target), partName(target)
		return len(byID) + len(byType)
	})
	if err != nil {
		return err
	}
	err = b.eachElement(main, func(e xml.StartElement) int {
		switch e.Name.Local {
		case "sheet":
			b.sheets = append(b.sheets, sheetEntry{attr(e, "name"), byID[attr(e, "id")], strings.HasSuffix(attr(e, "state"), "idden")})
		case "workbookPr":
			b.from1904 = b.from1904 || isTrue(attr(e, "date1904"))
		case "calcPr":
			onSave, given := text.Attribute(e, "calcOnSave")
			b.stale = isTrue(attr(e, "fullCalcOnLoad")) || given && !isTrue(onSave)
		}
		return len(b.sheets)
	})
	if err != nil {
		return err
	}
	if part := byType["styles"]; b.parts[part] != nil {
		if err := b.readStyles(part); err != nil {
			return err
		}
	}
	if part := byType["sharedStrings"]; b.parts[part] != nil {
		return b.readStrings(part)
	}
	return nil
}

// A richText collects the text of a string, which may be cut into runs.
type richText struct {
	text           []byte
	open, phonetic bool
}

// take keeps what stands in a t or v element, unless it only tells how to say the rest.
func (r *richText) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		r.open = token.Name.Local == "t" || token.Name.Local == "v"
		r.phonetic = r.phonetic || token.Name.Local == "rPh"
	case xml.EndElement:
		r.open = false
		r.phonetic = r.phonetic && token.Name.Local != "rPh"
	case xml.CharData:
		if r.open && !r.phonetic {
			r.text = append(r.text, token...)
		}
	}
	if len(r.text) > text.MaxLine {
		return text.TooLong(0)
	}
	return nil
}

var escapedRune = text.Pattern(`_x[0-9A-Fa-f]{4}_`)

// cut returns the text so far on one line, and starts anew.
func (r *richText) cut() string {
	s := string(r.text)
	r.text = r.text[:0]
	if strings.Contains(s, "_x") {
		s = escapedRune().ReplaceAllStringFunc(s, func(escape string) string {
			code, _ := strconv.ParseUint(escape[2:6], 16, 16) // it has matched the pattern
			return string(rune(code))
		})
	}
	return strings.Map(func(r rune) rune {
		if r == '\n' || r == '\r' || r == 0 {
			return ' '
		}
		return r
	}, s)
}

func (b *workbook) readStrings(part string) error {
	var item richText
	return b.eachToken(part, func(token xml.Token) error {
		if e, ok := token.(xml.EndElement); ok && e.Name.Local == "si" {
			b.strings = append(b.strings, item.cut()...)
			b.stringEnds = append(b.stringEnds, uint32(len(b.strings)))
		}
		return item.take(token)
	})
}

// sharedString returns the string that a cell refers to, and whether there is one.
func (b *workbook) sharedString(index string) (string, bool) {
	i, ok := text.Whole(index)
	if !ok || i >= int64(len(b.stringEnds)) {
		return "", false
	}
	start := uint32(0)
	if i > 0 {
		start = b.stringEnds[i-1]
	}
	return string(b.strings[start:b.stringEnds[i]]), true
}

// pickSheet returns the sheet asked for, or the only visible one with a table.
func (b *workbook) pickSheet() (sheetEntry, error) {
	const mostNames = 20
	var names []string
	for _, s := range b.sheets[:min(len(b.sheets), mostNames)] {
		names = append(names, s.name)
	}
	if want := b.Opts.Sheet; want != "" {
		if i := slices.IndexFunc(b.sheets, func(s sheetEntry) bool { return strings.EqualFold(s.name, want) }); i >= 0 {
			return b.sheets[i], nil
		}
		return sheetEntry{}, text.Errorf(0, "there is no sheet %s, only %q", text.Show(want), names)
	}
	if len(b.sheets) == 1 {
		return b.sheets[0], nil
	}
	var tables []sheetEntry
	seen := map[string]bool{} // many sheets could name one large part
	for _, s := range b.sheets {
		if !s.hidden && !seen[s.part] && len(tables) < 2 {
			seen[s.part] = true
			probe := &sheet{workbook: b, probing: true}
			if probe.read(s.part) != nil {
				tables = append(tables, s)
			}
		}
	}
	if len(tables) != 1 {
		return sheetEntry{}, text.Errorf(0, "the workbook has the sheets %q: pick one with --sheet", names)
	}
	b.Note("read the sheet %s; --sheet picks another", text.Show(tables[0].name))
	return tables[0], nil
}
