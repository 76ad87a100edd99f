package graphio

import (
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/read"
	"github.com/dimer-go/dimer/internal/read/build"
)

const hcp = "NAME: h\nDIMENSION: 3\nEDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n"

// A file maps to part of its warning, or to "" if it must have none.
func TestParsersWarn(t *testing.T) {
	pair := bytesArray("2, 2", 0, 5, 5, 0)
	for content, want := range map[string]string{
		"p edge 4 2\ne 1 2 5\ne 3 4\n":       "line 3 has no cost",
		"p edge 4 2\ne 1 2\ne 3 4 5\n":       "line 2 has no cost",
		"p edge 4 3\ne 1 2\ne 3 4\n":         "cut short",
		"p edge 4 4\ne 1 2\ne 3 4\n":         "",
		hcp:                                  "cut short",
		hcp + "-1\nFIXED_EDGES :\n1 2\n-1\n": "",
		banner("coordinate integer general") + "1 2 3\n1 2 3\n1 1 4\n1 2 5\n": "line 5 repeats",
		banner("coordinate integer general") + "1 2 2\n1 2 3\n1 1 4\n":        "",
		"a b {'year': 1999}\n":                      "--columns 1,2,year",
		"a b {'weight': 1, 'cost': 2}\n":            "--columns 1,2,cost",
		"a b {'weight': 2}\nc d {}\n":               "line 2",
		"a b {'weight': Fraction(1, 3)}\n":          "1/3",
		"a b {'weight': 2, 'p': Fraction(1, 3)}\n":  "",
		"u,v,cost\na,b,2/3\n":                       "2/3",
		"u,v,cost\n\u00e9,b,1\ne\u0301,c,2\n":       "Unicode",
		"u,v,cost\ne\u0301,c,2\n":                   "",
		"u,v\n1,2\n１,3\n":                           "different vertices",
		"u,v\na,A\nx1,X1\n":                         "",
		"# a\nb 1\n# b\nc 2\n":                      "LGL",
		gml(`edge [ source 0 target 1 year 1999 ]`): "for want of another",
		gml(`edge [ source 0 target 1 label "4" ]`): "costs 1",
		pair + pair: "more data",
		bytesArray("3, 3", 0, 5, 0, 5, 0, 0, 0, 0, 0):                                                               "--zero-absent",
		rawWorkbook(sheetXML("u v cost", `a <c~t="e"><v>#REF!</v></c> 2`), ""):                                      "B2",
		rawWorkbook(sheetXML("u v cost", "a b "+formula("0"), "c d "+formula("0")), ""):                             "C2",
		rawWorkbook(sheetXML("u v cost", "a b "+formula("0"), "c d "+formula("1")), ""):                             "",
		rawWorkbook(sheetXML("u v cost", "a b "+formula("1"), "c d "+formula("0")), `<calcPr fullCalcOnLoad="1"/>`): "C3",
	} {
		p, err := read.Graph(t.Context(), strings.NewReader(content), "input", build.Options{})
		if err != nil {
			t.Errorf("%.80q: %v", content, err)
		} else if got := strings.Join(p.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%.80q: got the warnings %q, want %q", content, got, want)
		}
	}
}

func TestWhatWouldBeMisreadIsRefused(t *testing.T) {
	checkExamples(t, []example{
		{name: "half an edge", content: hcp + "3\n", want: "6! cut short"},
		{name: "half an edge, ended", content: hcp + "3\n-1\n", want: "7! first vertex"},
		{name: "Pajek", content: "*Vertices 2\n*Edges\n1 2\n", want: "0! Pajek"},
		{name: "DOT", content: "graph G {\na -- b\n}\n", want: "0! DOT"},
		{name: "adjacency list", content: "#x.py\n# GMT Mon Dec 21 10:00:00 2026\n# \n0 1 2\n1 2 0\n", want: "0! adjacency"},
		{name: "fenced JSON", content: "```json\n{\"edges\": []}\n```\n", want: "1! fence"},
	})
}
