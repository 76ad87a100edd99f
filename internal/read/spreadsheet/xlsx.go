package spreadsheet

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

const (
	maxCellLength = 32767 // in Excel, in units of UTF-16

	schemas       = "http://schemas.openxmlformats.org/"
	mainSchema    = schemas + "spreadsheetml/2006/main"
	relationTypes = schemas + "officeDocument/2006/relationships"
	contentTypes  = "application/vnd.openxmlformats-officedocument.spreadsheetml."
	relationsOpen = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
)

// fixedParts are what a workbook of one sheet holds beside that sheet.
var fixedParts = [][2]string{
	{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + contentTypes + `sheet.main+xml"/>` +
		`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + contentTypes + `worksheet+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + contentTypes + `styles+xml"/></Types>`},
	{"_rels/.rels", relationsOpen + `<Relationship Id="rId1" Type="` + relationTypes + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
	{"xl/workbook.xml", `<workbook xmlns="` + mainSchema + `" xmlns:r="` + relationTypes + `">` +
		`<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`},
	{"xl/_rels/workbook.xml.rels", relationsOpen +
		`<Relationship Id="rId1" Type="` + relationTypes + `/worksheet" Target="worksheets/sheet1.xml"/>` +
		`<Relationship Id="rId2" Type="` + relationTypes + `/styles" Target="styles.xml"/></Relationships>`},
	{"xl/styles.xml", `<styleSheet xmlns="` + mainSchema + `"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`},
}

// writeWorkbook goes through the records twice, since a sheet starts with its size.
func writeWorkbook(w *emit.Writer, records iter.Seq[record]) error {
	rows, columns, err := measure(records)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w.Out)
	for _, part := range fixedParts {
		if err := writePart(archive, part[0], func(out *bufio.Writer) { out.WriteString(part[1]) }); err != nil {
			return err
		}
	}
	err = writePart(archive, "xl/worksheets/sheet1.xml", func(out *bufio.Writer) {
		fmt.Fprintf(out, `<worksheet xmlns="%s"><dimension ref="A1:%s"/><sheetData>`, mainSchema, cellName(rows-1, columns-1))
		row := 0
		for r := range records {
			writeRow(out, row, r)
			row++
		}
		out.WriteString("</sheetData></worksheet>")
	})
	if err != nil {
		return err
	}
	if err := w.Ctx.Err(); err != nil {
		return err
	}
	return archive.Close()
}

// measure returns the size of the sheet, or why a workbook cannot hold it.
func measure(records iter.Seq[record]) (rows, columns int, err error) {
	for r := range records {
		rows, columns = rows+1, max(columns, len(r.names)+len(r.numbers))
		if rows > maxRows || columns > maxColumns {
			return 0, 0, text.Errorf(0, "the graph does not fit a workbook, which has %d rows and %d columns: write csv", maxRows, maxColumns)
		}
		if i := slices.IndexFunc(r.names, func(name string) bool { return !fitsCell(name) }); i >= 0 {
			return 0, 0, text.Errorf(0, "a workbook cannot keep the name %s: write csv or json", text.Show(r.names[i]))
		}
	}
	return rows, columns, nil
}

func fitsCell(name string) bool {
	return (len(name) < maxCellLength || len(utf16.Encode([]rune(name))) < maxCellLength) && utf8.ValidString(name) &&
		!strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r == 0xfffe || r == 0xffff })
}

func writePart(archive *zip.Writer, name string, write func(*bufio.Writer)) error {
	// The earliest date of a zip file keeps the bytes the same from run to run.
	part, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
	if err != nil {
		return err
	}
	out := bufio.NewWriter(part)
	out.WriteString(xml.Header)
	write(out)
	return out.Flush()
}

// writeRow writes as text any number that a spreadsheet would round.
func writeRow(out *bufio.Writer, row int, r record) {
	fmt.Fprintf(out, `<row r="%d">`, row+1)
	for j, name := range r.names {
		if strings.HasPrefix(name, "'") {
			name = table.Protect(name)
		}
		if name != "" {
			writeText(out, cellName(row, j), name)
		}
	}
	for j, number := range r.numbers {
		at := cellName(row, len(r.names)+j)
		if x, ok := text.Float([]byte(number)); ok && emit.FormatFloat(x) == number {
			fmt.Fprintf(out, `<c r="%s"><v>%s</v></c>`, at, number)
		} else {
			writeText(out, at, number)
		}
	}
	out.WriteString("</row>\n")
}

var escapeStart = text.Pattern(`_(x[0-9A-Fa-f]{4})`)

func writeText(out io.Writer, at, value string) {
	if strings.Contains(value, "_x") {
		value = escapeStart().ReplaceAllString(value, "_x005F_$1")
	}
	fmt.Fprintf(out, `<c r="%s" t="inlineStr"><is><t>`, at)
	_ = xml.EscapeText(out, []byte(value)) // the writer keeps its first error
	fmt.Fprint(out, "</t></is></c>")
}
