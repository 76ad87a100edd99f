package graphio

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/dimer-go/dimer"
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

// zipped packs members, adding the suffix to their names.
func zipped(suffix string, members map[string]string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for name, content := range members {
		w, _ := archive.Create(name + suffix) // a builder takes everything
		fmt.Fprint(w, content)
	}
	archive.Close()
	return out.String()
}

// rawWorkbook wraps the XML of a sheet. Its styles 1 to 4 are a date, a custom date, a time
// and a number with a unit.
func rawWorkbook(sheet, settings string) string {
	return zipped("", map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="S" r:id="a"/></sheets>` + settings + `</workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="t/worksheet" Target="/xl/s.xml"/>` +
			`<Relationship Id="b" Type="t/styles" Target="styles.xml"/><Relationship Id="c" Type="t/sharedStrings" Target="words.xml"/></Relationships>`,
		"xl/styles.xml": `<s><numFmts><numFmt numFmtId="164" formatCode="[$-409]mmm\-yy;@"/><numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/></numFmts>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="165"/></cellXfs></s>`,
		"xl/words.xml": `<sst><si><r><t>A</t></r><r><t>n_x006E_</t></r><rPh><t>an</t></rPh></si></sst>`,
		"xl/s.xml":     "<worksheet>" + sheet + "</worksheet>",
	})
}

// sheetXML writes rows whose cells blanks separate. A cell is XML if it starts with <, where
// ~ is a blank, and otherwise a number if it can be, text if not, and empty if it is _.
func sheetXML(rows ...string) string {
	var out strings.Builder
	for _, row := range rows {
		out.WriteString("<row>")
		for cell := range strings.FieldsSeq(row) {
			switch _, err := dimer.ParseNumber(cell); {
			case cell[0] == '<':
				out.WriteString(strings.ReplaceAll(cell, "~", " "))
			case cell == "_":
				out.WriteString("<c/>")
			case err == nil:
				fmt.Fprintf(&out, "<c><v>%s</v></c>", cell)
			default:
				fmt.Fprintf(&out, `<c t="inlineStr"><is><t>%s</t></is></c>`, cell)
			}
		}
		out.WriteString("</row>")
	}
	return "<sheetData>" + out.String() + "</sheetData>"
}

func styled(style int, value string) string {
	return fmt.Sprintf(`<c~s="%d"><v>%s</v></c>`, style, value)
}

func formula(value string) string { return "<c><f>X</f><v>" + value + "</v></c>" }

func merged(ref string) string { return `<mergeCell ref="` + ref + `"/>` }

func sheetExamples() []example {
	const head = "u v cost"
	return []example{
		{name: "rich text", content: sheetXML(head, `<c~t="s"><v>0</v></c> b 2`), want: "2: Ann-b=2"},
		{name: "no such string", content: sheetXML(head, `<c~t="s"><v>1</v></c> b 2`), want: "0! damaged"},
		{name: "rows out of order", content: `<row r="2"/><row r="1"/>`, want: "0! out of order"},
		{name: "told comma", content: sheetXML(head, "a b 1.234", "c d 1.000,5"), opts: Options{Decimal: "comma"}, want: "4: a-b=1.234 c-d=1000.5"},
		{name: "shown comma", content: sheetXML(head, "a b -0.025", "c d 2,5"), want: "4: a-b=-0.025 c-d=2.5"},
		{name: "no mark shown", content: sheetXML(head, "a b 2.5", "c d 1,234"), want: "3! --decimal"},
		{name: "dates head columns", content: sheetXML("name "+styled(1, "45352")+" "+styled(2, "59.5"), "a 1 2", "b 3"), opts: bipartite(),
			want: "4/2: 1900-02-28 12:00:00-a=2 2024-03-01-a=1 2024-03-01-b=3"},
		{name: "a date is no cost", content: sheetXML(head, "a b 2", "c d "+styled(1, "45413")), want: "3! 2024-05-01"},
		{name: "unless picked", content: sheetXML(head, "c d "+styled(1, "45413")), opts: columns("u,v,cost"), want: "2: c-d=45413"},
		{name: "a unit is no date", content: sheetXML(head, "a b "+styled(4, "3")), want: "2: a-b=3"},
		{name: "times head columns", content: sheetXML("name "+styled(3, "0.375")+" "+styled(3, "0.5"), "a 1 2", "b 3"), opts: bipartite(), want: "4/2: 09:00:00-a=1 09:00:00-b=3 12:00:00-a=2"},
		{name: "durations", content: sheetXML(head, "a b "+styled(3, "0.25"), "c d "+styled(3, "0.5")), want: "4: a-b=0.25 c-d=0.5", note: "days"},
		{name: "calculated", content: sheetXML(head, "a b "+formula("0"), "c d "+formula("4")), want: "4: a-b=0 c-d=4"},
		{name: "formula without value", content: sheetXML(head, "a b "+formula("")), want: "2! C2"},
		{name: "in an unused column", content: sheetXML(head+" x", "a b 2 "+formula("")), opts: columns("1,2,3"), want: "2: a-b=2"},
		{name: "error", content: sheetXML(head, `a b <c~t="e"><v>#DIV/0!</v></c>`), want: "2! #DIV/0!"},
		{name: "merged down", content: sheetXML(head, "a b 1", "_ c 2") + merged("A2:A3"), want: "3: a-b=1 a-c=2", note: "A2:A3"},
		{name: "merged block", content: sheetXML("_ p q r", "a 1 _ 3", "b _ 9 4", "c 5 6 7") + merged("B2:C3"), opts: bipartite(),
			want: "6/3: a-p=1 a-q=1 a-r=3 b-p=1 b-q=1 b-r=4 c-p=5 c-q=6 c-r=7"},
		{name: "merged title", content: sheetXML("Roads", head, "a b 1") + merged("A1:C1"), want: "2: a-b=1"},
		{name: "merged for layout", content: sheetXML("u _ v cost", "a _ b 1", "_", "c _ d 2") + merged("A1:B1") + merged("A2:B3"), want: "4: a-b=1 c-d=2"},
	}
}

func TestCellsOfASheet(t *testing.T) {
	examples := sheetExamples()
	for i := range examples {
		examples[i].content = rawWorkbook(examples[i].content, "")
	}
	checkExamples(t, append(examples,
		example{name: "XlsxWriter", content: rawWorkbook(sheetXML("a b "+formula("0")), `<calcPr fullCalcOnLoad="1"/>`), want: "1! never calculated"},
		example{name: "1904", content: rawWorkbook(sheetXML("u v cost", "a "+styled(1, "1")+" 2"), `<workbookPr date1904="1"/>`), want: "2: 1904-01-02-a=2"},
	))
}

// A folderWatcher fails if a file lies in the folder while it is written to.
type folderWatcher struct {
	bytes.Buffer
	folder string
}

func (w *folderWatcher) Write(p []byte) (int, error) {
	if files, err := os.ReadDir(w.folder); err != nil || len(files) > 0 {
		return 0, fmt.Errorf("temporary files %v, %w", files, err)
	}
	return w.Buffer.Write(p)
}

// The sheet is over 16 MiB, beyond which a library would spill it to disk.
func TestWrittenWorkbookOpensInALibrary(t *testing.T) {
	const edges = 600
	long := strings.Repeat("n", 30_000)
	g := dimer.NewGraph(2)
	g.SetNames([]string{"_x0041_ <&>", long})
	for e := range edges {
		g.AddEdge(0, 1, int64(e))
	}
	out := &folderWatcher{folder: t.TempDir()}
	t.Setenv("TMPDIR", out.folder)
	if _, err := Write(t.Context(), out, &File{Graph: g}, WriteOptions{Name: "a.xlsx"}); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&out.Buffer)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	if got, err := book.GetSheetDimension("Sheet1"); got != "A1:C601" {
		t.Errorf("the dimension is %q, %v", got, err)
	}
	rows, err := book.GetRows("Sheet1")
	if err != nil || len(rows) != edges+1 || rows[edges][1] != long || rows[edges][2] != "599" {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}
