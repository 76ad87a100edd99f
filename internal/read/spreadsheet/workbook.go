// Package spreadsheet turns an xlsx workbook into delimited text, and writes tables
// as either.
package spreadsheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/table"
	"github.com/dimer-go/dimer/internal/read/text"
)

// The limits of a workbook, which is unpacked in memory.
const (
	maxWorkbook      = 1 << 30
	maxWorkbookCells = 1 << 27
)

// OpenWorkbook turns a sheet into tab-separated lines, one for each row, so that
// a workbook follows the rules of any other table.
func OpenWorkbook(p *build.Parser) (err error) {
	if !slices.Contains([]build.Format{"", build.EdgeList, build.DenseMatrix, build.Points}, p.Format) {
		return text.Errorf(0, "a workbook is read as edges, a matrix or points, not as %s", p.Format)
	}
	packed, err := io.ReadAll(io.LimitReader(p.Src, maxWorkbook))
	if err != nil {
		return err
	}
	if err := checkArchive(packed); err != nil {
		return err
	}
	defer func() {
		if fault := recover(); fault != nil { // the library trusts some indices in the file
			err = damagedWorkbook(fmt.Errorf("invalid input: %v", fault))
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil {
		return damagedWorkbook(err)
	}
	defer book.Close()
	name, err := pickSheet(p, book)
	if err != nil {
		return err
	}
	content, err := sheetText(p, book, name)
	p.Lines, p.Size, p.Opts.Delimiter = text.NewLines(bytes.NewReader(content)), int64(len(content)), "tab"
	return err
}

func damagedWorkbook(err error) error {
	return text.Errorf(0, "the workbook is damaged: %v", err)
}

// checkArchive applies the limits before anything is unpacked. The zip reader
// fails on a member that exceeds its stated size.
func checkArchive(packed []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return damagedWorkbook(err)
	}
	limit := uint64(min(max(text.FreeExpansion, text.MaxRatio*int64(len(packed))), maxWorkbook))
	var size uint64
	workbook := false
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, limit+1)
		if size > limit {
			return text.Limitf(0, "the workbook expands beyond %d MiB, which is the limit for its size: save the sheet as CSV", limit>>20)
		}
		workbook = workbook || strings.HasSuffix(strings.ToLower(f.Name), "workbook.xml")
	}
	if !workbook {
		return text.Errorf(0, "the zip archive is no xlsx workbook: unpack it, or save it as xlsx or CSV")
	}
	return nil
}

// pickSheet returns the sheet asked for, or the only visible one with a table.
func pickSheet(p *build.Parser, book *excelize.File) (string, error) {
	all := book.GetSheetList()
	if want := p.Opts.Sheet; want != "" {
		if i := slices.IndexFunc(all, func(name string) bool { return strings.EqualFold(name, want) }); i >= 0 {
			return all[i], nil
		}
		return "", text.Errorf(0, "there is no sheet %s, only %q", text.Show(want), all)
	}
	if len(all) == 1 {
		return all[0], nil
	}
	tables := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		visible, err := book.GetSheetVisible(name)
		return err == nil && !visible || !holdsTable(book, name)
	})
	if len(tables) != 1 {
		return "", text.Errorf(0, "the workbook has the sheets %q: pick one with --sheet", all)
	}
	p.Note("read the sheet %s; --sheet picks another", text.Show(tables[0]))
	return tables[0], nil
}

// holdsTable reports whether some row of a sheet has two cells filled.
func holdsTable(book *excelize.File, name string) bool {
	rows, err := book.Rows(name)
	if err != nil {
		return false // a chart
	}
	defer rows.Close()
	for rows.Next() {
		if cells, err := rows.Columns(); err != nil || len(cells)-table.Count(cells, table.Empty) > 1 {
			return true
		}
	}
	return false
}

func sheetText(p *build.Parser, book *excelize.File, name string) ([]byte, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	defer rows.Close()
	var sheet [][]string
	width, filled := 0, 0
	for rows.Next() && p.Ctx.Err() == nil {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damagedWorkbook(err)
		}
		sheet, width = append(sheet, cells), max(width, len(cells))
		if len(cells) > 0 {
			filled++
		}
		if len(sheet) > excelize.TotalRows || filled*width > maxWorkbookCells {
			return nil, text.Limitf(len(sheet), "the sheet spans more than %d cells or %d rows, which is the limit", maxWorkbookCells, excelize.TotalRows)
		}
	}
	if err := rows.Error(); err != nil {
		return nil, damagedWorkbook(err)
	}
	if err := checkFormulas(book, name, sheet); err != nil {
		return nil, err
	}
	var content []byte
	for _, cells := range sheet {
		for j := 0; j < width && len(cells) > 0; j++ {
			if j > 0 {
				content = append(content, '\t')
			}
			if j < len(cells) {
				content = table.AppendCell(content, cellText(cells[j]))
			}
		}
		content = append(content, '\n')
	}
	return content, p.Ctx.Err()
}

// cellText undoes the 17 digits in which a workbook stores 4.35, and keeps a
// cell on one line.
func cellText(cell string) string {
	if x, ok := text.Float([]byte(cell)); ok && len(cell) > 16 && strings.Contains(cell, ".") {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strings.Map(func(r rune) rune {
		if r == '\n' || r == '\r' {
			return ' '
		}
		return r
	}, cell)
}

var formulaWithoutValue = text.Pattern(`<c r="([A-Z]+\d+)"([^>]*)><f[^>]*(?:/>|>[^<]*</f>)(<v ?/>|<v></v>)?</c>`)

// checkFormulas refuses a formula that was never calculated, as programs write
// them. It would pass for an empty cell, which means no edge.
func checkFormulas(book *excelize.File, name string, sheet [][]string) (err error) {
	var cells []string
	book.Pkg.Range(func(_, part any) bool {
		if content, ok := part.([]byte); ok && bytes.Contains(content, []byte("<f")) {
			for _, m := range formulaWithoutValue().FindAllSubmatch(content, 100) {
				if emptyString := len(m[3]) > 0 && bytes.Contains(m[2], []byte(`t="str"`)); !emptyString {
					cells = append(cells, string(m[1]))
				}
			}
		}
		return true
	})
	slices.Sort(cells)
	for _, cell := range cells {
		j, i, _ := excelize.CellNameToCoordinates(cell) // a bad name has no formula either
		if formula, _ := book.GetCellFormula(name, cell); formula != "" && (i > len(sheet) || j > len(sheet[i-1]) || sheet[i-1][j-1] == "") {
			return text.Errorf(i, "the formula in %s has no stored value: open the workbook in a spreadsheet and save it", cell)
		}
	}
	return nil
}

// writeWorkbook writes as text any number that a spreadsheet would round.
func writeWorkbook(w *emit.Writer, records iter.Seq[record]) error {
	book := excelize.NewFile()
	defer book.Close()
	stream, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	row := 0
	for r := range records {
		var cells []any
		for _, name := range r.names {
			if len(name) > excelize.TotalCellChars || strings.ContainsFunc(name, func(r rune) bool { return r < ' ' }) || cellText(name) != name {
				return text.Errorf(0, "a workbook cannot keep the name %s: write csv or json", text.Show(name))
			}
			if strings.HasPrefix(name, "'") {
				name = table.Protect(name)
			}
			cells = append(cells, name)
		}
		for _, number := range r.numbers {
			cells = append(cells, workbookNumber(number))
			if d, err := decimal.Parse(number); err == nil {
				if back, _ := decimal.Parse(cellText(number)); back.Cmp(d) != 0 {
					return text.Errorf(0, "a workbook cannot hold the number %s exactly: write csv", number)
				}
			}
		}
		row++
		if err := stream.SetRow("A"+strconv.Itoa(row), cells); err != nil {
			return text.Errorf(0, "the graph does not fit a workbook: %v", err)
		}
	}
	if err := w.Ctx.Err(); err != nil {
		return err
	}
	if err := stream.Flush(); err != nil {
		return err
	}
	return book.Write(w.Out)
}

func workbookNumber(number string) any {
	if x, ok := text.Float([]byte(number)); ok && emit.FormatFloat(x) == number {
		return x
	}
	return number
}
