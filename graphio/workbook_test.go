package graphio

import (
	"archive/zip"
	"bytes"
	"errors"
	"testing"

	"github.com/xuri/excelize/v2"
)

func workbook(t testing.TB, change func(book *excelize.File) error) string {
	book := excelize.NewFile()
	defer book.Close()
	err := errors.Join(
		book.SetCellStr("Sheet1", "A1", "Travel"),
		book.SetSheetRow("Sheet1", "B3", &[]string{"", "a", "b", "c"}),
		book.SetSheetCol("Sheet1", "B4", &[]string{"a", "b", "c"}),
		book.SetCellDefault("Sheet1", "D4", "4.3499999999999996"),
		book.SetCellFloat("Sheet1", "C5", 4.35, -1, 64),
		change(book))
	out, errWrite := book.WriteToBuffer()
	if err != nil || errWrite != nil {
		t.Fatal(err, errWrite)
	}
	return out.String()
}

func secondSheet(cells ...string) func(*excelize.File) error {
	return func(book *excelize.File) error {
		_, err := book.NewSheet("More")
		return errors.Join(err, book.SetSheetRow("More", "A1", &cells))
	}
}

func TestWorkbook(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 40}); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	two := workbook(t, secondSheet("p", "q", "3"))
	checkExamples(t, []example{
		{name: "beside a remark", content: workbook(t, secondSheet("Read me")), want: "3: a-b=4.35"},
		{name: "two tables", content: two, want: "0! --sheet"},
		{name: "picked", content: two, opts: Options{Sheet: "more"}, want: "2: p-q=3"},
		{name: "no such sheet", content: two, opts: Options{Sheet: "less"}, want: "0! no sheet"},
		{name: "cut off", content: two[:len(two)/2], want: "0! damaged"},
		{name: "bomb", content: bomb.String(), want: "0! limit"},
		{name: "formula", want: "4! E4", content: workbook(t, func(book *excelize.File) error { return book.SetCellFormula("Sheet1", "E4", "1+1") })},
		{name: "bad cell", want: `5! "soon"`, content: workbook(t, func(book *excelize.File) error { return book.SetCellStr("Sheet1", "E5", "soon") })},
	})
}
